"""What runs on a worker: one copy of the inputs, and a subprocess for each shard."""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from dataclasses import dataclass
from pathlib import Path

from dask.system import CPU_COUNT
from distributed import Worker, WorkerPlugin, get_worker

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
        self._threads = self._threads or max(1, CPU_COUNT // worker.state.nthreads)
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

    def compute(self, shard: int, shards: int) -> bytes | Refusal:
        """Run one shard and return its part."""
        try:
            command = find_command(self._command, "--worker-command")
        except ClusterError as error:
            return Refusal(f"on the worker, {error}")
        with self._lock:
            if self._ended:
                raise ClusterError("the worker is shutting down")
            self._unpack()
            part = Path(tempfile.mkdtemp(dir=self._directory), "part")
            process = self._start(command, f"{shard}/{shards}", part)
        try:
            _, stderr = process.communicate()
            status = process.returncode
            if status == 0:
                return part.read_bytes()
            if status < 0 or status - 128 in _OUTSIDE_SIGNALS:
                raise ClusterError("the search was killed; check the worker's memory")
            return Refusal(complaint(status, stderr))
        finally:
            shutil.rmtree(part.parent, ignore_errors=True)

    def _unpack(self) -> None:
        """Move the inputs from memory to disk, unless they are there already."""
        for name, data in self._bundle.files.items():
            path = self._directory / name
            self._directory.mkdir(mode=0o700, exist_ok=True)
            path.parent.mkdir(exist_ok=True)
            path.write_bytes(data)
        self._bundle = Bundle({}, self._bundle.arguments)

    def _start(self, command: str, shard: str, part: Path) -> subprocess.Popen[str]:
        search = [command, "search", *self._bundle.arguments, "--quiet"]
        search += [f"--threads={self._threads}", f"--shard={shard}", f"--out={part}"]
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


def compute_shard(name: str, shard: int, shards: int) -> bytes | Refusal:
    """The Dask task. It names the inputs rather than carrying them."""
    runner = get_worker().plugins.get(name)
    if not isinstance(runner, ShardRunner):
        raise ClusterError("the worker no longer holds the search's inputs")
    return runner.compute(shard, shards)
