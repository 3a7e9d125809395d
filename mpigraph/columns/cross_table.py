"""Matrices whose rows and columns have different names, as `pandas.crosstab` and R's `table` make them."""

from collections import Counter

from mpigraph.columns.evidence import value_of
from mpigraph.columns.names import is_margin
from mpigraph.columns.square import counts_up, is_word, name_edges
from mpigraph.columns.table import Doubt, is_missing


def is_cross_table(grid: list[list[str]], is_sure: bool = False) -> bool:
    """`grid` is the header and the first rows. If it `is_sure` to be a matrix, only its shape counts."""
    if len(grid) < 2 or len(grid[0]) < 2:
        return False
    (corner, *top), left = grid[0], [row[0] for row in grid[1:]]
    if (corner and not is_word(corner)) or not all(top + left) or len(set(left)) < len(left):
        return False
    cells = [cell for row in grid[1:] for cell in row[1:]]
    if max(map(len, grid)) > len(grid[0]) or any(map(is_word, cells)):
        return False
    if is_sure or len(top) < 2 or len(set(top)) < len(top) or name_edges(grid[0]):
        return is_sure
    if sum(map(is_word, set(top) & set(left))) > bool(corner):
        return True
    # Nothing is named on both sides, so it takes cells that no list of edges has.
    is_binary = {value_of(cell) for cell in cells if not is_missing(cell)} == {0, 1}
    is_sparse = len(top) > 2 and all(_is_mostly_zeros([row[1:end] for row in grid[1:]]) for end in (3, None))
    are_row_numbers = counts_up(left) and (any(map(is_word, top)) or (not corner and counts_up(top)))
    return (is_sparse or (is_binary and not (corner and len(top) < 3))) and not are_row_numbers


def _is_mostly_zeros(rows: list[list[str]]) -> bool:
    cells = [cell for row in rows for cell in row]
    return 2 * sum(not is_missing(cell) and value_of(cell) != 0 for cell in cells) < len(cells)


def check_names(rows: list[str], columns: list[str], is_sure: bool) -> str | None:
    """Refuses names that cannot all be vertices. Returns a warning if the two sides may differ by mistake."""
    for side, names in (("rows", rows), ("columns", columns)):
        if repeated := [name for name, count in Counter(names).items() if count > 1]:
            raise Doubt(f"the {side} of a matrix must have different names; see {repeated[0]!r}")
    only_rows, only_columns = sorted(set(rows) - set(columns)), sorted(set(columns) - set(rows))
    if not (only_rows or only_columns):
        return None
    for name in (rows[-1], columns[-1]):
        if is_margin(name):
            raise Doubt(f"{name!r} looks like the totals, not a vertex; remove that further row or column")
    if len(rows) == len(columns) and counts_up(rows) and not is_sure:
        cause = "the rows of this square matrix are numbered, and its columns have other numbers"
        raise Doubt(f"{cause}; name both sides alike, or pass --format matrix to take them as they stand")
    spellings = {_unmangled(name): name for name in only_rows}
    for name in only_columns:
        if twin := spellings.get(_unmangled(name)):
            raise Doubt(f"row {twin!r} and column {name!r} may be one vertex; spell them alike")
    if len(rows) != len(columns) or 2 * len(only_rows) > len(rows):
        return None
    return f"the matrix is square, but {only_rows[0]!r} has only a row, and {only_columns[0]!r} only a column"


def _unmangled(name: str) -> str:
    """R puts dots for spaces in the names of columns, and an X before a number."""
    word = "".join(filter(str.isalnum, name))
    return (word[1:] if word[:1] == "X" and word[1:2].isdecimal() else word).casefold()
