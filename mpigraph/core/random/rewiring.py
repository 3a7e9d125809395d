"""Draws a graph with the same degrees as a given one, every such graph equally likely.

A *step* picks two arcs a → b and c → d, and swaps their heads, unless that would make a loop or a repeat. A
refused swap still counts as a step, or graphs that allow more swaps would come more often (Fosdick,
Larremore, Nishimura and Ugander, 2018). Swaps cannot turn a directed triangle round, so a step does that if
its arcs are two of a triangle's (Rao, Jana and Bandyopadhyay, 1996). An edge keeps its weight, and an arc its
tail too.
"""

import math
from typing import Any

import cython
import numpy as np
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.mpigraph.core.kinds import i32, i32_ptr, i64, i64_ptr, u64, u64_ptr
from cython.cimports.mpigraph.core.random.streams import Stream
from cython.cimports.mpigraph.core.workspace import Workspace

from mpigraph.core.csr import Csr
from mpigraph.core.rearrange import reversed_graph, transpose

SWAPS_AN_EDGE = 10  # that succeed; each moves two edges
_FEWEST_STEPS, _MOST_STEPS_AN_EDGE = 1000, 1000
_STEPS_AT_ONCE = 1 << 22  # between looks at Ctrl-C
_LARGEST_BITMAP = 1 << 13  # vertices, whose pairs then take 8 MiB


@cython.final
@cython.cclass
class _Chain(Workspace):
    """Each arc stays in its row, and only its head changes."""

    arcs: i64
    vertices: i64
    offsets: i64_ptr
    tails: i32_ptr
    heads: i32_ptr
    weights: i64_ptr
    reverse: i64_ptr  # by arc, if the graph is undirected
    bitmap: u64_ptr  # by pair, if the graph is small; an edge is under its lower end
    stream: Stream
    csr: Any
    swaps = cython.declare(i64, visibility="readonly")

    def __init__(self, csr: Csr, directed: bool, stream: Stream) -> None:
        weights = None if csr.weights is None else csr.weights.copy()
        self.csr = own = Csr(csr.offsets, csr.heads.copy(), weights, csr.decimals)
        self.arcs, self.vertices, self.stream = len(csr.heads), csr.num_vertices, stream
        self.offsets = self.longs(csr.offsets)
        self.tails = self.ints(csr.tails())
        self.heads = self.ints(own.heads)
        if weights is not None:
            self.weights = self.longs(weights.view(np.int64))
        if not directed:
            self.reverse = self.longs(transpose(csr)[1])
        arc: i64
        if self.vertices <= _LARGEST_BITMAP:
            self.bitmap = self.new_words(self.vertices * self.vertices // 64 + 1)
            for arc in range(self.arcs):
                if self.reverse == cython.NULL or self.tails[arc] < self.heads[arc]:
                    self._flip(self.tails[arc], self.heads[arc])

    def walk(self, steps: int) -> None:
        step: i64
        for done in range(0, steps if self.arcs else 0, _STEPS_AT_ONCE):
            count: i64 = min(steps - done, _STEPS_AT_ONCE)
            with cython.nogil:
                for step in range(count):  # noqa: B007
                    first: i64 = self.stream.below(self.arcs)
                    self._step(first, self.stream.below(self.arcs))
            PyErr_CheckSignals()

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _step(self, first: i64, second: i64) -> cython.void:
        a: i32 = self.tails[first]
        b: i32 = self.heads[first]
        c: i32 = self.tails[second]
        d: i32 = self.heads[second]
        if b == c and a != d and self.reverse == cython.NULL:
            self._turn_triangle(first, second)
        elif not ((a == d) | (c == b) or self._has(a, d) | self._has(c, b)):
            self._redirect(first, d)
            self._redirect(second, b)
            self.swaps += 1
            if self.reverse != cython.NULL:
                from_b: i64 = self.reverse[first]
                from_d: i64 = self.reverse[second]
                self.heads[from_b], self.heads[from_d] = c, a
                self.reverse[first], self.reverse[from_d] = from_d, first
                self.reverse[second], self.reverse[from_b] = from_b, second
                if self.weights != cython.NULL:
                    self.weights[from_b], self.weights[from_d] = self.weights[from_d], self.weights[from_b]

    @cython.cfunc
    @cython.nogil
    def _turn_triangle(self, first: i64, second: i64) -> cython.void:
        a: i32 = self.tails[first]
        b: i32 = self.heads[first]
        c: i32 = self.heads[second]
        if self._has(c, a) and not (self._has(b, a) or self._has(c, b) or self._has(a, c)):
            third: i64 = self.offsets[c]
            while self.heads[third] != a:
                third += 1
            self._redirect(first, c)
            self._redirect(second, a)
            self._redirect(third, b)
            self.swaps += 1

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _redirect(self, arc: i64, head: i32) -> cython.void:
        if self.bitmap != cython.NULL:
            self._flip(self.tails[arc], self.heads[arc])
            self._flip(self.tails[arc], head)
        self.heads[arc] = head

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _bit(self, tail: i64, head: i64) -> u64:
        if self.reverse == cython.NULL:
            return tail * self.vertices + head
        return min(tail, head) * self.vertices + max(tail, head)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _flip(self, tail: i32, head: i32) -> cython.void:
        bit: u64 = self._bit(tail, head)
        self.bitmap[bit >> 6] ^= cython.cast(u64, 1) << (bit & 63)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _has(self, tail: i32, head: i32) -> cython.bint:
        if self.bitmap != cython.NULL:
            bit: u64 = self._bit(tail, head)
            return self.bitmap[bit >> 6] >> (bit & 63) & 1
        offsets, heads = self.offsets, self.heads
        if (
            self.reverse != cython.NULL
            and offsets[head + 1] - offsets[head] < offsets[tail + 1] - offsets[tail]
        ):
            tail, head = head, tail
        found: i32 = 0
        arc: i64
        for arc in range(offsets[tail], offsets[tail + 1]):
            found |= heads[arc] == head
        return found


def steps_to_mix(csr: Csr, directed: bool) -> int:
    """So many that `SWAPS_AN_EDGE` swaps succeed for each edge, or for each missing one if those are fewer.

    A short walk with a seed of its own tells how many succeed. A number that depended on the walk that it
    ends would favour some graphs.
    """
    pairs, edges = (
        it // (2 - directed) for it in (csr.num_vertices * (csr.num_vertices - 1), len(csr.heads))
    )
    pilot, steps = _Chain(csr, directed, Stream()), max(2 * edges, _FEWEST_STEPS)
    pilot.walk(steps)
    wanted = SWAPS_AN_EDGE * min(edges, pairs - edges) * steps / max(pilot.swaps, 1)
    return max(math.ceil(min(wanted, _MOST_STEPS_AN_EDGE * edges)), _FEWEST_STEPS)


def rewired(csr: Csr, directed: bool, steps: int, seed: int, key: int = 0) -> Csr:
    """From the stream (seed, key)."""
    chain: _Chain = _Chain(csr, directed, Stream(seed, key))
    chain.walk(steps)
    by_head = reversed_graph(chain.csr)  # which sorts the rows
    return reversed_graph(by_head) if directed else by_head
