"""The modularity after each split, found by putting the edges back in reverse. O(m log n).

Modularity is the share of the weight that lies within communities, less the share expected by chance:
the sum over the communities of (weight out) × (weight in) / (all weight)². An undirected edge is two arcs.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.mpigraph.communities.live_arcs import LiveArcs
from cython.cimports.mpigraph.core.kinds import f64, f64_ptr, i32, i32_ptr, i64, i64_ptr
from cython.cimports.mpigraph.core.workspace import Workspace


def modularities(graph: LiveArcs, order: Any) -> tuple[Any, Any]:
    """The graph's lengths are its strengths here, and `order` has all its edges in the order of removal.

    Returns, for each number of communities from the fewest up to one for each vertex, the modularity and how
    many edges had been removed when that number was reached.
    """
    arrays: Workspace = Workspace()
    n: i64 = graph.vertices
    found, removed = np.empty(n + 1), np.zeros(n + 1, np.int64)
    by_count: f64_ptr = arrays.reals(found)
    removed_by_count: i64_ptr = arrays.longs(removed)
    edges: i64_ptr = arrays.longs(order)
    community: i32_ptr = arrays.new_ints(n)
    next_member: i32_ptr = arrays.new_ints(n)  # in a ring
    size: i32_ptr = arrays.new_ints(n)
    out: f64_ptr = arrays.new_reals(n)
    into: f64_ptr = arrays.new_reals(n) if graph.directed else out
    total: f64 = 0
    modularity: f64 = 0
    count: i64 = n
    i: i64
    for i in range(graph.edges):
        out[graph.tails[i]] += graph.lengths[i]
        into[graph.heads[i]] += graph.lengths[i]
        total += (2 - graph.directed) * graph.lengths[i]
    for i in range(n):
        community[i], next_member[i], size[i] = i, i, 1
        modularity -= out[i] / total * (into[i] / total)
    by_count[n] = modularity if n else np.nan
    for i in range(graph.edges - 1, -1, -1):
        small: i32 = community[graph.tails[edges[i]]]
        large: i32 = community[graph.heads[edges[i]]]
        if small == large:
            continue
        if size[small] > size[large]:
            small, large = large, small
        modularity += _join(graph, community, next_member, small, large) / total
        modularity -= out[small] / total * (into[large] / total) + out[large] / total * (into[small] / total)
        out[large], into[large] = out[large] + out[small], into[large] + into[small]
        size[large] += size[small]
        removed_by_count[count], count = i + 1, count - 1
        by_count[count] = modularity
    if count == 1 and graph.edges:
        by_count[1] = 0  # but for rounding
    return found[count:], removed[count:]


@cython.cfunc
def _join(graph: LiveArcs, community: i32_ptr, next_member: i32_ptr, small: i32, large: i32) -> f64:
    """Returns the weight of the arcs between the two."""
    between: f64 = 0
    v: i64 = small
    side: i64
    i: i64
    while True:
        for side in range(1 + graph.directed):
            own: i64 = v + side * graph.vertices
            for i in range(graph.first_out[own], graph.first_out[own + 1]):
                between += graph.arcs_out[i].length * (community[graph.arcs_out[i].end] == large)
        v = next_member[v]
        if v == small:
            break
    while community[v] == small:
        community[v], v = large, next_member[v]
    next_member[small], next_member[large] = next_member[large], next_member[small]
    return between * (2 - graph.directed)
