"""The parts of a map of several tables."""

from collections.abc import Sequence
from typing import Literal, TypeAlias, Unpack

from . import _native
from ._errors import UsageError
from ._frames import WORLD_CITIES, Frame, native_input
from ._keywords import spelled, with_options
from ._options import Options


class Layer:
    """One table, or one file of shapes, in a list that is given to `Map`. The first in the list is the lowest."""

    @with_options
    def __init__(
        self,
        frame: Frame = WORLD_CITIES,
        /,
        *,
        kind: Literal["symbols", "areas", "outlines"] = "symbols",
        name: str | None = None,
        same_scale_as: str | None = None,
        **options: Unpack[Options],
    ) -> None:
        """`name` titles its part of the legend, and `same_scale_as` names the layer whose size scale it shares.

        The options of the view and the page belong to the `Map`.
        """
        pairs = spelled(options)
        self._parts = (native_input(frame), kind, name, same_scale_as, pairs)


class Annotation:
    """A few words with a line to a place or a symbol, in a list of layers."""

    def __init__(
        self,
        text: str,
        *,
        at: tuple[float, float] | None = None,
        label: str | None = None,
        offset: tuple[float, float] | None = None,
    ) -> None:
        """Point `at` a longitude and latitude, or at the symbol with that `label`. `offset` is in px right and down."""
        if (at is None) == (label is None):
            raise UsageError("an annotation needs either at or label")
        self._parts = (text, at, label or "", offset)


Layers: TypeAlias = Sequence[Layer | Annotation]


def native_map_input(frame: Frame | Layers) -> _native.Input:
    parts = frame if isinstance(frame, list | tuple) else [frame]
    layers = [part._parts for part in parts if isinstance(part, Layer)]
    annotations = [part._parts for part in parts if isinstance(part, Annotation)]
    if not layers and not annotations:
        return native_input(frame)
    if len(layers) + len(annotations) < len(parts):
        raise TypeError("a list of layers holds only Layer and Annotation; write a table as roundel.Layer(table)")
    return _native.Input.layers(layers, annotations)
