"""Trips as a user gives them: a matrix, a mapping from pairs, or a data frame."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from mpigraph.columns.names import amount_column, end_pair
from mpigraph.core.assemble import assemble
from mpigraph.core.csr import Array, Csr
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.errors import InputError
from mpigraph.interchange.frame import Frame, is_frame

_KINDS = "a matrix in label order, a mapping from pairs, or a frame of origin, destination and amount"


def trips_given(given: Any, graph: GraphArrays) -> Csr:
    if hasattr(given, "tocoo"):
        _check_shape(given.shape, graph)
        entries = given.tocoo()
        return trip_table(graph, entries.row, entries.col, entries.data)
    if isinstance(given, Mapping):
        return trip_table(graph, *graph.ends_of(given), list(given.values()))
    if is_frame(given):
        return _from_frame(Frame(given), graph)
    matrix = _amounts(given)
    _check_shape(matrix.shape, graph)
    everyone = np.arange(graph.num_vertices)
    return _from_matrix(matrix, everyone, everyone, graph)


def trip_table(graph: GraphArrays, origins: Array, destinations: Array, given: Any) -> Csr:
    """By origin. Repeats add up, and a trip that stays where it is uses no edge, so it is left out."""
    amounts = _amounts(given)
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
    try:
        return np.asarray(given, np.float64)
    except (TypeError, ValueError):
        raise InputError(f"trips must be {_KINDS}, with numbers as the amounts") from None


def _check_shape(shape: tuple[int, ...], graph: GraphArrays) -> None:
    if shape != (n := graph.num_vertices, n):
        raise InputError(f"trips must be {_KINDS}; a matrix needs the shape {n, n}, not {shape}")


def _from_matrix(matrix: Array, origins: Array, destinations: Array, graph: GraphArrays) -> Csr:
    cells = np.flatnonzero(matrix != 0)
    rows, columns = np.divmod(cells, max(matrix.shape[1], 1))
    return trip_table(graph, origins[rows], destinations[columns], matrix.reshape(-1)[cells])


def _from_frame(frame: Frame, graph: GraphArrays) -> Csr:
    if _has_origins_as_index(frame):
        matrix = np.column_stack([_amounts(frame.column(place)) for place in range(frame.width)])
        origins, destinations = graph.indices(frame.column(frame.width)), graph.indices(frame.names)
        return _from_matrix(matrix, origins, destinations, graph)
    words = list(map(str, frame.names + ([] if frame.level_names == [""] else frame.level_names)))
    pair = end_pair(words)
    if pair is None and len(frame.level_names) == 2:
        pair = frame.width, frame.width + 1
    elif pair is None and frame.width in (2, 3):
        pair, words = (0, 1), words[: frame.width]
    others = [place for place in range(len(words)) if pair and place not in pair]
    amount = amount_column(words, others)
    if pair is None or (others and amount is None):
        raise InputError("name the columns of trips `origin`, `destination` and `amount`")
    amounts = np.ones(frame.length) if amount is None else frame.column(amount)
    return trip_table(
        graph, graph.indices(frame.column(pair[0])), graph.indices(frame.column(pair[1])), amounts
    )


def _has_origins_as_index(frame: Frame) -> bool:
    """As a table of origins by destinations has. Columns 0, 1 and 2 may as well be a list without names."""
    if len(frame.level_names) != 1 or not frame.width:
        return False
    if any(frame.column(place).dtype.kind not in "iuf" for place in range(frame.width)):
        return False
    is_square = frame.length == frame.width and set(frame.column(frame.width).tolist()) == set(frame.names)
    if is_square and frame.names == [0, 1, 2]:
        raise InputError("these trips may be a matrix or a list; name the columns, or pass a NumPy matrix")
    return is_square or (frame.level_names != [""] and not any(isinstance(it, str) for it in frame.names))
