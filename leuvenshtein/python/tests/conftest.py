"""Real keys, a small list, a shared cluster and a spy on the workers' command."""

import json
import os
import shlex
import shutil
import signal
import socket
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import psutil
import pytest
from distributed import Client, LocalCluster

import leuvenshtein as lv
from leuvenshtein_cluster import Search

PATIENCE = 300  # Seconds. It only turns a hang into a failure.
NAMES = ["oslo", "rome", "bern", "roma", "riga", "nome", "lima"]


@pytest.fixture(scope="session")
def command():
    found = shutil.which(os.environ.get("LEUVENSHTEIN", "leuvenshtein"))
    if found is None:
        pytest.fail("set LEUVENSHTEIN to the path of the leuvenshtein command", pytrace=False)
    return str(Path(found).absolute())


@pytest.fixture(scope="session")
def leuvenshtein(command):
    def call(*arguments):
        done = subprocess.run([command, *arguments], capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return call


@pytest.fixture(scope="session")
def keys(leuvenshtein, tmp_path_factory):
    directory = tmp_path_factory.mktemp("client") / "keys"
    leuvenshtein("keygen", "--out", directory)
    return directory


@pytest.fixture(scope="session")
def secret(keys):
    return lv.load(keys / "client.key")


@pytest.fixture(scope="session")
def server(keys):
    return lv.load(keys / "server.key")


@pytest.fixture(scope="session")
def strangers():
    """Another client's pair of keys."""
    return lv.generate_keys()


@pytest.fixture(scope="session")
def search(leuvenshtein, keys):
    query, names = keys.parent / "query.ct", keys.parent / "names.csv"
    leuvenshtein("encrypt", "--key", keys / "client.key", "rome", "--out", query)
    names.write_text("id,name\n" + "".join(f"{i},{name}\n" for i, name in enumerate(NAMES)))
    return Search(key=keys / "server.key", query=query, list=names, column="name", cutoff=1)


@pytest.fixture(scope="session")
def flags():
    def call(search):
        words = []
        for field, given in vars(search).items():
            option = "--" + field.replace("_", "-")
            for value in given if isinstance(given, list) else [given]:
                if value is not None and value is not False:
                    words.append(option if value is True else f"{option}={value}")
        return words

    return call


@pytest.fixture(scope="session")
def decrypt(leuvenshtein, keys):
    def call(path):
        return json.loads(leuvenshtein("decrypt", "--key", keys / "client.key", path, "--json"))

    return call


@pytest.fixture(scope="session")
def single_process(leuvenshtein, flags, decrypt, tmp_path_factory):
    def call(search):
        out = tmp_path_factory.mktemp("single") / "out"
        leuvenshtein("search", *flags(search), "--out", out)
        return decrypt(out)

    return call


@pytest.fixture(scope="session")
def expected(single_process, search):
    result = single_process(search)
    assert [match["row"] for match in result["matches"]] == [2, 4, 6]
    return result


@pytest.fixture(scope="session")
def client():
    with (
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        ) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


@pytest.fixture
def out(tmp_path):
    """The output's path, alone in its directory."""
    (tmp_path / "results").mkdir()
    return tmp_path / "results" / "out"


@pytest.fixture
def start(flags, out):
    """Starts the console script in a process group of its own, as a shell would."""
    started = []

    def call(search, *arguments):
        script = Path(sys.executable).with_name("leuvenshtein-cluster")
        # Where the tests run as a background job, the script would inherit an ignored Ctrl-C.
        signal.signal(signal.SIGINT, signal.default_int_handler)
        process = subprocess.Popen(
            [script, *flags(search), "--out", out, *arguments],
            stderr=subprocess.PIPE,
            text=True,
            process_group=0,
        )
        process.finish = lambda: process.communicate(timeout=PATIENCE)[1]
        started.append(process)
        return process

    yield call
    for process in started:
        process.kill()
        process.wait()
        process.stderr.close()


class Spy:
    """The test's side of spy.py."""

    def __init__(self, directory, listener, command):
        self._directory, self._listener = directory, listener
        self.path = str(directory / "leuvenshtein")
        script, port = Path(__file__).with_name("spy.py"), listener.getsockname()[1]
        line = shlex.join(map(str, [sys.executable, "-IS", script, directory, port, command]))
        Path(self.path).write_text(f'#!/bin/sh\nexec {line} "$@"\n')
        Path(self.path).chmod(0o700)
        (directory / "log").touch()

    def shards(self):
        """The shards started so far, sorted, with repeats."""
        return sorted(map(int, (self._directory / "log").read_text().split()))

    def arguments(self):
        """Those of the last shard that was started."""
        return (self._directory / "arguments").read_text().splitlines()

    def hold(self, shard):
        """Makes the next attempt at a shard hang."""
        (self._directory / f"hold-{shard}").touch()

    @contextmanager
    def held(self):
        """Waits for the held search and yields its process; afterwards waits for its death."""
        connection, _ = self._listener.accept()
        connection.settimeout(PATIENCE)
        with connection, connection.makefile() as stream:
            yield psutil.Process(int(stream.readline()))
            assert stream.read() == ""


@pytest.fixture
def spy(command, tmp_path):
    (tmp_path / "spy").mkdir()
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.settimeout(PATIENCE)
        yield Spy(tmp_path / "spy", listener, command)
