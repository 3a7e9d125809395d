"""`mpigraph maxsum MATRIX`."""

import argparse
from collections.abc import Sequence

from mpigraph.cli.command import run_command
from mpigraph.cli.job import Job, counted
from mpigraph.cli.options import Parser
from mpigraph.core.host.files import whole_file
from mpigraph.formats.source.opening import shown_name
from mpigraph.maxsum.matrix_file import read_matrix
from mpigraph.maxsum.moves import parse_pairs
from mpigraph.maxsum.sums import Cell, max_sum
from mpigraph.paths.longest import TIME_LIMIT

_DESCRIPTION = """The largest sum of an integer matrix. Prints the total, then `row column value` lines.
Rows and columns count from 0.

rules (a path has at least one cell, and none twice):
  right-down   a path of steps to the right or down (the default)
  orthogonal   a path of steps to the four neighbours
  king         a path of steps to the eight neighbours
  row-column   a path of jumps within a row or a column
  '0,1 1,1'    a path of your own steps, each as DOWN,RIGHT
  distinct     a cell in each row or column, whichever are fewer, and no two in the same"""


def solve(job: Job) -> None:
    args = job.args
    with job.clock.phase("read"):
        matrix = read_matrix(args.input, args.encoding, args.skip_rows)
    job.vertices = matrix.size
    job.say(
        f"{shown_name(args.input)}: {counted(matrix.shape[0], 'row')}, {counted(matrix.shape[1], 'column')}"
    )
    with job.clock.phase("compute"):
        found = max_sum(matrix, rule=args.rule, from_=args.from_, to=args.to, time_limit=args.time_limit)
    if found is None:
        job.result = {"total": None, "proven": True, "upper_bound": None, "cells": []}
        job.say(f"rule {args.rule}: no path from cell {args.from_} to cell {args.to}")
        return
    job.result = vars(found)
    verdict = "proven" if found.proven else f"not proven: the upper bound is {found.upper_bound}"
    lines = [f"# {verdict}\n"] * (not found.proven) + [f"total {found.total}\n"]
    lines += [f"{row} {column} {matrix[row, column]}\n" for row, column in found.cells]
    with job.clock.phase("write"), whole_file("-") as out:
        out.write("".join(lines).encode())
    job.say(f"rule {args.rule}: {counted(len(found.cells), 'cell')}, total {found.total}, {verdict}")


def _cell(text: str) -> Cell:
    if len(pairs := parse_pairs(text)) != 1:
        raise argparse.ArgumentTypeError(f"needs ROW,COLUMN, such as 0,0, not {text!r}")
    return pairs[0]


def main(argv: Sequence[str] | None = None) -> None:
    parser = Parser("maxsum", _DESCRIPTION, "mpigraph maxsum matrix.csv --rule orthogonal --from 0,0")
    parser.add_argument(
        "input", metavar="MATRIX", help="a row a line, with semicolons, commas, tabs or spaces"
    )
    parser.add_argument("--rule", default="right-down", help="see above (default: %(default)s)")
    parser.add_argument(
        "--from", dest="from_", type=_cell, metavar="ROW,COLUMN", help="the first cell (default: any)"
    )
    parser.add_argument("--to", type=_cell, metavar="ROW,COLUMN", help="the last cell (default: any)")
    parser.add_argument(
        "--time-limit",
        type=float,
        default=TIME_LIMIT,
        metavar="S",
        help="after S seconds, give the best so far (default: %(default)g; inf for none)",
    )
    parser.add_text_flags(parser.add_argument_group("reading"))
    run_command(parser, solve, argv)


if __name__ == "__main__":
    main()
