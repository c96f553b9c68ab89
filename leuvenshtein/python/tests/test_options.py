"""What the user asks for reaches the command, and what the command says reaches the user."""

import re
from dataclasses import fields, replace

from dask.system import CPU_COUNT

from leuvenshtein_cluster import Search, run


def test_every_option_of_a_search_is_passed_on(client, leuvenshtein, spy, search, out):
    offered = set(re.findall(r"^ +(--[a-z-]+)", leuvenshtein("search", "--help"), re.MULTILINE))
    the_drivers_own = {"--shard", "--out", "--threads", "--quiet", "--force"}
    known = {"--" + field.name.replace("_", "-") for field in fields(Search)}
    assert offered - the_drivers_own == known

    values = {"column": ["2", "1"], "aliases": "1", "split": "/", "format": "csv", "separator": ","}
    values |= {"sheet": "a", "encoding": "ascii", "metric": "levenshtein", "mode": "global"}
    values |= {"cutoff": 0, "band": 0, "algorithm": "auto", "reveal": "match"}
    switches = dict.fromkeys(["no_header", "swap", "whole_grid", "stats"], True)
    of_dna = {"--locate", "--strand", "--iupac"}  # test_results.py passes these.
    short = out.with_name("short.csv")
    short.write_text("a,b\n")
    search = replace(search, list=short, **values, **switches)
    run(search, out, scheduler=client, shards=1, worker_command=spy.path)
    assert {word.split("=")[0] for word in spy.arguments()} >= known - {"--clear"} - of_dna
    assert [word for word in spy.arguments() if "column" in word] == ["--column=2", "--column=1"]
    # The cluster's two workers share this machine.
    assert f"--threads={max(1, CPU_COUNT // 2)}" in spy.arguments()


def test_a_note_is_shown_once_even_when_quiet(start, client, search, tmp_path):
    names = tmp_path / "gap.csv"
    names.write_text("id,name\n1,\n2,rome\n")
    options = ["--scheduler", client.scheduler.address, "--shards=2", "--quiet"]
    process = start(replace(search, list=names), *options)
    (note,) = process.finish().splitlines()
    assert process.returncode == 0
    assert note.startswith(f"note: {names}: 1 row(s), from row 1 on, are empty")


def test_options_that_clash_exit_2(start, client, search):
    search = replace(search, metric="osa", mode="infix")
    process = start(search, "--scheduler", client.scheduler.address, "--shards=1")
    assert "Levenshtein distance only" in process.finish()
    assert process.returncode == 2
