"""Rows from the start of a text and from all over it, as the `Table` that its columns are judged by."""

from mpigraph.columns.table import FIRST_ROWS, MOST_COLUMNS, RUN_ROWS, RUNS, Table
from mpigraph.formats.text.preview import Text, cells_of

_WIDE = 32  # beyond so many columns, fewer rows must do


def sampled_table(text: Text, separator: str, names: list[str] | None) -> Table:
    first = text.sample(separator)
    width = max([len(names or ()), *(len(row.cells) for row in first)])
    rows = [row.cells for row in first]
    end = first[-1].end if first else len(text.data)
    if width > 2 and end < len(text.data):
        thinning = width // _WIDE + 1
        more, end = _rows(text.at(end, 0), separator, (FIRST_ROWS - len(rows)) // thinning)
        rows += more
        usual = {len(row) for row in rows}
        step = (len(text.data) - end) // RUNS
        for start in range(end, len(text.data), max(step, 1))[:RUNS]:
            if start > end:  # to the next line, which inside quotes may be no row
                end = text.data.find(b"\n", start) + 1 or len(text.data)
            more, end = _rows(text.at(end, 0), separator, RUN_ROWS // thinning + 1)
            rows += [row for row in more if len(row) in usual]
        end = end if len(rows) < FIRST_ROWS // thinning else 0
    return Table(
        names, rows, is_complete=end == len(text.data), is_spaced=separator == " ", levels=text.levels
    )


def _rows(text: Text, separator: str, count: int) -> tuple[list[list[str]], int]:
    scanner, rows = text.scanner(separator), list[list[str]]()
    while len(rows) < count and (fields := scanner.next_row(MOST_COLUMNS)) is not None:
        cells = cells_of(fields)
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows.append(cells)
    return rows, scanner.position
