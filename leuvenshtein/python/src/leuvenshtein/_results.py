"""What the key's holder learns."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal


@dataclass(frozen=True, slots=True)
class Match:
    """One choice that a search found. It unpacks as RapidFuzz's do: choice, distance, index."""

    choice: str | None
    """Its text, if the choices were given to `decrypt`."""
    distance: int | None
    """None under `reveal="match"`."""
    index: int
    """Its place among the choices, from 0."""
    end: int | None = None
    """Under `locate`, the index of the last symbol of the first best stretch, as in edlib."""
    strand: Literal["+", "-"] | None = None
    """Under `strand="both"`, "-" if the reverse complement was nearer."""

    def __iter__(self) -> Iterator[Any]:
        return iter((self.choice, self.distance, self.index))


@dataclass(frozen=True, slots=True)
class Alignment:
    """A distance with more to it. What was not asked for is None, as is all past the cutoff."""

    distance: int
    cigar: str | None
    """Under `align`, one optimal alignment. As in edlib, I is a symbol of s1 alone, D one of s2."""
    start: int | None
    """Under `align` in the infix mode, the index in s2 of the stretch's first symbol."""
    end: int | None
    """The same of its last symbol, also under `locate`."""
    strand: Literal["+", "-"] | None
    """Under `strand="both"`, "-" if the reverse complement of s1 was nearer."""
