"""Finds the header of an edge list, and the columns that it names. It never takes an edge for a header."""

import re
from typing import NamedTuple

from mpigraph.formats.text.preview import SEPARATORS, Row, Text, is_number, is_whole

_TITLE_ROWS = 30
_TAILS = "source src from origin orig tail sender parent start von quelle départ origen desde".split()
_HEADS = "target tgt dst dest destination to head receiver recipient child end sink".split()
_HEADS += "nach ziel cible arrivée destino hasta".split()
_NOUNS = "(node|vertex|id|name|label|index|station|city|airport|user)*"
_LETTERS = [["u", "v"], ["i", "j"], ["x", "y"], ["s", "t"], ["row", "col"], ["row", "column"]]
_WEIGHTS = "weight weights w wt cost length len distance dist value gewicht poids peso".split()


class Header(NamedTuple):
    row: Row
    separator: str
    tail: int
    head: int
    title: list[Row]


def plain(name: str) -> str:
    """A column's name without case, punctuation or a unit in brackets."""
    return "".join(filter(str.isalnum, name.partition("(")[0].partition("[")[0])).lower()


def weight_columns(cells: list[str]) -> list[int]:
    """The columns whose names say that they hold weights; one named `weight` beats the others."""
    names = [plain(cell).removeprefix("edge") for cell in cells]
    best = [column for column, name in enumerate(names) if name == "weight"]
    return best or [column for column, name in enumerate(names) if name in _WEIGHTS]


def is_adjacency_header(cells: list[str]) -> bool:
    """Such as `id;dest;weight;dest;weight`."""
    if len(cells) < 3 or any(map(is_number, cells)) or plain(cells[2]).rstrip("1") not in _WEIGHTS:
        return False
    names = [plain(cell).rstrip("0123456789") for cell in cells if plain(cell)]
    repeating = len(names) > 3 and names[3:] == names[1:-2]
    return repeating or (len(names) == 3 and names[0] in ("id", "node", "vertex"))


def find_header(text: Text, weight_column: str | int | None, forced: bool) -> Header | None:
    """With the format `forced`, only the first row can be a header, and only by its usual names."""
    weight_name = None if weight_column is None or str(weight_column).isdecimal() else str(weight_column)
    for place in range(1 if forced else _TITLE_ROWS):
        for separator in SEPARATORS:
            rows = text.sample(separator)
            if place >= len(rows) or len(rows[place].cells) < 2 or any(map(is_number, rows[place].cells)):
                continue
            row, below = rows[place], rows[place + 1 :]
            ends = _named_ends(row.cells, below, separator)
            if not forced and _lacks_an_end(row.cells, below):
                raise text.error("the header names only one column of vertices; an edge needs two", row.line)
            if ends is None and _is_header_by_contrast(row.cells, below, weight_name, forced):
                weights = weight_columns(row.cells)[:1]
                others = [column for column, cell in enumerate(row.cells) if cell and column not in weights]
                if len(others) > 2 and plain(row.cells[others[0]]) in ("id", "index", "edge", "edgeid"):
                    continue  # the first column may number the rows
                ends = (others[0], others[1]) if len(others) > 1 else None
            if ends is not None and len(row.cells) == 2 and _recurs(row.cells, below):
                if forced or place:
                    return None
                advice = (
                    f"pass --skip-rows {row.line} if it is a header, or --format edgelist if it is an edge"
                )
                raise text.error(
                    f"this looks like a header, but its words are vertices below; {advice}", row.line
                )
            if ends is not None:
                _check_title(text, rows[:place], row)
                if separator == "\t" and below and all(len(later.cells) == 1 for later in below):
                    separator = " "
                return Header(row, separator, *ends, rows[:place])
    return None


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
    weighed = len(cells) == 2 and plain(cells[1]) in _WEIGHTS and _is_numeric(below, 1)
    return weighed and plain(cells[0]) in _TAILS + _HEADS


def _named_ends(cells: list[str], below: list[Row], separator: str) -> tuple[int, int] | None:
    names = [plain(cell) for cell in cells]
    if separator == " " and len(cells) > 2 and below and all(len(row.cells) != len(cells) for row in below):
        return None  # a sentence, such as "flights from Oslo to Rome"
    ends = _best_column(names, _TAILS), _best_column(names, _HEADS)
    if ends[0] is not None and ends[1] is not None:
        return ends[0], ends[1]
    if ends[1] and names[0] in ("id", "node", "vertex") and not _recurs(cells[:2], below):
        return 0, ends[1]
    for column, name in enumerate(names):  # node1 and node2; but those are also what people call vertices
        twin = name[:-1] + {"1": "2", "a": "b"}.get(name[-1:], "")
        if len(name) > 1 and len(twin) == len(name) and twin in names:
            pair = column, names.index(twin)
            numbered = below and all(_is_numeric(below, end) for end in pair)
            weighed = any(_is_numeric(below, other) for other in weight_columns(cells))
            alone = not any(plain(cell).startswith(name[:-1]) for row in below for cell in row.cells)
            usual = re.fullmatch(_NOUNS, name[:-1]) and alone and (below or len(cells) > 2)
            return pair if numbered or weighed or usual else None
    return None


def _best_column(names: list[str], words: list[str]) -> int | None:
    for word in words:
        for column, name in enumerate(names):
            if word in name and re.fullmatch(_NOUNS, name.replace(word, "", 1)):
                return column
    return None


def _is_header_by_contrast(cells: list[str], below: list[Row], weight_name: str | None, forced: bool) -> bool:
    """Unusual names make a header only with further evidence."""
    if weight_name is not None and weight_name.strip().lower() in [cell.lower() for cell in cells]:
        return True
    if forced or not below or len(cells) != len(below[0].cells) or _recurs(cells[:2], below):
        return False
    if len(cells) > 2 and any(_is_numeric(below, column) for column in weight_columns(cells)):
        return True
    numbered = _is_numeric(below, 0) and _is_numeric(below, 1)
    if len(cells) > 2:
        return numbered and _is_numeric(below, 2)
    return numbered and [plain(cell) for cell in cells] in _LETTERS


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
