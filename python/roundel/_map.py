"""One picture of a table, and its symbols."""

import os
import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING, Self, Unpack

from . import _native
from ._errors import MapWarning, SkippedRowsWarning
from ._frames import WORLD_CITIES, Frame, Path
from ._keywords import spelled, with_options
from ._layers import Layers, native_map_input
from ._options import Options

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


class Symbols:
    """A map's symbols in drawing order, with the columns of `roundel symbols`.

    It is an Arrow stream, which `polars.DataFrame`, `pyarrow.table`, `pandas.DataFrame.from_arrow` and DuckDB accept.
    """

    def __init__(self, native: _native.Symbols) -> None:
        self._native = native

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self._native.stream()

    def __len__(self) -> int:
        return self._native.count()

    def __repr__(self) -> str:
        return f"<roundel.Symbols: {len(self):,} × {', '.join(self._native.columns())}>"


class Map:
    """One view of a table: read, scaled and merged. It shows itself in a notebook."""

    _page_notes: Sequence[str] = ()

    @with_options
    def __init__(self, frame: Frame | Layers = WORLD_CITIES, /, **options: Unpack[Options]) -> None:
        """Read a table and work out its symbols. For several maps of one table, load a `Dataset`.

        `frame` is a path or a list of paths, a dict of arrays, or a frame of pandas, GeoPandas, Polars, PyArrow,
        DuckDB or anything else with the Arrow stream interface. Without it, the built-in cities are drawn.
        A path that ends in .toml is a map file, and a list of `Layer` and `Annotation` is a map of several tables.
        """
        pairs = spelled(options)
        self._native = native_map_input(frame).map(pairs)
        give_warnings(self._native)

    @classmethod
    def _of(cls, native: _native.Map) -> Self:
        made = cls.__new__(cls)
        made._native = native
        return made

    def save(self, path: Path) -> None:
        """Write the picture as .png, .svg or .pdf, or the symbols as .csv or .geojson.

        With a `time`, write .gif, .apng, .mp4, or stills with a name such as `frames/%04d.png`. An .html file is an
        interactive map, and `notes` then says which columns it gives away. An existing file is replaced only once the
        new one is whole.
        """
        notes, losses = self._native.save(os.path.expanduser(path))
        self._page_notes = notes + losses
        for sentence in losses:
            warnings.warn(sentence, MapWarning, stacklevel=2)

    def symbols(self) -> Symbols:
        """The symbols that touch the picture. Those of several frames follow one another."""
        return Symbols(self._native.symbols())

    def image(self) -> "NDArray[np.uint8]":
        """The picture as height × width × 4 bytes of sRGB, not multiplied by alpha. Of several frames, the first."""
        import numpy as np

        pixels, width, height = self._native.image()
        return np.frombuffer(pixels, np.uint8).reshape(height, width, 4)

    def frame(self, index: int) -> Self:
        """One step of `time`, counted from 0 or back from -1, with the same view and scales."""
        count = self.frame_count
        found = self._native.frame(index % count) if -count <= index < count else None
        if found is None:
            raise IndexError(f"there is no frame {index}; they run from 0 to {count - 1}")
        return self._of(found)

    @property
    def frame_count(self) -> int:
        """One for each step of `time`, and else one."""
        return self._native.frame_count()

    @property
    def notes(self) -> list[str]:
        """What was guessed, skipped or doubted, as `roundel render` tells it."""
        return [*self._native.notes(), *self._page_notes]

    @property
    def max_value(self) -> float:
        """The value that is drawn at `max_radius`. Give both to another map, and the two can be compared."""
        return self._native.max_value()

    @property
    def max_radius(self) -> float:
        """The radius of `max_value`, in px."""
        return self._native.max_radius()

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        return self._native.png(), {"width": round(self._native.size_px()[0])}

    def __repr__(self) -> str:
        width, height = self._native.size_px()
        return f"<roundel.Map: {width:.0f}×{height:.0f}, with {self.max_value:g} at a radius of {self.max_radius:g}>"


def give_warnings(native: _native.Map, callers: int = 2) -> None:
    """At the line that is so many calls up."""
    for sentence in native.skipped():
        warnings.warn(sentence, SkippedRowsWarning, stacklevel=callers + 1)
    for sentence in native.warnings():
        warnings.warn(sentence, MapWarning, stacklevel=callers + 1)
