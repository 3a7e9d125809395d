"""Dense adjacency matrices: the cell in row i and column j is an edge from i to j."""

from typing import Any

import numpy as np

from mpigraph.columns.square import find_square
from mpigraph.core.csr import Array
from mpigraph.errors import InputError, warn_caller
from mpigraph.interchange.labels import Edges, row_labels


def edges_from_dense(matrix: Any, labels: Any, directed: bool) -> Edges:
    if hasattr(matrix, "tocsr") or hasattr(matrix, "columns"):
        way = "Graph.from_scipy" if hasattr(matrix, "tocsr") else "Graph.from_edges, which keeps its names"
        raise InputError(f"matrix must be a dense array; for a {type(matrix).__name__}, use {way}")
    try:
        cells = np.asarray(matrix.filled(0) if hasattr(matrix, "mask") else matrix)
    except ValueError:
        raise InputError("the rows of the matrix differ in length") from None
    if cells.ndim != 2 or cells.shape[0] != cells.shape[1]:
        advice = "; Graph.from_edges takes a row for each edge" * (cells.shape[1:] in ((2,), (3,)))
        raise InputError(f"the matrix has shape {cells.shape}; only a square one is a graph{advice}")
    if cells.dtype.kind == "f" and np.isnan(cells).sum() > np.isnan(cells.diagonal()).sum():
        warn_caller("NaN in a matrix is read as no edge; numpy.nan_to_num says so without a warning")
    return Edges(row_labels(labels, len(cells)), *matrix_entries(cells, once=not directed))


def matrix_entries(cells: Array, once: bool) -> tuple[Array, Array, Array | None]:
    """Rows, columns and weights. Zero, infinity and NaN are no edge, and truth values are no weights.

    With `once`, a symmetric matrix gives each pair of opposite cells as one entry.
    """
    try:
        if cells.dtype.kind not in "biufO":
            raise TypeError
        is_edge = cells != 0
        if cells.dtype.kind in "fO":
            is_edge &= np.isfinite(cells.astype(np.float64, copy=False))
    except (TypeError, ValueError, OverflowError):
        raise InputError("the cells of an adjacency matrix must be real numbers") from None
    if once and np.array_equal(is_edge, is_edge.T) and np.array_equal(cells[is_edge], cells.T[is_edge]):
        is_edge = np.triu(is_edge)
    down, across = np.nonzero(is_edge)
    return down, across, None if cells.dtype == bool else cells[is_edge]


def check_three_rows(cells: Array) -> None:
    """A 3×3 array can be three weighted edges as well as a matrix."""
    if cells.dtype.kind not in "biuf":
        return
    cells = cells.astype(np.float64)
    square = find_square([list(map(str, row)) for row in cells.tolist()], 3, 3)
    if square is None and not (cells[:, :2] % 1 > 0).any():
        return
    advice = "use Graph.from_numpy for a matrix, or pass edges as a list of triples"
    is_hollow_and_symmetric = not cells.diagonal().any() and np.array_equal(cells, cells.T)
    if square and (square.is_clear or is_hollow_and_symmetric or np.isin(cells, (0, 1)).all()):
        raise InputError(f"this 3×3 array looks like an adjacency matrix; {advice}")
    warn_caller(f"this 3×3 array is read as three weighted edges; {advice}")
