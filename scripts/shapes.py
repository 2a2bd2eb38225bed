"""The point that stands for a region, for the scripts that make the built-in data."""

import math

from place_keys import Point
from shapely import Polygon, get_parts, make_valid
from shapely.ops import polylabel


def inner_point(polygons: list[list[list[Point]]]) -> Point | None:
    """The centroid of the largest part if that lies well inside it, and else the point farthest from its edge."""
    parts = []
    for rings in polygons:
        lons, lats = zip(*rings[0], strict=True)
        turn = 360 if max(lons) - min(lons) > 180 and min(lats) > -80 else 0
        parallel = math.cos(math.radians((min(lats) + max(lats)) / 2))
        flat = [[((x + turn * (x < 0)) * parallel, y) for x, y in ring] for ring in rings if len(ring) > 3]
        shape = make_valid(Polygon(flat[0], flat[1:])) if flat else Polygon()
        # A mended shape may be a collection of multipolygons.
        parts += [(part, parallel) for part in get_parts(get_parts(shape)) if isinstance(part, Polygon)]
    largest, parallel = max(parts, key=lambda part: part[0].area, default=(Polygon(), 1.0))
    if largest.area == 0:
        # The smallest shapes have been simplified to a line.
        return polygons[0][0][0] if polygons else None
    pole, centroid = polylabel(largest, math.sqrt(largest.area) / 200), largest.centroid
    is_inside = largest.contains(centroid) and largest.boundary.distance(centroid) > largest.boundary.distance(pole) / 2
    point = centroid if is_inside else pole
    return (point.x / parallel + 180) % 360 - 180, point.y
