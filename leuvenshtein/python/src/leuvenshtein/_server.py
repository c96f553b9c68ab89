"""The key that computes."""

from collections.abc import Iterable
from typing import Any, TypeVar, Unpack, overload

from . import _arguments, _native
from ._arguments import Progress, pairs, work
from ._choices import Choices, rows_of
from ._encrypted import (
    EncryptedAnswers,
    EncryptedList,
    EncryptedMatches,
    EncryptedQueries,
    EncryptedScore,
    EncryptedText,
)
from ._errors import UsageError
from ._options import MethodOptions, PairOptions, SearchOptions
from ._stored import Stored

_Compact = TypeVar("_Compact", EncryptedText, EncryptedList)
_Part = TypeVar("_Part", EncryptedMatches, EncryptedAnswers)


class ServerKey(Stored, kind="ServerKey"):
    """The public key. It computes on what its client encrypted, and can decrypt nothing.

    Its methods release the GIL and stop on Ctrl-C. `workers` is the number of threads; the default
    is all cores. `progress` is True for a line on stderr, or a function that is given the share
    done, from 0 to 1, on the calling thread.
    """

    @property
    def id(self) -> str:
        """The identity of this pair of keys."""
        return self._native.describe()

    def distance(
        self,
        s1: EncryptedText | str,
        s2: EncryptedText | str,
        *,
        workers: int | None = None,
        progress: Progress = None,
        **options: Unpack[PairOptions],
    ) -> EncryptedScore:
        """Compare two strings, of which one may be clear. Past `score_cutoff` it reads one more."""
        first, second = _operand(s1, "s1"), _operand(s2, "s2")
        return EncryptedScore._computed(
            _native.distance(self._native, first, second, pairs(options), work(workers, progress))
        )

    @overload
    def search(
        self,
        query: EncryptedText | str,
        choices: Choices | EncryptedList,
        *,
        shard: tuple[int, int] | None = None,
        workers: int | None = None,
        progress: Progress = None,
        **options: Unpack[SearchOptions],
    ) -> EncryptedMatches: ...
    @overload
    def search(
        self,
        query: EncryptedQueries,
        choices: Choices | EncryptedList,
        *,
        shard: tuple[int, int] | None = None,
        workers: int | None = None,
        progress: Progress = None,
        **options: Unpack[SearchOptions],
    ) -> EncryptedAnswers: ...
    def search(
        self,
        query: EncryptedText | EncryptedQueries | str,
        choices: Choices | EncryptedList,
        *,
        shard: tuple[int, int] | None = None,
        workers: int | None = None,
        progress: Progress = None,
        **options: Unpack[SearchOptions],
    ) -> EncryptedMatches | EncryptedAnswers:
        """Compare each query with every choice. A missing one keeps its index, and never matches.

        `shard=(index, count)` searches only one part, counted from 0; `merge` joins the parts.
        """
        outcome = _native.search(
            self._native,
            query._native if isinstance(query, EncryptedQueries) else _operand(query, "query"),
            choices._native if isinstance(choices, EncryptedList) else rows_of(choices),
            None if shard is None else _from_one(shard),
            pairs(options),
            work(workers, progress),
        )
        has_many = isinstance(query, EncryptedQueries)
        return (EncryptedAnswers if has_many else EncryptedMatches)._computed(outcome)

    def merge(self, parts: Iterable[_Part], *, workers: int | None = None) -> _Part:
        """Join every shard of one search, in any order."""
        if not isinstance(parts, Iterable):
            raise _arguments.wrong_type("parts", "an iterable of results", parts)
        every = list(parts)
        has_many = any(isinstance(part, EncryptedAnswers) for part in every)
        kind: Any = EncryptedAnswers if has_many else EncryptedMatches
        natives = [_arguments.typed(part, kind, "a part")._native for part in every]
        merged: _Part = kind._computed(_native.merge(self._native, natives, work(workers, None)))
        return merged

    def preprocess(
        self,
        compact: _Compact,
        *,
        subset: str | None = None,
        workers: int | None = None,
        progress: Progress = None,
        **options: Unpack[MethodOptions],
    ) -> _Compact:
        """Compare compact text with each letter, or each of `subset`, ahead of time."""
        if not isinstance(compact, EncryptedText | EncryptedList):
            raise _arguments.wrong_type("compact", "EncryptedText or EncryptedList", compact)
        letters = None if subset is None else _arguments.string(subset, "subset")
        outcome = _native.preprocess(
            self._native, compact._native, letters, pairs(options), work(workers, progress)
        )
        return compact._computed(outcome)


def _operand(value: object, name: str) -> _native.Stored | str:
    if isinstance(value, EncryptedText):
        return value._native
    if not isinstance(value, str):
        raise _arguments.wrong_type(name, "EncryptedText or str", value)
    return _arguments.string(value, name)


def _from_one(shard: object) -> tuple[int, int]:
    index, count = _arguments.two_integers(shard, "shard")
    if not 0 <= index < count < 2**32:
        raise UsageError(f"there is no shard {index} of {count}; count them from 0, as in (0, 8)")
    return index + 1, count
