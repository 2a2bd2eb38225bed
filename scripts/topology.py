"""Reads the shapes of a quantized TopoJSON file, for the scripts that make the built-in data."""

from itertools import accumulate
from typing import Any

Line = list[tuple[float, float]]


def decoded_arcs(topology: dict[str, Any]) -> list[Line]:
    """In degrees."""
    (scale_x, scale_y), (west, south) = topology["transform"]["scale"], topology["transform"]["translate"]
    return [
        [(west + x * scale_x, south + y * scale_y) for x, y in accumulate(arc, lambda a, b: (a[0] + b[0], a[1] + b[1]))]
        for arc in topology["arcs"]
    ]


def polygons_of(shape: dict[str, Any]) -> list[list[list[int]]]:
    """Each polygon's rings, as indices of arcs."""
    if "arcs" not in shape:
        return []
    return [shape["arcs"]] if shape["type"] == "Polygon" else shape["arcs"]


def joined(arcs: list[Line], ring: list[int]) -> Line:
    return [point for index in ring for point in (arcs[index] if index >= 0 else arcs[~index][::-1])[1:]]
