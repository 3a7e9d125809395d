"""A numbering that follows the graph, for dividing it among ranks.

The vertices are cut into *cells* that lie together, and the cells are shuffled. A block of consecutive
numbers then has few arcs that leave it, and yet a share of every search's front.
"""

from typing import Any, NamedTuple

import numpy as np
from cython.cimports.mpigraph.core.kinds import Ints, Longs, OutInts, OutLongs, i64

from mpigraph.core.csr import Array, Csr
from mpigraph.core.rearrange import in_balls, inverse, reordered

CELL = 1 << 14  # vertices that lie together
_GOLDEN_RATIO = 0.6180339887498949  # spreads the cells evenly
_SAMPLE = 2048
_NEAR = 2.0**-8  # of all vertices: the gap between an arc's ends up to which few cuts part them
_SCATTERED = 0.25  # of the arcs


class Numbering(NamedTuple):
    number: Array  # int32, by vertex of the graph
    vertex: Array  # by number


def is_scattered(csr: Csr, vertices: int) -> bool:
    """Whether blocks of consecutive vertices would cut many arcs, to judge by these first rows."""
    if not len(csr.heads):
        return False
    arcs = np.linspace(0, len(csr.heads) - 1, _SAMPLE).astype(np.int64)
    gaps = np.abs(np.searchsorted(csr.offsets, arcs, "right") - 1 - csr.heads[arcs])
    return bool(np.mean(gaps > _NEAR * vertices) > _SCATTERED)


def has_compact_cells(csr: Csr) -> bool:
    """Whether a ball keeps most of its arcs inside, as in a road map or a mesh but not in a small world."""
    inside: Any = 0
    leaving: Any = 0
    for share in (0.2, 0.5, 0.8) if len(csr.heads) else ():
        start = csr.heads[int(share * len(csr.heads))]
        ball = in_balls(csr, np.array([start], np.int32), min(CELL, csr.num_vertices // 8 + 1))
        is_in_ball = np.zeros(csr.num_vertices, bool)
        is_in_ball[ball] = True
        with_arcs = ball[csr.offsets[ball + 1] > csr.offsets[ball]]
        for end in (csr.offsets[with_arcs], csr.offsets[with_arcs + 1] - 1):
            inside += np.count_nonzero(is_in_ball[csr.heads[end]])
            leaving += np.count_nonzero(~is_in_ball[csr.heads[end]])
        if np.sum(csr.offsets[ball + 1] - csr.offsets[ball]) > 64 * len(ball):
            return False  # it has met hubs
    return bool(leaving < _SCATTERED / 2 * inside)


def wants_cells(csr: Csr) -> bool:
    return is_scattered(csr, csr.num_vertices) and has_compact_cells(csr)


def in_cells(csr: Csr) -> tuple[Csr, Numbering]:
    """The graph in the new numbering. Its rows are not sorted."""
    cells = np.split(
        in_balls(csr, np.arange(csr.num_vertices, dtype=np.int32), CELL), range(CELL, csr.num_vertices, CELL)
    )
    vertex = np.concatenate([cells[it] for it in np.argsort(np.arange(len(cells)) * _GOLDEN_RATIO % 1)])
    return reordered(csr, vertex), Numbering(inverse(vertex), vertex)


def words_at(words: Longs, places: Ints) -> Any:
    """As `words[places]`, in half the time."""
    found: OutLongs = np.empty(places.shape[0], np.int64)
    i: i64
    for i in range(places.shape[0]):
        found[i] = words[places[i]]
    return np.asarray(found)


def parents_by_vertex(parents: Ints, numbering: Numbering) -> Any:
    """From parents by number, which are numbers or -1."""
    vertex: Ints = numbering.vertex
    found: OutInts = np.empty(parents.shape[0], np.int32)
    i: i64
    for i in range(parents.shape[0]):
        found[vertex[i]] = vertex[parents[i]] if parents[i] >= 0 else -1
    return np.asarray(found)
