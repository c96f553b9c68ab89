"""What the key's holder learns."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True, slots=True)
class Match:
    """One choice that a search found. It unpacks as RapidFuzz's do: choice, distance, index."""

    choice: str | None
    """Its text, if the choices were given to `decrypt`."""
    distance: int | None
    """None under `reveal="match"`."""
    index: int
    """Its place among the choices, from 0."""

    def __iter__(self) -> Iterator[Any]:
        return iter((self.choice, self.distance, self.index))
