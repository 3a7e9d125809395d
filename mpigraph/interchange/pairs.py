"""Edges as pairs, as the rows of an array or a data frame, or as two columns."""

from typing import Any

import numpy as np

from mpigraph.core.csr import Array
from mpigraph.errors import InputError
from mpigraph.interchange.labels import Edges, as_column, numbered, unmasked


def edges_from_pairs(edges: Any, weights: Any, vertices: Any) -> Edges:
    if hasattr(edges, "columns") and hasattr(edges, "__getitem__"):
        tails, heads, given = _frame_columns(edges, weights)
    else:
        tails, heads, given = _columns(edges)
        if given is not None and weights is not None:
            raise InputError("the edges have a third item, and weights are given too")
        given = weights if given is None else given
    named = as_column(vertices, "vertices")
    given = None if given is None else as_column(given, "weights")
    if len(tails) != len(heads) or (given is not None and len(given) != len(tails)):
        lengths = [len(part) for part in (tails, heads, given) if part is not None]
        raise InputError(f"the edges' ends and weights differ in number: {', '.join(map(str, lengths))}")
    labels, places = numbered(named, tails, heads)
    return Edges(labels, places[len(named) :: 2], places[len(named) + 1 :: 2], given)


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
    return as_column(frame[ends[0]], "sources"), as_column(frame[ends[1]], "targets"), weights


def _columns(edges: Any) -> tuple[Array, Array, Array | None]:
    if isinstance(edges, tuple) and len(edges) == 2 and all(hasattr(part, "dtype") for part in edges):
        return as_column(edges[0], "sources"), as_column(edges[1], "targets"), None
    if isinstance(edges, tuple) and len(edges) == 2 and not all(isinstance(part, tuple) for part in edges):
        raise InputError("these may be two edges or two columns; pass a list of edges, or two NumPy arrays")
    if isinstance(edges, dict):
        raise InputError("a dict's values would be lost; pass list(edges), and any weights as a list")
    if isinstance(edges, np.ndarray) and edges.size and not (edges.ndim == 1 and edges.dtype.kind in "OV"):
        if edges.ndim != 2 or edges.shape[1] not in (2, 3):
            raise InputError(f"an array of edges needs the shape (m, 2) or (m, 3), not {edges.shape}")
        table = np.asarray(unmasked(edges, "edges"))
        return table[:, 0], table[:, 1], table[:, 2] if table.shape[1] == 3 else None
    try:
        rows = [() if isinstance(row, str | bytes) else tuple(row) for row in edges]
    except TypeError:
        rows = [()]
    widths = set(map(len, rows))
    if widths - {2} and widths - {3}:
        raise InputError("edges must all be pairs (u, v), or all triples (u, v, weight)")
    tails, heads, *rest = (
        as_column([row[end] for row in rows], "edges") for end in range(max(widths, default=2))
    )
    return tails, heads, rest[0] if rest else None
