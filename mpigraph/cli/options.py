"""The flags that commands have in common."""

import argparse
import math
from collections.abc import Hashable, Sequence
from contextlib import suppress
from dataclasses import fields
from fractions import Fraction
from pathlib import Path
from typing import NoReturn

from mpigraph import __version__
from mpigraph.core.assemble import DEFAULT_RULE, DUPLICATE_RULES
from mpigraph.core.csr import Array
from mpigraph.core.options import Kind, Options, declared
from mpigraph.errors import InputError
from mpigraph.formats.catalog import FORMATS
from mpigraph.formats.options import THOUSANDS_MARKS, ReadOptions


class Parser(argparse.ArgumentParser):
    """A command's parser, with the flags that every command has."""

    def __init__(self, name: str, description: str, example: str) -> None:
        super().__init__(
            prog=f"mpigraph {name}",
            description=description,
            epilog=f"example:\n  {example}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,  # or each new flag could break somebody's abbreviation
        )
        self.add_argument("--version", action="version", version=f"mpigraph {__version__}")
        self.add_argument(
            "--quiet", action="store_true", help="no progress, summary or notes; warnings still show"
        )
        self.add_argument(
            "--report", metavar="FILE", help="write sizes, times, memory and the result as JSON"
        )
        self.add_argument(
            "--no-mpi",
            action="store_true",
            help="work alone even under mpiexec or srun, so that each process can do a job of its own",
        )

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see `{self.prog} --help`)")

    def parse_command(self, words: Sequence[str]) -> argparse.Namespace:
        """Other programs take the number of threads first."""
        args, extra = self.parse_known_intermixed_args(words)
        first = str(getattr(args, "input", ""))
        is_count = first.isdecimal() and "threads" in args and not Path(first).exists()
        if extra:
            advice = f"; for {first} threads, write --threads {first}" * is_count
            self.error(f"unrecognized arguments: {' '.join(extra)}{advice}")
        return args

    def add_input(self) -> None:
        self.add_argument("input", metavar="IN", help="the graph, in any supported format, compressed or not")
        self.add_reading()

    def add_reading(self) -> None:
        group = self.add_argument_group("reading")
        group.add_argument(
            "--format", metavar="NAME", help=f"{', '.join(FORMATS)} (default: judged by content)"
        )
        direction = group.add_mutually_exclusive_group()
        direction.add_argument(
            "--directed", action="store_const", const=True, help="the default, unless the file says otherwise"
        )
        direction.add_argument(
            "--undirected", action="store_const", const=False, dest="directed", help="edges go both ways"
        )
        group.add_argument(
            "--duplicates",
            choices=DUPLICATE_RULES,
            default=DEFAULT_RULE,
            help="weight of a repeated edge; count makes the number of repeats the weight (default: min)",
        )
        group.add_argument(
            "--columns",
            nargs=2,
            metavar=("TAIL", "HEAD"),
            help="the ends of the edges: names, or numbers from 1",
        )
        group.add_argument("--label-column", metavar="NAME", help="label the vertices by this attribute")
        group.add_argument(
            "--member",
            metavar="NAME",
            help="the file in an archive, the sheet, the layer or the MATLAB variable",
        )
        group.add_argument(
            "--weight-column",
            metavar="COLUMN",
            help="the column with the weights: its name, its number from 1, or `none`",
        )
        group.add_argument(
            "--decimal",
            choices=THOUSANDS_MARKS,
            help="the decimal mark in every table; the other mark may then group thousands",
        )
        group.add_argument(
            "--separator",
            metavar="C",
            help="the character between fields, or `tab` (default: judged by content)",
        )
        group.add_argument(
            "--above", type=float, metavar="W", help="keep only the edges that weigh more than W"
        )
        group.add_argument(
            "--oneway", metavar="COLUMN", help="in a map's lines, the column that marks one-way streets"
        )
        group.add_argument(
            "--tolerance",
            type=float,
            default=0,
            metavar="D",
            help="in a map's lines, an end within D metres of another, or of a line, joins it",
        )
        group.add_argument(
            "--join",
            choices=("ends", "points", "crossings"),
            default="points",
            help="where a map's lines join: at ends, at any shared point (default), or at crossings too",
        )
        group.add_argument(
            "--largest-component",
            action="store_true",
            help="keep only the largest connected part of the graph",
        )
        self.add_text_flags(group)

    @staticmethod
    def add_text_flags(group: argparse._ArgumentGroup) -> None:
        group.add_argument(
            "--skip-rows", type=natural, default=0, metavar="N", help="ignore the first N lines"
        )
        group.add_argument(
            "--encoding",
            metavar="NAME",
            help="the file's encoding, such as cp1252 (default: UTF-8 or UTF-16)",
        )

    def add_output(self, optional: bool = False) -> None:
        self.add_argument(
            "output",
            metavar="OUT",
            nargs="?" if optional else None,
            default="-",
            help="the result; - is standard output, .csv or .tsv gets a header, and .gz compresses",
        )

    def add_lengths(self, title: str) -> argparse._ArgumentGroup:
        group = self.add_argument_group(title)
        add = group.add_argument
        add(
            "--weighted",
            action="store_true",
            help="take the weights as lengths (default: every edge is one hop)",
        )
        add_invert(group)
        add("--allow-zero", action="store_true", help="weights are lengths, and a zero is infinitely small")
        add(
            "--cutoff",
            type=length,
            metavar="D",
            help="only paths of at most D hops, or that length if weighted",
        )
        return group

    def add_threads(self) -> None:
        self.add_argument(
            "--threads",
            type=positive,
            metavar="T",
            help="threads for each MPI rank (default: 1 under mpiexec, else all cores)",
        )

    def add_checkpoint(self) -> None:
        self.add_argument(
            "--checkpoint", metavar="FILE", help="save the state here, and resume from it if it exists"
        )
        self.add_argument(
            "--checkpoint-every", type=float, metavar="SECONDS", help="time between saves (default: 60)"
        )

    def add_plot(self, what: str) -> None:
        self.add_argument("--plot", metavar="FILE", help=f"draw {what} (.png, .svg or .pdf)")


def natural(text: str, least: int = 0) -> int:
    with suppress(ValueError):
        if int(text) >= least:
            return int(text)
    raise argparse.ArgumentTypeError(f"needs a whole number of at least {least}, not {text!r}")


def positive(text: str) -> int:
    return natural(text, 1)


def length(text: str) -> Fraction | None:
    with suppress(ValueError, ZeroDivisionError):
        if "/" not in text and float(text) == math.inf:
            return None
        if (length := Fraction(text)) >= 0:
            return length
    raise argparse.ArgumentTypeError(f"needs a number of at least 0, not {text!r}")


def options_of_flags(declaration: type[Options], args: argparse.Namespace) -> Options:
    """Checked, but as yet without the options that name files: `read_with_sides` adds those."""
    plain = (
        name for name, it in declared(declaration).options.items() if it.kind in (Kind.FLAG, Kind.NUMBER)
    )
    options = declaration(**{name: it for name in plain if (it := getattr(args, name, None)) is not None})
    options.check()
    return options


def read_options(args: argparse.Namespace) -> ReadOptions:
    given = {field.name: getattr(args, field.name) for field in fields(ReadOptions) if field.name in args}
    return ReadOptions(**given)


def typed_label(labels: Array, text: str) -> Hashable:
    """The label that a user means by a word on the command line."""
    if labels.dtype != object:
        with suppress(ValueError):
            return int(text)
    return text


def add_invert(group: argparse._ActionsContainer) -> None:
    group.add_argument("--invert", action="store_true", help="weights are strengths: a length is 1 / weight")
