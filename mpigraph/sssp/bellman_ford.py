"""Bellman-Ford with a queue, over one rank's block: O(nm) at worst, and weights may be negative.

With negative weights a parent changes only when a key falls, so a cycle among the parents is a negative
cycle; and if the source reaches one, such a cycle appears (Cherkassky and Goldberg, 1999).
"""

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY
from cython.cimports.libc.stdint import UINT64_MAX
from cython.cimports.mpigraph.core.keys import bits_of, extended, longest_length, real_of
from cython.cimports.mpigraph.core.kinds import OutBytes, OutInts, f64, i32, i64, u64
from cython.cimports.mpigraph.sssp.offers import BlockSearch, Offer, offer_ptr

from mpigraph.core.csr import Array
from mpigraph.sssp.blocks import Block

# Where lengths have signs, a key is an integer plus 2^63, or a double's bits turned so that they order.
_ZERO = cython.declare(u64, 0x8000000000000000)
_TOO_LONG = cython.declare(u64, UINT64_MAX - 1)
SIGNED_ZERO = 2**63
SIGNED_TOO_LONG = 2**64 - 2


def signed_lengths(keys: Array, real: bool) -> Array:
    """The lengths that such keys stand for."""
    flipped: Array = keys ^ np.int64(-(2**63))
    return np.where(keys < 0, flipped, ~keys).view(np.float64) if real else flipped


@cython.final
@cython.cclass
class QueueSearch(BlockSearch):
    queue: OutInts
    waiting: OutBytes
    front: i64
    count: i64
    negative: cython.bint
    underflowed = cython.declare(cython.bint, visibility="readonly")

    def __init__(self, block: Block, negative: bool) -> None:
        super().__init__(block)
        self.queue = np.empty(self.last - self.first, np.int32)
        self.waiting = np.zeros(block.vertices, np.uint8)
        self.front = self.count = 0
        self.negative = negative
        self.breaks_ties = not negative
        self.underflowed = False

    def advance(self, budget: i64) -> bool:
        """Scan about `budget` arcs. Returns whether vertices still wait."""
        longest: u64 = _TOO_LONG - 1 if self.negative else longest_length(self.real)
        offer = cython.declare(Offer)
        arc: i64
        with cython.nogil:
            while self.count and budget > 0:
                tail: i32 = self.queue[self.front]
                self.front = self.front + 1 if self.front + 1 < self.queue.shape[0] else 0
                self.count -= 1
                self.waiting[tail] = False
                key: u64 = self.key_of[tail]
                parent: i32 = self.parent_of[tail]
                # A waiting parent will lower this key again; with doubles, rounding may swallow that.
                if key > longest or (parent >= 0 and self.waiting[parent] and not self.real):
                    continue
                budget -= self.offsets[tail + 1] - self.offsets[tail] + 1
                for arc in range(self.offsets[tail], self.offsets[tail + 1]):
                    offer.key = self._extended(key, self.weights[arc]) if self.weights else key + 1
                    offer.head = self.heads[arc]
                    offer.tail = tail
                    if offer.key <= self.key_of[offer.head]:
                        self.consider(cython.address(offer), 1)
        return self.count > 0

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _extended(self, key: u64, weight: i64) -> u64:
        if not self.negative:
            return extended(key, weight, self.real)
        if self.real:
            length: f64 = real_of(key ^ _ZERO if key & _ZERO else ~key) + real_of(weight)
            if length == INFINITY:
                return _TOO_LONG
            self.underflowed |= length == -INFINITY
            return ~bits_of(length) if length < 0 else bits_of(length) | _ZERO
        total: u64 = key + cython.cast(u64, weight)
        if weight >= 0:
            return _TOO_LONG if total < key else min(total, _TOO_LONG)
        self.underflowed |= total > key
        return 0 if total > key else total

    @cython.cfunc
    @cython.nogil
    def enqueue(self, offers: offer_ptr, count: i64) -> cython.void:
        place: i64
        for place in range(count):
            head: i32 = offers[place].head
            if not self.waiting[head]:
                self.waiting[head] = True
                back: i64 = self.front + self.count
                self.queue[back if back < self.queue.shape[0] else back - self.queue.shape[0]] = head
                self.count += 1
