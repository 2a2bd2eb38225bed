"""Proportional symbol maps and bubble charts for millions of points.

    import roundel
    roundel.Map(frame, value="population", color="region").save("map.svg")

A symbol's area shows its value, and symbols that touch are merged. The keywords are the options of the `roundel`
command, with underscores for hyphens.
"""

import os
import sys

from . import _native
from ._dataset import Dataset
from ._errors import DataError, DeviceError, Error, MapWarning, SkippedRowsWarning, UsageError, WriteError
from ._layers import Annotation, Layer
from ._map import Map, Symbols

__all__ = [
    "Annotation",
    "DataError",
    "Dataset",
    "DeviceError",
    "Error",
    "Layer",
    "Map",
    "MapWarning",
    "SkippedRowsWarning",
    "Symbols",
    "UsageError",
    "WriteError",
]
__version__: str = _native.VERSION

if sys.platform == "linux" and "XDG_RUNTIME_DIR" not in os.environ:
    # Mesa's device-selection layer would print errors about Wayland on every server and container.
    os.environ.setdefault("NODEVICE_SELECT", "1")
