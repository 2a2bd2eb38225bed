"""The keys of the built-in places, for the scripts that list those.

Each line of a list has a place's name, its area, its longitude and latitude, and its keys. A group of places has no
position. An area is a path such as `FR/ARA/69/`, so that a place lies within every area that its own begins with.
Keys are separated by `|`, and begin with one of the marks below unless they are usual names.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

import zstandard
from unidecode import unidecode

Point = tuple[float, float]
OTHER, DOUBTFUL, VAGUE, PART, CODE, LOCAL_CODE = "~", "^", "?", "<", "=", "#"
# Those that have a country's code and are also a first-level region of another.
TERRITORIES = {code: f"US/{code}/" for code in ["AS", "GU", "MP", "PR", "UM", "VI"]}
TERRITORIES |= {code: f"FR/{code}/" for code in ["BL", "MF", "NC", "PF", "PM", "TF", "WF"]}
TERRITORIES |= {"GP": "FR/971/", "MQ": "FR/972/", "GF": "FR/973/", "RE": "FR/974/", "YT": "FR/976/"}
TERRITORIES |= {"HK": "CN/HK/", "MO": "CN/MO/", "AW": "NL/AW/", "CW": "NL/CW/", "SX": "NL/SX/"}
TERRITORIES |= {"AX": "FI/01/", "SJ": "NO/21/"}


def area_of_country(code: str) -> str:
    return TERRITORIES.get(code, f"{code}/")


def listed_names(file: str) -> dict[str, list[str]]:
    """The keys that a file beside this one gives to each code."""
    names: dict[str, list[str]] = defaultdict(list)
    for row in Path(__file__).with_name(file).read_text(encoding="utf-8").splitlines():
        code, listed = row.split("\t")
        names[code] += listed.split("|")
    return names


def words(name: str) -> list[str]:
    return re.findall("[a-z0-9]+", unidecode(name).lower().replace("'", "").replace("`", ""))


def plain(name: str) -> str:
    """Without case, accents, punctuation or spaces, and in Latin letters unless it is Hebrew, Arabic or Chinese."""
    return name if re.search("[\u0590-\u06ff\u3400-\u9fff]", name) else "".join(words(name))


def marked(mark: str, keys: Iterable[str]) -> list[str]:
    return [mark + key for key in keys]


def line(name: str, area: str, point: Point | None, keys: Iterable[str]) -> str:
    position = [f"{degrees:.4f}" for degrees in point] if point else ["", ""]
    return "\t".join([name, area, *position, "|".join(dict.fromkeys(keys))]) + "\n"


def write(path: Path, content: bytes) -> None:
    path.write_bytes(zstandard.ZstdCompressor(level=19, write_checksum=True).compress(content))
