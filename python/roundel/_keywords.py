"""Keywords to the command's options. They come from its own table."""

import datetime
import difflib
import inspect
import os
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple, TypeVar

from . import _native
from ._errors import UsageError

Function = TypeVar("Function", bound=Callable[..., Any])


class Option(NamedTuple):
    name: str
    placeholder: str | None
    help: str
    choices: list[str]


OPTIONS = {row[0].replace("-", "_"): Option(*row) for row in _native.options()}
REPEATABLE = {"filter", "brush"}
# What the command writes between the parts of a value, if not a comma.
SEPARATORS = {"size": "x", "window": "..", "label_only": "|"}


def spelled(keywords: Mapping[str, object]) -> list[tuple[str, str]]:
    """The names and texts that the command would be given. None leaves an option out."""
    pairs = []
    for keyword, value in keywords.items():
        if keyword not in OPTIONS:
            hint = "".join(f" Did you mean {near!r}?" for near in difflib.get_close_matches(keyword, OPTIONS, 1))
            raise TypeError(f"there is no option {keyword!r}.{hint}")
        if value is not None:
            pairs += [(OPTIONS[keyword].name, text) for text in texts(keyword, value)]
    _native.check(pairs)
    return pairs


def texts(keyword: str, value: object) -> list[str]:
    placeholder = OPTIONS[keyword].placeholder
    if placeholder is None:
        return [str(value).lower()]
    if isinstance(value, Mapping) and keyword == "palette":
        return [",".join(f"{text(name)}={color}" for name, color in value.items())]
    if isinstance(value, str) or not isinstance(value, Iterable):
        return [text(value)]
    takes_list = "," in placeholder or keyword in {"palette", "region", *REPEATABLE, *SEPARATORS}
    if isinstance(value, Mapping) or not takes_list:
        wanted = "the name of a column" if placeholder == "COL" else "one value"
        raise UsageError(f"{keyword} takes {wanted}, not a {type(value).__name__}")
    parts = ["" if part is None else text(part) for part in value]
    return parts if keyword in REPEATABLE else [SEPARATORS.get(keyword, ",").join(parts)]


def text(value: object) -> str:
    if isinstance(value, datetime.date):
        return value.isoformat()
    return os.path.expanduser(value) if isinstance(value, os.PathLike) else str(value)


def with_options(function: Function) -> Function:
    """Shows the keywords of `**options` to help() and to a notebook's completion."""
    signature = inspect.signature(function)
    own = [parameter for parameter in signature.parameters.values() if parameter.kind != parameter.VAR_KEYWORD]
    added = [inspect.Parameter(keyword, inspect.Parameter.KEYWORD_ONLY, default=None) for keyword in OPTIONS]
    function.__dict__["__signature__"] = signature.replace(parameters=own + added)
    lines = [f"{keyword}: {described(option)}" for keyword, option in OPTIONS.items()]
    function.__doc__ = "\n    ".join([f"{inspect.cleandoc(function.__doc__ or '')}\n\nOptions:", *lines])
    return function


def described(option: Option) -> str:
    return f"{option.help}. One of {', '.join(option.choices)}" if option.choices else option.help
