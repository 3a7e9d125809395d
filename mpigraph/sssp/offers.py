"""What every search over vertex blocks shares: the best offer for each vertex, and offers to other ranks.

A key is a uint64 that orders as the length of a path does; all ones is unreached. A rank keeps a key and a
parent for every vertex. Those of its own block are the result. For another rank's vertex they hold the best
offer so far and its place in the outbox, so that nothing worse is sent, and one offer a vertex in each round.
"""

import cython
import numpy as np
from cython.cimports.libc.stdint import UINT64_MAX
from cython.cimports.mpigraph.core.kinds import (
    OutLongs,
    i32,
    i32_ptr,
    i64,
    u64,
    u64_ptr,
)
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
        self.heads, self.bounds = self.ints(block.rows.heads), self.longs(block.bounds)
        self.key_of, self.parent_of = cython.cast(u64_ptr, self.longs(self.keys)), self.ints(self.parents)
        self.outbox = cython.cast(offer_ptr, self.longs(self._outbox_rows))
        self.posted = np.zeros(self.ranks, np.int64)
        self.least_posted = UINT64_MAX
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
        start: i64
        with cython.nogil:
            for start in range(0, count, 256):
                self.consider(
                    cython.cast(offer_ptr, cython.address(words[2 * start])), min(256, count - start)
                )

    def outgoing(self) -> tuple[dict[int, Array], int]:
        """Empty the outbox: its offers by rank, which hold until the next scan, and their least key."""
        parts = {}
        rank: i64
        for rank in range(self.ranks):
            if self.posted[rank]:
                parts[rank] = self._outbox_rows[self.bounds[rank] : self.bounds[rank] + self.posted[rank]]
                self.posted[rank] = 0
        least: u64 = self.least_posted
        self.least_posted = UINT64_MAX
        return parts, least

    @cython.cfunc
    @cython.nogil
    def consider(self, offers: offer_ptr, count: i64) -> cython.void:
        """Keep each offer that is shorter, or as short from a lower-numbered tail. Overwrites `offers`."""
        keys: u64_ptr = self.key_of
        parents: i32_ptr = self.parent_of
        first: i64 = self.first
        size: u64 = self.last - first
        kept: i64 = 0
        place: i64
        offer: Offer
        count = _promising(offers, count, keys, parents)
        own: i64 = count
        if self.ranks > 1:  # whose vertex it is cannot be predicted, so sort them apart without a branch
            own = 0
            for place in range(count):
                offer = offers[place]
                offers[place] = offers[own]
                offers[own] = offer
                own += cython.cast(u64, offer.head - first) < size
            for place in range(own, count):
                self.post(offers[place])
        for place in range(own):
            offer = offers[place]
            if offer.key < keys[offer.head]:
                keys[offer.head] = offer.key
                parents[offer.head] = offer.tail
                offers[kept] = offer
                kept += 1
            elif offer.key == keys[offer.head] and self.breaks_ties:
                parents[offer.head] = min(parents[offer.head], offer.tail)
        self.enqueue(offers, kept)

    @cython.cfunc
    @cython.nogil
    def post(self, offer: Offer) -> cython.void:
        """Put an offer for another rank's vertex in the outbox, in place of a worse one."""
        best: u64 = self.key_of[offer.head]
        if offer.key > best or (offer.key == best and not self.breaks_ties):
            return
        rank: i64 = self.owner(offer.head)
        box: offer_ptr = self.outbox + self.bounds[rank]
        place: i64 = self.parent_of[offer.head]
        if not (0 <= place < self.posted[rank] and box[place].head == offer.head):
            place = self.posted[rank]
            self.posted[rank] += 1
        elif offer.key == best and offer.tail > box[place].tail:
            return
        box[place] = offer
        self.least_posted = min(self.least_posted, offer.key)
        self.key_of[offer.head] = offer.key
        self.parent_of[offer.head] = place

    @cython.cfunc
    @cython.nogil
    def enqueue(self, offers: offer_ptr, count: i64) -> cython.void:
        """These offers have lowered the keys of vertices in this block."""

    @cython.cfunc
    @cython.nogil
    def owner(self, vertex: i32) -> i64:
        rank: i64 = 0
        span: i64 = self.ranks
        while span > 1:
            half: i64 = span >> 1
            rank += half * (self.bounds[rank + half] <= vertex)
            span -= half
        return rank
