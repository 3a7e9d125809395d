"""Signs that the likeliest two columns are not the ends after all."""

import re

from mpigraph.columns.evidence import CellKind, Column, Pair, value_of
from mpigraph.columns.table import Doubt, Table

_NO_VERTICES = {
    CellKind.CLOCK: "holds clock times, which are no vertices",
    CellKind.TRUTH: "holds truth values, which are no vertices",
    CellKind.LIST: "holds lists, but an edge needs a row of its own with one vertex at each end",
    CellKind.GEOMETRY: "holds geometry, not the names of vertices",
    CellKind.CUT_OFF: "is cut off inside brackets: quote labels that hold commas or spaces",
    CellKind.WHOLE_EDGE: "holds both ends, as in Cytoscape's edge table: export the network as SIF or .cyjs",
}
_MAY_NAME_PLACES = (CellKind.LIST, CellKind.GEOMETRY)  # as `[3, 4]` and `POINT (3 4)` do
_FEWEST_LISTS = 5  # rows that can show an adjacency list


def check_kinds(table: Table, ends: Pair) -> None:
    if ends.kind in _MAY_NAME_PLACES and ends.loops < ends.rows and (ends.shared or ends.rows == 1):
        return
    for column in (ends.tails, ends.heads):
        if column.kind in _NO_VERTICES:
            cause = f"{table.shown(column.place)} {_NO_VERTICES[column.kind]}"
            raise Doubt(f"{cause}; {table.first_row()}; {table.columns_flag} names the two ends")


def other_shape(table: Table, plain: Pair, columns: list[Column]) -> str | None:
    """What the table is, if no two of its columns are the ends."""
    further = [column for column in columns if column.place > max(plain.places)]
    if plain.kind is CellKind.FRACTION and not plain.draws_on_one_set:
        return f"{table.shown(*plain.places)} hold fractions, which are unlikely vertices"
    if table.width > 3 and all(table.holds_numbers(column.place) for column in [plain.heads, *further]):
        if _looks_like_a_matrix(table, plain, columns[0], further):
            if table.is_frame:
                return "this looks like a matrix; if so, index it by the rows' names, and stack() it"
            return "this looks like a matrix; --format matrix reads one that is square or named on both sides"
        if not table.names and table.width > max(2 * plain.rows, 4):
            return "the table is much wider than long: an edge belongs in a row, not a column"
    for column in further:
        if column.kind is CellKind.LIST and _lists_the_tails(plain, column):
            return f"{table.shown(column.place)} lists neighbours, but an edge needs a row of its own"
    if table.names or not further or _picks_an_end(plain, further[0]):
        return None
    if plain.tails.is_unique and plain.rows >= _FEWEST_LISTS and _are_neighbours(table, plain, further):
        return "every column holds vertices, as in --format adjlist"
    if table.is_spaced and plain.kind is further[0].kind is CellKind.TEXT and plain.shared:
        if set(further[0].cells) & {*plain.tails.cells, *plain.heads.cells}:
            return "column 3 holds vertices too: quote labels that hold spaces"
    return None


def _looks_like_a_matrix(table: Table, plain: Pair, first: Column, further: list[Column]) -> bool:
    if table.names and not table.names[0] and first.kind is CellKind.TEXT:
        return True
    values = [value_of(cell) for column in [plain.heads, *further] for cell in column.cells]
    is_sparse = plain.rows > 2 and 2 * sum(not value for value in values) > len(values)
    return is_sparse and 2 * sum(not value_of(cell) for cell in plain.heads.cells) >= plain.rows


def _lists_the_tails(plain: Pair, lists: Column) -> bool:
    """Whether a column of lists has more to do with the tails than the supposed heads have."""
    if not plain.tails.is_unique:
        return False
    items = [re.findall(r"""[^\s,'"{}[\]](?:[^,'"{}[\]]*)""", cell) for cell in lists.cells]
    listed = {item.strip() for row in items for item in row}
    counts_them = plain.heads.cells == [str(len(row)) for row in items]
    return counts_them or (not plain.shared and 2 * len(listed & set(plain.tails.cells)) > len(listed))


def _picks_an_end(plain: Pair, third: Column) -> bool:
    """As the winner of a match does."""
    return third.kind is CellKind.TEXT and all(
        cell in ends for cell, ends in zip(third.cells, plain.listed, strict=True)
    )


def _are_neighbours(table: Table, plain: Pair, further: list[Column]) -> bool:
    """One column of whole numbers may be weights. Names, or several such columns, are vertices."""
    first = plain.tails
    alike = [it for it in further if it.may_hold_labels and Pair(first, it).could_be_ends]
    if 1 < len(alike) == table.width - 2:
        return True
    is_ragged = len(set(map(len, table.rows))) > 2
    if not (plain.kind is CellKind.TEXT or (plain.kind is CellKind.WHOLE and is_ragged)) or not plain.shared:
        return False
    cells = {cell for column in further for cell in column.cells if cell}
    known = cells & {*first.cells, *plain.heads.cells}
    # In a sample of a long file few vertices are met twice, but as many here as in the second column.
    share_of_heads = len(plain.shared) / len(plain.heads.counts)
    return 2 * len(cells) >= len(plain.heads.counts) and len(known) >= 0.5 * share_of_heads * len(cells)
