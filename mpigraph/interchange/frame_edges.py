"""The edges in a data frame: a list of them or an adjacency matrix, judged as a file is."""

from typing import Any, NamedTuple

import numpy as np

from mpigraph.columns.cross_table import check_names, is_cross_table
from mpigraph.columns.direction import direction_column, mixed_note
from mpigraph.columns.ends import asked_ends, find_ends
from mpigraph.columns.names import plain
from mpigraph.columns.outcome import Reading
from mpigraph.columns.square import counts_up, find_square, is_flawed_matrix
from mpigraph.columns.table import Table, sampled_rows
from mpigraph.columns.weights import column_after, named_weights, passed_over
from mpigraph.core.csr import Array
from mpigraph.errors import InputError, log_note, warn_caller
from mpigraph.interchange.dense import matrix_entries
from mpigraph.interchange.frame import Frame, cell_text
from mpigraph.interchange.labels import as_column, spelled_alike

_CORNER = 64  # rows and columns that tell a matrix
_AS_NUMBERS = {"True": "1", "False": "0"}


class Listed(NamedTuple):
    tails: Array
    heads: Array
    weights: Any = None
    vertices: Any = ()  # further ones, which may have no edge
    is_two_way: Array | None = None  # by row
    reading: Reading | None = None


def listed_in_frame(given: Any, weights: Any, columns: Any, directed: bool) -> Listed:
    frame = Frame(given)
    if columns is None and weights is None and (matrix := _as_matrix(frame, directed)):
        return matrix
    # An index of one level without a name only numbers the rows.
    names = frame.names + ([] if frame.level_names == [""] else frame.level_names)
    if len(names) < 2:
        raise InputError("a data frame of edges needs two columns")
    rows = sampled_rows(frame.length)
    table = Table(
        [str(name) for name in names],
        frame.sample(rows, range(len(names))),
        is_complete=len(rows) == frame.length,
        is_frame=True,
        levels=tuple(range(frame.width, len(names))),
    )
    if columns is None and is_flawed_matrix([table.names or [], *table.rows[:_CORNER]]):
        raise InputError("the cells of an adjacency matrix must be numbers")
    ends, note = find_ends(table) if columns is None else asked_ends(table, columns)
    if columns is not None and all(
        isinstance(it, int) and it in names and 0 < it <= len(names) for it in columns
    ):
        note = f"columns={tuple(columns)} are taken as the frame's own names for them, not as numbers from 1"
    notes = [note] if note else []
    weight = None
    if isinstance(weights, str):
        if weights not in names:
            raise InputError(f"the data frame has no column {weights!r}")
        weight = names.index(weights)
    elif weights is None:
        weight = _weight_column(frame, table, ends)
        notes += passed_over(table, [*ends, *([] if weight is None else [weight])], weight is not None)
    reading = Reading(table, ends, columns is not None, weight)
    is_two_way = _two_way_rows(frame, reading, notes) if directed else None
    tails, heads = spelled_alike(frame.column(ends[0]), frame.column(ends[1]))
    for line in notes:
        log_note(f"the data frame: {line}")
    return Listed(tails, heads, weights if weight is None else frame.column(weight), (), is_two_way, reading)


def _weight_column(frame: Frame, table: Table, ends: tuple[int, int]) -> int | None:
    named = named_weights(table, ends)
    if not table.has_own_names:
        after = 0 if set(ends) <= set(table.levels) else column_after(table, ends)
        if after is not None and after < frame.width and table.holds_numbers(after):
            named = [after]
    named = [it for it in named if _can_weigh(frame, it, (table.names or [])[it])]
    return named[0] if len(named) == 1 else None


def _can_weigh(frame: Frame, place: int, name: str) -> bool:
    """Only the name `weight` is so sure that a gap in its column is an error."""
    try:
        return plain(name) == "weight" or bool(np.isfinite(frame.column(place).astype(np.float64)).all())
    except (TypeError, ValueError):
        return False


def _two_way_rows(frame: Frame, reading: Reading, notes: list[str]) -> Array | None:
    column = direction_column(reading.table, (*reading.ends, reading.weight))
    if column is None:
        return None
    is_two_way = column.two_way(frame.cells(column.place, np.arange(frame.length)))
    if not is_two_way.any():
        return None
    if column.is_gephis and is_two_way.all():
        notes.append(f"column {column.name!r} says undirected, but each row is one arc; see directed=False")
        return None
    notes.append(mixed_note(is_two_way))
    return is_two_way


def _as_matrix(frame: Frame, directed: bool) -> Listed | None:
    if not frame.length or not frame.width or len(frame.level_names) > 1:
        return None
    names, rows = [str(name) for name in frame.names], np.arange(min(frame.length, _CORNER))
    sample = frame.sample(rows, range(min(frame.width, _CORNER)))
    cells = [[_AS_NUMBERS.get(cell, cell) for cell in row] for row in sample]
    if 0 <= frame.width - frame.length <= 1 and (found := _as_square(frame, names, cells)):
        return _entries(frame, *found, directed)
    if frame.level_names:
        # pandas writes no name for an index of words either, so only one of numbers needs a name to count.
        index = frame.cells(frame.width, rows)
        corner = str(frame.level_names[0]) if all(map(str.isdecimal, index)) else ""
        if is_cross_table(
            [[corner, *names], *([name, *row] for name, row in zip(index, cells, strict=True))]
        ):
            return _entries(frame, 0, frame.column(frame.width).tolist(), directed)
    if is_cross_table([["" if names[0].startswith("Unnamed: ") else names[0], *names[1:]], *cells]):
        return _entries(frame, 1, frame.column(0).tolist(), directed)
    return None


def _as_square(frame: Frame, names: list[str], cells: list[list[str]]) -> tuple[int, list[Any]] | None:
    """The first column of cells, and the names of the rows."""
    grid = [names[:_CORNER], *cells]
    index = frame.column(frame.width).tolist() if frame.level_names and frame.width == frame.length else []
    is_indexed = bool(index) and sorted(map(str, index)) == sorted(names)
    if is_indexed:
        grid = [["", *grid[0]], *([str(name), *row] for name, row in zip(index, cells, strict=False))]
    elif index and (frame.level_names != [""] or not all(isinstance(name, int) for name in index)):
        return None  # the rows have names of their own, which differ from the columns'
    square = find_square(grid, frame.length + 1, frame.width + is_indexed)
    if square is None or not square.has_header:
        return None
    if not square.is_clear:
        advice = f"pass {Table(names, [], is_frame=True).ends_flag((0, 1))} for edges"
        raise InputError(
            f"this data frame may be a matrix or a list of edges; {advice}, or use Graph.from_numpy"
        )
    first = frame.width - square.size
    row_names = frame.column(0).tolist() if first else index if is_indexed else frame.names
    if first and counts_up(list(map(str, row_names))) and not all(map(str.isdecimal, names[1:])):
        row_names = frame.names[1:]
    return first, row_names


def _entries(frame: Frame, first: int, row_names: list[Any], directed: bool) -> Listed:
    """The cells start at column `first`. A vertex with a row and a column goes by the row's name."""
    by_text = {str(name): name for name in row_names}
    column_names = frame.names[first:]
    if warning := check_names([str(name) for name in row_names], [str(name) for name in column_names], True):
        warn_caller(f"the data frame: {warning}")
    is_numbered = all(isinstance(name, int) for name in row_names)
    if is_numbered and all(isinstance(name, str) and name.isdecimal() for name in column_names):
        column_names = [int(name) for name in column_names]  # Arrow and Polars name columns by text
    labels = as_column([*row_names, *(by_text.get(str(name), name) for name in column_names)], "labels")
    matrix = np.column_stack([_numbers(frame.column(place)) for place in range(first, frame.width)])
    places = {str(name): place for place, name in enumerate(column_names)}
    has_same_names = places.keys() == by_text.keys()
    if has_same_names:
        matrix = matrix[:, [places[name] for name in by_text]]
    down, across, values = matrix_entries(matrix, once=has_same_names and not directed)
    heads = labels[across if has_same_names else len(row_names) + across]
    return Listed(labels[down], heads, values, labels)


def _numbers(column: Array) -> Array:
    if column.dtype != object:
        return column
    try:
        return np.array([item if cell_text(item) else 0 for item in column], np.float64)
    except (TypeError, ValueError):
        raise InputError("the cells of an adjacency matrix must be numbers") from None
