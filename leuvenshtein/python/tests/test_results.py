"""A cluster gives the single process's answer."""

from dataclasses import replace

from leuvenshtein_cluster import Progress, run


def test_distances_on_a_local_cluster(start, search, out, decrypt, expected):
    process = start(search, "--workers=2", "--shards=3")
    stderr = process.finish()
    assert process.returncode == 0, stderr
    assert stderr.splitlines() == [f"{done}/3 shards done" for done in range(4)]
    assert decrypt(out) == expected
    assert list(out.parent.iterdir()) == [out]


def test_reveal_any_through_an_address(client, search, out, decrypt, single_process):
    search = replace(search, reveal="any", cutoff=0)
    out.write_text("old")
    final = run(search, out, scheduler=client.scheduler.address, shards=2, force=True)
    assert final == Progress(done=2, reused=0, total=2)
    assert decrypt(out) == single_process(search) == {"any": True}


def test_clear_query_with_more_shards_than_entries(
    client, leuvenshtein, keys, search, tmp_path, out, decrypt
):
    names, sealed = tmp_path / "names.txt", tmp_path / "names.ct"
    names.write_text("xyz\n-ab\n")
    leuvenshtein("encrypt", "--key", keys / "client.key", "--list", names, "--out", sealed)
    search = replace(search, query=None, clear="-ab", list=sealed, column=None)
    run(search, out, scheduler=client, shards=3)
    assert decrypt(out) == {"entries": 2, "matches": [{"row": 2, "distance": 0}]}


def test_many_queries(client, leuvenshtein, keys, search, tmp_path, out, decrypt):
    payees, queries = tmp_path / "payees.txt", tmp_path / "queries.ct"
    payees.write_text("berm\nxxxx\nlima\n")
    leuvenshtein("encrypt", "--key", keys / "client.key", "--queries", payees, "--out", queries)
    run(replace(search, query=queries), out, scheduler=client, shards=2)
    assert decrypt(out)["matches"] == [
        {"query": 1, "row": 3, "distance": 1},
        {"query": 3, "row": 7, "distance": 0},
    ]


def test_ends_and_strands(client, leuvenshtein, keys, search, tmp_path, out, decrypt):
    genes, read = tmp_path / "genes.fa", tmp_path / "read.ct"
    genes.write_text(">minus\nATCCGA\n>plus\nTTCGNATT\n")
    leuvenshtein("encrypt", "--key", keys / "client.key", "CGGA", "--alphabet=dna", "--out", read)
    search = replace(search, query=read, list=genes, column=None, mode="infix", cutoff=0)
    run(replace(search, locate=True, strand="both", iupac=True), out, scheduler=client, shards=2)
    assert decrypt(out)["matches"] == [
        {"row": 1, "distance": 0, "end": 5, "strand": "-"},
        {"row": 2, "distance": 0, "end": 6, "strand": "+"},
    ]
