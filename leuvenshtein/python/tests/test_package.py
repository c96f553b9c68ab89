"""The package, under real encryption, against RapidFuzz, edlib and the command."""

import copy
import json
import multiprocessing
import pickle
import random
import re
import signal
import subprocess
import sys
import threading
import typing
from pathlib import Path

import edlib
import pandas
import polars
import pytest
from rapidfuzz import process
from rapidfuzz.distance import OSA, Hamming, Indel, Levenshtein

import leuvenshtein as lv
from leuvenshtein import _options

ROOT = Path(__file__).parents[3]
LONG = "the quick brown fox jumps over the lazy dog." * 5  # Minutes of work against itself.

pytestmark = pytest.mark.filterwarnings("error")


def words(seed, count, letters="abcd", lengths=(1, 6)):
    source = random.Random(seed)
    return ["".join(source.choices(letters, k=source.randint(*lengths))) for _ in range(count)]


def found(matches):
    return [(match.index, match.distance) for match in matches]


def test_the_readmes_example_runs_outside_the_checkout(tmp_path):
    (example,) = re.findall(r"```python\n(.*?)```", (ROOT / "README.md").read_text(), re.DOTALL)
    done = subprocess.run([sys.executable, "-c", example], cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stderr
    assert done.stdout.decode().strip() == example.rsplit("# ", 1)[1].strip()


def test_the_manuals_examples_run(secret, server, monkeypatch):
    monkeypatch.setattr(lv, "generate_keys", lambda: (secret, server))
    examples = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.DOTALL)
    assert examples
    exec("".join(examples), {})


@pytest.mark.parametrize(
    ("metric", "oracle"),
    [("levenshtein", Levenshtein), ("osa", OSA), ("indel", Indel), ("hamming", Hamming)],
)
def test_every_metric_agrees_with_rapidfuzz(secret, server, metric, oracle):
    query, *choices = words(metric, 100, lengths=(4, 4) if metric == "hamming" else (2, 6))
    encrypted = secret.encrypt(query)
    result = server.search(encrypted, choices, metric=metric, score_cutoff=2)
    due = process.extract(query, choices, scorer=oracle.distance, score_cutoff=2, limit=None)
    assert due
    assert [tuple(match) for match in secret.decrypt(result, choices)] == due

    score = server.distance(encrypted, secret.encrypt(choices[0]), metric=metric)
    assert secret.decrypt(score) == oracle.distance(query, choices[0])
    for other in choices[1:5]:
        score = server.distance(other, encrypted, metric=metric, score_cutoff=1)
        assert secret.decrypt(score) == oracle.distance(other, query, score_cutoff=1)


def test_a_read_is_found_where_edlib_finds_it(secret, server):
    (read,), sequences = words(1, 1, "ACGT", (6, 6)), words(2, 8, "ACGT", (10, 20))
    strands = {"+": read, "-": read[::-1].translate(str.maketrans("ACGT", "TGCA"))}
    due = []
    for index, sequence in enumerate(sequences):
        both = {sign: edlib.align(own, sequence, "HW", k=2) for sign, own in strands.items()}
        near = [(own["editDistance"], sign) for sign, own in both.items() if own["locations"]]
        if near:
            distance, sign = min(near)
            due.append((distance, index, both[sign]["locations"][0][1], sign))
    assert {sign for *_, sign in due} == {"+", "-"}

    options = {"mode": "infix", "locate": True, "strand": "both", "score_cutoff": 2}
    matches = secret.decrypt(
        server.search(secret.encrypt(read, alphabet="dna"), sequences, **options)
    )
    assert [(own.distance, own.index, own.end, own.strand) for own in matches] == sorted(due)


@pytest.mark.parametrize(("mode", "edlibs"), [("global", "NW"), ("infix", "HW")])
def test_an_alignment_is_edlibs_where_only_one_is_best(secret, server, mode, edlibs):
    due = edlib.align("abxd", "zabcd", edlibs, task="path")
    score = server.distance(secret.encrypt("abxd"), "zabcd", mode=mode, align=True)
    place = due["locations"][0] if mode == "infix" else (None, None)
    assert secret.decrypt(score) == lv.Alignment(due["editDistance"], due["cigar"], *place, None)


@pytest.mark.parametrize(
    "column",
    [
        iter,
        lambda names: [float("nan") if name is None else name for name in names],
        lambda names: pandas.Series(names, index=[7, 5, 3, 1]),
        lambda names: pandas.Series(names, dtype="string"),
        polars.Series,
    ],
)
def test_a_missing_choice_keeps_its_index_and_matches_nothing(secret, server, column):
    names, query = [None, "", "ab", None], secret.encrypt("a")
    for options in ({}, {"score_cutoff": 2}):
        result = server.search(query, column(names), **options)
        assert list(map(tuple, secret.decrypt(result, column(names)))) == [("", 1, 1), ("ab", 1, 2)]


def test_a_search_reveals_what_is_asked(secret, server):
    query, choices = secret.encrypt("rome"), ["oslo", ["bern", "roma"], None]
    result = server.search(query, choices, score_cutoff=1, reveal="match")
    assert found(secret.decrypt(result)) == [(1, None)]
    assert result.stats["engine"] == "diagram"
    for cutoff, due in ((0, False), (1, True)):
        result = server.search(query, choices, score_cutoff=cutoff, reveal="any")
        assert secret.decrypt(result) is due


def test_queries_shards_and_encrypted_lists(secret, server):
    queries, choices = secret.encrypt_queries(["ab", "zz"]), ["zz", "abc", "q"]
    parts = [server.search(queries, choices, score_cutoff=1, shard=(i, 2)) for i in (1, 0)]
    answers = lv.loads(bytes(server.merge(parts)))
    assert list(map(found, secret.decrypt(answers))) == [[(1, 1)], [(0, 0)]]
    with pytest.raises(lv.InputError, match="shard"):
        server.merge(parts[:1])

    hidden = secret.encrypt_list(choices, selectors=True)
    assert found(secret.decrypt(server.search("ab", hidden, score_cutoff=1))) == [(1, 1)]
    table = server.preprocess(secret.encrypt("GA", alphabet="dna", compact=True), subset="ga")
    score = server.distance(table, "AA")
    assert (secret.decrypt(score), score.stats["equality_bootstraps"]) == (1, 0)


def test_files_go_to_and_from_the_command(secret, server, search, leuvenshtein, decrypt, tmp_path):
    choices = lv.read_list(search.list, column="name")
    server.search(lv.load(search.query), choices, score_cutoff=0).save(tmp_path / "found")
    assert decrypt(tmp_path / "found")["matches"] == [{"row": 2, "distance": 0}]
    assert lv.inspect(tmp_path / "found")["key"] == secret.id == server.id
    assert bytes(lv.load(search.query)) == search.query.read_bytes()
    with pytest.raises(lv.FileError, match="overwrite=True"):
        secret.encrypt("a").save(tmp_path / "found")

    assert lv.preview(search.list, column="name", rows=1)["first"][0]["index"] == 0
    explained = leuvenshtein("explain", "--json", "--lengths=3,4", "--metric=osa")
    assert lv.explain(lengths=(3, 4), metric="osa") == json.loads(explained)
    assert lv.prepare(" Stöne,  ADA", sort_words=True) == "ada stone"


def test_the_package_holds_the_command(leuvenshtein):
    script = Path(sys.executable).with_name("leuvenshtein")
    done = subprocess.run([script, "--version"], capture_output=True, text=True)
    assert done.stdout == leuvenshtein("--version") == f"leuvenshtein {lv.__version__}\n"
    assert subprocess.run([script, "demo"], capture_output=True).returncode == 2


def test_the_keywords_that_are_typed_are_those_that_are_taken(secret, server):
    query = secret.encrypt("a")
    for kind, call in {
        _options.TextOptions: lambda **options: secret.encrypt("a", **options),
        _options.ListOptions: lambda **options: lv.read_list("-", **options),
        _options.PairOptions: lambda **options: server.distance(query, "a", **options),
        _options.SearchOptions: lambda **options: server.search(query, [], **options),
    }.items():
        with pytest.raises(lv.UsageError) as refusal:
            call(unknown=1)
        taken = str(refusal.value).split("the options are ")[1].split(", ")
        assert set(taken) == set(typing.get_type_hints(kind))


def test_a_client_key_is_given_out_only_on_purpose(secret, keys, tmp_path):
    assert repr(secret) == f"<ClientKey {secret.id}>"
    for spill in (pickle.dumps, copy.deepcopy, lambda key: pickle.dumps(vars(key))):
        with pytest.raises(TypeError, match="pickle"):
            spill(secret)
    assert bytes(secret) == (keys / "client.key").read_bytes()
    secret.save(tmp_path / "copy")
    assert (tmp_path / "copy").stat().st_mode & 0o077 == 0


def test_errors_are_typed_and_name_pythons_keywords(secret, server, strangers, tmp_path):
    query = secret.encrypt("ab")
    result = server.search(query, ["ab"])
    for kind, message, call in [
        (lv.UsageError, "score_cutoff", lambda: server.search(query, [], reveal="any")),
        (lv.UsageError, "score_cutoff", lambda: server.search(query, [], score_cutoff=-1)),
        (lv.UsageError, "one of levenshtein", lambda: server.distance(query, "", metric="jaro")),
        (lv.UsageError, "encrypt one", lambda: server.search("ab", ["ab"])),
        (lv.UsageError, "from 0", lambda: server.search(query, [], shard=(2, 2))),
        (lv.UsageError, "workers", lambda: server.search(query, [], workers=0)),
        (lv.ArgumentTypeError, "not str", lambda: server.search(query, "ab")),
        (lv.ArgumentTypeError, "not dict", lambda: server.search(query, {"a": "b"})),
        (lv.ArgumentTypeError, "one column", lambda: server.search(query, pandas.DataFrame())),
        (lv.ArgumentTypeError, "choice 1", lambda: server.search(query, ["a", 7])),
        (lv.ArgumentTypeError, "from 1", lambda: lv.read_list("-", column=1)),
        (lv.InputError, 'alphabet="unicode"', lambda: secret.encrypt("é")),
        (lv.InputError, "surrogate", lambda: secret.encrypt("\udc80")),
        (lv.InputError, "missing", lambda: secret.encrypt_list(["a", None])),
        (lv.InputError, "were searched", lambda: secret.decrypt(result, ["ba"])),
        (lv.WrongKeyError, "another key", lambda: strangers[0].decrypt(result)),
        (lv.FormatError, "cut short", lambda: lv.loads(bytes(query)[:-1])),
        (lv.FileError, "absent", lambda: lv.load(tmp_path / "absent")),
        (lv.ListError, "absent", lambda: lv.read_list(tmp_path / "absent")),
        (lv.LimitError, "limit", lambda: secret.encrypt("a", pad=2**21)),
    ]:
        with pytest.raises(kind, match=message) as refusal:
            call()
        assert isinstance(refusal.value, lv.Error)


def test_a_note_is_a_warning_about_the_callers_line(secret, server):
    with pytest.warns(lv.InputWarning, match="outside the alphabet") as caught:
        server.search(secret.encrypt("a"), ["é"])
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize(
    ("choices", "words"),
    [
        (iter([]), "the list is empty"),
        (["oslo", "rome\n"], "number 2, which starts or ends with a space or a line ending"),
        (["Zoë".encode().decode("latin-1")], "encoded twice"),
    ],
)
def test_choices_get_the_notes_of_a_file(secret, server, choices, words):
    with pytest.warns(lv.InputWarning, match=words):
        server.search(secret.encrypt("a", alphabet="unicode"), choices, score_cutoff=0)


def test_the_entries_of_a_file_keep_their_aliases_in_another_list(secret, server, tmp_path):
    (tmp_path / "list.csv").write_text("name,aka\nCy Moss,\nBo Reed,Bob\n")
    rows = lv.read_list(tmp_path / "list.csv", column="name", aliases="aka")
    for choices in (rows[1:], [row for row in rows if "Reed" in row]):
        for name in ("Bo Reed", "Bob"):
            result = server.search(secret.encrypt(name), choices, score_cutoff=0)
            assert [tuple(match) for match in secret.decrypt(result, choices)] == [(rows[1], 0, 0)]


def test_work_frees_the_gil_shows_progress_and_stops_on_ctrl_c(secret, server):
    text, shares, under_way = secret.encrypt(LONG, compact=True), [], threading.Event()

    def watch(share):
        shares.append(share)
        if share > 0:
            under_way.set()

    def interrupt():
        under_way.wait()
        signal.raise_signal(signal.SIGINT)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        server.distance(text, text, progress=watch)
    signal.signal(signal.SIGINT, previous)
    assert shares == sorted(shares)
    assert 0 < shares[-1] < 1


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_forked_process_can_work(secret, server):
    query, context = secret.encrypt("ab"), multiprocessing.get_context("fork")
    results = context.Queue()
    child = context.Process(target=lambda: results.put(server.distance(query, "b")), daemon=True)
    child.start()
    assert secret.decrypt(results.get(timeout=300)) == 1
