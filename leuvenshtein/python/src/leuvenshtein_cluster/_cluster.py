"""Reaching a Dask cluster and running shards on it."""

import logging
import signal
import tempfile
import uuid
from collections.abc import Generator, Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager, suppress
from multiprocessing import resource_tracker

from distributed import Client, KilledWorker, LocalCluster, Scheduler, SchedulerPlugin, as_completed

from ._errors import ClusterError, UsageError
from ._search import Bundle
from ._worker import Part, Refusal, ShardRunner, compute_shard

# For a search killed under a live worker. Dask itself reschedules the shards of a dead one.
_RETRIES = 2
# How often the inputs are sent, where workers die meanwhile.
_SENDINGS = 4


@contextmanager
def connect(scheduler: str | Client | None, workers: int) -> Iterator[Client]:
    """Yield the caller's client, one for an address, or one for a new cluster on loopback."""
    if isinstance(scheduler, Client):
        yield scheduler
        return
    with ExitStack() as stack:
        if scheduler is None:
            directory = stack.enter_context(tempfile.TemporaryDirectory(prefix="leuvenshtein-"))
            with _sigint_blocked():
                cluster = stack.enter_context(_local_cluster(workers, directory))
            client = Client(cluster, set_as_default=False)
        else:
            try:
                client = Client(scheduler, set_as_default=False)
            except (OSError, RuntimeError, TypeError, ValueError) as error:
                raise ClusterError(
                    f"cannot reach the scheduler at {scheduler}: {error}; "
                    "check the address and that `dask scheduler` is running"
                ) from error
        stack.callback(client.close)
        yield client


@contextmanager
def _sigint_blocked() -> Iterator[None]:
    """Defer Ctrl-C, and keep it for good from the threads and processes started meanwhile.

    A terminal signals the whole process group, and each worker would die with a traceback.
    """
    resource_tracker.ensure_running()  # Starting it later would unblock the signal.
    previous = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, previous)


def _local_cluster(workers: int, directory: str) -> LocalCluster:
    return LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        processes=True,
        host="127.0.0.1",
        dashboard_address=None,
        # Even without a dashboard the scheduler opens an HTTP port, by default a fixed one.
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        local_directory=directory,
        memory_limit=0,
        silence_logs=logging.CRITICAL,
    )


class _Janitor(SchedulerPlugin):
    """Withdraws a search's inputs from the cluster if its client dies without doing so."""

    def __init__(self, name: str, client: str) -> None:
        self.name = name
        self._client = client

    def remove_client(self, scheduler: Scheduler, client: str) -> None:
        if client == self._client:
            scheduler.loop.add_callback(self._withdraw, scheduler)

    async def _withdraw(self, scheduler: Scheduler) -> None:
        scheduler.remove_plugin(self.name)
        if self.name in scheduler.worker_plugins:
            await scheduler.unregister_worker_plugin(None, self.name)


def compute_shards(
    client: Client,
    bundle: Bundle,
    wanted: list[int],
    shards: int,
    *,
    command: str | None,
    threads: int | None,
) -> Generator[tuple[int, Part], None, None]:
    """Yield each wanted shard with its part as it finishes. Closing this stops the rest."""
    name = f"leuvenshtein-{uuid.uuid4().hex}"
    futures = {}
    try:
        _send(client, ShardRunner(name, bundle, command, threads))
        for shard in wanted:
            key = (name, shard)
            future = client.submit(compute_shard, name, shard, shards, key=key, retries=_RETRIES)
            futures[future] = shard
        for future in as_completed(futures, loop=client.loop):
            shard = futures[future]
            try:
                outcome = future.result()
            except Exception as error:
                raise ClusterError(f"shard {shard}/{shards}: {_explain(error)}") from error
            if isinstance(outcome, Refusal):
                kind = UsageError if outcome.is_misuse else ClusterError
                raise kind(f"shard {shard}/{shards}: {outcome.message}")
            yield shard, outcome
            # Otherwise Dask would compute the part again if the worker that holds it died.
            del futures[future]
            future.release()
    finally:
        # The cluster may be gone, and a failure to tidy up must not hide why.
        if client.status == "running":
            with suppress(Exception):
                client.cancel(list(futures))
            with suppress(Exception):
                client.unregister_worker_plugin(name)
            with suppress(Exception):
                client.unregister_scheduler_plugin(name)


def _send(client: Client, runner: ShardRunner) -> None:
    """Hand the inputs to every worker. Dask gives up on all of them if one dies meanwhile."""
    for sending in range(1, _SENDINGS + 1):
        try:
            if sending == 1:
                client.register_plugin(_Janitor(runner.name, client.id))
            client.register_plugin(runner)
        except OSError as error:
            if client.status != "running":
                raise ClusterError(
                    "the scheduler went away while the inputs were being sent; start it again"
                ) from error
            if sending == _SENDINGS:
                raise ClusterError(
                    f"a connection broke each of the {_SENDINGS} times that the inputs were sent "
                    f"({error}); check the workers' logs, and that they have the memory for them"
                ) from error
        except Exception as error:
            raise ClusterError(
                f"cannot send the search to the cluster: {error}; the scheduler and every worker "
                "need the same versions of leuvenshtein and Dask as this machine"
            ) from error
        else:
            return


def _explain(error: Exception) -> str:
    if isinstance(error, KilledWorker):
        cause = "every worker that took it died; check the workers' logs and memory"
    elif isinstance(error, CancelledError):
        cause = "the scheduler went away or cancelled it"
    else:
        cause = str(error) or type(error).__name__
    return f"{cause}. Run the same command again to resume"
