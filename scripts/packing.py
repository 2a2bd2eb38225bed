"""Packs rings and lines, for the scripts that make the built-in data."""

from topology import Line

LAND_RING, BORDER_LINE = 0, 1
STEPS_PER_DEGREE = 1000


def varint(number: int) -> bytes:
    rest = number * 2 if number >= 0 else -number * 2 - 1
    out = bytearray()
    while rest >= 128:
        out.append(rest & 127 | 128)
        rest >>= 7
    return bytes([*out, rest])


def pack_line(kind: int, line: Line) -> bytes:
    """Zigzag varints: the kind, the number of points, then each point's step from the last."""
    points = [(round(lon * STEPS_PER_DEGREE), round(lat * STEPS_PER_DEGREE)) for lon, lat in line]
    numbers = [kind, len(points)]
    for (x0, y0), (x1, y1) in zip([(0, 0), *points], points, strict=False):
        numbers += [x1 - x0, y1 - y0]
    return b"".join(map(varint, numbers))


def named(name: str, packed: bytes) -> bytes:
    """The length of an ASCII name, that, the length of some packed lines, and those."""
    return varint(len(name)) + name.encode() + varint(len(packed)) + packed
