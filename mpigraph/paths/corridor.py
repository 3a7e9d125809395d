"""The corridor between two vertices: the part of a graph that a simple path between them may use."""

from typing import NamedTuple

import cython
import numpy as np
from cython.cimports.mpigraph.core.kinds import Ints, Longs, OutBytes, OutInts, OutLongs, i32, i64

from mpigraph.core.assemble import assemble
from mpigraph.core.components import strong_components
from mpigraph.core.csr import Array, Csr, offsets_of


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
    found = _trimmed(csr, np.arange(csr.vertices), source, target, (csr.heads != source) & (tails != target))
    if found is None or found.acyclic:
        return found
    return _trimmed(found.csr, found.vertices, found.source, found.target, _onward_arcs(found))


def reverse(csr: Csr) -> Csr:
    return assemble(csr.vertices, csr.heads, csr.tails(), csr.weights, csr.decimals, directed=True).csr


def with_arcs(csr: Csr, arcs: Array) -> Csr:
    """Only the arcs in a mask."""
    weights = None if csr.weights is None else csr.weights[arcs]
    return Csr(offsets_of(arcs)[csr.offsets], csr.heads[arcs], weights, csr.decimals)


def in_order(csr: Csr, keys: Array) -> Csr:
    """Each row by rising key."""
    order = np.lexsort((keys, csr.tails()))
    return Csr(
        csr.offsets, csr.heads[order], None if csr.weights is None else csr.weights[order], csr.decimals
    )


def hops_from(csr: Csr, start: i32) -> Array:
    """Breadth-first distances; -1 where there is none."""
    offsets: Longs = csr.offsets
    heads: Ints = csr.heads
    hops: OutInts = np.full(csr.vertices, -1, np.int32)
    queue: OutInts = np.empty(csr.vertices, np.int32)
    hops[start], queue[0] = 0, start
    front: i64 = 0
    back: i64 = 1
    arc: i64
    with cython.nogil:
        while front < back:
            for arc in range(offsets[queue[front]], offsets[queue[front] + 1]):
                if hops[heads[arc]] < 0:
                    hops[heads[arc]], queue[back] = hops[queue[front]] + 1, heads[arc]
                    back += 1
            front += 1
    return np.asarray(hops)


def _trimmed(csr: Csr, vertices: Array, source: int, target: int, arcs: Array) -> Corridor | None:
    csr = with_arcs(csr, arcs)
    kept = hops_from(csr, source) >= 0
    if not kept[target]:
        return None
    kept &= hops_from(reverse(Csr(csr.offsets, csr.heads)), target) >= 0
    places = np.cumsum(kept, dtype=np.int32) - 1
    if not kept.all():
        csr = with_arcs(csr, kept[csr.tails()] & kept[csr.heads])
        csr = Csr(csr.offsets[np.append(kept, True)], places[csr.heads], csr.weights, csr.decimals)
    return Corridor(csr, vertices[kept], int(places[source]), int(places[target]), strong_components(csr))


def _onward_arcs(part: Corridor) -> Array:
    """With direction ignored, a simple path stays in the blocks between its ends, and never goes back.

    Blocks come from Hopcroft and Tarjan's low points. This turns a tree into a path, and splits a chain of
    blocks into separate strong components.
    """
    size, tails = part.csr.vertices, part.csr.tails()
    both_ways = assemble(size, tails, part.csr.heads, directed=False).csr
    offsets: Longs = both_ways.offsets
    heads: Ints = both_ways.heads
    cursors: OutLongs = both_ways.offsets.copy()
    entered: OutInts = np.full(size, -1, np.int32)
    lowest: OutInts = np.zeros(size, np.int32)
    parents: OutInts = np.full(size, -1, np.int32)
    order: OutInts = np.empty(size, np.int32)
    blocks: OutInts = np.full(size, part.source, np.int32)  # each named by its first vertex after the cut
    between: OutBytes = np.zeros(size, np.uint8)
    source: i32 = part.source
    target: i32 = part.target
    vertex: i32 = source
    count: i32 = 1
    place: i64
    with cython.nogil:
        entered[source] = 0
        while vertex >= 0:
            if cursors[vertex] == offsets[vertex + 1]:
                vertex = parents[vertex]
                continue
            head: i32 = heads[cursors[vertex]]
            if entered[head] < 0:  # the arc is looked at again on the way back
                entered[head] = lowest[head] = count
                parents[head], order[count] = vertex, head
                count += 1
                vertex = head
            else:
                lowest[vertex] = min(
                    lowest[vertex], lowest[head] if parents[head] == vertex else entered[head]
                )
                cursors[vertex] += 1
        for place in range(1, count):
            vertex = order[place]
            blocks[vertex] = vertex if lowest[vertex] >= entered[parents[vertex]] else blocks[parents[vertex]]
        while target >= 0:
            between[blocks[target]] = True
            target = parents[target]
    cuts = np.asarray(parents)[blocks]
    inside = np.asarray(between).view(bool)[blocks]
    onward: Array = inside[tails] & inside[part.csr.heads] & (part.csr.heads != cuts[tails])
    return onward
