"""Finding the `leuvenshtein` command and reading its failures."""

import os
import shutil
import subprocess
import sysconfig
from pathlib import Path

from ._errors import ClusterError

StrPath = str | os.PathLike[str]


def find_command(given: StrPath | None, option: str) -> str:
    """Return the command's absolute path: as given, from LEUVENSHTEIN, from PATH, or our own."""
    name = os.fspath(given or os.environ.get("LEUVENSHTEIN") or "leuvenshtein")
    found = shutil.which(name) or shutil.which(name, path=sysconfig.get_path("scripts"))
    if found is None:
        raise ClusterError(
            f"cannot find the command '{name}'; put leuvenshtein on PATH, "
            f"or give its path in LEUVENSHTEIN or with {option}"
        )
    return str(Path(found).absolute())


def call(command: str, *arguments: StrPath) -> subprocess.CompletedProcess[str]:
    """Run the command on this machine and capture what it prints."""
    return subprocess.run(
        [command, *arguments],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        check=False,
    )


def complaint(status: int, stderr: str) -> str:
    """Return the command's own words for a failure, fit to be quoted in ours."""
    notes, _, error = f"\n{stderr}".partition("\nerror: ")
    words = f"{error.strip()}{notes}".strip()
    return words or f"leuvenshtein exited with status {status}"
