"""The `leuvenshtein-cluster` command."""

import argparse
import logging
import signal
import sys
from dataclasses import fields

from leuvenshtein import __version__

from ._driver import DEFAULT_SHARDS, DEFAULT_WORKERS, Progress, run
from ._errors import ClusterError, UsageError
from ._search import OPTIONS, REPEATED, SWITCHES, Search, flag


def main() -> int:
    """Run the command and return its exit status."""
    arguments = vars(_parser().parse_args())
    search = Search(**{field.name: arguments.pop(field.name) for field in fields(Search)})
    on_progress = None if arguments.pop("quiet") else _show
    # Dask logs tracebacks for failures that it recovers from, or that we report ourselves.
    if not arguments.pop("verbose"):
        logging.disable(logging.CRITICAL)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        run(search, on_progress=on_progress, **arguments)
    except ClusterError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2 if isinstance(error, UsageError) else 1
    except KeyboardInterrupt:
        print("interrupted; run the same command again to resume", file=sys.stderr)
        return 130
    return 0


def _show(progress: Progress) -> None:
    note = " (kept from an earlier run)" if progress.done == progress.reused > 0 else ""
    print(f"{progress.done}/{progress.total} shards done{note}", file=sys.stderr)


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"expected a whole number from 1 up, not '{text}'")
    return int(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="leuvenshtein-cluster",
        description="Run `leuvenshtein search` in shards on a Dask cluster and merge the parts.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=__version__)
    parser.add_argument("--force", action="store_true", help="allow overwriting the output")
    parser.add_argument("--quiet", action="store_true", help="print no progress")
    parser.add_argument("--verbose", action="store_true", help="print Dask's log")

    files = parser.add_argument_group("inputs and output")
    files.add_argument("--key", required=True, metavar="FILE", help="the server key")
    query = files.add_mutually_exclusive_group(required=True)
    query.add_argument("--query", metavar="FILE", help="an encrypted query, or a file of them")
    query.add_argument("--clear", metavar="TEXT", help="a clear query, for an encrypted list")
    files.add_argument("--list", required=True, metavar="FILE", help="the list to search")
    files.add_argument("--out", required=True, metavar="FILE", help="the encrypted result")

    search = parser.add_argument_group("search", "See `leuvenshtein search --help`.")
    for option in OPTIONS:
        search.add_argument(f"--{option}", type=int if option in ("cutoff", "band") else str)
    for option in REPEATED:
        search.add_argument(f"--{option}", action="append")
    for switch in SWITCHES:
        search.add_argument(flag(switch), action="store_true")

    cluster = parser.add_argument_group("cluster")
    where = cluster.add_mutually_exclusive_group()
    where.add_argument(
        "--scheduler", metavar="ADDRESS", help="a Dask scheduler (default: a cluster on loopback)"
    )
    for group, option, text in (
        (where, "--workers", f"workers in the local cluster (default: {DEFAULT_WORKERS})"),
        (cluster, "--shards", f"parts to cut the list into (default: {DEFAULT_SHARDS})"),
        (cluster, "--threads", "threads for each shard (default: its share of the cores)"),
    ):
        group.add_argument(option, type=_count, metavar="N", help=text)
    parser.set_defaults(shards=DEFAULT_SHARDS)
    for option, metavar, text in (
        ("--state", "DIR", "keep finished parts here (default: OUT.parts, removed on success)"),
        ("--command", "PATH", "the leuvenshtein command (default: $LEUVENSHTEIN, then PATH)"),
        ("--worker-command", "PATH", "the command on remote workers (default: likewise, there)"),
    ):
        cluster.add_argument(option, metavar=metavar, help=text)
    return parser
