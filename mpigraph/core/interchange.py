"""From other libraries' objects to checked arrays of our own. No input is changed or shared."""

from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from mpigraph.core.csr import MAX_VERTICES, Array
from mpigraph.core.memory import size_objection
from mpigraph.errors import InputError


class Edges(NamedTuple):
    labels: Array
    tails: Array
    heads: Array
    weights: Any = None  # as the user gave them


def from_pairs(edges: Any, weights: Any, vertices: Any) -> Edges:
    if hasattr(edges, "columns") and hasattr(edges, "__getitem__"):
        tails, heads, given = _frame_columns(edges, weights)
    else:
        tails, heads, given = _columns(edges)
        if given is not None and weights is not None:
            raise InputError("the edges have a third item, and weights are given too")
        given = weights if given is None else given
    named = _column(vertices, "vertices")
    given = None if given is None else _column(given, "weights")
    if len(tails) != len(heads) or (given is not None and len(given) != len(tails)):
        lengths = [len(part) for part in (tails, heads, given) if part is not None]
        raise InputError(f"the edges' ends and weights differ in number: {', '.join(map(str, lengths))}")
    labels, places = _numbered(named, tails, heads)
    return Edges(labels, places[len(named) :: 2], places[len(named) + 1 :: 2], given)


def from_matrix(matrix: Any, labels: Any) -> Edges:
    from scipy import sparse

    if not sparse.issparse(matrix):
        raise InputError(f"matrix must be a SciPy sparse array, not {type(matrix).__name__}")
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"the matrix has shape {matrix.shape}; only a square one is a graph")
    size = matrix.shape[0]
    if objection := size_objection(size, 0):
        raise InputError(objection)
    try:
        tails, heads, values = _entries(matrix)
    except (ValueError, TypeError, IndexError) as error:
        raise InputError(f"the matrix is malformed: {error}") from None
    if labels is None:
        return Edges(np.arange(size, dtype=np.int64), tails, heads, values)
    names = _as_labels(_column(labels, "labels"))
    if len(names) != size or len(_first_seen(names.tolist())) != size:
        raise InputError(f"labels must be {size} different ones, one for each row")
    return Edges(names.copy(), tails, heads, values)


def from_network(network: Any, weight: Any) -> Edges:
    if not all(hasattr(network, name) for name in ("is_directed", "edges", "nodes")):
        raise InputError(f"expected a NetworkX graph, not {type(network).__name__}")
    if callable(weight):
        raise InputError("weight must be the name of an edge attribute, or None")
    nodes = list(network)
    labels, numbers = _ordered(nodes)
    places = dict(zip(nodes, numbers.tolist(), strict=True))
    tails: list[int] = []
    heads: list[int] = []
    values: list[Any] = []
    for tail, head, attributes in network.edges(data=True):
        tails.append(places[tail])
        heads.append(places[head])
        values.append(None if weight is None else attributes.get(weight))
    ends = np.array(tails, np.int32), np.array(heads, np.int32)
    if all(value is None for value in values):
        return Edges(labels, *ends)
    return Edges(labels, *ends, _column([1 if value is None else value for value in values], "weights"))


def _frame_columns(frame: Any, weights: Any) -> tuple[Array, Array, Any]:
    """`source` and `target` by name, or else the first two; `weight` by name."""
    names = list(frame.columns)
    by_word = {str(name).lower(): name for name in names}
    named = "source" in by_word and "target" in by_word
    ends = [by_word["source"], by_word["target"]] if named else names[:2]
    if len(ends) < 2:
        raise InputError("a data frame of edges needs two columns")
    if isinstance(weights, str):
        if weights not in names:
            raise InputError(f"the data frame has no column {weights!r}")
        weights = frame[weights]
    elif weights is None and "weight" in by_word:
        weights = frame[by_word["weight"]]
    return _column(frame[ends[0]], "sources"), _column(frame[ends[1]], "targets"), weights


def _columns(edges: Any) -> tuple[Array, Array, Array | None]:
    if isinstance(edges, tuple) and len(edges) == 2 and all(hasattr(part, "dtype") for part in edges):
        return _column(edges[0], "sources"), _column(edges[1], "targets"), None
    if isinstance(edges, tuple) and len(edges) == 2 and not all(isinstance(part, tuple) for part in edges):
        raise InputError("these may be two edges or two columns; pass a list of edges, or two NumPy arrays")
    if isinstance(edges, dict):
        raise InputError("a dict's values would be lost; pass list(edges), and any weights as a list")
    if isinstance(edges, np.ndarray) and edges.size and not (edges.ndim == 1 and edges.dtype.kind in "OV"):
        if edges.ndim != 2 or edges.shape[1] not in (2, 3):
            raise InputError(f"an array of edges needs the shape (m, 2) or (m, 3), not {edges.shape}")
        table = np.asarray(_unmasked(edges, "edges"))
        return table[:, 0], table[:, 1], table[:, 2] if table.shape[1] == 3 else None
    try:
        rows = [() if isinstance(row, str | bytes) else tuple(row) for row in edges]
    except TypeError:
        rows = [()]
    widths = set(map(len, rows))
    if widths - {2} and widths - {3}:
        raise InputError("edges must all be pairs (u, v), or all triples (u, v, weight)")
    tails, heads, *rest = (
        _column([row[end] for row in rows], "edges") for end in range(max(widths, default=2))
    )
    return tails, heads, rest[0] if rest else None


def _column(items: Any, name: str) -> Array:
    """A flat array. Python's objects stay as they are: NumPy would turn mixed ones into text or floats."""
    if hasattr(items, "__array__") and hasattr(items, "dtype"):
        column = np.asarray(_unmasked(items, name))
        if column.ndim != 1:
            raise InputError(f"{name} must have one dimension, not the shape {column.shape}")
        return column
    if isinstance(items, str | bytes | dict if name == "weights" else str | bytes) or not np.iterable(items):
        raise InputError(f"{name} must be a sequence, not {type(items).__name__}")
    column = np.fromiter(items, object)
    kinds = set(map(type, column))
    if kinds == {float} or (kinds == {int} and -(2**63) <= column.min() <= column.max() < 2**63):
        return column.astype(kinds.pop())
    return column


def _unmasked(items: Any, name: str) -> Any:
    if isinstance(items, np.ndarray) and np.any(getattr(items, "mask", False)):
        raise InputError(f"{name} must have no masked items")
    return items


def _as_labels(column: Array) -> Array:
    """int64 if all are whole numbers that fit, else objects."""
    kind = column.dtype.kind
    if kind == "f" and (np.abs(column) < 2.0**63).all() and (column == np.rint(column)).all():
        return column.astype(np.int64)
    if kind == "i" or not len(column) or (kind == "u" and column.max() < 2**63):
        return column.astype(np.int64, copy=False)
    return np.fromiter(column, object) if kind in "Mm" else column.astype(object, copy=False)


def _numbered(named: Array, tails: Array, heads: Array) -> tuple[Array, Array]:
    """The labels, and the places of the named vertices and then of each edge's two ends."""
    named, tails, heads = map(_as_labels, (named, tails, heads))
    every = np.empty(len(named) + 2 * len(tails), np.result_type(named, tails, heads))
    every[: len(named)], every[len(named) :: 2], every[len(named) + 1 :: 2] = named, tails, heads
    if every.dtype == object:
        items = every.tolist()
        seen = _first_seen(items)
        labels, numbers = _ordered(list(seen))
        return labels, numbers[np.fromiter(map(seen.__getitem__, items), np.int64, len(items))]
    places: Array
    if len(every) and int(every.max()) - (least := int(every.min())) < 4 * len(every):
        every -= least
        present = np.zeros(every.max() + 1, bool)
        present[every] = True
        labels, places = np.flatnonzero(present) + least, (np.cumsum(present, dtype=np.int32) - 1)[every]
    else:
        labels, places = np.unique(every, return_inverse=True)
    if len(labels) > MAX_VERTICES:
        raise InputError(f"more than the limit of {MAX_VERTICES:,} vertices")
    return labels, places


def _first_seen(items: list[Any]) -> dict[Any, int]:
    try:
        distinct = dict.fromkeys(items)
    except TypeError as error:
        raise InputError(f"a label must be hashable: {error}") from None
    for label in distinct:
        if label is None or (label == label) is False or type(label).__name__ in ("NAType", "NaTType"):
            raise InputError(f"a label is missing: {label}")
    return {label: place for place, label in enumerate(distinct)}


def _ordered(nodes: list[Any]) -> tuple[Array, Array]:
    """Labels, sorted if all are integers or all text, and each node's place among them."""
    kinds = set(map(type, nodes))
    whole = all(issubclass(kind, Integral) and kind is not bool for kind in kinds)
    labels = np.fromiter(nodes, object, len(nodes))
    if not whole and not all(issubclass(kind, str) for kind in kinds):
        return labels, np.arange(len(nodes), dtype=np.int32)
    if whole and (not nodes or -(2**63) <= min(nodes) <= max(nodes) < 2**63):
        labels = labels.astype(np.int64)
    order = np.argsort(labels, kind="stable")
    places = np.empty(len(nodes), np.int32)
    places[order] = np.arange(len(nodes))
    return labels[order], places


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
