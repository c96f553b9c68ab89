"""The exceptions, and the warning that carries a note."""

import sys
import warnings
from collections.abc import Iterable
from types import FrameType


class Error(Exception):
    """Any error of this package. Its message names the cause and a fix."""


class UsageError(Error, ValueError):
    """Options are wrong, or cannot go together."""


class ArgumentTypeError(Error, TypeError):
    """An argument has the wrong type."""


class InputError(Error, ValueError):
    """The data does not suit what was asked."""


class ListError(InputError):
    """A list's file cannot be read, or not without guessing."""


class FormatError(InputError):
    """A key, a ciphertext or a result is damaged, foreign or of another kind."""


class WrongKeyError(InputError):
    """Data and key do not belong together."""


class LimitError(InputError):
    """Something is past a stated limit."""


class FileError(Error, OSError):
    """A file cannot be read or written, or exists already."""


class ServiceError(Error):
    """A service cannot be reached, or refused."""

    status: int | None = None
    """The HTTP status of a refusal."""


class InputWarning(UserWarning):
    """The input may have been misread, or will not match as expected. The command prints a note."""


def warn(notes: Iterable[str]) -> None:
    """Issue each note as a warning about the caller's own line."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    for note in notes:
        warnings.warn(note, InputWarning, stacklevel=level)
