"""The key that encrypts and decrypts."""

from typing import Any, NoReturn, Unpack, overload

from . import _arguments, _native
from ._arguments import StrPath, pairs, typed
from ._choices import Choices, rows_of
from ._encrypted import (
    EncryptedAnswers,
    EncryptedList,
    EncryptedMatches,
    EncryptedQueries,
    EncryptedScore,
    EncryptedText,
)
from ._errors import ArgumentTypeError, warn
from ._options import TextOptions
from ._results import Alignment, Match
from ._server import ServerKey
from ._stored import Stored


class ClientKey(Stored, kind="ClientKey"):
    """The secret key. Only `save` and `bytes` give it out: it cannot be printed or pickled."""

    @property
    def id(self) -> str:
        """The identity of this pair of keys."""
        return self._native.describe()

    def __reduce__(self) -> NoReturn:
        raise ArgumentTypeError(
            "a client key is secret, so it is not pickled or copied; give workers the server key, "
            "or use save or bytes if you mean to"
        )

    def encrypt(self, text: str, **options: Unpack[TextOptions]) -> EncryptedText:
        """Encrypt one string. The server normalises its clear text in the same way."""
        text = _arguments.string(text, "text")
        native, notes = _native.encrypt(self._native, text, pairs(options))
        warn(notes)
        return EncryptedText(native)

    def encrypt_queries(self, queries: Choices, **options: Unpack[TextOptions]) -> EncryptedQueries:
        """Encrypt many strings, for one search of them all."""
        native, notes = _native.encrypt_queries(self._native, rows_of(queries), pairs(options))
        warn(notes)
        return EncryptedQueries(native)

    def encrypt_list(
        self, choices: Choices, *, selectors: bool = False, **options: Unpack[TextOptions]
    ) -> EncryptedList:
        """Encrypt a list to be searched. As `selectors` it is large, but fast for clear queries."""
        native, notes = _native.encrypt_list(
            self._native, rows_of(choices), typed(selectors, bool, "selectors"), pairs(options)
        )
        warn(notes)
        return EncryptedList(native)

    @overload
    def decrypt(self, result: EncryptedScore) -> Any: ...
    @overload
    def decrypt(self, result: EncryptedMatches, choices: Choices | None = None) -> Any: ...
    @overload
    def decrypt(self, result: EncryptedAnswers, choices: Choices | None = None) -> list[Any]: ...
    def decrypt(
        self,
        result: EncryptedScore | EncryptedMatches | EncryptedAnswers,
        choices: Choices | None = None,
    ) -> Any:
        """Read a result. What it holds was settled when it was computed.

        A distance gives an int, or an `Alignment` under `align`, `locate` or `strand="both"`. A
        search gives a list of `Match`, nearest first, or under `reveal="any"` a bool. Many queries
        give a list of those. With `choices`, each match has its text, after a check that they are
        the choices that were searched.
        """
        if isinstance(result, EncryptedScore):
            warn([] if choices is None else ["choices is not used: a distance has no rows"])
            score = _native.decrypt_score(self._native, result._native)
            return score if isinstance(score, int) else Alignment(*score)
        if not isinstance(result, EncryptedMatches | EncryptedAnswers):
            raise _arguments.wrong_type("result", "what distance or search returned", result)
        rows = None if choices is None else rows_of(choices)
        findings = [
            found if isinstance(found, bool) else [Match(*fields) for fields in found]
            for found in _native.decrypt_matches(self._native, result._native, rows)
        ]
        if rows is not None and any(isinstance(found, bool) for found in findings):
            warn(["choices is not used: the result says only whether any choice matches"])
        return findings if isinstance(result, EncryptedAnswers) else findings[0]


def generate_keys() -> tuple[ClientKey, ServerKey]:
    """Make a fresh pair of keys from the system's randomness."""
    client, server = _native.generate_keys()
    return ClientKey(client), ServerKey(server)


def save_keys(
    directory: StrPath, client: ClientKey, server: ServerKey, *, overwrite: bool = False
) -> None:
    """Write client.key and server.key, as `leuvenshtein keygen --out` does."""
    _native.save_keys(
        _arguments.path(directory),
        typed(client, ClientKey, "client")._native,
        typed(server, ServerKey, "server")._native,
        typed(overwrite, bool, "overwrite"),
    )
