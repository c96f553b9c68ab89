"""Workers, searches and the driver die; finished work survives and nothing is left running."""

import os
import signal
from dataclasses import replace

import psutil
import pytest
from distributed import Client, LocalCluster

from leuvenshtein_cluster import run


def test_the_only_worker_is_killed_half_way(start, spy, search, out, decrypt, expected):
    spy.hold(2)
    process = start(search, "--workers=1", "--shards=3", "--worker-command", spy.path)
    with spy.held() as held:
        driver = psutil.Process(process.pid)
        listening = {
            connection.laddr.ip
            for member in (driver, *driver.children())
            for connection in member.net_connections()
            if connection.status == psutil.CONN_LISTEN
        }
        assert listening == {"127.0.0.1"}
        worker = held.parent().parent()
        assert worker in driver.children()
        worker.kill()
    stderr = process.finish()
    assert process.returncode == 0, stderr
    assert spy.shards().count(2) == 2
    assert decrypt(out) == expected


def test_a_worker_dies_while_the_inputs_are_sent(search, out, decrypt, expected):
    def die_on_receipt(dask_worker):
        dask_worker.handlers["plugin-add"] = lambda **_: os.kill(os.getpid(), signal.SIGKILL)

    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    options["scheduler_kwargs"] = {"dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=2, **options) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        doomed = min(client.nthreads())
        client.run(die_on_receipt, workers=[doomed])
        run(search, out, scheduler=client, shards=2)
        assert doomed not in client.nthreads()
    assert decrypt(out) == expected


def test_a_killed_search_is_retried(start, client, spy, search, out, decrypt, expected):
    spy.hold(1)
    address = client.scheduler.address
    process = start(search, "--scheduler", address, "--shards=1", "--worker-command", spy.path)
    with spy.held() as held:
        held.kill()
    stderr = process.finish()
    assert process.returncode == 0, stderr
    assert spy.shards() == [1, 1]
    assert decrypt(out) == expected


def test_restart_after_ctrl_c(start, client, spy, search, out, decrypt, expected):
    spy.hold(2)
    process = start(search, "--workers=2", "--shards=2", "--worker-command", spy.path)
    with spy.held():
        assert "1/2 shards done\n" in process.stderr
        os.killpg(process.pid, signal.SIGINT)
    assert process.finish() == "interrupted; run the same command again to resume\n"
    assert process.returncode == 130
    assert [path.name for path in out.parent.rglob("*") if path.is_file()] == ["1.part"]

    assert run(search, out, scheduler=client, shards=2, worker_command=spy.path).reused == 1
    assert spy.shards() == [1, 2, 2]
    assert decrypt(out) == expected


def test_a_killed_driver_leaves_nothing_on_the_cluster(start, client, spy, search):
    spy.hold(1)
    address = client.scheduler.address
    process = start(search, "--scheduler", address, "--shards=1", "--worker-command", spy.path)
    with spy.held():
        process.kill()
    plugins = client.run_on_scheduler(
        lambda dask_scheduler: [*dask_scheduler.plugins, *dask_scheduler.worker_plugins]
    )
    assert not [name for name in plugins if name.startswith("leuvenshtein")]


def test_a_damaged_part_is_recomputed(client, spy, search, tmp_path, out, decrypt, expected):
    options = {"scheduler": client, "shards": 2, "state": tmp_path / "state", "force": True}
    run(search, out, **options)
    (part,) = tmp_path.glob("state/*/2.part")
    data = bytearray(part.read_bytes())
    data[len(data) // 2] ^= 1
    part.write_bytes(data)
    assert run(search, out, worker_command=spy.path, **options).reused == 1
    assert spy.shards() == [2]
    assert decrypt(out) == expected


def test_stale_parts_are_not_reused(client, leuvenshtein, keys, search, tmp_path, out, decrypt):
    names, query = tmp_path / "names.txt", tmp_path / "query.ct"
    names.write_text("rome\n")
    search = replace(search, list=names, column=None)
    options = {"scheduler": client, "shards": 1, "state": tmp_path / "state", "force": True}
    run(search, out, **options)

    class Counted(Exception):
        pass

    def stop(progress):
        raise Counted(progress.reused)

    def reused(search, **changes):
        with pytest.raises(Counted) as caught:
            run(search, out, on_progress=stop, **options | changes)
        return caught.value.args[0]

    leuvenshtein("encrypt", "--key", keys / "client.key", "oslo", "--out", query)
    other_key = tmp_path / "server.key"
    other_key.write_bytes(search.key.read_bytes()[:-1])
    assert reused(search) == 1
    assert reused(search, shards=2) == 0
    assert reused(replace(search, cutoff=2)) == 0
    assert reused(replace(search, query=query)) == 0
    assert reused(replace(search, key=other_key)) == 0

    names.write_text("roma\n")
    assert run(search, out, **options).reused == 0
    assert decrypt(out)["matches"] == [{"row": 1, "distance": 1}]
