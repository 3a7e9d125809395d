"""Graphs of NetworkX."""

from collections.abc import Hashable
from numbers import Real
from typing import Any

import numpy as np

from mpigraph.errors import InputError, warn_caller
from mpigraph.interchange.labels import Edges, as_column, ordered


def edges_from_networkx(network: Any, weight: Any) -> Edges:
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
    missing = sum(value is None for value in values)
    if weight is not None and missing:
        _warn_of_missing(network, weight, missing, len(values))
    if missing == len(values):
        return Edges(labels, *ends)
    return Edges(labels, *ends, as_column([1 if value is None else value for value in values], "weights"))


def _warn_of_missing(network: Any, weight: Any, missing: int, edges: int) -> None:
    numeric = {
        key for *_, data in network.edges(data=True) for key, it in data.items() if isinstance(it, Real)
    }
    if missing < edges:
        warn_caller(f"{missing:,} of {edges:,} edges have no attribute {weight!r}, and weigh 1")
    elif weight != "weight" or numeric:
        choices = ", ".join([*sorted(map(repr, numeric))[:8], "None"])
        warn_caller(
            f"no edge has the attribute {weight!r}, so the graph has no weights; weight= may be {choices}"
        )
