"""A matrix of integers as text: a row a line."""

import re

import numpy as np

from mpigraph.columns.table import is_number
from mpigraph.core.csr import Array
from mpigraph.core.host.files import FilePath
from mpigraph.formats.listing import row_finder
from mpigraph.formats.source.opening import table_text
from mpigraph.formats.text.encodings import line_at
from mpigraph.formats.text.full_scan import Layout, Rows
from mpigraph.formats.text.preview import Text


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
