"""What to search for, and its checked, self-contained form that goes to the workers."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from leuvenshtein._native import kind_of

from ._command import StrPath
from ._errors import ClusterError, UsageError

_START = 64  # Bytes, of which the first few tell a file's kind.

# The options of `leuvenshtein search`: with one value, with any number, and with none.
OPTIONS = (
    *("split", "format", "separator", "sheet", "encoding"),
    *("metric", "mode", "strand", "cutoff", "band", "algorithm", "reveal"),
)
REPEATED = ("column", "aliases")
SWITCHES = ("no_header", "swap", "locate", "iupac", "whole_grid", "stats")


@dataclass(frozen=True, kw_only=True)
class Search:
    """The arguments of `leuvenshtein search`. Give exactly one of `query` and `clear`.

    An option left at None takes the command's default, and the command judges the values.
    """

    key: StrPath
    list: StrPath
    query: StrPath | None = None
    clear: str | None = None
    column: str | Sequence[str] | None = None
    aliases: str | Sequence[str] | None = None
    no_header: bool = False
    split: str | None = None
    format: str | None = None
    separator: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    metric: str | None = None
    mode: str | None = None
    strand: str | None = None
    cutoff: int | None = None
    band: int | None = None
    algorithm: str | None = None
    reveal: str | None = None
    swap: bool = False
    locate: bool = False
    iupac: bool = False
    whole_grid: bool = False
    stats: bool = False


@dataclass(frozen=True)
class Bundle:
    """Files by relative path, and the arguments that search them from their directory."""

    files: dict[str, bytes]
    arguments: tuple[str, ...]
    origins: dict[str, str]

    def with_own_paths(self, message: str) -> str:
        """Name the files in a worker's message as the user named them."""
        for name, origin in self.origins.items():
            message = message.replace(name, origin)
        return message

    def fingerprint(self, version: str) -> str:
        """Hash everything that decides the result, given the command's version."""
        digests = {name: hashlib.sha256(data).hexdigest() for name, data in self.files.items()}
        arguments = [argument for argument in self.arguments if argument != "--stats"]
        described = json.dumps([version, arguments, digests], sort_keys=True)
        return hashlib.sha256(described.encode()).hexdigest()


def input_paths(search: Search) -> dict[str, Path]:
    """Return the search's files, by the name of their option."""
    given = {"key": search.key, "query": search.query, "list": search.list}
    return {option: Path(path) for option, path in given.items() if path is not None}


def is_key(path: Path) -> bool:
    """Tell whether a file holds a key of either kind."""
    with path.open("rb") as file:
        return kind_of(file.read(_START)) in ("ClientKey", "ServerKey")


def pack(search: Search) -> Bundle:
    """Read each input once, so that the bytes checked are the bytes hashed and sent."""
    if (search.query is None) == (search.clear is None):
        raise UsageError("give exactly one of --query and --clear")
    files = {}
    origins = {}
    arguments = []
    for option, path in input_paths(search).items():
        # The command tells a list's format by its name, so the name travels too.
        name = f"{option}/{path.name}"
        origins[name] = str(path)
        files[name] = _read(option, path)
        arguments.append(f"--{option}={name}")
    for option in ("clear", *OPTIONS):
        if (value := getattr(search, option)) is not None:
            arguments.append(f"--{option}={value}")
    for option in REPEATED:
        values = getattr(search, option)
        for value in [values] if isinstance(values, str | int) else values or ():
            arguments.append(f"--{option}={value}")
    arguments += [flag(switch) for switch in SWITCHES if getattr(search, switch)]
    return Bundle(files, tuple(arguments), origins)


def flag(field: str) -> str:
    """Return the option for a field of `Search`."""
    return "--" + field.replace("_", "-")


def _read(option: str, path: Path) -> bytes:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise ClusterError(f"cannot read --{option} {path}: {error.strerror}") from error
    kind = kind_of(data)
    if kind == "ClientKey":
        raise ClusterError(
            f"--{option} {path} is a client key, which must never reach a worker; nothing was "
            "sent. A search needs only server.key, the query and the list"
        )
    if option == "key" and kind != "ServerKey":
        raise ClusterError(
            f"--key {path} is not a server key; give the server.key from `leuvenshtein keygen`"
        )
    return data
