"""Python's values, as the native module takes them."""

import operator
import os
import sys
import time
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from . import _native
from ._errors import ArgumentTypeError, InputError, UsageError

StrPath = str | os.PathLike[str]
Progress = bool | Callable[[float], object] | None

_T = TypeVar("_T")
_MOST_WORKERS = 1024


def wrong_type(name: str, due: str, value: object) -> ArgumentTypeError:
    """The value is not quoted: it may be a secret."""
    return ArgumentTypeError(f"{name} must be {due}, not {type(value).__name__}")


def typed(value: object, kind: type[_T], name: str) -> _T:
    if not isinstance(value, kind):
        raise wrong_type(name, kind.__name__, value)
    return value


def string(value: object, name: str) -> str:
    text = typed(value, str, name)
    try:
        text.encode()
    except UnicodeEncodeError as error:
        raise InputError(
            f"{name} has a lone surrogate at index {error.start}; decode it with its own encoding"
        ) from None
    return text


def path(value: object) -> str:
    if not isinstance(value, str | os.PathLike):
        raise wrong_type("a path", "str or os.PathLike", value)
    return os.fsdecode(value)


def integer(value: Any, name: str) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise wrong_type(name, "int", value)
    return operator.index(value)


def two_integers(value: object, name: str) -> tuple[int, int]:
    if not isinstance(value, tuple | list) or len(value) != 2:
        raise wrong_type(name, "a pair of integers", value)
    return integer(value[0], name), integer(value[1], name)


def pairs(options: Mapping[str, object]) -> list[tuple[str, str]]:
    """Spell keywords for the command's parser, which judges them. None leaves the default."""
    return [
        ("cutoff" if name == "score_cutoff" else string(name, "a keyword"), _word(name, value))
        for name, given in options.items()
        for value in (given if isinstance(given, list | tuple) else [given])
        if value is not None
    ]


def _word(name: str, value: object) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, str | os.PathLike):
        return string(os.fspath(value), name)
    if name in ("column", "aliases", "sheet"):
        # Python would count them from 0, and the readers count from 1.
        raise wrong_type(name, 'a name, or a place from 1 as a string such as "2"', value)
    return str(integer(value, name))


def work(workers: int | None, progress: Progress) -> _native.Work:
    threads = -1 if workers is None else integer(workers, "workers")
    if threads != -1 and not 1 <= threads <= _MOST_WORKERS:
        raise UsageError(f"workers is {threads}; give 1 to {_MOST_WORKERS}, or -1 for all cores")
    if progress is None or isinstance(progress, bool):
        progress = _Percentage() if progress else None
    elif not callable(progress):
        raise wrong_type("progress", "bool or a function", progress)
    return _native.Work(max(threads, 0), progress)


class _Percentage:
    """Rewrites one line of stderr."""

    def __init__(self) -> None:
        self._start = time.monotonic()
        self._shown = ""

    def __call__(self, done: float) -> None:
        line = f"\r{int(100 * done):3}% in {time.monotonic() - self._start:.0f} s"
        if line != self._shown:
            self._shown = line
            print(line, end="\n" if done == 1 else "", file=sys.stderr, flush=True)
