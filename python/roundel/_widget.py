"""The kernel's side of the widget. It merges and draws each view, and the browser gets only pictures and tooltips."""

import json
import secrets
from collections.abc import Sequence
from typing import Any, Literal

import anywidget
import traitlets

from . import _native, _notebook
from ._errors import Error
from ._keywords import spelled
from ._map import Map, give_warnings
from ._options import Options

# A narrower picture does not keep its shape, and has its legend under it.
LEAST_SHAPED_WIDTH = 600
LEAST_WIDTH = 240
# Its height over its width, with the legend.
GREATEST_TALLNESS = 2


class Widget(anywidget.AnyWidget):
    """A map to pan, zoom and hover. `Dataset.widget` makes one."""

    _esm = _native.widget_script()
    _shown = traitlets.Dict().tag(sync=True)
    _facts = traitlets.Dict().tag(sync=True)

    def __init__(self, dataset: _native.Dataset, options: Options) -> None:
        self._dataset, self._asked = dataset, options
        self._options = with_legend(options, "bottom-left")
        made = dataset.map(spelled(self._options))
        give_warnings(made, callers=3)
        self._first = self._view = made.view()
        self._size = made.size_px()
        facts = json.loads(self._view.facts()) | {"width": self._size[0], "still": f"roundel-{secrets.token_hex(8)}"}
        super().__init__(_shown=state(self._view, None), _facts=facts)
        self.on_msg(self._answer)
        _notebook.close_at_next_run(self)

    @property
    def map(self) -> Map:
        """The view and the time of the moment, to save or to list."""
        return Map._of(_native.Map.of_view(self._view))

    @property
    def camera(self) -> tuple[float, ...]:
        """The view, as the option `camera` takes it. Set it to move the map."""
        return tuple(self._view.camera())

    @camera.setter
    def camera(self, camera: Sequence[float] | str) -> None:
        options: Any = {**self._options, "bbox": None, "camera": camera, "projection": self.projection}
        self._show(self._dataset.map(spelled(options)).view().following(self._view, False), None)

    @property
    def projection(self) -> str:
        """What the option `projection` must be for `camera` to mean the same."""
        return self._view.projection()

    @property
    def window(self) -> str | None:
        """The time that is shown, as the option `window` takes it. Set it to show another."""
        return self._view.window()

    @window.setter
    def window(self, window: object) -> None:
        options: Any = {"window": window}
        self._show(self._view.at_window(dict(spelled(options)).get("window", "")), None)

    def _show(self, view: _native.View, ticket: str | None) -> None:
        if view.window() != self._view.window():
            self._facts = self._facts | json.loads(view.facts())
        self._view = view
        self._shown = state(view, ticket)

    def _resized(self, width: int) -> _native.View:
        width, (widest, highest) = max(width, LEAST_WIDTH), self._size
        if width >= int(widest):
            options = with_legend(self._asked, "bottom-left")
        elif width >= LEAST_SHAPED_WIDTH:
            options = with_legend(self._asked, "bottom-left") | {"size": (width, round(highest * width / widest))}
        else:
            options = with_legend(self._asked, "bottom") | {"size": (width, "auto")}
        made = self._dataset.map(spelled(options))
        if width < LEAST_SHAPED_WIDTH and made.size_px()[1] > max(GREATEST_TALLNESS * width, highest):
            options["size"] = (width, GREATEST_TALLNESS * width)
            made = self._dataset.map(spelled(options))
        self._options, self._first = options, made.view()
        return self._first.following(self._view, True)

    def _answer(self, _widget: object, request: dict[str, Any], _buffers: object) -> None:
        """Each request has a ticket, and gets one answer with it, whatever happens."""
        ticket = request["ticket"]
        try:
            match request["kind"]:
                case "hover":
                    self.send({"ticket": ticket, "tooltip": self._view.tooltip(request["at"])})
                case "rank":
                    tooltip, at = self._view.ranked(request["rank"]) or (None, None)
                    self.send({"ticket": ticket, "tooltip": tooltip, "at": at})
                case "reset":
                    self._show(self._first.following(self._view, False), ticket)
                case "resize":
                    self._show(self._resized(request["width"]), ticket)
                case "step":
                    self._show(self._view.at_step(request["step"]), ticket)
                case _:
                    self._show(self._view.moved(request["factor"], request["from"], request["to"]), ticket)
        except (Error, KeyboardInterrupt, TypeError) as error:
            self.send({"ticket": ticket, "error": str(error) or "interrupted"})

    def _ipython_display_(self) -> None:
        _notebook.show(self, self.map, self._facts["still"], self._facts["alt"])

    def __repr__(self) -> str:
        return "<roundel widget; it needs a running notebook>"


def with_legend(options: Options, position: Literal["bottom", "bottom-left"]) -> Options:
    """Unless the legend has a place, it would change corners as the map moves."""
    has_legend = options.get("legend") != "none" and not options.get("bare")
    placed: Options = {"legend_position": position} if has_legend else {}
    return placed | options


def state(view: _native.View, ticket: str | None) -> dict[str, object]:
    return {
        "ticket": ticket,
        "size": _native.Map.of_view(view).size_px(),
        "panels": view.panels(),
        "picture": view.picture(),
        "overlay": view.overlay(),
    }
