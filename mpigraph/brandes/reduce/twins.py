"""Without weights, twins lie on the same paths, bar those between them, so one vertex stands for all."""

from dataclasses import replace

import numpy as np

from mpigraph.brandes.reduce.reduction import Reduction, Terms
from mpigraph.brandes.reduce.twin_classes import find_twins
from mpigraph.core.csr import Array
from mpigraph.core.rearrange import subgraph


def merge_twins(split: Reduction) -> Reduction:
    leader, is_apart = find_twins(split.graph.csr)
    leaders = np.flatnonzero(leader == np.arange(len(leader))).astype(np.int32)
    number = np.empty(len(leader), np.int64)
    number[leaders] = np.arange(len(leaders))
    merged = number[leader]
    csr, _ = subgraph(split.graph.csr, leaders, False)
    demand = np.bincount(merged, split.graph.demand, len(leaders)).astype(np.float64)
    units = replace(split.units, vertex=merged[split.units.vertex])

    # Twins that are not joined are two steps apart, and their neighbours share those paths equally.
    is_apart[leader[is_apart]] = True
    apart = np.flatnonzero(is_apart[split.units.vertex])
    copy, vertex = split.units.vertex[apart], units.vertex[apart]
    share = (
        units.weight[apart]
        * _of_the_others(split.graph.demand, merged, demand)[copy]
        / split.graph.csr.degrees()[copy]
    )
    counts = csr.degrees()[vertex]
    arcs = np.repeat(csr.offsets[vertex + 1] - np.cumsum(counts), counts) + np.arange(counts.sum())
    copies = np.bincount(merged, minlength=len(leaders)).astype(np.float64)
    graph = replace(split.graph, csr=csr, copies=copies, demand=demand, arrival=np.zeros(len(leaders)))
    terms = Terms(
        unit=np.repeat(apart, counts), slot=csr.heads[arcs].astype(np.int64), value=np.repeat(share, counts)
    )
    return replace(split, graph=graph, units=units, names=split.names[leaders], slot=merged, terms=terms)


def _of_the_others(values: Array, group: Array, totals: Array) -> Array:
    """Each group's total without one value. Subtracting the bulk of it would leave mostly rounding."""
    is_bulk = values > 0.75 * totals[group]
    return np.where(
        is_bulk, np.bincount(group, values * ~is_bulk, len(totals))[group], totals[group] - values
    )
