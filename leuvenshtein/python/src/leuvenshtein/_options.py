"""The keywords, for type checkers. They mean what the command's options of the same names do."""

from typing import Literal, TypedDict


class TextOptions(TypedDict, total=False):
    """How text is prepared and encrypted."""

    alphabet: Literal["ascii", "unicode", "dna"] | None
    normalize: Literal["none", "name", "party"] | None
    sort_words: bool
    pad: int | None
    compact: bool


class ListOptions(TypedDict, total=False):
    """How a list's file is read."""

    column: str | list[str] | tuple[str, ...] | None
    no_header: bool
    split: str | None
    aliases: str | list[str] | tuple[str, ...] | None
    format: Literal["lines", "csv", "tsv", "json", "jsonl", "xlsx", "fasta", "fastq"] | None
    separator: str | None
    sheet: str | None
    encoding: str | None


class MethodOptions(TypedDict, total=False):
    """What is computed, and how."""

    metric: Literal["levenshtein", "osa", "indel", "hamming"]
    mode: Literal["global", "infix"]
    algorithm: Literal["auto", "leuvenshtein", "paper", "wagner-fischer", "myers"]


class CompareOptions(MethodOptions, total=False):
    """The same, with where and how far."""

    locate: bool
    strand: Literal["forward", "both"]
    iupac: bool
    score_cutoff: int | None
    band: int | None
    whole_grid: bool


class PairOptions(CompareOptions, total=False):
    """The same, for two strings."""

    align: bool


class SearchOptions(CompareOptions, total=False):
    """The same, for a search."""

    swap: bool
    reveal: Literal["distance", "match", "any"]


class AskOptions(TextOptions, SearchOptions, total=False):
    """Those of encrypting and of searching."""


class ExplainOptions(TextOptions, PairOptions, total=False):
    """Those of encrypting and of comparing."""


class PreviewOptions(TextOptions, ListOptions, total=False):
    """Those of reading and of encrypting."""
