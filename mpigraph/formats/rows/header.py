"""Samples the rows of an edge list, and finds its header. It never takes an edge for a header."""

import re
from typing import NamedTuple

from mpigraph.columns import names as naming
from mpigraph.columns.names import plain
from mpigraph.columns.table import (
    FIRST_ROWS,
    MOST_COLUMNS,
    RUN_ROWS,
    RUNS,
    Table,
    is_missing,
    is_number,
    is_whole,
)
from mpigraph.formats.options import ReadOptions
from mpigraph.formats.text.preview import OPENING, Row, Text, cells_of

_TITLE_ROWS = 30
_PROSE = re.compile(r"\W*|.*[:,]|and|with|of|the|is|are|per|format|columns|each|line", re.I).fullmatch
_WIDE = 32  # beyond so many columns, fewer rows must do


class Header(NamedTuple):
    names: list[str]
    separator: str
    row: Row | None  # None if the names stand in a comment
    title: list[Row]
    is_guess: bool = False  # nothing but the cells below it says that it is one


def find_header(text: Text, options: ReadOptions) -> Header | None:
    """With --format given, only the first row can be a header, and only by its usual names."""
    forced = options.format is not None
    asked = [
        str(it).strip().lower() for it in (*(options.columns or ()), options.weight_column) if it is not None
    ]
    asked = [name for name in asked if not name.isdecimal()]
    if text.has_header and (rows := text.sample(text.separators)):
        return Header(rows[0].cells, text.separators, rows[0], [])
    for place in range(0 if _opens_with_ids(text) else 1 if forced and not asked else _TITLE_ROWS):
        for separator in text.separators:
            rows = text.sample(separator)
            if place < len(rows) and len(rows[place].cells) > 1:
                row, below = rows[place], rows[place + 1 :]
                if separator == " " and _has_a_sentence(text, row, rows):
                    continue
                names = _aligned(row, below, separator)
                if not forced and _lacks_an_end(names, below):
                    raise text.error(
                        "the header names only one column of vertices; an edge needs two", row.line
                    )
                is_asked = bool(asked) and set(asked) <= {name.lower() for name in names}
                is_named = is_asked or _names_ends(names, below, separator)
                is_above_one = bool(below) and _names_ends(below[0].cells, below[1:], separator)
                if is_named or (not forced and not is_above_one and _stands_out(names, below, not place)):
                    if len(names) == 2 and not is_asked and _recurs(names, below):
                        return _doubtful(text, row, forced or place > 0)
                    _check_title(text, rows[:place], row)
                    if separator == "\t" and below and all(len(later.cells) == 1 for later in below):
                        separator = " "
                    return Header(names, separator, row, rows[:place], not is_named)
    return _in_a_comment(text, asked)


def _opens_with_ids(text: Text) -> bool:
    """As most files do, which then need no search."""
    rows = text.sample(" ")[:2]
    return all(len(row.cells) > 1 and all(map(is_whole, row.cells[:2])) for row in rows)


def _has_a_sentence(text: Text, row: Row, rows: list[Row]) -> bool:
    """Split at spaces, an edge with a remark such as `flew from Oslo to Rome` has the words of a header."""
    if (
        re.search(rb"[\t;,]\s*+[^\s;,]++ ++[^\s;,]", text.data[row.start : row.end])
        and text.separator() != " "
    ):
        return True
    ends = naming.directed_pair(row.cells)
    return bool(ends and min(ends) > 1 and _recurs(row.cells[:2], rows))


def _doubtful(text: Text, row: Row, is_an_edge: bool) -> Header | None:
    if not is_an_edge:
        advice = f"pass --skip-rows {row.line} if it is a header, or --format edgelist if it is an edge"
        raise text.error(f"this looks like a header, but its words are vertices below; {advice}", row.line)
    return None


def _in_a_comment(text: Text, asked: list[str]) -> Header | None:
    """As STRING, SNAP and NumPy write it: the last comment above the rows."""
    separator = text.separator()
    below = text.sample(separator)
    above = text.data[max(text.start, below[0].start - OPENING) : below[0].start].strip() if below else b""
    comment = above.splitlines()[-1].strip() if above else b""
    if not comment.startswith((b"#", b"%")):
        return None
    names = cells_of(
        text.with_data(comment.lstrip(b"#% \t")).scanner(separator, "").next_row(MOST_COLUMNS) or []
    )
    width = max(row.width for row in below)
    if not any(any(row.cells[len(names) :]) for row in below):  # the rows end in a separator
        names += [""] * (width - len(names))
    if len(names) != width or any(map(is_number, names)):
        return None
    if separator == " " and _is_prose(names):
        return None
    is_asked = bool(asked) and set(asked) <= {name.lower() for name in names}
    is_weighed = len(names) > 2 and any(
        column > 1 and _is_numeric(below, column) for column in naming.weight_columns(names)
    )
    is_named = naming.directed_pair(names) or naming.numbered_pairs(names) or naming.lettered_pairs(names)
    is_header = is_asked or is_weighed or is_named
    return Header(names, separator, None, []) if is_header and not _recurs(names[:2], below) else None


def _is_prose(words: list[str]) -> bool:
    """A sentence may have as many words as the rows have fields: `source to target`."""
    heads = sum(plain(word) in naming.HEADS for word in words)
    return any(map(_PROSE, words)) or len(set(words)) < len(words) or heads > 1


def _aligned(row: Row, below: list[Row], separator: str) -> list[str]:
    """R and pandas' `to_string` give the column of row names no header."""
    is_short = bool(below) and all(len(later.cells) == row.width + 1 for later in below)
    firsts = [later.cells[0] for later in below]
    if is_short and row.cells[0] and len(set(firsts)) == len(firsts) and all(map(is_whole, firsts)):
        if [int(float(first.replace(",", "."))) for first in firsts[:2]] in ([0, 1], [1, 2], [0], [1]):
            return ["", *row.cells]
    return row.cells


def _names_ends(cells: list[str], below: list[Row], separator: str) -> bool:
    if separator == " " and len(cells) > 2 and below and all(len(row.cells) != len(cells) for row in below):
        return False  # a sentence, such as "flights from Oslo to Rome"
    if pair := naming.directed_pair(cells):
        return not any(map(is_number, cells)) or (
            max(pair) < 3 and not _recurs([cells[end] for end in pair], below)
        )
    if any(map(is_number, cells)):
        return False
    if plain(cells[0]) in ("id", "node", "vertex") and any(plain(cell) in naming.HEADS for cell in cells[1:]):
        return not _recurs(cells[:2], below)
    for pair in naming.numbered_pairs(cells)[
        :1
    ]:  # node1 and node2; but those are also what people call vertices
        stem = plain(cells[pair[0]])[:-1]
        numbered = bool(below) and all(_is_numeric(below, end) for end in pair)
        weighed = any(_is_numeric(below, other) for other in naming.weight_columns(cells))
        alone = not any(plain(cell).startswith(stem) for row in below for cell in row.cells)
        is_usual = re.fullmatch(naming.NOUNS, stem) or stem in naming.ROLES
        return numbered or weighed or bool(is_usual and alone and (below or len(cells) > 2))
    return False


def _stands_out(cells: list[str], below: list[Row], is_first: bool) -> bool:
    """Unusual names make a header only with further evidence."""
    if not below or not len(below[0].cells) <= len(cells) <= below[0].width:
        return False
    if is_first and len(cells) > 2 and not cells[0] and all(cells[1:]) and all(row.cells[0] for row in below):
        return True  # above a column of row names
    if is_first and cells == [str(column) for column in range(len(cells))]:  # pandas' default names
        return not any(is_number(cell) for row in below for cell in row.cells[:2])
    if any(map(is_number, cells)) or _recurs(cells[:2], below):
        return False
    numeric = [column for column in range(len(cells)) if _is_numeric(below, column)]
    if len(cells) > 2 and (set(numeric) & set(naming.weight_columns(cells)) or numeric[:3] == [0, 1, 2]):
        return True
    if naming.lettered_pairs(cells) and (numeric[:2] == [0, 1] or (len(cells) > 2 and numeric)):
        return True
    words = [re.sub("(id|name)$", "", plain(cell)) or "id" for cell in cells[:2]]
    if (
        set(words) <= naming.ROLES
        and not {plain(cell) for row in below for cell in row.cells[:2]} & naming.ROLES
    ):
        return is_first
    has_words_above_numbers = any(not is_missing(cells[column]) for column in numeric)
    kinds = [{row.cells[it] for row in below if it < len(row.cells)} for it in range(2, len(cells))]
    has_words_above_kinds = len(below) >= 8 and any(
        0 < len(seen) <= 3 and cell and cell not in seen for cell, seen in zip(cells[2:], kinds, strict=True)
    )
    return (
        is_first and len(cells) > 2 and len(below) > 1 and (has_words_above_numbers or has_words_above_kinds)
    )


def check_first_rows(text: Text, rows: list[Row], ends: tuple[int, ...], name: str, headed: bool) -> None:
    """Refuse words above rows of numbers: they may be a title or a header as well as part of the graph."""

    def labels(row: Row) -> list[str]:
        return [row.cells[end] for end in ends if end < len(row.cells)]

    count = next((place for place, row in enumerate(rows) if any(map(is_number, labels(row)))), 0)
    if count and all(is_whole(label) for row in rows[count:-1] or rows[count:] for label in labels(row)):
        doubt = "text stands above numbered vertices"
    elif len(ends) == 2 and _has_name_above_numbers(rows) and ends == (0, 1):
        count, doubt = 1, f"{rows[0].cells[2]!r} is not a weight like those below it"
    else:
        return
    cure = f"pass --skip-rows {rows[count - 1].next_line - 1} if it is a title or a header"
    if headed:  # skipping would take the header too, and with it the order of the columns
        cure = "remove it if it belongs to the header"
    advice = f"{cure}, or pass --format {name} if it is part of the graph"
    raise text.error(f"{doubt}; {advice}", rows[0].line)


def _has_name_above_numbers(rows: list[Row]) -> bool:
    first = rows[0].cells if len(rows) > 1 else []
    if len(first) < 3 or any(map(is_number, first)) or _recurs(first[:2], rows[1:]):
        return False
    return _is_numeric(rows[1:], 2)


def _lacks_an_end(cells: list[str], below: list[Row]) -> bool:
    weighed = len(cells) == 2 and plain(cells[1]) in naming.WEIGHTS and _is_numeric(below, 1)
    return weighed and plain(cells[0]) in naming.TAILS + naming.HEADS


def _is_numeric(rows: list[Row], column: int) -> bool:
    cells = [row.cells[column] for row in rows if column < len(row.cells)]
    return 2 * sum(bool(is_number(cell)) for cell in cells) > len(cells)


def _recurs(names: list[str], below: list[Row]) -> bool:
    """Whether later rows, other than copies of this one, use these names as vertices."""
    return any(name in row.cells[:2] for row in below for name in names if row.cells[:2] != names)


def _check_title(text: Text, title: list[Row], header: Row) -> None:
    set_apart = bool(title) and title[-1].next_line < header.line
    for row in title:
        filled = [cell for cell in row.cells if cell]
        numbers = len(filled) > 1 and all(map(is_whole, filled[:2]))
        if numbers or (len(filled) == len(header.cells) and not set_apart):
            skip = f"--skip-rows {header.line - 1}"
            advice = f"pass {skip} if the table starts there, or --format edgelist if both are edges"
            raise text.error(
                f"this may be an edge, but line {header.line} looks like a header; {advice}", row.line
            )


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
