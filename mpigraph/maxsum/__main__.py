"""`mpigraph maxsum MATRIX`."""

import argparse
import re
from collections.abc import Sequence

import numpy as np

from mpigraph.cli.command import run_command
from mpigraph.cli.job import Job, counted
from mpigraph.cli.options import Parser
from mpigraph.columns.table import is_number
from mpigraph.core.csr import Array
from mpigraph.core.host.files import FilePath, whole_file
from mpigraph.formats.listing import row_finder
from mpigraph.formats.source.opening import shown_name, table_text
from mpigraph.formats.text.encodings import line_at
from mpigraph.formats.text.full_scan import Layout, Rows
from mpigraph.formats.text.preview import Text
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


def read_matrix(path: FilePath, encoding: str | None = None, skip_rows: int = 0) -> Array:
    text = table_text(path, encoding, skip_rows)
    separator = text.separator()
    sample = text.sample(separator)
    if not sample:
        raise text.error("the file holds no matrix")
    if not any(map(is_number, sample[0].cells)):
        cause = f"{sample[0].cells[0][:40]!r} is not a number; --skip-rows passes over a title or a header"
        raise text.error(cause, sample[0].line)
    _refuse_grouped_digits(text, separator)
    rows = Rows(text, Layout(separator, "n", 1, "a row of integers", number="cell", ragged=True))
    if rows.glued_comment_line:  # such as #DIV/0! in the first column
        raise text.error(
            "a cell is not a number; a comment needs a space after its mark", rows.glued_comment_line
        )
    widths, firsts, counts = np.unique(rows.widths, return_index=True, return_counts=True)
    usual = np.lexsort((firsts, -counts))[0]
    if len(widths) > 1:
        row = int((rows.widths != widths[usual]).argmax())
        like = f"line {rows.line_of(int(firsts[usual]))} has {widths[usual]}"
        raise rows.error(
            f"a ragged row: it has {rows.widths[row]} cell{'s' * int(rows.widths[row] != 1)}, but {like}", row
        )
    cells = rows.numbers
    if rows.decimals or cells.dtype.kind == "f":
        if cells.dtype.kind == "f":
            unfit = ~(np.abs(cells) < 2.0**63) | (cells != np.rint(cells))
        else:
            unfit = (cells % 10**rows.decimals if rows.decimals < 19 else cells) != 0
        line = rows.line_of(row_finder(rows.widths)(int(unfit.argmax()))) if unfit.any() else None
        raise text.error("a cell is not an integer of 64 bits", line)
    return cells.reshape(rows.count, -1)


def _refuse_grouped_digits(text: Text, separator: str) -> None:
    """Where no cell has decimals, 2,000 is more likely two thousand than two."""
    marks = [mark for mark in {",": b"", ";": b",."}.get(separator, b",") if mark in text.data]
    pattern = rb"(?m)(?:^|\r)[^#%\r\n]*?(?<![0-9])([1-9][0-9]{0,2}[" + bytes(marks) + rb"][0-9]{3})(?![0-9])"
    if marks and (grouped := re.compile(pattern).search(text.data, text.start)):
        cause = f"{grouped[1].decode()} may group thousands or have decimals; write plain integers"
        raise text.error(cause, line_at(text.data, grouped.start(1)))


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
