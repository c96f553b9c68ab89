"""The real service on loopback, with `ask`, `Remote` and plain HTTP as its clients."""

import http.client
import json
import signal
import socket
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from urllib.parse import urlsplit

import pytest
import trustme

import leuvenshtein as lv

PATIENCE = 300  # Seconds. It only turns a hang into a failure.
TOKEN = "a-token-for-these-tests"
CITIES = ["oslo", "rome", "bern", "roma"]
# Minutes of work on the grid, and none under a small cutoff.
LONG = ["llanfairpwllgwyngyllgogerychwyrndrobwll " * 10] * 50
SLOW = "algorithm=leuvenshtein"


class Service:
    def __init__(self, command, directory, rows, options, has_token=True):
        self.list, self._log = directory / "list.txt", directory / "log"
        self.list.write_text("\n".join(rows))
        (directory / "token").write_text(f"{TOKEN}\n")
        self.token = ["--token-file", directory / "token"] if has_token else []
        with self._log.open("w") as log:
            self.process = subprocess.Popen(
                [command, "serve", "--list", self.list, *self.token, *options],
                stdout=subprocess.PIPE,
                stderr=log,
                text=True,
            )
        self.url = self.process.stdout.readline().strip()
        assert self.url, self.log()
        self.port = urlsplit(self.url).port

    def close(self):
        self.process.kill()
        self.process.communicate()

    def log(self):
        return self._log.read_text()

    def events(self, name):
        lines = [json.loads(line) for line in self.log().split("\n")[:-1]]
        return [line for line in lines if line["event"] == name]

    def send(self, path, body=None, token=TOKEN, **headers):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)
        if token:
            headers["Authorization"] = f"Bearer {token}"
        connection.request("GET" if body is None else "POST", path, body, headers)
        return connection

    def request(self, *arguments, **options):
        with closing(self.send(*arguments, **options)) as connection:
            response = connection.getresponse()
            response.body = response.read()
            return response

    def refusal(self, *arguments, **options):
        response = self.request(*arguments, **options)
        return response.status, json.loads(response.body)["code"]

    def status(self):
        return json.loads(self.request("/v1/status").body)

    def remote(self, keys, **options):
        return lv.Remote(self.url, keys, token=TOKEN, **options)


@pytest.fixture(scope="module")
def service(command, tmp_path_factory):
    options = ["--listen=127.0.0.1:0", "--max-cutoff=2", "--max-query=2", "--max-work=20"]
    with closing(Service(command, tmp_path_factory.mktemp("serve"), CITIES, options)) as service:
        yield service


@pytest.fixture
def serve(command, tmp_path_factory):
    with ExitStack() as stack:

        def start(*options, rows=CITIES, port=0, has_token=True):
            options = [f"--listen=127.0.0.1:{port}", *options]
            service = Service(command, tmp_path_factory.mktemp("serve"), rows, options, has_token)
            return stack.enter_context(closing(service))

        yield start


@pytest.fixture(scope="module")
def key(keys):
    return (keys / "server.key").read_bytes()


@pytest.fixture(scope="module")
def query(secret):
    return bytes(secret.encrypt("rome"))


def until(condition):
    end = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < end
        time.sleep(0.02)


def indices(matches):
    return [match.index for match in matches]


def named(key):
    return f"/v1/search?key={key[-32:].hex()}"


def test_ask_prints_what_decrypt_would(service, leuvenshtein, keys, tmp_path):
    def ask(*words):
        options = ["--keys", keys, "--cutoff=1", *service.token]
        return leuvenshtein("ask", service.url, *words, *options)

    assert ask("rome") == "2\t0\n4\t1\n"
    assert ask("OSLO", "--normalize=name", "--list", service.list) == "1\t0\toslo\n"
    assert json.loads(ask("bern", "--json", "--reveal=match"))["matches"] == [{"row": 3}]
    (tmp_path / "many.txt").write_text("paris\nberne\n")
    assert ask("--queries", tmp_path / "many.txt") == "2\t3\t1\tberne\n"


def test_ask_refuses_a_query_of_several_names(service, command, keys, tmp_path):
    (tmp_path / "many.json").write_text('[{"name": ["rome", "oslo"]}]')
    words = ["ask", service.url, "--keys", keys, "--cutoff=1", "--queries", tmp_path / "many.json"]
    done = subprocess.run([command, *words, *service.token], capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (1, "")
    assert "row 1 has several names" in done.stderr


def test_clients_with_their_own_keys_ask_at_once(service, keys, strangers):
    remotes = [service.remote(keys), service.remote(strangers)] * 2
    with ThreadPoolExecutor(4) as pool:
        answers = pool.map(
            lambda remote, city: remote.search(city, score_cutoff=0), remotes, CITIES
        )
        assert list(map(indices, answers)) == [[0], [1], [2], [3]]
    assert remotes[0].list_version == service.status()["list_version"]


def test_a_remote_warns_only_of_what_its_question_leaves_in_doubt(serve, keys, recwarn):
    remote, options = serve(rows=["GGAC"]).remote(keys), {"alphabet": "dna", "score_cutoff": 0}
    (match,) = remote.search("GTNC", iupac=True, strand="both", **options)
    assert (match.strand, recwarn.list) == ("-", [])
    with pytest.warns(lv.InputWarning, match="iupac"):
        assert remote.search("GTNC", **options) == []


def test_only_health_and_the_document_need_no_token(service, keys, query):
    assert service.request("/healthz", token=None).status == 200
    document = json.loads(service.request("/openapi.json", token=None).body)
    parameters = document["paths"]["/v1/search"]["post"]["parameters"]
    assert {"key", "cutoff", "reveal"} < {parameter["name"] for parameter in parameters}
    for token in (None, TOKEN[:-1], TOKEN + "x"):
        assert service.refusal("/v1/status", token=token) == (401, "token")
        assert service.refusal("/v1/search?cutoff=1", query, token=token) == (401, "token")
    with pytest.raises(lv.ServiceError, match="token") as refusal:
        lv.Remote(service.url, keys, token="wrong-secret").search("rome", score_cutoff=1)
    assert refusal.value.status == 401
    assert service.refusal("/another-secret") == (404, "no_route")
    until(lambda: "no_route" in service.log())
    assert "secret" not in service.log()
    assert TOKEN[:-1] not in service.log()


def test_without_a_token_all_but_web_pages_may_ask(serve):
    service = serve(has_token=False)
    assert service.request("/v1/status", token=None).status == 200
    assert service.refusal("/v1/status", token=None, Origin=service.url) == (401, "token")


def test_bad_bodies_are_refused_with_their_cause(service, secret, strangers, key, query):
    def flipped(data):
        return data[:100] + bytes([data[100] ^ 1]) + data[101:]

    whole, short = "/v1/search?cutoff=1", named(key) + "&cutoff=1"
    assert service.request(whole, key + query).getheader("Leuvenshtein-Key") == key[-32:].hex()
    too_long = bytes(secret.encrypt("a" * 12))
    for path, body, due in [
        (whole, b"", (422, "body")),
        (whole, query, (422, "body")),
        (whole, bytes(secret) + query, (422, "client_key")),
        (short, bytes(secret), (422, "client_key")),
        (short, b"rome", (422, "body")),
        (short, query[:-1], (422, "body")),
        (short, query + b"\n", (422, "body")),
        (short, flipped(query), (422, "body")),
        (short, bytes(strangers[0].encrypt("rome")), (422, "wrong_key")),
        (short, too_long, (413, "too_large")),
        (short, iter([too_long]), (413, "too_large")),
        (short, bytes(secret.encrypt("a" * 5000, compact=True)), (422, "too_much_work")),
        (short + "&whole_grid=true", query, (422, "too_much_work")),
        (short + "&cutoff=1", query, (422, "options")),
        (short + "&shard=1/2", query, (422, "options")),
        (named(query) + "&cutoff=1", query, (404, "unknown_key")),
        # Another key that claims the name of this one.
        (whole, bytes(strangers[1])[:-32] + key[-32:] + query, (422, "body")),
    ]:
        assert service.refusal(path, body) == due
    assert service.refusal(whole, b"", **{"Content-Length": str(2**40)}) == (413, "too_large")
    assert indices(secret.decrypt(lv.loads(service.request(short, query).body))) == [1, 3]


def test_a_client_key_is_not_sent_in_place_of_the_server_key(service, secret, tmp_path):
    secret.save(tmp_path / "client.key")
    secret.save(tmp_path / "server.key")
    with pytest.raises(lv.FormatError, match="it is a client key"):
        service.remote(tmp_path)


def test_a_client_cannot_ask_for_more_than_the_operator_allows(serve, keys):
    remote = serve("--max-cutoff=1", "--reveal=match", rows=[*CITIES, "zürich"]).remote(keys)
    for options, fix in [
        ({"reveal": "match", "score_cutoff": 2}, "score_cutoff=1"),
        ({}, "score_cutoff=1"),
        ({"score_cutoff": 1}, 'reveal="match"'),
        ({"score_cutoff": 1, "reveal": "match", "mode": "infix", "locate": True}, "locate"),
    ]:
        with pytest.raises(lv.ServiceError, match=fix):
            remote.search("rome", **options)
    assert indices(remote.search("rome", score_cutoff=1, reveal="match")) == [1, 3]
    with pytest.raises(lv.ServiceError, match="an entry is not as long") as refusal:
        remote.search("rome", score_cutoff=1, reveal="match", metric="hamming")
    assert "6" not in str(refusal.value).split("422")[1]


def test_a_hang_up_cancels_its_work_and_frees_the_queue(serve, keys, key, query):
    service = serve("--max-queue=1", "--max-work=1000000", rows=[*CITIES, *LONG])
    remote = service.remote(keys)
    with closing(service.send(f"/v1/search?{SLOW}", key + query)):
        until(lambda: service.status()["keys"] == 1)
        with pytest.raises(lv.ServiceError, match="limit of 1") as refusal:
            remote.search("rome", score_cutoff=0)
        assert refusal.value.status == 429
    until(lambda: service.events("cancelled"))
    assert service.events("cancelled")[0]["finished"] is False
    assert indices(remote.search("rome", score_cutoff=0)) == [1]


def test_a_connection_past_the_limit_is_told_so(serve):
    service = serve()
    with ExitStack() as idle:

        def is_full():
            for _ in range(64):
                idle.enter_context(socket.create_connection(("127.0.0.1", service.port)))
            return service.request("/healthz").status == 429

        until(is_full)
        assert service.refusal("/v1/status") == (429, "busy")
    until(lambda: service.request("/healthz").status == 200)


def test_a_search_ends_at_the_limit_of_time(serve, key, query):
    service = serve("--max-seconds=1", "--max-work=1000000", rows=LONG)
    assert service.refusal(f"/v1/search?{SLOW}", key + query) == (422, "too_much_work")
    until(lambda: service.status()["queue"] == 0)


def test_the_oldest_key_makes_room_and_is_sent_again(serve, keys, strangers):
    service = serve("--max-keys=1")
    for own in (keys, strangers, keys):
        assert indices(service.remote(own).search("oslo", score_cutoff=0)) == [0]
    assert service.status()["keys"] == 1


def test_a_reload_changes_the_version_and_a_bad_one_keeps_it(serve, service, keys):
    own = serve()
    remote, first = own.remote(keys), own.status()["list_version"]
    assert first == service.status()["list_version"]
    own.list.write_text("rome\nzürich\n")
    own.process.send_signal(signal.SIGHUP)
    until(lambda: own.events("reloaded"))
    own.list.unlink()
    own.process.send_signal(signal.SIGHUP)
    until(lambda: own.events("reload_failed"))
    with pytest.warns(lv.InputWarning, match="outside the alphabet"):
        assert indices(remote.search("rome", score_cutoff=0)) == [0]
    assert first != remote.list_version == own.events("reloaded")[0]["list_version"]


def test_a_shutdown_finishes_its_requests_and_a_restart_needs_nothing(serve, keys, key, query):
    service = serve()
    remote = service.remote(keys)
    assert indices(remote.search("bern", score_cutoff=0)) == [2]
    length = {"Content-Length": str(len(query))}
    with closing(service.send(named(key), query[:100], **length)) as unfinished:
        until(lambda: service.status()["queue"] == 1)
        service.process.terminate()
        until(lambda: service.events("stopping"))
        with pytest.raises(lv.ServiceError, match="is running"):
            remote.search("bern")
        unfinished.send(query[100:])
        with unfinished.getresponse() as response:
            assert isinstance(lv.loads(response.read()), lv.EncryptedMatches)
    assert service.process.wait(PATIENCE) == 0
    serve(port=service.port)
    assert indices(remote.search("bern", score_cutoff=0)) == [2]


def test_tls_checks_the_certificate(serve, keys, tmp_path):
    authority, own, other = trustme.CA(), tmp_path / "own.pem", tmp_path / "other.pem"
    authority.cert_pem.write_to_path(own)
    trustme.CA().cert_pem.write_to_path(other)
    pem = tmp_path / "service.pem"
    authority.issue_cert("127.0.0.1").private_key_and_cert_chain_pem.write_to_path(pem)
    service = serve("--tls-cert", pem, "--tls-key", pem)
    assert service.url.startswith("https://")
    assert indices(service.remote(keys, ca_file=own).search("roma", score_cutoff=0)) == [3]
    with pytest.raises(lv.ServiceError, match="certificate"):
        service.remote(keys, ca_file=other).search("roma")


def test_the_client_gives_up_on_silence_and_has_sent_no_secret(secret, keys):
    with socket.create_server(("127.0.0.1", 0)) as listener, ThreadPoolExecutor(1) as pool:
        listener.settimeout(PATIENCE)

        def overhear():
            with listener.accept()[0] as connection, connection.makefile("rb") as stream:
                return stream.read()

        heard = pool.submit(overhear)
        remote = lv.Remote(f"http://127.0.0.1:{listener.getsockname()[1]}", keys, timeout=1)
        with pytest.raises(lv.ServiceError, match="timeout"):
            remote.search("ada stone")
        head, body = heard.result().split(b"\r\n\r\n", 1)
    assert b"stone" not in head + body
    assert isinstance(lv.loads(body), lv.EncryptedText)
