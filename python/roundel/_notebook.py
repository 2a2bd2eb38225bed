"""How a widget stands in a notebook: over a still that is saved with it, and until its cell is run again."""

import base64
import html
import weakref
from typing import Any

from anywidget import AnyWidget
from IPython.core.getipython import get_ipython
from IPython.core.interactiveshell import InteractiveShell
from IPython.display import display

from ._map import Map

# For each cell: the run that made them, and its widgets.
MADE: dict[str, tuple[str, "weakref.WeakSet[AnyWidget]"]] = {}


def show(widget: AnyWidget, shown: Map, still_class: str, alt: str) -> None:
    """A widget that runs hides the still. Where it cannot, the still hides JupyterLab's error in its place."""
    if widget.comm is None:
        widget.open()
    bundle: Any = widget._repr_mimebundle_()
    data, metadata = bundle
    display(data, metadata=metadata, raw=True)
    png, size = shown._repr_png_()
    encoded = base64.b64encode(png).decode()
    dead = f".jp-OutputArea-child:has(+ .jp-OutputArea-child .{still_class}):not(:has(.roundel-live))"
    image = f'<img alt="{html.escape(alt)}" width="{size["width"]}" src="data:image/png;base64,{encoded}">'
    markup = f'<div class="{still_class}"><style>{dead} {{ display: none }}</style>{image}</div>'
    still = {"text/html": markup, "image/png": encoded, "text/plain": repr(shown)}
    display(still, metadata={"image/png": size}, raw=True)


def close_at_next_run(widget: AnyWidget) -> None:
    """Jupyter keeps every widget, and so its table. Those of this cell's last run are let go."""
    shell: Any = get_ipython()
    request = shell.get_parent() if hasattr(shell, "get_parent") else {}
    cell = request.get("metadata", {}).get("cellId") or request.get("content", {}).get("code")
    if not cell:
        return
    run = request["header"]["msg_id"]
    last_run, widgets = MADE.setdefault(cell, (run, weakref.WeakSet()))
    if last_run != run:
        for earlier in widgets:
            earlier.close()
            forget_outputs(shell, earlier)
        widgets.clear()
    widgets.add(widget)
    MADE[cell] = (run, widgets)


def forget_outputs(shell: InteractiveShell, widget: object) -> None:
    """IPython has the result of run 7 as `Out[7]` and `_7`."""
    outputs = shell.user_ns.get("Out", {})
    for number in [number for number, output in outputs.items() if output is widget]:
        del outputs[number]
        for names in (shell.user_ns, shell.user_ns_hidden):
            names.pop(f"_{number}", None)
