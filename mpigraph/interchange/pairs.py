"""Edges as pairs, as the rows of an array, or as two columns."""

from typing import Any

import numpy as np

from mpigraph.columns.direction import with_reverses, with_ways_back
from mpigraph.columns.ends import asked_ends
from mpigraph.columns.table import Table
from mpigraph.core.arguments import check_columns
from mpigraph.core.csr import Array
from mpigraph.core.rows import closing
from mpigraph.errors import InputError
from mpigraph.interchange.frame import is_frame
from mpigraph.interchange.frame_edges import Listed, listed_in_frame
from mpigraph.interchange.labels import Edges, as_column, numbered, spelled_alike, unmasked
from mpigraph.interchange.matrices import check_three_rows


def edges_from_pairs(edges: Any, weights: Any, vertices: Any, columns: Any, directed: bool | None) -> Edges:
    named = as_column(vertices, "vertices")
    if columns is not None:
        check_columns(columns)
    if is_frame(edges):
        listed = listed_in_frame(edges, weights, columns, directed)
        if len(listed.vertices):
            named = as_column([*listed.vertices.tolist(), *named.tolist()], "vertices")
    elif columns is not None:
        listed = Listed(*_picked(edges, columns), weights)
    else:
        listed = Listed(*_columns(edges))
        if listed.weights is not None and weights is not None:
            raise InputError("the edges have a third item, and weights are given too")
        listed = listed if weights is None else listed._replace(weights=weights)
    tails, heads = listed.tails, listed.heads
    given = None if listed.weights is None else as_column(listed.weights, "weights")
    is_by_arc = listed.costs is not None and given is not None and len(given) == listed.costs.size
    if len(tails) != len(heads) or (given is not None and len(given) != len(tails) and not is_by_arc):
        lengths = [len(part) for part in (tails, heads, given) if part is not None]
        raise InputError(f"the edges' ends and weights differ in number: {', '.join(map(str, lengths))}")
    labels, places = numbered(named, tails, heads)
    found = Edges(labels, places[len(named) :: 2], places[len(named) + 1 :: 2], given, listed.reading)
    found = found._replace(directed=listed.directed)
    if listed.is_lone is not None:
        found = found._replace(entries=closing(None, listed.is_lone))
    if listed.costs is not None:
        return with_ways_back(found, listed.costs < 0, given if is_by_arc else None)
    return found if listed.is_two_way is None else with_reverses(found, listed.is_two_way)


def _picked(edges: Any, columns: Any) -> tuple[Array, Array]:
    """Two columns of an array or of a list of rows."""
    is_array = isinstance(edges, np.ndarray) and edges.ndim == 2
    try:
        rows = unmasked(edges, "edges") if is_array else [tuple(row) for row in edges]
    except TypeError:
        raise InputError("columns= needs a data frame, an array or a list of rows") from None
    width = min(map(len, rows[:1] if is_array else rows), default=0)
    tails, heads = (
        as_column(np.asarray(rows)[:, end] if is_array else [row[end] for row in rows], "edges")
        for end in asked_ends(Table(None, [[""] * width]), columns).columns
    )
    return tails, heads


def _columns(edges: Any) -> tuple[Array, Array, Array | None]:
    if isinstance(edges, tuple) and len(edges) == 2 and all(hasattr(part, "dtype") for part in edges):
        return *spelled_alike(as_column(edges[0], "sources"), as_column(edges[1], "targets")), None
    if isinstance(edges, tuple) and len(edges) == 2 and not all(isinstance(part, tuple) for part in edges):
        raise InputError("these may be two edges or two columns; pass a list of edges, or two NumPy arrays")
    if isinstance(edges, dict):
        raise InputError("a dict's values would be lost; pass list(edges), and any weights as a list")
    if isinstance(edges, np.ndarray) and edges.size and not (edges.ndim == 1 and edges.dtype.kind in "OV"):
        if edges.ndim != 2 or edges.shape[1] not in (2, 3):
            raise InputError(
                f"an array of edges needs the shape (m, 2) or (m, 3), not {edges.shape}; "
                "columns= picks two of a wider one, and Graph.from_numpy takes a matrix"
            )
        table = np.asarray(unmasked(edges, "edges"))
        if table.shape == (3, 3):
            check_three_rows(table)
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
