"""What to search for, and its checked, self-contained form that goes to the workers."""

import hashlib
import json
from dataclasses import dataclass
from pathlib import Path

from ._command import StrPath
from ._errors import ClusterError

_MAGIC = b"\x89DPFHE\r\n"
_HEADER_SIZE = 12
_CLIENT_KEY = 1
_SERVER_KEY = 2

OPTIONS = ("column", "encoding", "metric", "mode", "cutoff", "band", "algorithm", "reveal")


@dataclass(frozen=True, kw_only=True)
class Search:
    """The arguments of `leuvenshtein search`. Give exactly one of `query` and `clear`.

    An option left at None takes the command's default, and the command judges the values.
    """

    key: StrPath
    list: StrPath
    query: StrPath | None = None
    clear: str | None = None
    column: str | None = None
    encoding: str | None = None
    metric: str | None = None
    mode: str | None = None
    cutoff: int | None = None
    band: int | None = None
    algorithm: str | None = None
    reveal: str | None = None


@dataclass(frozen=True)
class Bundle:
    """Files by relative path, and the arguments that search them from their directory."""

    files: dict[str, bytes]
    arguments: tuple[str, ...]

    def fingerprint(self, version: str) -> str:
        """Hash everything that decides the result, given the command's version."""
        digests = {name: hashlib.sha256(data).hexdigest() for name, data in self.files.items()}
        described = json.dumps([version, self.arguments, digests], sort_keys=True)
        return hashlib.sha256(described.encode()).hexdigest()


def input_paths(search: Search) -> dict[str, Path]:
    """Return the search's files, by the name of their option."""
    given = {"key": search.key, "query": search.query, "list": search.list}
    return {option: Path(path) for option, path in given.items() if path is not None}


def is_key(path: Path) -> bool:
    """Tell whether a file holds a key of either kind."""
    with path.open("rb") as file:
        return _kind(file.read(_HEADER_SIZE)) in (_CLIENT_KEY, _SERVER_KEY)


def pack(search: Search) -> Bundle:
    """Read each input once, so that the bytes checked are the bytes hashed and sent."""
    if (search.query is None) == (search.clear is None):
        raise ClusterError("give exactly one of --query and --clear")
    files = {}
    arguments = []
    for option, path in input_paths(search).items():
        # The command tells a list's format by its name, so the name travels too.
        name = f"{option}/{path.name}"
        files[name] = _read(option, path)
        arguments.append(f"--{option}={name}")
    for option in ("clear", *OPTIONS):
        if (value := getattr(search, option)) is not None:
            arguments.append(f"--{option}={value}")
    return Bundle(files, tuple(arguments))


def _read(option: str, path: Path) -> bytes:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise ClusterError(f"cannot read --{option} {path}: {error.strerror}") from error
    kind = _kind(data)
    if kind == _CLIENT_KEY:
        raise ClusterError(
            f"--{option} {path} is a client key, which must never reach a worker; nothing was "
            "sent. A search needs only server.key, the query and the list"
        )
    if option == "key" and kind != _SERVER_KEY:
        raise ClusterError(
            f"--key {path} is not a server key; give the server.key from `leuvenshtein keygen`"
        )
    return data


def _kind(data: bytes) -> int | None:
    """Read the kind from a header: the magic, then version and kind as little-endian u16."""
    if len(data) < _HEADER_SIZE or not data.startswith(_MAGIC):
        return None
    return int.from_bytes(data[10:_HEADER_SIZE], "little")
