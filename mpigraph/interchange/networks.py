"""Graphs of NetworkX."""

from typing import Any

import numpy as np

from mpigraph.errors import InputError
from mpigraph.interchange.labels import Edges, as_column, ordered


def edges_from_networkx(network: Any, weight: Any) -> Edges:
    if not all(hasattr(network, name) for name in ("is_directed", "edges", "nodes")):
        raise InputError(f"expected a NetworkX graph, not {type(network).__name__}")
    if callable(weight):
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
    if all(value is None for value in values):
        return Edges(labels, *ends)
    return Edges(labels, *ends, as_column([1 if value is None else value for value in values], "weights"))
