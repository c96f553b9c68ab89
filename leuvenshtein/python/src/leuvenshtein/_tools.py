"""What needs no key."""

import json
from typing import Any, Unpack

from . import _arguments, _native
from ._arguments import StrPath, pairs
from ._errors import warn
from ._options import ExplainOptions, PreviewOptions, TextOptions


def prepare(text: str, **options: Unpack[TextOptions]) -> str:
    """Return the text as it would be encrypted, such as for RapidFuzz's `processor`."""
    prepared, notes = _native.prepare(_arguments.string(text, "text"), pairs(options))
    warn(notes)
    return prepared


def inspect(path: StrPath) -> dict[str, str]:
    """Check a key, a ciphertext or a result, and say what it is."""
    return _parsed(_native.inspect(_arguments.path(path)))


def preview(path: StrPath, *, rows: int = 5, **options: Unpack[PreviewOptions]) -> dict[str, Any]:
    """Say how a list's file is read, and show its first entries."""
    sample = _parsed(_native.preview(_arguments.path(path), pairs({**options, "rows": rows})))
    for entry in sample["first"]:
        entry["index"] = entry.pop("row") - 1
    return sample


def explain(
    *,
    lengths: tuple[int, int] | None = None,
    clear: str | None = None,
    **options: Unpack[ExplainOptions],
) -> dict[str, Any]:
    """Return a comparison's tables and bounds, and with `lengths` the cost of a run."""
    both = lengths and ",".join(map(str, _arguments.two_integers(lengths, "lengths")))
    return _parsed(_native.explain(pairs({**options, "lengths": both, "clear": clear})))


def _parsed(told: tuple[str, list[str]]) -> dict[str, Any]:
    text, notes = told
    warn(notes)
    fields: dict[str, Any] = json.loads(text)
    return fields
