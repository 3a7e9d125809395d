"""How many sources and targets lie behind each vertex of a biconnected block, in O(n)."""

import cython
import numpy as np
from cython.cimports.mpigraph.core.kinds import Ints, OutValues, Values, f64, i32, i64

from mpigraph.core.csr import Array
from mpigraph.core.parts.biconnected import Blocks


def weights_behind(blocks: Blocks, own: Array) -> tuple[Array, Array]:
    """For each copy, the total of `own` over the vertices that enter its block there, and over the others.

    Nothing is subtracted, so a small weight beside a large one keeps its digits.
    """
    order: Ints = blocks.order
    parent: Ints = blocks.parent
    top_copy: Ints = blocks.top_copy
    weight: Values = own
    below: OutValues = np.zeros(len(own))  # the subtree without its root
    hanging: OutValues = np.zeros(len(own))  # the part of that in other blocks than its root's own
    within: OutValues = np.zeros(len(own))  # and the rest
    before: OutValues = np.zeros(len(own))  # in preorder, within the component
    after: OutValues = np.zeros(len(own))  # the subtree
    passed: f64 = 0
    i: i64
    with cython.nogil:
        for i in range(order.shape[0] - 1, -1, -1):
            v: i32 = order[i]
            if parent[v] >= 0:
                after[v] = below[parent[v]]
                below[parent[v]] += below[v] + weight[v]
                if top_copy[v] != top_copy[parent[v]]:
                    hanging[parent[v]] += below[v] + weight[v]
                else:
                    within[parent[v]] += below[v] + weight[v]
        for i in range(order.shape[0]):
            v = order[i]
            before[v] = passed if parent[v] >= 0 else 0
            after[v] += after[parent[v]] if parent[v] >= 0 else 0
            passed = before[v] + weight[v]
    outside, opens = np.add(before, after), blocks.opens_block
    return np.append(own + hanging, outside[opens]), np.append(outside + within, (own + below)[opens])


def crossing_pairs(
    vertex: Ints, sources: Values, targets: Values, vertices: int
) -> tuple[Array, Array, Array]:
    """From what lies on each copy's side: by vertex, the pairs on two sides of it, and the totals."""
    pairs: OutValues = np.zeros(vertices)
    all_sources: OutValues = np.zeros(vertices)
    all_targets: OutValues = np.zeros(vertices)
    copy: i64
    for copy in range(vertex.shape[0]):
        v: i32 = vertex[copy]
        pairs[v] += all_sources[v] * targets[copy] + all_targets[v] * sources[copy]
        all_sources[v] += sources[copy]
        all_targets[v] += targets[copy]
    return np.asarray(pairs), np.asarray(all_sources), np.asarray(all_targets)
