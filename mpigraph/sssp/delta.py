"""Delta-stepping (Meyer and Sanders, 2003) over one rank's block, for weights that are not negative.

Vertices wait in buckets of equal width, and those of one bucket are scanned in any order. That lets memory
be fetched ahead, and arcs be filtered without branches. The nearest buckets form a ring. The heap takes what
lies beyond it, and the rest of any bucket that keeps refilling, so whatever the weights, one rank's cost
stays within a constant factor of Dijkstra's.
"""

import math

import cython
import numpy as np
from cython.cimports.libc.stdint import INT64_MAX
from cython.cimports.libc.stdlib import calloc, free, realloc
from cython.cimports.mpigraph.core.heap import Heap
from cython.cimports.mpigraph.core.keys import extended, longest_length, real_of
from cython.cimports.mpigraph.core.kinds import const_i32_ptr, const_i64_ptr, f64, i32, i64, u64, u64_ptr
from cython.cimports.mpigraph.core.machine import prefetch
from cython.cimports.mpigraph.sssp.delta import AHEAD, BATCH, PASSES, RING, Bucket, bucket_ptr
from cython.cimports.mpigraph.sssp.offers import BlockSearch, Offer, offer_ptr

from mpigraph.core.csr import Csr
from mpigraph.sssp.blocks import VERTEX_COST, Block

NO_BUCKET = 2**63 - 1
_SAMPLE = 4096
_VERTEX_COST = cython.declare(i64, VERTEX_COST)


def bucket_width(rows: Csr) -> float:
    """A typical arc's tail has an arc lighter than this half the time, so few vertices are scanned twice."""
    if rows.weights is None:
        return 1.0
    arcs = (np.arange(_SAMPLE) * 0.6180339887498949 % 1 * len(rows.heads)).astype(np.int64)
    arcs = np.sort(arcs[: len(rows.heads)])
    weights = np.sort(rows.weights[arcs])
    weights = weights[weights > 0]
    if not len(weights):
        return math.inf
    tails = np.searchsorted(rows.offsets, arcs, side="right")
    degree = np.mean(rows.offsets[tails] - rows.offsets[tails - 1])
    return float(weights[int(len(weights) / (2 * degree))])


@cython.final
@cython.cclass
class DeltaSearch(BlockSearch):
    ring: bucket_ptr
    spares: i64  # emptied buckets wait behind the ring, so that their memory is used again while in cache
    front: Bucket  # being scanned
    front_bucket: i64
    place: i64  # in the front
    batch: offer_ptr
    heap: Heap
    current: i64
    in_ring: i64
    passes: i64
    shift: i64
    scale: f64
    starved: cython.bint
    scanned = cython.declare(i64, visibility="readonly")  # vertices, a few of them twice

    def __init__(self, block: Block, width: float) -> None:
        """`width` is rounded to a power of two, and must be the same on every rank."""
        super().__init__(block)
        exponent = round(math.log2(width)) if math.isfinite(width) else 0
        self.shift = min(max(exponent, 0), 62)
        self.scale = math.ldexp(1, -max(exponent, -1000))
        self.heap = Heap(self.last - self.first)
        self.ring = cython.cast(bucket_ptr, calloc(2 * RING + 1, cython.sizeof(Bucket)))
        self.batch = cython.cast(offer_ptr, calloc(2 * BATCH, cython.sizeof(Offer)))
        if not self.ring or not self.batch:
            raise MemoryError
        self.current = self.spares = self.in_ring = self.passes = self.starved = 0

    def __dealloc__(self) -> None:
        slot: i64
        for slot in range(RING + self.spares if self.ring else 0):
            free(self.ring[slot].offers)
        free(self.ring)
        free(self.front.offers)
        free(self.batch)

    def bucket(self, key: u64) -> int:
        return NO_BUCKET if key > longest_length(self.real) else int(self._bucket(key))

    def advance(self, agreed: i64, ahead: i64, target: i32) -> int:
        """Empty the buckets up to `agreed`, then go on into later ones until the work comes to `ahead`.

        Stops past the target's bucket, and pauses in long work. Returns the next bucket.
        """
        work: i64 = 0
        with cython.nogil:
            while True:
                is_paused: cython.bint = self.place < self.front.count and not self.starved
                bucket: i64 = self._next_bucket()
                if is_paused:
                    bucket = min(bucket, self.front_bucket)
                budget: i64 = (ahead if bucket > agreed else 1 << 23) - work
                if bucket == INT64_MAX or budget <= 0:
                    break
                if target >= 0 and self.key_of[target] <= longest_length(self.real):
                    if bucket > self._bucket(self.key_of[target]):
                        break
                if not is_paused:
                    self._open(bucket)
                    self.front.count, self.front_bucket, self.place = self._drop_stale(), bucket, 0
                work += self._scan_front(budget)
        if self.starved:
            raise MemoryError
        return int(bucket)

    @cython.cfunc
    @cython.nogil
    def _bucket(self, key: u64) -> i64:
        if self.real:
            return cython.cast(i64, min(real_of(key) * self.scale, 9e18))
        return min(cython.cast(i64, key >> self.shift), INT64_MAX - RING)

    @cython.cfunc
    @cython.nogil
    def enqueue(self, offers: offer_ptr, count: i64) -> cython.void:
        longest: u64 = longest_length(self.real)
        place: i64
        for place in range(count):
            offer: Offer = offers[place]
            if offer.key > longest:  # an error later, unless a shorter path turns up
                continue
            bucket: i64 = self._bucket(offer.key)
            if bucket < self.current:  # from another rank, after this one ran ahead
                self.current = bucket
                self.passes = 0
            if bucket - self.current < RING and (bucket > self.current or self.passes < PASSES):
                self._append(self.ring + (bucket & (RING - 1)), offer)
                self.in_ring += 1
            elif offer.key == self.key_of[offer.head]:
                self.heap.push(offer.head - self.first, offer.key)

    @cython.cfunc
    @cython.nogil
    def _append(self, bucket: bucket_ptr, offer: Offer) -> cython.void:
        if bucket.count < bucket.room or self._make_room(bucket):
            bucket.offers[bucket.count] = offer
            bucket.count += 1

    @cython.cfunc
    @cython.nogil
    def _make_room(self, bucket: bucket_ptr) -> cython.bint:
        if not bucket.room and self.spares:
            self.spares -= 1
            bucket[0] = self.ring[RING + self.spares]
            return True
        room: i64 = 2 * bucket.room + 16
        larger: offer_ptr = cython.cast(offer_ptr, realloc(bucket.offers, room * cython.sizeof(Offer)))
        if not larger:
            self.starved = True
            return False
        bucket[0] = Bucket(offers=larger, count=bucket.count, room=room)
        return True

    @cython.cfunc
    @cython.nogil
    def _next_bucket(self) -> i64:
        """No vertex waits in an earlier bucket than this."""
        limit: i64 = self._bucket(self.heap.keys[0]) if self.heap.size else INT64_MAX
        if not self.in_ring or self.starved:
            return INT64_MAX if self.starved else limit
        bucket: i64 = self.current
        while bucket < limit and not self.ring[bucket & (RING - 1)].count:
            bucket += 1
        return bucket

    @cython.cfunc
    @cython.nogil
    def _open(self, bucket: i64) -> cython.void:
        """Move what waits in a bucket to the front."""
        self.passes = self.passes + 1 if bucket == self.current else 0
        self.current = bucket
        slot: bucket_ptr = self.ring + (bucket & (RING - 1))
        self.front.count = 0
        if slot.count:
            self.in_ring -= slot.count
            if self.front.room:
                self.ring[RING + self.spares] = self.front
                self.spares += 1
            self.front = slot[0]
            slot[0] = Bucket(offers=cython.NULL, count=0, room=0)
        while self.heap.size and self._bucket(self.heap.keys[0]) <= bucket:
            key: u64 = self.heap.keys[0]
            if self.passes >= PASSES and self.front.count and key != self.front.offers[0].key:
                break
            vertex: i32 = self.heap.pop() + self.first
            self._append(cython.address(self.front), Offer(key=key, head=vertex, tail=0))

    @cython.cfunc
    @cython.nogil
    def _drop_stale(self) -> i64:
        """Leave in the front only the offers that still stand and belong to the current bucket."""
        front: offer_ptr = self.front.offers
        kept: i64 = 0
        count: i64 = self.front.count
        place: i64
        for place in range(count):
            if place + 24 < count:
                prefetch(self.key_of + front[place + 24].head)
            offer: Offer = front[place]
            if self._bucket(offer.key) > self.current:  # the ring was turned back under it
                self.enqueue(front + place, 1)
            else:
                front[kept] = offer
                kept += offer.key == self.key_of[offer.head]
        return kept

    @cython.cfunc
    @cython.nogil
    def _scan_front(self, budget: i64) -> i64:
        """Go on from `place`. Returns the work done, in arcs."""
        offsets: const_i64_ptr = self.offsets
        heads: const_i32_ptr = self.heads
        weights: const_i64_ptr = self.weights
        keys: u64_ptr = self.key_of
        real: cython.bint = self.real
        front: offer_ptr = self.front.offers
        batch: offer_ptr = self.batch
        count: i64 = self.front.count
        first: i64 = self.place
        work: i64 = 0
        filled: i64 = 0
        place: i64
        arc: i64
        for place in range(first - 2 * AHEAD if count > first + 1 else first, count):
            if place + 2 * AHEAD < count:
                prefetch(offsets + front[place + 2 * AHEAD].head)
            if first <= place + AHEAD < count:
                arc = offsets[front[place + AHEAD].head]
                prefetch(heads + arc)
                if weights:
                    prefetch(weights + arc)
                    prefetch(weights + min(arc + 8, offsets[front[place + AHEAD].head + 1] - 1))
            if place < first:
                continue
            if work >= budget:
                count = place
                break
            tail: i32 = front[place].head
            key: u64 = front[place].key
            start: i64 = offsets[tail]
            end: i64 = offsets[tail + 1]
            work += end - start + _VERTEX_COST
            while start < end:
                for arc in range(start, min(start + BATCH, end)):
                    length: u64 = extended(key, weights[arc], real) if weights else key + 1
                    head: i32 = heads[arc]
                    batch[filled].key = length
                    batch[filled].head = head
                    batch[filled].tail = tail
                    filled += 1
                    prefetch(keys + head)
                start += BATCH
                if filled >= BATCH:
                    self.consider(batch, filled)
                    filled = 0
        self.consider(batch, filled)
        self.place, self.scanned = count, self.scanned + count - first
        return work + 8
