"""Without weights, twins lie on the same paths, bar those between them, so one vertex stands for all."""

from dataclasses import replace

import numpy as np

from mpigraph.brandes.reduce.reduction import Reduction, Terms
from mpigraph.brandes.reduce.twin_classes import find_twins
from mpigraph.core.csr import Array, ranges
from mpigraph.core.rearrange import inverse
from mpigraph.engine.keeping import kept
from mpigraph.engine.network import Network


@kept
def _one_of_each_class(network: Network) -> tuple[Network, Array, Array]:
    """And for each vertex its class, and whether that has twins that are not joined."""
    leader, is_apart = find_twins(network.csr)
    is_apart[leader[is_apart]] = True
    leaders = np.flatnonzero(leader == np.arange(len(leader))).astype(np.int32)
    return network.in_order(leaders), inverse(leaders, len(leader))[leader], is_apart


def merge_twins(split: Reduction) -> Reduction:
    leaders, merged, is_apart = _one_of_each_class(split.lengths.network)
    csr, units = leaders.csr, split.units._replace(vertex=merged[split.units.vertex])
    target_weights = np.bincount(merged, split.target_weights, csr.num_vertices).astype(np.float64)

    # Twins that are not joined are two steps apart, and their neighbours share those paths equally.
    apart = np.flatnonzero(is_apart[split.units.vertex])
    copy, vertex = split.units.vertex[apart], units.vertex[apart]
    twins_weight = _of_the_others(split.target_weights, merged, target_weights)[copy]
    share = units.weight[apart] * twins_weight / split.lengths.csr.degrees()[copy]
    counts = csr.degrees()[vertex]
    arcs = ranges(csr.offsets[vertex], counts)
    return replace(
        split,
        lengths=split.lengths.on(leaders),
        copies=np.bincount(merged, minlength=csr.num_vertices).astype(np.float64),
        target_weights=target_weights,
        units=units,
        names=leaders.origin.carried(split.names),
        merged_into=merged,
        terms=Terms(np.repeat(apart, counts), csr.heads[arcs], np.repeat(share, counts)),
    )


def _of_the_others(values: Array, group: Array, totals: Array) -> Array:
    """Each group's total without one value. Subtracting the bulk of it would leave mostly rounding."""
    is_bulk = values > 0.75 * totals[group]
    return np.where(
        is_bulk, np.bincount(group, values * ~is_bulk, len(totals))[group], totals[group] - values
    )
