"""One rank's part in the classic parallel Dijkstra, where the team settles one vertex in each round."""

import cython
from cython.cimports.libc.stdint import INT64_MAX
from cython.cimports.mpigraph.core.heap import Heap
from cython.cimports.mpigraph.core.keys import extended, signed_key, unsigned_key
from cython.cimports.mpigraph.core.kinds import i32, i64, u64
from cython.cimports.mpigraph.sssp.offers import BlockSearch, Offer, offer_ptr

from mpigraph.sssp.blocks import Block


@cython.final
@cython.cclass
class NearestSearch(BlockSearch):
    heap: Heap

    def __init__(self, columns: Block) -> None:
        """`columns` has a row for every vertex, holding its arcs into this rank's block."""
        super().__init__(columns)
        self.offsets += self.first
        self.heap = Heap(self.last - self.first)

    def nearest(self) -> tuple[int, int]:
        """The key, less 2^63, and the number of this block's nearest unsettled vertex."""
        if not self.heap.size:
            return INT64_MAX, -1
        return self.heap.keys[0], self.heap.items[0] + self.first

    def settle(self, shifted_key: i64, tail: i32) -> None:
        key: u64 = unsigned_key(shifted_key)
        offer = cython.declare(Offer)
        arc: i64
        if self.first <= tail < self.last:
            self.heap.pop()
        for arc in range(self.offsets[tail], self.offsets[tail + 1]):
            offer.key = extended(key, self.weights[arc], self.real) if self.weights else key + 1
            offer.head = self.heads[arc]
            offer.tail = tail
            self.consider(cython.address(offer), 1)

    @cython.cfunc
    @cython.nogil
    def enqueue(self, offers: offer_ptr, count: i64) -> cython.void:
        place: i64
        for place in range(count):
            self.heap.push(offers[place].head - self.first, signed_key(offers[place].key))
