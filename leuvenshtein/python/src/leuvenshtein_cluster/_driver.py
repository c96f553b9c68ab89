"""One search from start to end: check, resume, compute, merge."""

import sys
from collections.abc import Callable, Iterable
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from dask.system import CPU_COUNT
from distributed import Client

from ._cluster import compute_shards, connect
from ._command import StrPath, call, find_command
from ._errors import ClusterError, UsageError
from ._output import check_output, merge
from ._search import Search, pack
from ._state import State

# Not derived from the number of workers: a restart on another cluster must find the same shards.
DEFAULT_SHARDS = 16
DEFAULT_WORKERS = 2


@dataclass(frozen=True)
class Progress:
    """Of `total` shards `done` are stored, and `reused` of those come from an earlier run."""

    done: int
    reused: int
    total: int


class _Notes:
    """Every shard reads the whole list and says the same of it, which is passed on once."""

    def __init__(self, show: Callable[[str], None]) -> None:
        self._show = show
        self._seen: set[str] = set()

    def add(self, notes: Iterable[str]) -> None:
        for note in notes:
            if note not in self._seen or not note.startswith("note: "):
                self._seen.add(note)
                self._show(note)


def run(
    search: Search,
    out: StrPath,
    *,
    scheduler: str | Client | None = None,
    workers: int | None = None,
    shards: int = DEFAULT_SHARDS,
    threads: int | None = None,
    state: StrPath | None = None,
    command: StrPath | None = None,
    worker_command: str | None = None,
    force: bool = False,
    on_progress: Callable[[Progress], None] | None = None,
    on_note: Callable[[str], None] | None = None,
) -> Progress:
    """Compute `search` in shards and write the encrypted result to `out`.

    Args:
        search: The files and options.
        out: The result's file, for `leuvenshtein decrypt`.
        scheduler: An address, or a client, which stays open. None starts a local cluster.
        workers: The size of the local cluster.
        shards: The number of parts to cut the list into.
        threads: Threads for each shard. By default, its share of its machine's cores.
        state: Where to keep finished parts. By default `out` plus ".parts", removed on success.
        command: The `leuvenshtein` command here. By default from LEUVENSHTEIN, then PATH, then
            this package's own.
        worker_command: The command on the workers. By default each remote worker finds its own.
        force: Allow overwriting `out`.
        on_progress: Called before the work starts, and after each part is stored.
        on_note: Called once with each note of the command's, such as that the list may have been
            misread, and with each shard's `stats`. By default they go to stderr.

    Returns:
        The final count of shards.

    Raises:
        ClusterError: An input, the command or the cluster failed. Finished parts are kept.
    """
    for option, value in (("workers", workers), ("shards", shards), ("threads", threads)):
        if value is not None and value < 1:
            raise UsageError(f"--{option} must be at least 1, not {value}")
    if scheduler is not None and workers is not None:
        raise UsageError("--workers sizes a local cluster; leave it out with --scheduler")
    workers = workers or DEFAULT_WORKERS
    out = Path(out)
    report = on_progress or (lambda _: None)
    notes = _Notes(on_note or (lambda note: print(note, file=sys.stderr)))
    try:
        bundle = pack(search)
        check_output(out, search, force=force)
        command = find_command(command, "--command")
        if scheduler is None:
            worker_command = find_command(worker_command or command, "--worker-command")
            threads = threads or max(1, CPU_COUNT // workers)
        fingerprint = bundle.fingerprint(call(command, "--version").stdout)
        store = State(Path(f"{out}.parts" if state is None else state), fingerprint, shards)
        try:
            missing = store.missing()
            reused = shards - len(missing)
            report(Progress(reused, reused, shards))
            if missing:
                with connect(scheduler, min(workers, len(missing))) as client:
                    parts = compute_shards(
                        client, bundle, missing, shards, command=worker_command, threads=threads
                    )
                    with closing(parts):
                        for done, (shard, part) in enumerate(parts, start=reused + 1):
                            store.save(shard, part.data)
                            notes.add(part.notes)
                            report(Progress(done, reused, shards))
            notes.add(merge(command, search, store, out, force=force))
            if state is None:
                store.clear()
        finally:
            if state is None:
                store.prune()
    except OSError as error:
        where = f"{error.filename}: " if error.filename else ""
        raise ClusterError(f"{where}{error.strerror or error}") from error
    return Progress(shards, reused, shards)
