"""What every search over vertex blocks shares: the best offer for each vertex, and offers to other ranks.

A key is a uint64 that orders as the length of a path does; all ones is unreached. A rank keeps a key and a
parent for every vertex. Those of its own block are the result. The others remember its best offer so far, so
that it sends only improvements, and one a vertex in each round.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.mpigraph.core.kinds import (
    Ints,
    Longs,
    OutBytes,
    OutInts,
    OutLongs,
    i32,
    i32_ptr,
    i64,
    u64,
    u64_ptr,
)
from cython.cimports.mpigraph.sssp.offers import Offer, offer_ptr, prefetch

from mpigraph.core.csr import Array
from mpigraph.sssp.blocks import Block


@cython.cclass
class BlockSearch:
    """Subclasses decide in which order the vertices whose keys have fallen are scanned."""

    def __init__(self, block: Block) -> None:
        self.block = block
        self.first, self.last, self.ranks = block.first, block.last, len(block.bounds) - 1
        self.keys = np.full(block.vertices, -1, np.int64)
        self.parents = np.full(block.vertices, -1, np.int32)
        self.real = block.real
        self.breaks_ties = True
        offsets: Longs = block.rows.offsets
        heads: Ints = block.rows.heads
        bounds: Longs = block.bounds
        keys: OutLongs = self.keys
        parents: OutInts = self.parents
        is_listed: OutBytes = np.zeros(block.vertices, np.uint8)
        listed: OutInts = np.empty(block.vertices + 1, np.int32)
        self._arrays = is_listed, listed
        self.offsets = cython.address(offsets[0]) - self.first
        self.heads = cython.address(heads[0])
        self.bounds = cython.address(bounds[0])
        self.key_of = cython.cast(u64_ptr, cython.address(keys[0]))
        self.parent_of = cython.address(parents[0])
        self.is_listed = cython.address(is_listed[0])
        self.listed = cython.address(listed[0])
        self.listed_count = 0
        if block.rows.weights is not None:
            weights: Longs = block.rows.weights.view(np.int64)
            self.weights = cython.address(weights[0])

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

    def outgoing(self) -> tuple[Array, Any, int]:
        """The offers to send, by rank; how many go to each rank; and their least key."""
        rows = np.empty((self.listed_count, 2), np.int64)
        words: OutLongs = rows.reshape(-1)
        offers: offer_ptr = cython.cast(offer_ptr, cython.address(words[0]))
        cursors: OutLongs = np.zeros(self.ranks + 1, np.int64)
        least: u64 = ~cython.cast(u64, 0)
        place: i64
        for place in range(self.listed_count):
            cursors[self.owner(self.listed[place]) + 1] += 1
        counts = [cursors[place + 1] for place in range(self.ranks)]
        for place in range(self.ranks):
            cursors[place + 1] += cursors[place]
        with cython.nogil:
            for place in range(self.listed_count):
                head: i32 = self.listed[place]
                rank: i64 = self.owner(head)
                offers[cursors[rank]] = Offer(key=self.key_of[head], head=head, tail=self.parent_of[head])
                cursors[rank] += 1
                self.is_listed[head] = False
                least = min(least, self.key_of[head])
        self.listed_count = 0
        return rows, counts, least

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def consider(self, offers: offer_ptr, count: i64) -> cython.void:
        """Keep each offer that is shorter, or as short from a lower-numbered tail. Overwrites `offers`."""
        keys: u64_ptr = self.key_of
        parents: i32_ptr = self.parent_of
        first: i64 = self.first
        size: u64 = self.last - first
        kept: i64 = 0
        listed: i64 = self.listed_count
        place: i64
        for place in range(count):
            prefetch(keys + offers[place].head)
            prefetch(parents + offers[place].head)
        for place in range(count):
            offer: Offer = offers[place]
            shorter: i64 = offer.key < keys[offer.head]
            if shorter or (
                offer.key == keys[offer.head] and self.breaks_ties and offer.tail < parents[offer.head]
            ):
                keys[offer.head] = offer.key
                parents[offer.head] = offer.tail
                own: i64 = cython.cast(u64, offer.head - first) < size
                offers[kept] = offer
                kept += shorter & own
                if self.ranks > 1:  # who owns a head is a coin toss, so no branch asks
                    self.listed[listed] = offer.head
                    listed += 1 - (own | self.is_listed[offer.head])
                    self.is_listed[offer.head] = True
        self.listed_count = listed
        self.enqueue(offers, kept)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def enqueue(self, offers: offer_ptr, count: i64) -> cython.void:
        """These offers have lowered the keys of vertices in this block."""

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def owner(self, vertex: i32) -> i64:
        rank: i64 = 0
        span: i64 = self.ranks
        while span > 1:
            half: i64 = span >> 1
            rank += half * (self.bounds[rank + half] <= vertex)
            span -= half
        return rank
