"""The corridor between two vertices: the part of a graph that a simple path between them may use."""

from typing import NamedTuple

import numpy as np
from cython.cimports.mpigraph.core.kinds import Ints, OutBytes, i32

from mpigraph.core.csr import Array, Csr
from mpigraph.core.parts.biconnected import split_blocks
from mpigraph.core.parts.components import strong_components
from mpigraph.core.rearrange import both_ways, breadth_first, reversed_graph


class Corridor(NamedTuple):
    """Each vertex is reached from the source and reaches the target. Those two are only ever ends."""

    csr: Csr
    vertices: Array  # their indices in the whole graph
    source: int
    target: int
    components: Array  # the strong ones; no arc leads to a higher number

    @property
    def acyclic(self) -> bool:
        return int(self.components.max()) + 1 == len(self.vertices)


def corridor(csr: Csr, source: int, target: int) -> Corridor | None:
    """None if there is no path. Linear time."""
    tails = csr.tails()
    found = _trimmed(
        csr, np.arange(csr.num_vertices), source, target, (csr.heads != source) & (tails != target)
    )
    if found is None or found.acyclic:
        return found
    return _trimmed(found.csr, found.vertices, found.source, found.target, _onward_arcs(found))


def in_order(csr: Csr, keys: Array) -> Csr:
    """Each row by rising key."""
    order = np.lexsort((keys, csr.tails()))
    return Csr(
        csr.offsets, csr.heads[order], None if csr.weights is None else csr.weights[order], csr.decimals
    )


def hops_from(csr: Csr, start: int) -> Array:
    """-1 where there is no path."""
    return np.asarray(breadth_first(csr, np.array([start], np.int32))[1])


def _trimmed(csr: Csr, vertices: Array, source: int, target: int, arcs: Array) -> Corridor | None:
    csr = csr.with_arcs(arcs)
    kept = hops_from(csr, source) >= 0
    if not kept[target]:
        return None
    kept &= hops_from(reversed_graph(Csr(csr.offsets, csr.heads)), target) >= 0
    places = np.cumsum(kept, dtype=np.int32) - 1
    if not kept.all():
        csr = csr.with_arcs(kept[csr.tails()] & kept[csr.heads])
        csr = Csr(csr.offsets[np.append(kept, True)], places[csr.heads], csr.weights, csr.decimals)
    return Corridor(csr, vertices[kept], int(places[source]), int(places[target]), strong_components(csr))


def _onward_arcs(part: Corridor) -> Array:
    """With direction ignored, a simple path stays in the blocks between its ends, and never goes back.

    This turns a tree into a path, and splits a chain of blocks into separate strong components.
    """
    blocks = split_blocks(part.csr, both_ways(part.csr), first_root=part.source)
    parent: Ints = blocks.parent
    block_of: Ints = blocks.top_copy
    is_between: OutBytes = np.zeros(len(blocks.vertex), np.uint8)
    vertex: i32 = part.target
    while parent[vertex] >= 0:
        is_between[block_of[vertex]] = True
        vertex = parent[vertex]
    leads_back = blocks.arc_head != part.csr.heads  # to the top of its block, which is nearest the source
    onward: Array = np.asarray(is_between).view(bool)[blocks.top_copy[part.csr.heads]] & ~leads_back
    return onward
