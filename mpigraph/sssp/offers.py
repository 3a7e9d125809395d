"""What every search over vertex blocks shares: the best offer for each vertex, and offers to other ranks.

A key is a uint64 that orders as the length of a path does; all ones is unreached. A rank keeps a key and a
parent for every vertex. Those of its own block are the result. For another rank's vertex they hold the best
offer so far, so that nothing worse is sent. A round sends one offer a vertex, in the order of the vertices.
"""

from itertools import pairwise

import cython
import numpy as np
from cython.cimports.libc.stdint import UINT64_MAX
from cython.cimports.mpigraph.core.kinds import OutLongs, i32, i32_ptr, i64, u64, u64_ptr
from cython.cimports.mpigraph.core.machine import prefetch, trailing_zeros
from cython.cimports.mpigraph.core.workspace import Workspace
from cython.cimports.mpigraph.sssp.offers import Offer, offer_ptr

from mpigraph.core.csr import Array
from mpigraph.sssp.blocks import Block


@cython.cfunc
@cython.inline
@cython.nogil
def _promising(offers: offer_ptr, count: i64, keys: u64_ptr, parents: i32_ptr) -> i64:
    """Move the offers that are no longer than their heads' keys to the front, and count them.

    The verdicts go into a bit mask first. With no branch and no store between them, the loads overlap.
    """
    kept: i64 = 0
    start: i64
    place: i64
    for start in range(0, count, 64):
        mask: u64 = 0
        for place in range(min(start + 64, count) - 1, start - 1, -1):
            mask = 2 * mask + (offers[place].key <= keys[offers[place].head])
        while mask:
            offers[kept] = offers[start + trailing_zeros(mask)]
            prefetch(parents + offers[kept].head)
            kept += 1
            mask &= mask - 1
    return kept


@cython.cclass
class BlockSearch(Workspace):
    """Subclasses decide in which order the vertices whose keys have fallen are scanned."""

    def __init__(self, block: Block) -> None:
        self.block = block
        self.first, self.last, self.ranks = block.first, block.last, len(block.bounds) - 1
        self.keys = np.full(block.vertices, -1, np.int64)
        self.parents = np.full(block.vertices, -1, np.int32)
        self.real = block.real
        self.breaks_ties = True
        self._outbox_rows = np.empty((block.vertices if self.ranks > 1 else 0, 2), np.int64)
        self.offsets = self.longs(block.rows.offsets) - self.first
        self.heads = self.ints(block.rows.heads)
        self.key_of, self.parent_of = cython.cast(u64_ptr, self.longs(self.keys)), self.ints(self.parents)
        self.outbox = cython.cast(offer_ptr, self.longs(self._outbox_rows))
        self.is_posted = cython.cast(u64_ptr, self.longs(np.zeros(block.vertices // 64 + 1, np.int64)))
        self.has_posted = cython.cast(u64_ptr, self.longs(np.zeros(block.vertices // 4096 + 1, np.int64)))
        if block.numbering:
            self.vertex_of = self.ints(block.numbering.vertex)
        if block.rows.weights is not None:
            self.weights = self.longs(block.rows.weights.view(np.int64))

    def start(self, source: i32, key: u64 = 0) -> None:
        offer: Offer = Offer(key=key, head=source, tail=-1)
        self.key_of[source] = key
        if self.first <= source < self.last:
            self.enqueue(cython.address(offer), 1)

    def receive(self, rows: Array) -> None:
        count: i64 = len(rows)
        words: OutLongs = rows.reshape(-1)
        offers: offer_ptr = cython.cast(offer_ptr, cython.address(words[0]))
        start: i64
        place: i64
        with cython.nogil:
            for start in range(0, count, 64):
                for place in range(start + 64, min(start + 128, count)):
                    prefetch(self.key_of + offers[place].head)
                self.consider(offers + start, min(64, count - start))

    def outgoing(self) -> tuple[dict[int, Array], int]:
        """Empty the outbox: its offers by rank, which hold until the next call, and their least key."""
        count: i64 = 0
        least: u64 = UINT64_MAX
        groups: i64 = len(self._outbox_rows) // 4096 + 1
        group: i64
        place: i64
        for group in range(groups):
            while self.has_posted[group]:
                word: i64 = 64 * group + trailing_zeros(self.has_posted[group])
                self.has_posted[group] &= self.has_posted[group] - 1
                while self.is_posted[word]:
                    head: i32 = 64 * word + trailing_zeros(self.is_posted[word])
                    self.is_posted[word] &= self.is_posted[word] - 1
                    self.outbox[count].head = head
                    count += 1
        for place in range(count):  # apart from the branches above, so that the loads overlap
            head = self.outbox[place].head
            self.outbox[place].key, self.outbox[place].tail = self.key_of[head], self.parent_of[head]
            least = min(least, self.key_of[head])
        rows = self._outbox_rows[:count]
        starts = [self._first_from(bound, count) for bound in self.block.bounds.tolist()] if count else [0]
        return {
            rank: rows[start:end] for rank, (start, end) in enumerate(pairwise(starts)) if start < end
        }, least

    def _first_from(self, vertex: i64, count: i64) -> int:
        low: i64 = 0
        while low < count:
            middle: i64 = (low + count) // 2
            low, count = (middle + 1, count) if self.outbox[middle].head < vertex else (low, middle)
        return int(low)

    @cython.cfunc
    @cython.nogil
    def consider(self, offers: offer_ptr, count: i64) -> cython.void:
        """Keep each offer that is shorter, or as short from a lower-numbered tail. Overwrites `offers`."""
        keys: u64_ptr = self.key_of
        parents: i32_ptr = self.parent_of
        is_posted, has_posted, vertex_of = self.is_posted, self.has_posted, self.vertex_of
        has_others: cython.bint = self.ranks > 1
        first: i64 = self.first
        size: u64 = self.last - first
        kept: i64 = 0
        place: i64
        offer: Offer
        count = _promising(offers, count, keys, parents)
        for place in range(count):
            offer = offers[place]
            is_shorter: cython.bint = offer.key < keys[offer.head]
            is_tie: cython.bint = (offer.key == keys[offer.head]) & self.breaks_ties
            is_lower: cython.bint = offer.tail < parents[offer.head]
            if vertex_of != cython.NULL and is_tie and parents[offer.head] >= 0:
                is_lower = vertex_of[offer.tail] < vertex_of[parents[offer.head]]
            if is_shorter | (is_tie & is_lower):
                keys[offer.head], parents[offer.head] = offer.key, offer.tail
                is_own: cython.bint = cython.cast(u64, offer.head - first) < size
                if has_others:  # whose vertex it is cannot be predicted, so that takes no branch
                    is_posted[offer.head >> 6] |= cython.cast(u64, not is_own) << (offer.head & 63)
                    has_posted[offer.head >> 12] |= cython.cast(u64, not is_own) << (offer.head >> 6 & 63)
                offers[kept] = offer
                kept += is_shorter & is_own
        self.enqueue(offers, kept)

    @cython.cfunc
    @cython.nogil
    def enqueue(self, offers: offer_ptr, count: i64) -> cython.void:
        """These offers have lowered the keys of vertices in this block."""
