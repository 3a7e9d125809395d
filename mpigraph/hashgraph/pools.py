"""The storage of a `HashGraph`: vertices and edges in two pooled arrays, each under a chained hash table.

Every edge is in a doubly linked list of its tail and one of its head, so it is unlinked in O(1). The table
of edges lets adding one replace an earlier one in O(1) too. Pools and tables double, and slots are reused.
"""

import cython
import numpy as np
from cython.cimports.mpigraph.core.keys import bits_of, real_of
from cython.cimports.mpigraph.core.kinds import (
    Ints,
    Longs,
    OutBytes,
    OutInts,
    OutLongs,
    i32,
    i32_ptr,
    i64,
    u32,
    u64,
)
from cython.cimports.mpigraph.core.machine import prefetch
from cython.cimports.mpigraph.hashgraph.pools import IN, NONE, OUT, Edge, Vertex, edge_ptr, vertex_ptr

from mpigraph.core.csr import Array

_MOST_SLOTS = 2**31 - 1
_AHEAD = cython.declare(i64, 16)


@cython.cfunc
def _mixed(bits: u32) -> u32:
    """Thomas Mueller's hash."""
    bits = (bits ^ bits >> 16) * cython.cast(u32, 0x45D9F3B)
    bits = (bits ^ bits >> 16) * cython.cast(u32, 0x45D9F3B)
    return bits ^ bits >> 16


@cython.ccall
def hashed(key: u64) -> u32:
    """The high half is mixed before it is folded in, or all keys with equal halves would collide."""
    return _mixed(cython.cast(u32, key) ^ _mixed(cython.cast(u32, key >> 32)))


@cython.final
@cython.cclass
class Pools:
    """Methods take and give slots, which the caller passes on only while `changes` stays the same."""

    vertex_bytes: OutBytes
    edge_bytes: OutBytes
    vertices: vertex_ptr
    edges: edge_ptr
    vertex_buckets: OutInts
    edge_buckets: OutInts
    vertex_slots: i32  # handed out so far
    edge_slots: i32
    free_vertex: i32
    free_edge: i32
    vertex_count = cython.declare(i64, visibility="readonly")
    edge_count = cython.declare(i64, visibility="readonly")
    changes = cython.declare(i64, visibility="readonly")

    def __init__(self) -> None:
        self.free_vertex = self.free_edge = NONE
        self.vertex_bytes = self.edge_bytes = np.empty(0, np.uint8)
        self._grow_vertices(8)
        self._grow_edges(8)

    def find_vertex(self, key: i64) -> int:
        return self._vertex_link(key)[0]

    def find_edge(self, tail: i32, head: i32) -> int:
        return self._edge_link(tail, head)[0]

    def add_vertex(self, key: i64) -> int:
        slot: i32 = self._vertex_link(key)[0]
        if slot != NONE:
            return slot
        if self.free_vertex != NONE:
            slot, self.free_vertex = self.free_vertex, self.vertices[self.free_vertex].chain
        else:
            if self.vertex_slots * cython.sizeof(Vertex) == cython.cast(u64, self.vertex_bytes.shape[0]):
                self._grow_vertices(_doubled(self.vertex_slots))
            slot = self.vertex_slots
            self.vertex_slots += 1
        self._place_vertex(slot, key)
        self._chain_vertex(slot)
        return slot

    def set_edge(self, tail: i32, head: i32, weight: object) -> None:
        """The weight is a float, or an int of 64 bits."""
        real: cython.bint = isinstance(weight, float)
        bits: i64 = cython.cast(i64, bits_of(weight)) if real else cython.cast(i64, weight)
        slot: i32 = self._edge_link(tail, head)[0]
        if slot == NONE:
            if self.free_edge != NONE:
                slot, self.free_edge = self.free_edge, self.edges[self.free_edge].chain
            else:
                if self.edge_slots * cython.sizeof(Edge) == cython.cast(u64, self.edge_bytes.shape[0]):
                    self._grow_edges(_doubled(self.edge_slots))
                slot = self.edge_slots
                self.edge_slots += 1
            self._place_edge(slot, tail, head)
            self._chain_edge(slot)
        self.edges[slot].weight, self.edges[slot].real = bits, real

    @cython.ccall
    def remove_edge(self, slot: i32) -> cython.void:
        edge: edge_ptr = self.edges + slot
        side: cython.int
        for side in range(2):
            if edge.before[side] == NONE:
                self.vertices[edge.ends[side]].first[side] = edge.after[side]
            else:
                self.edges[edge.before[side]].after[side] = edge.after[side]
            if edge.after[side] != NONE:
                self.edges[edge.after[side]].before[side] = edge.before[side]
        self._edge_link(edge.ends[OUT], edge.ends[IN])[0] = edge.chain
        edge.ends[OUT], edge.chain, self.free_edge = NONE, self.free_edge, slot
        self.edge_count -= 1
        self.changes += 1

    def remove_vertex(self, slot: i32) -> None:
        vertex: vertex_ptr = self.vertices + slot
        side: cython.int
        for side in range(2):
            while vertex.first[side] != NONE:
                self.remove_edge(vertex.first[side])
        self._vertex_link(vertex.id)[0] = vertex.chain
        vertex.used, vertex.chain, self.free_vertex = False, self.free_vertex, slot
        self.vertex_count -= 1
        self.changes += 1

    def next_vertex(self, slot: i32) -> int:
        """The first used slot after this one, or -1."""
        slot += 1
        while slot < self.vertex_slots and not self.vertices[slot].used:
            slot += 1
        return slot if slot < self.vertex_slots else NONE

    def id_of(self, slot: i32) -> int:
        return self.vertices[slot].id

    def weight_of(self, slot: i32) -> object:
        return (
            real_of(self.edges[slot].weight)
            if self.edges[slot].real
            else cython.cast(object, self.edges[slot].weight)
        )

    def neighbours(self, slot: i32, side: cython.int) -> dict[int, object]:
        """The far end and the weight of each edge that leaves (side 0) or enters (side 1) a vertex."""
        found: dict[int, object] = {}
        edge: i32 = self.vertices[slot].first[side]
        while edge != NONE:
            found[self.vertices[self.edges[edge].ends[1 - side]].id] = self.weight_of(edge)
            edge = self.edges[edge].after[side]
        return found

    def fill(self, ids: Longs, tails: Ints, heads: Ints, weights: Longs, real: Ints) -> None:
        """Take over what `contents` gives. The pools are empty, and neither ids nor edges repeat."""
        if tails.shape[0] > _MOST_SLOTS:
            _doubled(_MOST_SLOTS)
        self._grow_vertices(max(ids.shape[0], 8))
        self._grow_edges(max(tails.shape[0], 8))
        slot: i64
        for slot in range(ids.shape[0]):
            self._place_vertex(slot, ids[slot])
        for slot in range(tails.shape[0] - 1, -1, -1):  # lists grow at the front
            if slot >= 2 * _AHEAD:
                prefetch(self.vertices + heads[slot - 2 * _AHEAD])
                prefetch(self.edges + self.vertices[heads[slot - _AHEAD]].first[IN])
            self._place_edge(slot, tails[slot], heads[slot])
            self.edges[slot].weight, self.edges[slot].real = weights[slot], real[slot]
        self.vertex_slots, self.edge_slots = ids.shape[0], tails.shape[0]
        self._chain_all_vertices()
        self._chain_all_edges()

    def contents(self) -> tuple[Array, Array, Array, Array, Array]:
        """Ids; and for each edge its ends' places among them, its weight's bits, and if that is a float."""
        places: OutInts = np.empty(self.vertex_slots, np.int32)
        ids: OutLongs = np.empty(self.vertex_count, np.int64)
        tails: OutInts = np.empty(self.edge_count, np.int32)
        heads: OutInts = np.empty(self.edge_count, np.int32)
        weights: OutLongs = np.empty(self.edge_count, np.int64)
        real: OutInts = np.empty(self.edge_count, np.int32)
        count: i64 = 0
        slot: i64
        for slot in range(self.vertex_slots):
            if self.vertices[slot].used:
                ids[count], places[slot] = self.vertices[slot].id, count
                count += 1
        count = 0
        for slot in range(self.edge_slots):
            edge: edge_ptr = self.edges + slot
            if edge.ends[OUT] != NONE:
                tails[count], heads[count] = places[edge.ends[OUT]], places[edge.ends[IN]]
                weights[count], real[count] = edge.weight, edge.real
                count += 1
        return np.asarray(ids), np.asarray(tails), np.asarray(heads), np.asarray(weights), np.asarray(real)

    @cython.cfunc
    def _vertex_bucket(self, key: i64) -> i32_ptr:
        return cython.address(self.vertex_buckets[hashed(key) & (self.vertex_buckets.shape[0] - 1)])

    @cython.cfunc
    def _edge_bucket(self, tail: u64, head: u64) -> i32_ptr:
        return cython.address(self.edge_buckets[hashed(tail << 32 | head) & (self.edge_buckets.shape[0] - 1)])

    @cython.cfunc
    def _vertex_link(self, key: i64) -> i32_ptr:
        """The link that holds the vertex's slot, or else the NONE that ends its chain."""
        link: i32_ptr = self._vertex_bucket(key)
        while link[0] != NONE and self.vertices[link[0]].id != key:
            link = cython.address(self.vertices[link[0]].chain)
        return link

    @cython.cfunc
    def _edge_link(self, tail: i32, head: i32) -> i32_ptr:
        link: i32_ptr = self._edge_bucket(tail, head)
        while link[0] != NONE and (
            self.edges[link[0]].ends[OUT] != tail or self.edges[link[0]].ends[IN] != head
        ):
            link = cython.address(self.edges[link[0]].chain)
        return link

    @cython.cfunc
    def _place_vertex(self, slot: i32, key: i64) -> cython.void:
        vertex: vertex_ptr = self.vertices + slot
        vertex.id, vertex.first[OUT], vertex.first[IN], vertex.used = key, NONE, NONE, True
        self.vertex_count += 1
        self.changes += 1

    @cython.cfunc
    def _place_edge(self, slot: i32, tail: i32, head: i32) -> cython.void:
        edge: edge_ptr = self.edges + slot
        edge.ends[OUT], edge.ends[IN] = tail, head
        side: cython.int
        for side in range(2):
            first: i32 = self.vertices[edge.ends[side]].first[side]
            edge.before[side], edge.after[side] = NONE, first
            if first != NONE:
                self.edges[first].before[side] = slot
            self.vertices[edge.ends[side]].first[side] = slot
        self.edge_count += 1
        self.changes += 1

    @cython.cfunc
    def _chain_vertex(self, slot: i32) -> cython.void:
        bucket: i32_ptr = self._vertex_bucket(self.vertices[slot].id)
        self.vertices[slot].chain, bucket[0] = bucket[0], slot

    @cython.cfunc
    def _chain_edge(self, slot: i32) -> cython.void:
        bucket: i32_ptr = self._edge_bucket(self.edges[slot].ends[OUT], self.edges[slot].ends[IN])
        self.edges[slot].chain, bucket[0] = bucket[0], slot

    @cython.cfunc
    def _chain_all_vertices(self) -> cython.void:
        """Into empty buckets. A pool grows only when it has no free slot."""
        slot: i32
        for slot in range(self.vertex_slots):
            self._chain_vertex(slot)

    @cython.cfunc
    def _chain_all_edges(self) -> cython.void:
        slot: i32
        for slot in range(self.edge_slots):
            if slot + _AHEAD < self.edge_slots:
                later: edge_ptr = self.edges + slot + _AHEAD
                prefetch(self._edge_bucket(later.ends[OUT], later.ends[IN]))
            self._chain_edge(slot)

    def _grow_vertices(self, slots: i64) -> None:
        self.vertex_bytes, self.vertex_buckets = _grown(self.vertex_bytes, slots, cython.sizeof(Vertex))
        self.vertices = cython.cast(vertex_ptr, cython.address(self.vertex_bytes[0]))
        self._chain_all_vertices()

    def _grow_edges(self, slots: i64) -> None:
        self.edge_bytes, self.edge_buckets = _grown(self.edge_bytes, slots, cython.sizeof(Edge))
        self.edges = cython.cast(edge_ptr, cython.address(self.edge_bytes[0]))
        self._chain_all_edges()


def _doubled(slots: int) -> int:
    if slots == _MOST_SLOTS:
        raise OverflowError(f"a HashGraph holds at most {_MOST_SLOTS:,} vertices, and as many edges")
    return min(2 * slots, _MOST_SLOTS)


def _grown(pool: OutBytes, slots: int, slot_bytes: int) -> tuple[Array, Array]:
    """A larger copy of a pool, and at least an empty bucket for each slot."""
    grown = np.empty(slots * slot_bytes, np.uint8)
    grown[: pool.shape[0]] = pool
    return grown, np.full(1 << (slots - 1).bit_length(), NONE, np.int32)
