"""Whether a table is an adjacency matrix or a cross table, and where its names stand."""

import unicodedata
from collections import Counter
from typing import NamedTuple

from mpigraph.columns.evidence import value_of
from mpigraph.columns.names import directed_pair, is_margin, is_weight_name, lettered_pairs, numbered_pairs
from mpigraph.columns.table import Doubt, is_missing, is_number, is_whole
from mpigraph.errors import Guess

SYMMETRIC = Guess(
    "the matrix is symmetric, and read as directed; "
    "pass --undirected to make each pair one edge, or else --directed"
)
_CORNER = 30  # rows and columns that are looked at
_MOST_EDGE_COLUMNS = 8


class Square(NamedTuple):
    size: int
    has_header: bool
    has_row_names: bool
    is_clear: bool = True  # or it could be a short list of edges as well


def find_square(grid: list[list[str]], rows: int, width: int, is_sure: bool = False) -> Square | None:
    """`grid` is the top left of a table of that many rows and columns, with any header.

    If the table `is_sure` to be a matrix, only its shape counts.
    """
    if rows < (1 if is_sure else 2):
        return None
    if is_shifted := rows > 1 and len(grid[0]) < len(grid[1]):  # R leaves out the corner
        grid = [["", *grid[0]], *grid[1:]]
    grid = [(row + [""] * _CORNER)[: min(width, _CORNER)] for row in grid[:_CORNER]]
    top, left = grid[0], [row[0] for row in grid]
    if is_shifted and not (rows == width and _has_both_names(grid, width)):
        return None
    if rows == width:
        is_named = _has_both_names(grid, width)
        square = Square(rows - is_named, is_named, is_named)
    elif rows == width + 1 and (_are_names(top) or _are_ids(top)):
        square = Square(width, True, False)
    elif rows == width - 1 and (_are_names(left) or _are_ids(left)):
        square = Square(rows, False, True)
    else:
        return None
    cells = [row[square.has_row_names :] for row in grid[square.has_header :]]
    if not square.size or not all(is_number(cell) or is_missing(cell) for row in cells for cell in row):
        return None
    has_same_names = square.has_header and square.has_row_names and _match(top[1:], left[1:], width)
    if is_sure or (has_same_names and not (counts_up(top[1:]) and top[1:] == left[1:])):
        return square
    is_numbered = square.size > 3 and counts_up(left[1:])
    has_other_names = square.has_row_names and not (has_same_names or is_numbered)
    if square.has_header and (name_edges(top) or has_other_names):
        return None
    is_clear = _judge_values([[value_of(cell) for cell in row] for row in cells], square)
    if square.has_header != square.has_row_names and not _are_names(top if square.has_header else left):
        is_clear = False if square.size > 3 and (is_clear or square.size > _MOST_EDGE_COLUMNS) else None
    return None if is_clear is None else square._replace(is_clear=is_clear)


def is_flawed_matrix(grid: list[list[str]]) -> bool:
    """Of a table that is no matrix: whether its header names its rows, above numbers, all the same."""
    top, left = (
        {cell.lower() for cell in cells if is_word(cell)}
        for cells in (grid[0][1:], [row[0] for row in grid[1:]])
    )
    cells = [cell for row in grid[1:_CORNER] for cell in row[1:_CORNER]]
    return (
        len(top & left) > max(1, min(len(top), len(left)) // 2)
        and 2 * sum(map(is_word, cells)) < len(cells)
        and not any(map(is_number, grid[0][1:]))
    )


def _judge_values(cells: list[list[float | None]], square: Square) -> bool | None:
    """True for a matrix, None for a list of edges, and False if it could be either."""
    size = min(len(cells), len(cells[0]))
    values = [
        [it if it is not None and abs(it) < float("inf") else 0 for it in row[:size]] for row in cells[:size]
    ]
    flat = [value for row in values for value in row]
    is_hollow = not any(values[i][i] for i in range(size))
    is_binary = set(flat) <= {0, 1}
    is_symmetric = all(values[i][j] == values[j][i] for i in range(size) for j in range(i))
    ends = [tuple(row[:2]) for row in values]
    has_fractions = any(value % 1 for pair in ends for value in pair)
    is_simple_list = len(set(ends)) == size and all(pair[0] != pair[-1] for pair in ends)
    if square.has_row_names and not square.has_header:  # a name and some numbers could be an edge too
        return size > 3 if (is_hollow or is_binary or is_symmetric) and size > 2 else None
    if size > 3:
        if is_hollow or is_binary or has_fractions or (2 * flat.count(0) > len(flat) and not is_simple_list):
            return True
        if is_simple_list and square.size <= _MOST_EDGE_COLUMNS:
            return False if is_symmetric or (square.has_header and size > 4) else None
        return is_symmetric
    if has_fractions:
        return True if is_hollow or is_symmetric or square.has_header else None
    if size == 2 and square.has_header == square.has_row_names:
        return None  # two edges are far likelier than two vertices
    return (
        False
        if is_hollow or (size == 3 and is_binary) or (is_symmetric and not is_simple_list and size > 2)
        else None
    )


def _has_both_names(grid: list[list[str]], width: int) -> bool:
    top, left = grid[0][1:], [row[0] for row in grid[1:]]
    if any(map(is_word, [grid[0][0], *top])):
        return True
    if grid[0][0] or not top or not all(map(is_whole, top + left)) or len(set(top)) < len(top):
        return False
    if top != left:
        return _match(top, left, width)
    return counts_up(top) or any(grid[i][i] for i in range(len(grid)))  # or it is an empty diagonal


def is_word(cell: str) -> bool:
    return not (is_number(cell) or is_missing(cell))


def _are_names(cells: list[str]) -> bool:
    return len(set(cells)) == len(cells) and (all(map(is_word, cells)) or counts_up(cells))


def _are_ids(cells: list[str]) -> bool:
    return len(set(cells)) == len(cells) and all(map(is_whole, cells))


def counts_up(cells: list[str]) -> bool:
    return any(cells == [str(first + place) for place in range(len(cells))] for first in (0, 1))


def _match(top: list[str], left: list[str], width: int) -> bool:
    """In a corner of a larger table, names in another order need not meet."""
    names = top + left
    is_alike = len(set(map(is_word, names))) == 1 and len(set(left)) == len(left) and "" not in names
    composed = [{unicodedata.normalize("NFC", name) for name in side} for side in (top, left)]
    return composed[0] == composed[1] or (width > _CORNER and is_alike)


def name_edges(names: list[str]) -> bool:
    if len(names) > 3 and counts_up([name.lstrip(names[-1].rstrip("0123456789")) for name in names if name]):
        return False  # V1, V2, V3, V4
    is_short = len(names) <= _MOST_EDGE_COLUMNS
    is_usual = any(map(is_weight_name, names[2:])) or lettered_pairs(names) or len(numbered_pairs(names)) == 1
    return bool(directed_pair(names) or (is_short and is_usual and len(names) < 5))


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
