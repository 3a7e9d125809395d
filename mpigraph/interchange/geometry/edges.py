"""The pieces of a network as edges, with their rows' weights and directions."""

from typing import Any

import numpy as np

from mpigraph.columns.direction import with_reverses
from mpigraph.columns.street_tags import AGAINST, ALONG, BOTH_WAYS, CLOSED
from mpigraph.core.csr import Array
from mpigraph.core.rows import Entries, Polylines, closing
from mpigraph.errors import InputError
from mpigraph.interchange.geometry.lines import LineNetwork, twins
from mpigraph.interchange.labels import Edges


def edges_of_network(network: LineNetwork, weights: Array | None, sense: Array | None) -> Edges:
    """`weights` and `sense` are by row. The pieces of a row share its weight by their lengths."""
    lines, lengths = network.lines, network.lines.lengths
    whole = np.bincount(lines.row, lengths, lines.rows)[lines.row]
    share = np.divide(lengths, whole, out=np.ones(len(whole)), where=whole > 0)
    if weights is not None:
        lengths = weights[lines.row] if (share == 1).all() else _doubles(weights[lines.row]) * share
    entries = Entries(lines.rows, lines.row, share, line=np.arange(len(share)))
    tails, heads = np.ascontiguousarray(network.ends.T, np.int32)
    edges = Edges(np.arange(len(network.coordinates)), tails, heads, lengths, entries=entries)
    return edges if sense is None else with_sense(edges, sense[lines.row], lines.polylines)


def with_sense(edges: Any, sense: Array, polylines: Polylines) -> Any:
    """For `Edges` or a `Listing` whose entries have their lines, with a sense for each listed edge."""
    entries, sense = edges.entries, sense.copy()
    two_way = np.flatnonzero(sense == BOTH_WAYS)
    sense[two_way[_has_own_way_back(edges, two_way, polylines)]] = ALONG
    tails, heads = np.where(sense == AGAINST, [edges.heads, edges.tails], [edges.tails, edges.heads])
    entries = entries._replace(line=np.where(sense == AGAINST, ~entries.line, entries.line))
    edges = edges._replace(tails=tails, heads=heads, entries=closing(entries, sense == CLOSED))
    return with_reverses(edges, sense == BOTH_WAYS)


def _has_own_way_back(edges: Any, some: Array, polylines: Polylines) -> Array:
    """Whether another of these edges takes the same course in the other direction."""
    signed = edges.entries.line[some]
    ends = np.column_stack([edges.tails[some], edges.heads[some]])
    first, is_reversed = twins(polylines, np.maximum(signed, ~signed), ends)
    is_backward = is_reversed ^ (signed < 0)
    backward = np.bincount(first, is_backward)[first]
    return np.asarray((backward > 0) & (backward < np.bincount(first)[first]))


def _doubles(weights: Array) -> Array:
    try:
        return weights.astype(np.float64)
    except (TypeError, ValueError):
        raise InputError("weights must be real numbers") from None
