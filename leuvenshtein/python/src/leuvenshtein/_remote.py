"""The client of `leuvenshtein serve`."""

from pathlib import Path
from typing import Any, Unpack

from . import _arguments, _native
from ._arguments import StrPath, pairs, typed
from ._choices import Choices
from ._client import ClientKey
from ._encrypted import EncryptedMatches, EncryptedText
from ._errors import warn
from ._options import AskOptions, SearchOptions, TextOptions
from ._server import ServerKey
from ._stored import load


class Remote:
    """A service. The client key and the clear query never leave this process.

    `keys` is a directory from `keygen` or `save_keys`, or the pair from `generate_keys`. The other
    arguments are those of `leuvenshtein ask`. Threads may share one.
    """

    list_version: str | None = None
    """The version of the list in the latest answer."""

    def __init__(
        self,
        url: str,
        keys: StrPath | tuple[ClientKey, ServerKey],
        *,
        token: str | None = None,
        token_file: StrPath | None = None,
        ca_file: StrPath | None = None,
        allow_http: bool = False,
        timeout: int | None = None,
    ) -> None:
        server: _native.Stored | str
        if isinstance(keys, tuple | list) and len(keys) == 2:
            client, server = keys[0], typed(keys[1], ServerKey, "the second key")._native
        else:
            directory = Path(_arguments.path(keys))
            client, server = load(directory / "client.key"), str(directory / "server.key")
        self._client = typed(client, ClientKey, "the client key")
        self._url = _arguments.string(url, "url")
        token = None if token is None else _arguments.string(token, "token")
        files = {"token_file": token_file, "ca_file": ca_file}
        options = pairs({**files, "allow_http": allow_http, "timeout": timeout})
        self._link = _native.Link(self._url, self._client._native, server, token, options)

    def search(
        self, query: str, *, choices: Choices | None = None, **options: Unpack[AskOptions]
    ) -> Any:
        """Encrypt, ask and decrypt. The result and `choices` are those of `ClientKey.decrypt`."""
        rest: dict[str, Any] = dict(options)
        text = {name: rest.pop(name) for name in TextOptions.__annotations__ if name in rest}
        query = _arguments.string(query, "query")
        native, notes = _native.encrypt_for(self._client._native, query, pairs(text), pairs(rest))
        warn(notes)
        return self._client.decrypt(self.search_encrypted(EncryptedText(native), **rest), choices)

    def search_encrypted(
        self, query: EncryptedText, **options: Unpack[SearchOptions]
    ) -> EncryptedMatches:
        """Only ask. The result has its own `list_version`."""
        query = typed(query, EncryptedText, "query")
        native, notes, version = self._link.search(query._native, pairs(options))
        warn(notes)
        answer = EncryptedMatches(native)
        self.list_version = answer.list_version = version
        return answer

    def __repr__(self) -> str:
        return f"<Remote {self._url}>"
