"""A table that is loaded once."""

from typing import TYPE_CHECKING, Unpack

from ._frames import WORLD_CITIES, Frame
from ._keywords import spelled, with_options
from ._layers import Layers, native_map_input
from ._map import Map, give_warnings
from ._options import Options

if TYPE_CHECKING:
    from ._widget import Widget

# It fits a notebook's column, and is sharp on a dense screen.
WIDGET_DEFAULTS: Options = {"size": "960x540", "pixel_ratio": 2}


class Dataset:
    """A table that is loaded once, for any number of maps with other views, styles and filters."""

    @with_options
    def __init__(self, frame: Frame | Layers = WORLD_CITIES, /, **options: Unpack[Options]) -> None:
        """Load a table, as `Map` takes it. The options hold for each of its maps that does not give its own."""
        pairs = spelled(options)
        self._options = options
        self._native = native_map_input(frame).load(pairs)

    @property
    def columns(self) -> list[str]:
        """The names of all the columns."""
        return self._native.columns()

    @with_options
    def map(self, **options: Unpack[Options]) -> Map:
        """Make a map. These options replace those of the dataset, and None takes one of those away."""
        native = self._native.map(spelled(self._options | options))
        give_warnings(native)
        return Map._of(native)

    @with_options
    def widget(self, **options: Unpack[Options]) -> "Widget":
        """Make a map to pan, zoom and hover in a notebook. It takes the options of `map`, and needs anywidget."""
        try:
            from ._widget import Widget
        except ModuleNotFoundError as missing:
            raise ModuleNotFoundError("the widget needs anywidget; run `pip install anywidget`") from missing
        return Widget(self._native, WIDGET_DEFAULTS | self._options | options)

    def __repr__(self) -> str:
        return f"<roundel.Dataset: {self.columns!r}>"
