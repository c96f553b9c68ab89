"""What runs on a worker: one copy of the inputs, and a subprocess for each shard."""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from dataclasses import dataclass, replace
from pathlib import Path

from dask.system import CPU_COUNT
from distributed import Worker, WorkerPlugin, get_worker
from distributed.comm.addressing import get_address_host
from distributed.utils import sync

from . import _tether
from ._command import complaint, find_command
from ._errors import ClusterError
from ._search import Bundle

# Signals that come from outside, such as the out-of-memory killer's: another try may succeed.
_OUTSIDE_SIGNALS = (signal.SIGHUP, signal.SIGINT, signal.SIGKILL, signal.SIGTERM)


@dataclass(frozen=True)
class Refusal:
    """A failure that would only recur. It is returned, since Dask retries what is raised."""

    message: str
    is_misuse: bool = False


@dataclass(frozen=True)
class Part:
    """A shard's result, and the lines that the command wrote beside it."""

    data: bytes
    notes: tuple[str, ...]


class ShardRunner(WorkerPlugin):
    """Carries one search's inputs.

    Scattered data dies with the workers that hold it. A plugin stays with the scheduler, which
    hands it once to every worker, including those that join or restart later.
    """

    def __init__(self, name: str, bundle: Bundle, command: str | None, threads: int | None) -> None:
        self.name = name
        self._bundle = bundle
        self._command = command
        self._threads = threads

    def setup(self, worker: Worker) -> None:
        # An error here would keep a worker from starting, so the files wait for the first shard.
        self._directory = Path(worker.local_directory, self.name).absolute()
        self._lock = threading.Lock()
        self._tether, self._held = os.pipe()
        self._ended = False

    def teardown(self, worker: Worker) -> None:
        with self._lock:
            if not self._ended:
                self._ended = True
                os.close(self._held)  # Kills the shards that are still running.
                os.close(self._tether)
                shutil.rmtree(self._directory, ignore_errors=True)

    def compute(self, worker: Worker, shard: int, shards: int) -> Part | Refusal:
        """Run one shard and return its part."""
        try:
            command = find_command(self._command, "--worker-command")
        except ClusterError as error:
            return Refusal(f"on the worker, {error}")
        threads = self._threads or _share_of_cores(worker)
        with self._lock:
            if self._ended:
                raise ClusterError("the worker is shutting down")
            self._unpack()
            part = Path(tempfile.mkdtemp(dir=self._directory), "part")
            process = self._start(command, f"{shard}/{shards}", threads, part)
        try:
            stderr = self._bundle.with_own_paths(process.communicate()[1])
            status = process.returncode
            if status == 0:
                return Part(part.read_bytes(), tuple(stderr.splitlines()))
            if status < 0 or status - 128 in _OUTSIDE_SIGNALS:
                raise ClusterError("the search was killed; check the worker's memory")
            return Refusal(complaint(status, stderr), is_misuse=status == 2)
        finally:
            shutil.rmtree(part.parent, ignore_errors=True)

    def _unpack(self) -> None:
        """Move the inputs from memory to disk, unless they are there already."""
        for name, data in self._bundle.files.items():
            path = self._directory / name
            self._directory.mkdir(mode=0o700, exist_ok=True)
            path.parent.mkdir(exist_ok=True)
            path.write_bytes(data)
        self._bundle = replace(self._bundle, files={})

    def _start(self, command: str, shard: str, threads: int, part: Path) -> subprocess.Popen[str]:
        search = [command, "search", *self._bundle.arguments, "--quiet"]
        search += [f"--threads={threads}", f"--shard={shard}", f"--out={part}"]
        return subprocess.Popen(
            [sys.executable, "-I", "-S", _tether.__file__, *search],
            cwd=self._directory,
            stdin=self._tether,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
            start_new_session=True,  # A signal to the worker's group must spare the tether.
        )


def _share_of_cores(worker: Worker) -> int:
    """Divide this machine's cores among the shards that all its workers may run at once.

    Workers come and go, so the scheduler is asked for each shard.
    """
    slots: dict[str, int] = sync(worker.loop, worker.scheduler.ncores)
    host = get_address_host(worker.address)
    here = sum(count for address, count in slots.items() if get_address_host(address) == host)
    return max(1, CPU_COUNT // max(here, worker.state.nthreads))


def compute_shard(name: str, shard: int, shards: int) -> Part | Refusal:
    """The Dask task. It names the inputs rather than carrying them."""
    worker = get_worker()
    runner = worker.plugins.get(name)
    if not isinstance(runner, ShardRunner):
        raise ClusterError("the worker no longer holds the search's inputs")
    return runner.compute(worker, shard, shards)
