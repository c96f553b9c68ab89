"""What goes to and from the command's files."""

import json
from typing import Any, ClassVar, Self

from . import _arguments, _native
from ._arguments import StrPath
from ._errors import ArgumentTypeError, warn

_CLASSES: dict[str, type["Stored"]] = {}


class Stored:
    """A key, a ciphertext or a result. `bytes` gives the bytes of its file."""

    _KIND: ClassVar[str]

    def __init_subclass__(cls, kind: str | None = None) -> None:
        if kind is not None:
            cls._KIND = kind
            _CLASSES[kind] = cls

    def __init__(self, native: _native.Stored) -> None:
        if not isinstance(native, _native.Stored) or native.kind() != self._KIND:
            raise ArgumentTypeError(
                f"{type(self).__name__} is not made directly; use generate_keys, load or loads"
            )
        self._native = native

    def save(self, path: StrPath, *, overwrite: bool = False) -> None:
        """Write a file, which appears whole or not at all."""
        self._native.save(_arguments.path(path), _arguments.typed(overwrite, bool, "overwrite"))

    def __bytes__(self) -> bytes:
        return self._native.dumps()

    def __reduce__(self) -> tuple[Any, ...]:
        return loads, (bytes(self),)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self._native.describe()}>"


class Encrypted(Stored):
    """A ciphertext or a result."""

    stats: dict[str, Any] | None = None
    """What computing it cost, as `--stats` counts. It is no part of the file."""

    @classmethod
    def _computed(cls, outcome: tuple[_native.Stored, list[str], str]) -> Self:
        native, notes, stats = outcome
        warn(notes)
        result = cls(native)
        result.stats = json.loads(stats)
        return result


def load(path: StrPath) -> Any:
    """Read any key, ciphertext or result that the command or this package wrote."""
    return _wrap(_native.Stored.load(_arguments.path(path)))


def loads(data: bytes | bytearray | memoryview) -> Any:
    """The same, from the bytes of such a file."""
    if not isinstance(data, bytes | bytearray | memoryview):
        raise _arguments.wrong_type("data", "bytes", data)
    return _wrap(_native.Stored.loads(bytes(data)))


def _wrap(native: _native.Stored) -> Stored:
    return _CLASSES[native.kind()](native)
