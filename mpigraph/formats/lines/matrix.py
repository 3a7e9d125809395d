"""A dense adjacency matrix, bare or with names: the cell in row i and column j is an edge from i to j."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mpigraph.columns.matrices import (
    SYMMETRIC,
    Square,
    check_names,
    counts_up,
    find_square,
    is_cross_table,
    is_flawed_matrix,
)
from mpigraph.columns.table import Table, is_number, is_whole
from mpigraph.core.csr import Array
from mpigraph.errors import Guess
from mpigraph.formats.listing import Listing, Request, check_promise, checked_weights
from mpigraph.formats.text.full_scan import Layout, Rows
from mpigraph.formats.text.label_spelling import label_of, sorted_labels
from mpigraph.formats.text.preview import Row, Text, cells_of

_ALL = 2**31
_MOST_TITLE_ROWS = 3
_MISSING = (b"NA", b"NaN", b"nan")


class _Found(NamedTuple):
    text: Text  # from the matrix's first row, or its header
    separator: str
    square: Square  # its size counts the columns


def is_matrix(text: Text, rows: list[Row]) -> bool:
    """`rows` are the first of the text."""
    may_be_square = max(row.width for row in rows) >= len(rows) - _MOST_TITLE_ROWS - 1
    if not may_be_square and all(is_number(row.cells[0]) for row in rows[:2]):
        return False  # as most files are
    found = _find(text, is_sure=False)
    if found and not found.square.is_clear:
        sample = found.text.sample(found.separator)
        shown = Table(None, [sample[0].cells]).first_row()
        is_indexed = found.square.has_header and found.square.has_row_names
        advice = f"pass --format matrix or {'--columns 2 3' if is_indexed else '--format edgelist'}"
        if found.square.has_header and not is_indexed and all(map(is_whole, sample[0].cells)):
            advice += f" (with --skip-rows {sample[0].line}, if that row is a header)"
        raise text.error(f"this may be a matrix or a list of edges; {shown}; {advice}", sample[0].line)
    return found is not None or is_flawed_matrix([row.cells for row in text.sample(text.separator())])


def read(text: Text, request: Request) -> Listing:
    found = _find(text, is_sure=False) or _find(text, is_sure=True)
    if found is None:
        cause = "a matrix must be a square of numbers, or have a row and a column of names"
        raise text.error(f"{cause}: look for a further row or column, or a word among the cells")
    body, separator, (size, has_header, has_row_names, _) = found
    notes = [f"the text above line {body.line} is skipped as a title"] * (
        body.start > text.sample(separator)[0].start
    )
    check_promise(text, body.line, size, 0 if has_header and has_row_names else size * size)
    names: list[str] = []
    if has_header:
        scanner = body.scanner(separator)
        fields = [field.decode(errors="replace") for field in scanner.next_row(_ALL) or []]
        names = [label_of(field, separator) for field in fields[: max(_filled(fields), size)][-size:]]
        body = body.at(scanner.position, scanner.line)
    layout = Layout(separator, "l" * has_row_names + "m", 1, "a row of the matrix", ragged=True)
    rows = Rows(body, layout)
    places = _places(rows, size, has_row_names, is_square=not (has_header and has_row_names))
    own, names = _names(rows, size, names, has_row_names)
    warning = check_names(own, names, is_sure=request.options.format is not None)
    labels, numbers = sorted_labels([*own, *names])
    row_vertex, column_vertex = numbers[: len(own)], numbers[len(own) :]
    if len(labels) > min(len(own), size):
        notes.append(
            f"the rows ({len(own):,}) and the columns ({size:,}) name {len(labels):,} vertices in all"
        )

    missing = sum(body.data.count(word, body.start) - "".join(own).count(word.decode()) for word in _MISSING)
    if missing > 0:
        is_diagonal = missing == size == len(own) and not np.append(rows.numbers, 0)[places.diagonal()].any()
        remark = "a missing value is read as no edge"
        notes.append(remark if is_diagonal else Guess(f"{remark}; write 0 if that is meant"))
    cells = np.append(rows.numbers, 0)[places]
    is_symmetric = np.array_equal(row_vertex, column_vertex) and np.array_equal(cells, cells.T)
    if is_symmetric and request.options.directed is False:
        cells = np.triu(cells)
    elif is_symmetric and request.options.directed is None and cells.any():
        notes.append(SYMMETRIC)
    down, across = np.nonzero(cells)
    listing = Listing("matrix", labels, row_vertex[down], column_vertex[across]).noting(*notes)
    listing = listing.warning(*filter(None, [warning]))
    if not request.wants_weights:
        return listing._replace(
            unused="weights" if (cells[down, across] != 10**rows.decimals).any() else None
        )
    tails, heads = np.zeros((2, len(rows.numbers)), np.int32)  # as loops, the other cells escape the checks
    taken = places[down, across]
    tails[taken], heads[taken] = listing.tails, listing.heads
    weights, decimals = checked_weights(
        rows, tails, heads, request.use, lambda place: down[taken == place][0]
    )
    return listing._replace(weights=weights[taken], decimals=decimals)


def _find(text: Text, is_sure: bool) -> _Found | None:
    by_tabs = text.sample("\t")[_MOST_TITLE_ROWS:] or text.sample("\t")[-1:]
    has_tabs = "\t" in text.separators and len({row.width for row in by_tabs}) == 1 and by_tabs[0].width > 1
    separator = "\t" if has_tabs else text.separator()
    sample = text.sample(separator)
    for skipped, first in enumerate(sample[: _MOST_TITLE_ROWS + 1]):
        body = text.at(first.start, first.line) if skipped else text
        if any(cell.startswith(("#", "%")) for cell in first.cells):  # a name, which also starts a row
            body = replace(body.at(first.start, first.line), hashtags=True)
        square = _square_at(body, separator, is_sure) or _cross_table_at(body, separator, is_sure)
        if square and all(row.counts() in ([], [square.size]) for row in sample[:skipped]):
            return _Found(body, separator, square)
        is_title = len(first.cells) == 1 or (separator == " " and not any(map(is_number, first.cells)))
        if not is_title:
            break
    return None


def _square_at(text: Text, separator: str, is_sure: bool) -> Square | None:
    """Rows of nothing but separators, and a last separator on each line, may or may not be empty cells."""
    scanner, rows = text.scanner(separator), list[list[bytes]]()
    widths, filled = list[int](), 0
    while len(rows) <= max(widths[:2], default=0) * 2 + 2 and (fields := scanner.next_row(_ALL)) is not None:
        if len(fields) > 1 or (fields and separator == " ") or (fields and is_sure):
            widths.append(len(fields))
            filled = max(filled, _filled(fields))
            rows.append(fields if len(rows) < 32 else [b"0"] * any(fields))
        elif fields:
            return None
    if len(set(widths[1:])) > 1 or not rows or widths[-1] - widths[0] not in (0, 1):
        return None
    kept = [row for row in rows if any(row)]
    shapes = [(kept, filled)] + [(rows, widths[-1]), (kept, widths[-1])] * (is_sure or widths[-1] > 3)
    for grid, width in shapes:
        if square := find_square([cells_of(row[:width]) for row in grid[:32]], len(grid), width, is_sure):
            return square
    return None


def _cross_table_at(text: Text, separator: str, is_sure: bool) -> Square | None:
    rows = text.sample(separator)
    if separator == " " and any(len(row.cells) < len(rows[0].cells) for row in rows):
        return None  # spaces cannot leave a cell empty, so the first row is a title
    grid = [row.cells + [""] * (len(rows[0].cells) - len(row.cells)) for row in rows]
    has_corner = len(grid) < 2 or len(grid[0]) >= len(grid[1])  # R leaves it out
    if not is_cross_table(grid if has_corner else [["", *grid[0]], *grid[1:]], is_sure):
        return None
    return Square(_filled(text.scanner(separator).next_row(_ALL) or []) - has_corner, True, True)


def _filled(fields: list[bytes] | list[str]) -> int:
    return next((place for place in range(len(fields), 0, -1) if fields[place - 1]), 0)


def _places(rows: Rows, size: int, has_row_names: bool, is_square: bool) -> Array:
    """Where each cell stands among the numbers; -1 for an empty one at the end of its line."""
    counts = rows.widths.astype(np.int64) - has_row_names
    starts = np.cumsum(counts) - counts
    if (is_long := counts > size).any() and not is_square:
        raise rows.error(f"the matrix has {size} columns, but this row has more", int(is_long.argmax()))
    if rows.count > size and not has_row_names:  # the surplus may be rows of nothing but separators
        scanner = rows.text.scanner(rows.layout.separator)
        lines = iter(lambda: scanner.next_row(_ALL), None)
        is_filled = np.array([any(fields) for fields in lines if fields], bool)[: rows.count]
        counts, starts = counts[is_filled], starts[is_filled]
    if len(counts) != size and is_square:
        raise rows.text.error(f"the matrix has {size} columns, but {len(counts)} rows")
    across = np.arange(size)
    return np.where(across < counts[:, None], starts[:, None] + across, -1)


def _names(rows: Rows, size: int, above: list[str], has_row_names: bool) -> tuple[list[str], list[str]]:
    """Those of the rows, and those of the columns."""
    if not has_row_names:
        above = above or list(map(str, range(size)))
        return above, above
    own = list(map(str, rows.number_labels()[rows.ids]))
    if len(own) == len(above) and counts_up(own) and any(not is_whole(name) for name in above):
        own = above  # the rows are only numbered
    return own, above or own
