"""The mean clustering coefficient: Watts and Strogatz's (1998), or with direction Fagiolo's (2007).

Each arc is listed at its end of lower degree, so that a triangle is found once, from its lowest corner, in
O(m^1.5) for all. Two opposite arcs are listed twice, and so count for each triangle that they lie on.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.mpigraph.core.kinds import Ints, Longs, OutLongs, i32, i64

from mpigraph.core.csr import Csr
from mpigraph.core.rearrange import group_arcs, in_degrees


def mean_clustering(csr: Csr, directed: bool) -> float:
    """A vertex that can lie on no triangle counts as 0."""
    vertices, tails = csr.num_vertices, csr.tails()
    degrees = csr.degrees() + in_degrees(csr) if directed else csr.degrees()
    rank = degrees * vertices + np.arange(vertices)
    rises = rank[tails] < rank[csr.heads]
    if directed:
        lower, upper = np.where(rises, tails, csr.heads), np.where(rises, csr.heads, tails)
    else:
        lower, upper = tails[rises], csr.heads[rises]
    rising = group_arcs(vertices, lower, upper)[0]
    triangles, with_one_neighbour = _count(rising.offsets, rising.heads)
    pairs_of_arcs = (degrees * degrees - with_one_neighbour) * (1 + directed)
    return float(np.mean(2 * triangles / np.maximum(pairs_of_arcs, 1)))


def _count(offsets: Longs, heads: Ints) -> tuple[Any, Any]:
    """By vertex: its triangles, and the ordered pairs of its arcs that lead to one and the same neighbour."""
    vertices: i32 = offsets.shape[0] - 1
    triangles: OutLongs = np.zeros(vertices, np.int64)
    with_one_neighbour: OutLongs = np.zeros(vertices, np.int64)
    arcs_to: OutLongs = np.zeros(vertices, np.int64)
    low: i32
    arc: i64
    onward: i64
    with cython.nogil:
        for low in range(vertices):
            for arc in range(offsets[low], offsets[low + 1]):
                arcs_to[heads[arc]] += 1
            for arc in range(offsets[low], offsets[low + 1]):
                middle: i32 = heads[arc]
                closed: i64 = 0
                for onward in range(offsets[middle], offsets[middle + 1]):
                    closing: i64 = arcs_to[heads[onward]]
                    triangles[heads[onward]] += closing
                    closed += closing
                triangles[low] += closed
                triangles[middle] += closed
                with_one_neighbour[low] += arcs_to[middle]
                with_one_neighbour[middle] += arcs_to[middle]
            for arc in range(offsets[low], offsets[low + 1]):
                arcs_to[heads[arc]] = 0
    return np.asarray(triangles), np.asarray(with_one_neighbour)
