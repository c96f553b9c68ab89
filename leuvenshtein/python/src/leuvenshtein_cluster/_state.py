"""The finished parts of one search, kept on disk across restarts."""

import os
import tempfile
from contextlib import suppress
from pathlib import Path

import leuvenshtein


class State:
    """A directory named after the search, so that no other search can pick up its parts."""

    def __init__(self, root: Path, fingerprint: str, shards: int) -> None:
        self.directory = root / f"{fingerprint[:32]}-{shards}"
        self.parts = {shard: self.directory / f"{shard}.part" for shard in range(1, shards + 1)}
        self.directory.mkdir(parents=True, exist_ok=True)

    def missing(self) -> list[int]:
        """Return the shards whose part is absent or fails its checksum."""
        return [shard for shard, part in self.parts.items() if not _is_whole(part)]

    def save(self, shard: int, data: bytes) -> None:
        """Store a part, whole or not at all."""
        with tempfile.TemporaryDirectory(dir=self.directory, prefix=".") as scratch:
            draft = Path(scratch, "part")
            with draft.open("wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(self.parts[shard])

    def clear(self) -> None:
        """Delete this search's parts."""
        for part in self.parts.values():
            part.unlink(missing_ok=True)

    def prune(self) -> None:
        """Remove the directory and its parent, as far as they are empty."""
        with suppress(OSError):
            self.directory.rmdir()
            self.directory.parent.rmdir()


def _is_whole(part: Path) -> bool:
    try:
        leuvenshtein.load(part)
    except leuvenshtein.Error:
        return False
    return True
