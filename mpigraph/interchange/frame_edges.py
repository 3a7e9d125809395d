"""The edges in a data frame: a list of them or an adjacency matrix, judged as a file is."""

from typing import Any, NamedTuple

import numpy as np

from mpigraph.columns.direction import cost_columns, direction_column, lack_of_cost, mixed_note, way_back_note
from mpigraph.columns.ends import asked_ends, find_ends
from mpigraph.columns.matrices import check_names, counts_up, find_square, is_cross_table, is_flawed_matrix
from mpigraph.columns.names import plain
from mpigraph.columns.outcome import Reading, lone_note
from mpigraph.columns.roles import column_after, named_weights, passed_over
from mpigraph.columns.table import Table, sampled_rows
from mpigraph.core.csr import Array
from mpigraph.errors import Guess, InputError, tell_caller, warn_caller
from mpigraph.interchange.frame import Frame, cell_text
from mpigraph.interchange.labels import as_column, as_labels, missing_labels, spelled_alike
from mpigraph.interchange.matrices import matrix_entries

_CORNER = 64  # rows and columns that tell a matrix
_AS_NUMBERS = {"True": "1", "False": "0"}


class Listed(NamedTuple):
    tails: Array
    heads: Array
    weights: Any = None
    vertices: Any = ()  # further ones, which may have no edge
    is_two_way: Array | None = None  # by row
    reading: Reading | None = None
    directed: bool | None = None  # as the frame states
    is_lone: Array | None = None  # by row: it has one end, which stands for the other too
    costs: Array | None = None  # by row: there and back


def listed_in_frame(given: Any, weights: Any, columns: Any, directed: bool | None) -> Listed:
    """`directed` is None if the caller has not said."""
    frame = Frame(given)
    if columns is None and weights is None and (matrix := _as_matrix(frame, directed is not False)):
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
    found = find_ends(table) if columns is None else asked_ends(table, columns)
    ends, note = found.columns, found.note
    if columns is not None and all(
        isinstance(it, int) and it in names and 0 < it <= len(names) for it in columns
    ):
        note = Guess(f"columns={tuple(columns)} are the frame's own names for them, not numbers from 1")
    notes = [note] if note else []
    weight = None
    if isinstance(weights, str):
        if weights not in names:
            raise InputError(f"the data frame has no column {weights!r}")
        weight = names.index(weights)
    elif weights is None:
        weight = _weight_column(frame, table, ends)
        notes += passed_over(table, [*ends, *([] if weight is None else [weight])], weight is not None)
    reading = Reading(table, ends, columns is not None, weight, found.is_named)
    tails, heads, is_lone = _with_both_ends(frame.column(ends[0]), frame.column(ends[1]))
    notes += [lone_note(int(is_lone.sum()))] if is_lone.any() else []
    given_weights = weights if weight is None else frame.column(weight)
    listed = Listed(*spelled_alike(tails, heads), given_weights, reading=reading, is_lone=is_lone)
    if costs := cost_columns(table, weight):
        both = np.column_stack([_costs(frame, table, place) for place in costs])
        listed = listed._replace(
            costs=both, directed=True, weights=both.ravel() if weight == costs[0] else given_weights
        )
        notes.append(way_back_note(table, costs))
    elif directed is not False:
        listed = _with_stated_direction(listed, frame, reading, directed, notes)
    for line in notes:
        tell_caller(line, "the data frame: ")
    return listed


def _with_both_ends(tails: Array, heads: Array) -> tuple[Array, Array, Array]:
    """A row that lacks one end gets the other twice, and is marked."""
    lacks_tail, lacks_head = missing_labels(tails), missing_labels(heads)
    if not (is_lone := lacks_tail != lacks_head).any():
        return tails, heads, is_lone
    if tails.dtype != heads.dtype:  # as pandas makes floats of whole numbers that have a gap
        tails, heads = _as_objects(tails, lacks_tail), _as_objects(heads, lacks_head)
    return np.where(lacks_tail, heads, tails), np.where(lacks_head, tails, heads), is_lone


def _as_objects(column: Array, is_missing: Array) -> Array:
    objects = np.full(len(column), None)
    objects[~is_missing] = as_labels(column[~is_missing])
    return objects


def _costs(frame: Frame, table: Table, place: int) -> Array:
    column = frame.column(place)
    if column.dtype.kind not in "iuf" or np.isnan(column).any():
        raise InputError(lack_of_cost(table, place))
    return column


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
        return plain(name) == "weight" or bool((frame.column(place).astype(np.float64) > -np.inf).all())
    except (TypeError, ValueError):
        return False


def _with_stated_direction(
    listed: Listed, frame: Frame, reading: Reading, asked: bool | None, notes: list[str]
) -> Listed:
    column = direction_column(reading.table, (*reading.ends, reading.weight))
    if column is None:
        return listed
    is_two_way = column.two_way(frame.cells(column.place, np.arange(frame.length)))
    if column.is_gephis and is_two_way.all():
        return listed._replace(directed=bool(asked))
    if not is_two_way.any():
        return listed._replace(directed=True)
    notes.append(mixed_note(is_two_way))
    return listed._replace(directed=True, is_two_way=is_two_way)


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
