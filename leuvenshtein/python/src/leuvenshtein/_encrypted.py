"""Ciphertexts and results."""

from collections.abc import Iterator

from ._stored import Encrypted


class EncryptedText(Encrypted, kind="Text"):
    """One string. Its length, alphabet and normalisation are public."""


class EncryptedList(Encrypted, kind="List"):
    """A list to be searched."""


class EncryptedScore(Encrypted, kind="Score"):
    """The result of comparing two strings."""


class EncryptedMatches(Encrypted, kind="Matches"):
    """The result of a search, or one shard's part of it."""

    list_version: str | None = None
    """The version of the list that a service searched. It is no part of the file."""


class EncryptedQueries(Encrypted, kind="Queries"):
    """Many queries, for one search of them all."""

    def __len__(self) -> int:
        return len(self._native.items())

    def __iter__(self) -> Iterator[EncryptedText]:
        return map(EncryptedText, self._native.items())


class EncryptedAnswers(Encrypted, kind="Answers"):
    """The results of many queries, in their order."""

    def __len__(self) -> int:
        return len(self._native.items())

    def __iter__(self) -> Iterator[EncryptedMatches]:
        return map(EncryptedMatches, self._native.items())
