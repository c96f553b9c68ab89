"""Merging the parts into the output, which appears whole or not at all."""

import tempfile
from pathlib import Path

from ._command import call, complaint
from ._errors import ClusterError
from ._search import Search, input_paths, is_key
from ._state import State


def check_output(out: Path, search: Search, *, force: bool) -> None:
    """Refuse an output that cannot or must not be written."""
    if out.is_dir():
        raise ClusterError(f"--out {out} is a directory; give a file name")
    if out.exists():
        if not out.is_file():
            raise ClusterError(f"--out {out} is not a regular file; choose another name")
        inputs = input_paths(search).values()
        if is_key(out) or any(path.exists() and out.samefile(path) for path in inputs):
            raise ClusterError(f"--out {out} is a key or one of the inputs; choose another name")
        if not force:
            raise ClusterError(f"{out} exists; choose another name, or overwrite it with --force")
    try:
        tempfile.TemporaryFile(dir=out.parent).close()
    except OSError as error:
        raise ClusterError(f"cannot write --out {out}: {error.strerror}") from error


def merge(command: str, search: Search, state: State, out: Path, *, force: bool) -> list[str]:
    """Join the parts into `out`, and return the command's notes."""
    # An interrupted command cannot tidy up, so it works in a directory that we remove.
    with tempfile.TemporaryDirectory(dir=out.parent, prefix=".leuvenshtein-") as scratch:
        draft = Path(scratch, "result")
        parts = (part.absolute() for part in state.parts.values())
        done = call(command, "merge", f"--key={Path(search.key)}", *parts, f"--out={draft}")
        if done.returncode != 0:
            raise ClusterError(
                f"cannot merge: {complaint(done.returncode, done.stderr)}\n"
                f"To compute the parts afresh, remove {state.directory}"
            )
        # The name may have been taken while the search ran.
        check_output(out, search, force=force)
        draft.replace(out)
    return done.stderr.splitlines()
