"""Print python/roundel/_options.py from the command's table of options. roundel must be installed."""

import textwrap

from roundel._keywords import OPTIONS, REPEATABLE, Option, described

HEAD = '''"""The keywords' types, as scripts/make_python_options.py prints them."""

from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Any, Literal, TypedDict


class Options(TypedDict, total=False):'''
BY_PLACEHOLDER = {
    "COL": "str | int",
    "N": "int",
    "K": "int",
    "V": "float",
    "PX": "float",
    "MB": "float",
    "A": "float",
    "R": "float",
    "SET": "str | PathLike[str]",
    "SOURCE": "str | PathLike[str]",
    "WxH": "str | tuple[int, int | str]",
    "FROM..TO": "str | int | tuple[object, object]",
}
BY_KEYWORD = {
    "dpi": "float",
    "font": "str | PathLike[str]",
    "fps": "float",
    "label_only": "str | Sequence[str]",
    "style": "str | PathLike[str]",
    "times": "float",
    "sheet": "str | int",
    "region": "str | Sequence[str]",
    "projection": "str",
    "palette": "str | Sequence[str] | Mapping[Any, str]",
}


def annotation(keyword: str, option: Option) -> str:
    if option.placeholder is None:
        return "bool"
    if keyword in BY_KEYWORD:
        return BY_KEYWORD[keyword]
    if option.choices:
        return "Literal[" + ", ".join(f'"{choice}"' for choice in option.choices) + "]"
    if keyword in REPEATABLE or "," in option.placeholder:
        return "str | Sequence[float | str]"
    return BY_PLACEHOLDER.get(option.placeholder, "str")


def main() -> None:
    print(HEAD)
    for keyword, option in OPTIONS.items():
        print(f"    {keyword}: {annotation(keyword, option)} | None")
        print(textwrap.fill(f'"""{described(option)}."""', 120, initial_indent=" " * 4, subsequent_indent=" " * 4))


if __name__ == "__main__":
    main()
