"""Graphs of NetworkX and igraph."""

from collections.abc import Hashable, Iterable
from numbers import Real
from typing import Any

import numpy as np

from mpigraph.core.csr import Array, offsets_of
from mpigraph.core.graph_arrays import NO_EXTRAS, Extras
from mpigraph.core.rows import Entries, Polylines
from mpigraph.errors import InputError, warn_caller
from mpigraph.interchange.labels import Edges, as_column, is_missing_label, ordered


def edges_from_networkx(network: Any, weight: Any) -> tuple[Edges, Extras]:
    if not all(hasattr(network, name) for name in ("is_directed", "edges", "nodes")):
        raise InputError(f"expected a NetworkX graph, not {type(network).__name__}")
    if callable(weight) or not isinstance(weight, Hashable):
        raise InputError("weight must be the name of an edge attribute, or None")
    nodes = list(network)
    labels, numbers = ordered(nodes)
    places = dict(zip(nodes, numbers.tolist(), strict=True))
    tails: list[int] = []
    heads: list[int] = []
    values: list[Any] = []
    for tail, head, attributes in network.edges(data=True):
        tails.append(places[tail])
        heads.append(places[head])
        values.append(None if weight is None else attributes.get(weight))
    ends = np.array(tails, np.int32), np.array(heads, np.int32)
    numeric = (
        key for *_, data in network.edges(data=True) for key, it in data.items() if isinstance(it, Real)
    )
    edges = Edges(labels, *ends, _weights(values, weight, numeric))
    positions = [(it.get("x"), it.get("y")) for _, it in network.nodes(data=True)]
    if (coordinates := coordinates_given(positions, numbers)) is None:
        return edges, NO_EXTRAS
    crs = network.graph.get("crs")
    line, polylines = _courses(network, coordinates, *ends)
    entries = Entries.one_each(len(line))._replace(line=line)
    return edges._replace(entries=entries), Extras(
        coordinates=coordinates, crs=None if crs is None else str(crs), polylines=polylines
    )


def coordinates_given(pairs: Any, places: Array) -> Array | None:
    """From an x and a y for each of these vertices, if they all are numbers."""
    try:
        given = np.array(pairs, np.float64)
    except (TypeError, ValueError):
        return None
    return given[np.argsort(places)] if given.ndim == 2 and np.isfinite(given).all() else None


def _courses(network: Any, coordinates: Array, tails: Array, heads: Array) -> tuple[Array, Polylines]:
    """OSMnx gives only an edge that bends a `geometry`, which in an undirected graph may run either way."""
    straight = coordinates[np.column_stack([tails, heads])]
    shapes = [shape for *_, shape in network.edges(data="geometry")]
    courses = [
        np.asarray(shape.coords)[:, :2]
        if getattr(shape, "geom_type", None) == "LineString" and not shape.is_empty
        else ends
        for shape, ends in zip(shapes, straight, strict=True)
    ]
    starts = offsets_of(np.array(list(map(len, courses)), np.int64))
    points = np.concatenate([np.empty((0, 2)), *courses])
    polylines = Polylines(starts, points)
    return polylines.oriented(np.arange(len(tails)), straight), polylines


def edges_from_igraph(network: Any, weight: Any) -> Edges:
    if not all(hasattr(network, name) for name in ("is_directed", "get_edgelist", "vs")):
        raise InputError(f"expected an igraph graph, not {type(network).__name__}")
    if not isinstance(weight, str | None):
        raise InputError("weight must be the name of an edge attribute, or None")
    labels = np.arange(network.vcount(), dtype=np.int64)
    if "name" in network.vs.attributes():
        in_order, places = ordered(names := as_column(network.vs["name"], "names").tolist())
        if None in names or len(set(names)) < len(names):
            raise InputError("each vertex needs a `name` of its own; delete that attribute to go by indices")
        labels = in_order[places]
    tails, heads = np.array(network.get_edgelist(), np.int32).reshape(-1, 2).T
    known = network.es.attributes()
    values = network.es[weight] if weight in known else [None] * len(tails)
    values = [None if is_missing_label(value) else value for value in values]  # igraph's readers give NaN
    numeric = (key for key in known if any(isinstance(it, Real) for it in network.es[key]))
    return Edges(labels, tails, heads, _weights(values, weight, numeric))


def _weights(values: list[Any], weight: Any, numeric: Iterable[Any]) -> Array | None:
    """A value is None where the edge lacks the attribute. `numeric` names others that could be meant."""
    missing = sum(value is None for value in values)
    if missing < len(values):
        if missing:
            warn_caller(f"{missing:,} of {len(values):,} edges have no attribute {weight!r}, and weigh 1")
        return as_column([1 if value is None else value for value in values], "weights")
    if values and weight is not None and ((others := set(map(repr, numeric))) or weight != "weight"):
        choices = ", ".join([*sorted(others)[:8], "None"])
        warn_caller(
            f"no edge has the attribute {weight!r}, so the graph has no weights; weight= may be {choices}"
        )
    return None
