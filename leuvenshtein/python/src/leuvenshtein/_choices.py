"""Clear lists, from Python's values or from a file."""

import math
import sys
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, Unpack, overload

from . import _arguments, _native
from ._arguments import StrPath
from ._errors import warn
from ._options import ListOptions

Choices = Iterable[Any]
"""Each is a string, a missing value, or a list or tuple of the names of one row."""


class _Entry(str):
    """The text of a row with several names. It keeps them, also when its list is cut or sifted."""

    names: list[str]


def _entry(text: str, names: list[str] | None) -> str:
    if names is None:
        return text
    entry = _Entry(text)
    entry.names = names
    return entry


class ListFile(Sequence[str]):
    """The entries of a file. As choices they also keep their aliases. `read_list` makes one."""

    def __init__(self, rows: _native.Rows) -> None:
        self._rows = rows

    @cached_property
    def _entries(self) -> list[str]:
        return [_entry(text, names) for text, names in self._rows.entries()]

    def __len__(self) -> int:
        return len(self._entries)

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> list[str]: ...
    def __getitem__(self, index: int | slice) -> str | list[str]:
        return self._entries[index]

    def __repr__(self) -> str:
        return f"<ListFile of {len(self)} entries>"


def read_list(path: StrPath, **options: Unpack[ListOptions]) -> ListFile:
    """Read a list as the command does: lines, CSV, TSV, JSON, XLSX, FASTA or FASTQ."""
    rows, notes = _native.Rows.read(_arguments.path(path), _arguments.pairs(options))
    warn(notes)
    return ListFile(rows)


def rows_of(choices: object) -> _native.Rows:
    if isinstance(choices, ListFile):
        return choices._rows
    # These iterate over letters, keys or the names of columns, which would be searched in silence.
    is_misleading = isinstance(choices, str | bytes | Mapping) or hasattr(type(choices), "columns")
    if is_misleading or not isinstance(choices, Iterable):
        raise _arguments.wrong_type("choices", "an iterable of strings, or one column", choices)
    # Arrow's arrays iterate over scalars of their own.
    values: Choices = choices.to_pylist() if hasattr(choices, "to_pylist") else choices
    return _native.Rows([_row(choice, index) for index, choice in enumerate(values)])


def _row(choice: object, index: int) -> str | list[str]:
    if isinstance(choice, _Entry):
        return choice.names
    if isinstance(choice, str) and choice.isascii():
        return choice
    names = choice if isinstance(choice, list | tuple) else [choice]
    return [_arguments.string(name, f"choice {index}") for name in names if not _is_missing(name)]


def _is_missing(value: object) -> bool:
    if isinstance(value, float):
        return math.isnan(value)
    pandas = sys.modules.get("pandas")
    return value is None or (pandas is not None and (value is pandas.NA or value is pandas.NaT))
