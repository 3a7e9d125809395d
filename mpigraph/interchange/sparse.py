"""SciPy's sparse arrays."""

from typing import Any

import numpy as np

from mpigraph.core.csr import Array
from mpigraph.core.host.memory import size_objection
from mpigraph.errors import InputError
from mpigraph.interchange.labels import Edges, row_labels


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
    if edges.weights is None or not (
        zeros := np.count_nonzero((edges.weights == 0) & (edges.tails != edges.heads))
    ):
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
