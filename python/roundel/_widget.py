"""The kernel's side of the widget. It merges and draws each view, and the browser gets only pictures and tooltips."""

from pathlib import Path
from typing import Any

import anywidget
import traitlets

from . import _native
from ._errors import Error
from ._map import Map

HERE = Path(__file__).parent


class Widget(anywidget.AnyWidget):
    """A map to pan, zoom and hover. `Dataset.widget` makes one."""

    _esm = (HERE / "widget.js").read_text("utf-8")
    _css = (HERE / "widget.css").read_text("utf-8")
    _shown = traitlets.Dict().tag(sync=True)

    def __init__(self, first: _native.View) -> None:
        self._first = self._view = first
        super().__init__(_shown=state(first, None))
        self.on_msg(self._answer)

    @property
    def map(self) -> Map:
        """The view of the moment, to save or to list."""
        return Map._of(self._view.map())

    def _answer(self, _widget: object, request: dict[str, Any], _buffers: object) -> None:
        """Each request has a ticket, and gets one answer with it, whatever happens."""
        ticket = request["ticket"]
        try:
            if request["kind"] == "hover":
                self.send({"ticket": ticket, "tooltip": self._view.tooltip(request["at"])})
                return
            is_reset = request["kind"] == "reset"
            self._view = (
                self._first if is_reset else self._view.moved(request["factor"], request["from"], request["to"])
            )
            self._shown = state(self._view, ticket)
        except (Error, KeyboardInterrupt, TypeError) as error:
            self.send({"ticket": ticket, "error": str(error) or "interrupted"})

    def __repr__(self) -> str:
        return "<roundel widget; it needs a running notebook>"


def state(view: _native.View, ticket: str | None) -> dict[str, object]:
    return {
        "ticket": ticket,
        "size": view.map().size_px(),
        "panels": view.panels(),
        "picture": view.picture(),
        "overlay": view.overlay(),
    }
