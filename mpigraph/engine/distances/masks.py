"""Distances in hops from 512 sources at once, a bit each (Then and others, 2014).

A vertex is visited once for each depth at which some lane first reaches it, so sources that lie together cost
little more than one. A wide level is filled from the other side, by the vertices that some lane has yet to
reach.
"""

import cython
from cython.cimports.libc.string import memset
from cython.cimports.mpigraph.core.kinds import i32_ptr, i64, i64_ptr, u8_ptr, u64, u64_ptr
from cython.cimports.mpigraph.core.workspace import Workspace
from cython.cimports.mpigraph.engine.distances.collector import Collector
from cython.cimports.mpigraph.engine.distances.lanes import (
    MASK_WORDS,
    mask_gather,
    mask_lacks,
    mask_offer,
    mask_take,
)

from mpigraph.engine.plans import Plan


@cython.final
@cython.cclass
class MaskDistances(Workspace):
    offsets: i64_ptr
    heads: i32_ptr
    back_offsets: i64_ptr
    tails: i32_ptr
    num_vertices: i64
    deepest: i64
    seen: u64_ptr  # a mask for each vertex
    offers: u64_ptr
    fresh: u64_ptr  # and for each place in the frontier
    frontier: i32_ptr
    listed: i32_ptr  # the vertices with an offer
    is_listed: u8_ptr
    reached: i32_ptr
    is_reached: u8_ptr
    is_full: u8_ptr  # every lane has reached it
    open_arcs: i64  # into those that are not
    front_arcs: i64
    used: u64_ptr  # the lanes with a source
    sources: i32_ptr

    def __init__(self, plan: Plan) -> None:
        assert plan.turned
        n = self.num_vertices = plan.csr.num_vertices
        self.offsets, self.heads = self.longs(plan.csr.offsets), self.ints(plan.csr.heads)
        self.back_offsets, self.tails = self.longs(plan.turned.offsets), self.ints(plan.turned.heads)
        self.deepest = n if plan.cutoff is None else min(plan.cutoff, n)
        self.seen, self.offers = self.new_words(n * MASK_WORDS), self.new_words(n * MASK_WORDS)
        self.fresh, self.used = self.new_words((n + 1) * MASK_WORDS), self.new_words(MASK_WORDS)
        self.sources = self.ints(plan.sources)
        self.frontier = self.new_ints(n + 1)
        self.listed = self.new_ints(n + 1)
        self.reached = self.new_ints(n + 1)
        self.is_listed = self.new_bytes(n)
        self.is_reached = self.new_bytes(n)
        self.is_full = self.new_bytes(n)

    def search(self, collector: Collector, last: i64) -> None:
        with cython.nogil:
            while collector.next_batch(last):
                self._batch(collector, self.sources + collector.first, collector.used)

    @cython.cfunc
    @cython.nogil
    def _batch(self, collector: Collector, sources: i32_ptr, waiting: i64) -> cython.void:
        reach: i64 = 0
        depth: i64 = 0
        i: i64
        memset(self.used, 0, 8 * MASK_WORDS)
        self.open_arcs = self.offsets[self.num_vertices]
        for i in range(waiting):
            lane: u64 = cython.cast(u64, 1) << (i & 63)
            self.listed[i] = sources[i]
            self.used[i >> 6] |= lane
            self.offers[cython.cast(i64, sources[i]) * MASK_WORDS + (i >> 6)] = lane
        while width := self._take_offers(waiting):
            for i in range(width):
                self.reached[reach] = self.frontier[i]
                reach += not self.is_reached[self.frontier[i]]
                self.is_reached[self.frontier[i]] = True
            collector.take_level(self.frontier, self.fresh, width, depth)
            if depth == self.deepest:
                break
            is_wide: cython.bint = 3 * self.front_arcs > self.open_arcs + self.num_vertices
            waiting = self._gather_offers() if is_wide else self._make_offers(width)
            depth += 1
        for i in range(reach):
            memset(self.seen + cython.cast(i64, self.reached[i]) * MASK_WORDS, 0, 8 * MASK_WORDS)
            self.is_reached[self.reached[i]] = self.is_full[self.reached[i]] = False

    @cython.cfunc
    @cython.nogil
    def _take_offers(self, waiting: i64) -> i64:
        width: i64 = 0
        i: i64
        self.front_arcs = 0
        for i in range(waiting):
            v: i64 = self.listed[i]
            seen: u64_ptr = self.seen + v * MASK_WORDS
            is_new: cython.bint = mask_take(
                self.offers + v * MASK_WORDS, seen, self.fresh + width * MASK_WORDS
            )
            self.frontier[width], self.is_listed[v] = v, False
            self.is_full[v] = not mask_lacks(seen, self.used)
            self.front_arcs += is_new * (self.offsets[v + 1] - self.offsets[v])
            self.open_arcs -= (is_new & self.is_full[v]) * (self.back_offsets[v + 1] - self.back_offsets[v])
            width += is_new
        return width

    @cython.cfunc
    @cython.nogil
    def _gather_offers(self) -> i64:
        waiting: i64 = 0
        i: i64
        for i in range(self.num_vertices):
            self.listed[waiting] = i
            waiting += not self.is_full[i]
        for i in range(waiting):
            v: i64 = self.listed[i]
            first: i64 = self.back_offsets[v]
            mask_gather(
                self.offers + v * MASK_WORDS, self.seen, self.tails + first, self.back_offsets[v + 1] - first
            )
        return waiting

    @cython.cfunc
    @cython.nogil
    def _make_offers(self, width: i64) -> i64:
        waiting: i64 = 0
        i: i64
        for i in range(width):
            first: i64 = self.offsets[self.frontier[i]]
            count: i64 = self.offsets[self.frontier[i] + 1] - first
            mask: u64_ptr = self.fresh + i * MASK_WORDS
            waiting = mask_offer(
                self.offers, mask, self.heads + first, count, self.is_listed, self.listed, waiting
            )
        return waiting
