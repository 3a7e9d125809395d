"""Trips as a user gives them: a matrix, a mapping from pairs, or a side table that is a list or a matrix."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from mpigraph.columns.matrices import is_word
from mpigraph.columns.names import is_margin
from mpigraph.columns.sides import names_matrix_columns
from mpigraph.core.assemble import assemble
from mpigraph.core.csr import Array, Csr
from mpigraph.core.graph_arrays import GraphArrays, unknown_labels
from mpigraph.errors import Guess, InputError, tell_caller
from mpigraph.interchange.frame import is_frame
from mpigraph.interchange.labels import as_labels
from mpigraph.interchange.matrices import edges_from_matrix
from mpigraph.interchange.side_tables import FrameSide, SideReader, Vertices
from mpigraph.interchange.vertex_weights import numbers_given

Trips = tuple[Array, Array, Array]  # origins, destinations and amounts
_KINDS = "a matrix in label order, a mapping from pairs, a frame of origin, destination and amount, or a path"
_LIST_COLUMNS, _MOST_LIST_COLUMNS = 3, 8
_ROUNDING = 0.01  # the share by which totals may differ from the sums of rounded cells
_LIST_OR_MATRIX = (
    "these trips may be a matrix or a list; name the columns `origin`, `destination` and `amount`, "
    "or write the vertices' labels above a matrix, and `from` in its corner"
)
_NAME_BOTH_SIDES = "write the vertices' labels above its columns and beside its rows"


def trips_given(given: Any, graph: GraphArrays) -> Csr:
    if is_frame(given):
        vertices = Vertices(graph)
        return trips_in(SideReader(FrameSide(given, vertices), vertices, tell_caller))
    if isinstance(given, Mapping):
        return trip_table(graph, *graph.ends_of(given), _amounts(list(given.values())))
    if hasattr(given, "tocoo"):
        _check_shape(given.shape, graph)
        entries = edges_from_matrix(given, None)
        return trip_table(graph, entries.tails, entries.heads, _amounts(entries.weights))
    matrix, everyone = _amounts(given), np.arange(graph.num_vertices)
    _check_shape(matrix.shape, graph)
    return trip_table(graph, *_entries(matrix, everyone, everyone))


def trips_in(reader: SideReader) -> Csr:
    trips = (
        reader.asked is None and (_named_matrix(reader) or _bare_matrix(reader))
    ) or reader.listed_trips()
    if not len(trips[0]):
        reader.tell("it lists no trips, so every score is 0")
    return trip_table(reader.vertices.graph, *trips)


def trip_table(graph: GraphArrays, origins: Array, destinations: Array, amounts: Array) -> Csr:
    """By origin. Repeats add up, and a trip that stays where it is uses no edge, so it is left out."""
    if (is_unfit := ~np.isfinite(amounts) | (amounts < 0)).any():
        row = int(is_unfit.argmax())
        pair = f"from {graph.labels.item(origins[row])!r} to {graph.labels.item(destinations[row])!r}"
        raise InputError(
            f"an amount must be finite and not negative, but the trips {pair} have {amounts[row]:g}"
        )
    if not amounts.all():
        origins, destinations, amounts = (it[amounts > 0] for it in (origins, destinations, amounts))
    return assemble(graph.num_vertices, origins, destinations, amounts, directed=True, duplicates="sum").csr


def _amounts(given: Any) -> Array:
    if (amounts := numbers_given(given, "trips", "an amount")) is None:
        raise InputError(f"trips must be {_KINDS}, with numbers as the amounts")
    return amounts


def _check_shape(shape: tuple[int, ...], graph: GraphArrays) -> None:
    if shape != (n := graph.num_vertices, n):
        raise InputError(f"trips must be {_KINDS}; a matrix needs the shape {n, n}, not {shape}")


def _entries(matrix: Array, origins: Array, destinations: Array) -> Trips:
    down, across = np.nonzero(matrix)
    return origins[down], destinations[across], matrix[down, across]


def _named_matrix(reader: SideReader) -> Trips | None:
    """Names above it, beside it, or both. Where only one side has them, the other is in the same order."""
    side, vertices, table = reader.side, reader.vertices, reader.side.table
    names, cells = table.names, [cell for row in table.rows[:_MOST_LIST_COLUMNS] for cell in row[1:]]
    has_words_beside = any(is_word(row[0]) for row in table.rows)
    if names and names_matrix_columns(names, table.rows, vertices):
        has_row_names = has_words_beside or not vertices(names[0])
    elif not names and has_words_beside and not any(map(is_word, cells)) and side.width == len(side) + 1 > 2:
        if side.width <= _LIST_COLUMNS and all(map(vertices, table.cells(1))):
            return None
        has_row_names = True
    else:
        return None
    found = side.cells([0] * has_row_names, range(has_row_names, side.width))
    left = found.labels[found.which[:, 0]] if has_row_names else np.array(names, object)
    top = np.array(names[has_row_names:], object) if names else left
    if len(left) != len(found.numbers):
        raise side.error(f"the matrix has {len(top):,} columns, but {len(side):,} rows; {_NAME_BOTH_SIDES}")
    is_from_pandas = names is not None and names == ["", "0", "1", "2"]  # which may be a list without names
    if (
        is_from_pandas
        and _starts_with_pairs(reader, found.numbers)
        and (len(left) != len(top) or found.numbers.trace())
    ):
        raise side.error(_LIST_OR_MATRIX)
    reader.warn_of_zones([0] * has_row_names)
    return _labelled_entries(reader, found.numbers, left, top)


def _bare_matrix(reader: SideReader) -> Trips | None:
    """Nothing but numbers: a row and a column for each vertex, in the order of the labels."""
    side, graph, table = reader.side, reader.vertices.graph, reader.side.table
    width, size = side.width, graph.num_vertices
    if table.names or any(is_word(cell) for row in table.rows[:_MOST_LIST_COLUMNS] for cell in row):
        return None
    if width <= _LIST_COLUMNS and not (width == size == len(side) > 1):
        return None
    if width <= _MOST_LIST_COLUMNS and abs(len(side) - width) > 1:
        return None
    matrix = side.cells([], range(width)).numbers
    could_be_a_list = width <= _MOST_LIST_COLUMNS and _starts_with_pairs(reader, matrix)
    if could_be_a_list and width <= _LIST_COLUMNS:
        if width == _LIST_COLUMNS and not matrix.trace():
            raise side.error(_LIST_OR_MATRIX)
        return None
    if _ends_in_totals(matrix, size):
        reader.tell("the totals at its edge are left out")
        matrix = matrix[:size, :size]
    if matrix.shape == (size, size):
        remark = "it is read as a matrix, with its rows and columns in the order of the labels"
        reader.tell(Guess(f"{remark}; {_NAME_BOTH_SIDES}") if could_be_a_list and matrix.trace() else remark)
        return _entries(reader.checked_numbers(matrix, "an amount"), np.arange(size), np.arange(size))
    if named := _with_numbers_as_names(reader, matrix):
        return named
    if could_be_a_list and matrix.trace():
        return None
    shape = f"{len(matrix):,} rows and {width:,} columns, and the graph has {size:,} vertices"
    raise side.error(f"this looks like a matrix, but it has {shape}; {_NAME_BOTH_SIDES}")


def _with_numbers_as_names(reader: SideReader, matrix: Array) -> Trips | None:
    """The first row, the first column or both may be labels that look like any other cell."""
    has_both = len(matrix) == matrix.shape[1] and np.array_equal(matrix[0, 1:], matrix[1:, 0])
    top, left = int(has_both or len(matrix) > matrix.shape[1]), int(has_both or len(matrix) < matrix.shape[1])
    cells, names = matrix[top:, left:], as_labels(matrix[0, left:] if top else matrix[:, 0])
    places = reader.vertices.places(names)
    if cells.shape != (len(names),) * 2 or places.min() < 0 or len(np.unique(places)) < len(places):
        return None
    reader.tell(f"it is read as a matrix with labels in its first {'row' if top else 'column'}")
    return _labelled_entries(reader, cells, names, names)


def _labelled_entries(reader: SideReader, matrix: Array, left: Array, top: Array) -> Trips:
    """Totals are left out. So is a label without any trips, which need not be a vertex."""
    origins, destinations = reader.vertices.places(left), reader.vertices.places(top)
    is_total_row, is_total_column = (
        np.array(
            [place < 0 and is_margin(str(name)) for name, place in zip(names, places, strict=True)], bool
        )
        for names, places in ((left, origins), (top, destinations))
    )
    if is_total_row.any() or is_total_column.any():
        reader.tell("the totals at its edge are left out")
    for names, places, is_total, cells in (
        (left, origins, is_total_row, matrix),
        (top, destinations, is_total_column, matrix.T),
    ):
        if len(places) > 2 and places[-1] < 0 and not is_total.any() and _last_row_adds_up(cells):
            is_total[-1] = True
            doubt = f"{str(names[-1])!r} is no vertex and holds the sums, so it is left out"
            reader.tell(Guess(f"{doubt}; name it `Total` if that is right"))
    matrix = reader.checked_numbers(
        np.where(is_total_row[:, np.newaxis] | is_total_column, 0, matrix), "an amount"
    )
    unknown = [
        *left[(origins < 0) & matrix.any(axis=1)].tolist(),
        *top[(destinations < 0) & matrix.any(axis=0)].tolist(),
    ]
    if unknown:
        raise reader.side.error(unknown_labels([str(label) for label in unknown]))
    return _entries(matrix, origins, destinations)


def _last_row_adds_up(matrix: Array) -> bool:
    cells = np.nan_to_num(matrix[:, :-1])  # the corner is often empty
    return bool(np.abs(cells[:-1].sum(axis=0) - cells[-1]).sum() < _ROUNDING * cells[-1].sum())


def _starts_with_pairs(reader: SideReader, matrix: Array) -> bool:
    return bool(reader.vertices.places(as_labels(matrix[:, :2].ravel())).min() >= 0)


def _ends_in_totals(matrix: Array, size: int) -> bool:
    """Whether a further row, a further column or both hold the sums of the others."""
    if not (size <= min(matrix.shape) and max(matrix.shape) == size + 1):
        return False
    cells = np.nan_to_num(matrix[:size, :size])
    return np.allclose(matrix[size:, :size], cells.sum(axis=0)) and np.allclose(
        matrix[:size, size:].T, cells.sum(axis=1)
    )
