"""Edit distance and fuzzy search on text that the server cannot read.

>>> client, server = generate_keys()
>>> client.decrypt(server.distance(client.encrypt("kitten"), "sitting"))
3
"""

from . import _native
from ._choices import ListFile, read_list
from ._client import ClientKey, generate_keys, save_keys
from ._encrypted import (
    EncryptedAnswers,
    EncryptedList,
    EncryptedMatches,
    EncryptedQueries,
    EncryptedScore,
    EncryptedText,
)
from ._errors import (
    ArgumentTypeError,
    Error,
    FileError,
    FormatError,
    InputError,
    InputWarning,
    LimitError,
    ListError,
    ServiceError,
    UsageError,
    WrongKeyError,
)
from ._remote import Remote
from ._results import Alignment, Match
from ._server import ServerKey
from ._stored import load, loads
from ._tools import explain, inspect, prepare, preview

__version__ = _native.version()

__all__ = [
    "Alignment",
    "ArgumentTypeError",
    "ClientKey",
    "EncryptedAnswers",
    "EncryptedList",
    "EncryptedMatches",
    "EncryptedQueries",
    "EncryptedScore",
    "EncryptedText",
    "Error",
    "FileError",
    "FormatError",
    "InputError",
    "InputWarning",
    "LimitError",
    "ListError",
    "ListFile",
    "Match",
    "Remote",
    "ServerKey",
    "ServiceError",
    "UsageError",
    "WrongKeyError",
    "explain",
    "generate_keys",
    "inspect",
    "load",
    "loads",
    "prepare",
    "preview",
    "read_list",
    "save_keys",
]
