"""Data frames, of pandas, Polars or Arrow: a list of edges or an adjacency matrix, judged as a file is."""

from typing import Any

import numpy as np

from mpigraph.core.csr import Array
from mpigraph.errors import InputError, log_note
from mpigraph.interchange.labels import as_column
from mpigraph.tabular.ends import asked_ends, find_ends
from mpigraph.tabular.names import plain
from mpigraph.tabular.square import Square, counts_up, find_square, is_flawed_matrix
from mpigraph.tabular.table import FIRST_ROWS, RUN_ROWS, RUNS, Table
from mpigraph.tabular.weights import column_after, named_weights, passed_over

Listed = tuple[Array, Array, Any, Any]  # tails, heads, weights or None, and any further vertices
_WIDEST_SAMPLE = 64


class _Frame:
    """Columns by position. An index with names of its own follows them."""

    def __init__(self, frame: Any) -> None:
        self._frame = frame
        self.names = list(getattr(frame, "column_names", frame.columns))
        self.width, self.length = len(self.names), len(frame)
        self.index = frame.index if hasattr(frame, "iloc") else None
        self.levels = [] if self.index is None else [name for name in self.index.names if name is not None]

    def column(self, place: int, rows: Array | None = None) -> Array:
        if place >= self.width:
            column = self.index.get_level_values(self.levels[place - self.width])  # type: ignore[union-attr]
        else:
            column = self._frame[self.names[place]] if self.index is None else self._frame.iloc[:, place]
        if rows is not None:
            column = column.take(rows) if hasattr(column, "take") else column.gather(rows)
        return as_column(column if hasattr(column, "dtype") else np.asarray(column), "a column")

    def sample(self, rows: Array, places: range) -> list[list[str]]:
        columns = [[_cell(item) for item in self.column(place, rows).tolist()] for place in places]
        return [list(row) for row in zip(*columns, strict=True)]


def is_frame(edges: Any) -> bool:
    return hasattr(edges, "columns") and hasattr(edges, "__getitem__")


def listed_in_frame(given: Any, weights: Any, columns: Any, directed: bool) -> Listed:
    frame = _Frame(given)
    if columns is None and weights is None and (matrix := _as_matrix(frame, directed)):
        return matrix
    names = [*frame.names, *frame.levels]
    if len(names) < 2:
        raise InputError("a data frame of edges needs two columns")
    rows = _sampled_rows(frame.length)
    table = Table(
        [str(name) for name in names],
        frame.sample(rows, range(len(names))),
        is_complete=len(rows) == frame.length,
        is_frame=True,
    )
    if columns is None and is_flawed_matrix([table.names or [], *table.rows[:_WIDEST_SAMPLE]]):
        raise InputError("an adjacency matrix must be a square of numbers, with the same names on both sides")
    ends, note = find_ends(table) if columns is None else asked_ends(table, columns)
    if columns is not None and all(
        isinstance(it, int) and it in names and 0 < it <= len(names) for it in columns
    ):
        note = f"columns={tuple(columns)} are taken as the frame's own names for them, not as numbers from 1"
    notes = [note] if note else []
    if isinstance(weights, str):
        if weights not in names:
            raise InputError(f"the data frame has no column {weights!r}")
        weights = frame.column(names.index(weights))
    elif weights is None:
        named = named_weights(table, ends)
        if not table.has_own_names and (after := column_after(table, ends)) and table.holds_numbers(after):
            named = [after]
        named = [it for it in named if _can_weigh(frame.column(it), str(names[it]))]
        used = named if len(named) == 1 else []
        weights = frame.column(used[0]) if used else None
        notes += passed_over(table, [*ends, *used], bool(used))
    for line in notes:
        log_note(f"the data frame: {line}")
    return frame.column(ends[0]), frame.column(ends[1]), weights, ()


def _can_weigh(column: Array, name: str) -> bool:
    """Only the name `weight` is so sure that a gap in its column is an error."""
    try:
        return plain(name) == "weight" or bool(np.isfinite(column.astype(np.float64)).all())
    except (TypeError, ValueError):
        return False


def _as_matrix(frame: _Frame, directed: bool) -> Listed | None:
    names = [str(name) for name in frame.names]
    if not 0 <= frame.width - frame.length <= 1 or not frame.length:
        return None
    corner = np.arange(min(frame.length, _WIDEST_SAMPLE))
    grid = [names[:_WIDEST_SAMPLE], *frame.sample(corner, range(min(frame.width, _WIDEST_SAMPLE)))]
    index = [] if frame.index is None or frame.width > frame.length else frame.index.tolist()
    is_indexed = bool(index) and sorted(map(str, index)) == sorted(names)
    if is_indexed:
        grid = [["", *grid[0]], *([str(name), *row] for name, row in zip(index, grid[1:], strict=False))]
    square = find_square(grid, frame.length + 1, frame.width + is_indexed)
    if square is None or not square.has_header:
        return None
    if not square.is_clear:
        advice = (
            f"pass {Table(names, [], is_frame=True).ends_flag((0, 1))} for edges, or use Graph.from_scipy"
        )
        raise InputError(f"this data frame may be an adjacency matrix or a list of edges; {advice}")
    first = frame.width - square.size
    row_names = frame.column(0).tolist() if first else index if is_indexed else frame.names
    if first and counts_up(list(map(str, row_names))) and not all(map(str.isdecimal, names[1:])):
        row_names = frame.names[1:]
    return _entries(frame, square, row_names, directed)


def _entries(frame: _Frame, square: Square, row_names: list[Any], directed: bool) -> Listed:
    """Zero, infinity and a missing value are no edge."""
    first = frame.width - square.size
    places = {str(name): place for place, name in enumerate(frame.names[first:], first)}
    if len(places) < square.size or set(places) != set(map(str, row_names)):
        raise InputError(
            "the rows and the columns of an adjacency matrix must have the same, different names"
        )
    columns = [frame.column(places[str(name)]) for name in row_names]
    matrix = np.column_stack([_numbers(column) for column in columns])
    matrix[~np.isfinite(matrix)] = 0
    if not directed and np.array_equal(matrix, matrix.T):
        matrix = np.triu(matrix)
    tails, heads = np.nonzero(matrix)
    labels = as_column(row_names, "labels")
    return labels[tails], labels[heads], None if matrix.dtype == bool else matrix[tails, heads], labels


def _numbers(column: Array) -> Array:
    if column.dtype != object:
        return column
    try:
        return np.array([item if _cell(item) else 0 for item in column], np.float64)
    except (TypeError, ValueError):
        raise InputError("the cells of an adjacency matrix must be numbers") from None


def _sampled_rows(count: int) -> Array:
    if count <= FIRST_ROWS + RUNS * RUN_ROWS:
        return np.arange(count)
    starts = np.linspace(FIRST_ROWS, count - RUN_ROWS, RUNS).astype(np.int64)
    return np.concatenate([np.arange(FIRST_ROWS), (starts[:, None] + np.arange(RUN_ROWS)).ravel()])


def _cell(item: Any) -> str:
    text = str(int(item) if isinstance(item, bool) else item)
    return "" if item is None or text in ("nan", "<NA>", "NaT") else text[:200]
