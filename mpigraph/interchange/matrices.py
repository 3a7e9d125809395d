"""The edges of a dense or a sparse matrix."""

from typing import Any

import numpy as np

from mpigraph.columns.matrices import find_square
from mpigraph.core.csr import Array
from mpigraph.core.host.resources import size_objection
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


def edges_from_matrix(matrix: Any, labels: Any) -> Edges:
    from scipy import sparse

    if not sparse.issparse(matrix):
        advice = "; Graph.from_numpy takes a dense one" * isinstance(matrix, np.ndarray | list)
        raise InputError(f"matrix must be a SciPy sparse array, not {type(matrix).__name__}{advice}")
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"the matrix has shape {matrix.shape}; only a square one is a graph")
    size = matrix.shape[0]
    if objection := size_objection(size, 0):
        raise InputError(objection)
    try:
        tails, heads, values = _entries(matrix)
    except (ValueError, TypeError, IndexError) as error:
        raise InputError(f"the matrix is malformed: {error}") from None
    return Edges(row_labels(labels, size), tails, heads, values)


def stored_zeros_warning(edges: Any, cure: str) -> str | None:
    """For the entries of a sparse matrix. Thresholding one by assignment leaves such zeros behind."""
    is_loop = edges.tails == edges.heads
    if edges.weights is None or not (zeros := np.count_nonzero((edges.weights == 0) & ~is_loop)):
        return None
    return f"the matrix stores zeros ({zeros:,}), and each is read as an edge; {cure}"


def is_symmetric_matrix(edges: Edges) -> bool:
    from scipy import sparse

    matrix = sparse.csr_array((edges.weights, (edges.tails, edges.heads)), (len(edges.labels),) * 2)
    return not (matrix != matrix.T).nnz


def _entries(matrix: Any) -> tuple[Array, Array, Array]:
    """Rows, columns and values. SciPy's own conversions trust the indices, so ours come first."""
    size = matrix.shape[0]
    if matrix.format in ("csr", "csc", "bsr"):
        starts, minor = np.asarray(matrix.indptr), np.asarray(matrix.indices)
        high, wide = matrix.blocksize if matrix.format == "bsr" else (1, 1)
        if starts.shape != (size // high + 1,) or starts.dtype.kind not in "iu" or starts[0] != 0:
            raise ValueError("indptr has the wrong length or start")
        if (starts[:-1] > starts[1:]).any() or starts[-1] > min(len(minor), len(matrix.data)):
            raise ValueError("indptr falls, or passes the end of indices or data")
        major = np.repeat(np.arange(size // high), (starts[1:] - starts[:-1]).astype(np.int64))
        minor, values = minor[: len(major)], np.asarray(matrix.data)[: len(major)]
        if matrix.format == "bsr":  # the zeros that fill a block are no entries
            block, down, across = np.nonzero(values)
            major, minor = major[block] * high + down, minor[block].astype(np.int64) * wide + across
            values = values[block, down, across]
        ends = (minor, major) if matrix.format == "csc" else (major, minor)
    elif matrix.format == "lil":
        lengths = list(map(len, matrix.rows))
        if lengths != list(map(len, matrix.data)):
            raise ValueError("rows and data differ in length")
        columns = np.array([column for row in matrix.rows for column in row], np.int64)
        ends = np.repeat(np.arange(size), lengths), columns
        values = np.array([value for row in matrix.data for value in row], matrix.dtype)
    else:
        if matrix.format == "dia":
            matrix = type(matrix)((matrix.data, matrix.offsets), shape=matrix.shape, copy=True)
        listed = matrix if matrix.format == "coo" else matrix.tocoo()
        ends, values = (np.asarray(listed.row), np.asarray(listed.col)), np.asarray(listed.data)
    for end in ends:
        if end.dtype.kind not in "iu" or end.ndim != 1 or end.shape != values.shape:
            raise ValueError("its indices are not integers, one for each value")
        if len(end) and not 0 <= end.min() <= end.max() < size:
            raise ValueError("an index is out of range")
    return ends[0].astype(np.int32), ends[1].astype(np.int32), values
