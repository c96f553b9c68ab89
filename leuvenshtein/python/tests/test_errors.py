"""Bad input ends the run early, with a message and no files."""

import socket
from dataclasses import replace

import dask
import pytest

from leuvenshtein_cluster import ClusterError, run


@pytest.fixture
def refused(out):
    """Asserts that a run fails without so much as connecting to its scheduler."""

    def call(search, message, out=out, **options):
        with socket.create_server(("127.0.0.1", 0)) as scheduler:
            address = f"tcp://127.0.0.1:{scheduler.getsockname()[1]}"
            with pytest.raises(ClusterError, match=message):
                run(search, out, scheduler=address, **options)
            scheduler.setblocking(False)
            with pytest.raises(BlockingIOError):
                scheduler.accept()

    return call


@pytest.mark.parametrize("option", ["key", "query", "list"])
def test_a_client_key_is_refused_under_any_name(refused, search, keys, tmp_path, option):
    disguised = tmp_path / "names.txt"
    disguised.write_bytes((keys / "client.key").read_bytes())
    refused(replace(search, **{option: disguised}), f"--{option} .* is a client key")


def test_bad_arguments(refused, search, tmp_path):
    refused(replace(search, key=search.query), "not a server key")
    refused(replace(search, list=tmp_path / "absent"), "cannot read --list")
    refused(replace(search, clear="rome"), "exactly one of")
    refused(search, "--shards must be at least 1", shards=0)
    refused(search, "--workers sizes a local cluster", workers=2)
    refused(search, "cannot find the command .* LEUVENSHTEIN", command=tmp_path / "absent")
    refused(search, "Not a directory", state=search.list)


def test_the_output_is_checked_first(refused, search, keys, out):
    out.write_text("precious")
    refused(search, "--force")
    assert out.read_text() == "precious"
    refused(search, "is a directory", out=out.parent, force=True)
    refused(search, "cannot write", out=out.parent / "absent" / "out")
    refused(search, "one of the inputs", out=search.list, force=True)
    refused(search, "is a key", out=keys / "client.key", force=True)


def test_a_deterministic_error_is_quoted_and_not_retried(start, client, spy, search, out):
    options = ["--scheduler", client.scheduler.address, "--worker-command", spy.path]
    process = start(replace(search, column="surname"), "--shards=1", "--quiet", *options)
    stderr = process.finish()
    assert process.returncode == 1
    assert stderr.startswith("error: shard 1/1: ")
    assert "surname" in stderr
    assert "Traceback" not in stderr
    assert spy.shards() == [1]
    assert not list(out.parent.iterdir())


def test_a_worker_without_the_command(client, search, tmp_path, out):
    with pytest.raises(ClusterError, match=r"on the worker, cannot find .* --worker-command"):
        run(search, out, scheduler=client, worker_command=str(tmp_path / "absent"))


def test_an_unreachable_scheduler(search, out):
    with socket.socket() as deaf, dask.config.set({"distributed.comm.timeouts.connect": "0.2s"}):
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(ClusterError, match="cannot reach the scheduler"):
            run(search, out, scheduler=f"tcp://127.0.0.1:{deaf.getsockname()[1]}")
