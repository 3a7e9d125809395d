"""Each vertex's list of its K nearest targets, by distance and then by vertex.

One search from all the targets fills every list: a target that is among a vertex's K nearest is also among
the K nearest of each vertex on the way there. So this is Dijkstra's search, in which a vertex is settled
up to K times, once for each entry of its list. For K = 1 it is exactly Dijkstra's.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY
from cython.cimports.mpigraph.core.heap import Heap
from cython.cimports.mpigraph.core.keys import bits_of, extended, longest_length, signed_key
from cython.cimports.mpigraph.core.kinds import f64_ptr, i32, i32_ptr, i64, i64_ptr, u8_ptr, u64, u64_ptr
from cython.cimports.mpigraph.core.workspace import Workspace

from mpigraph.core.csr import Csr


@cython.final
@cython.cclass
class Shortlists(Workspace):
    length: i64
    keys: u64_ptr  # as in core/keys.pxd; all ones for no entry
    targets: i32_ptr
    is_fresh: u8_ptr  # the entry has yet to be passed on
    arrays = cython.declare(object, visibility="readonly")  # the keys and the targets
    settled = cython.declare(i64, visibility="readonly")
    # For a search:
    heap: Heap
    offsets: i64_ptr
    tails: i32_ptr
    weights: i64_ptr
    is_real: cython.bint
    limit: u64

    def __init__(self, vertices: i64, length: i64) -> None:
        self.length = length
        self.arrays = np.full((vertices, length), -1, np.int64), np.full((vertices, length), -1, np.int32)
        self.keys, self.targets = cython.cast(u64_ptr, self.longs(self.arrays[0])), self.ints(self.arrays[1])
        self.is_fresh = self.new_bytes(vertices * length)

    def start(self, by_head: Csr, targets: Any, selves: Any, cutoff: Any) -> None:
        """`selves` has the vertex that stands for each target as a source, which differs for a zone."""
        target: i32
        self.heap = Heap(by_head.num_vertices)
        self.offsets, self.tails = self.longs(by_head.offsets), self.ints(by_head.heads)
        if by_head.weights is not None:
            self.weights = self.longs(by_head.weights.view(np.int64))
            self.is_real = by_head.weights.dtype.kind == "f"
        self.limit = longest_length(self.is_real)
        if cutoff is not None:
            self.limit = bits_of(cutoff) if self.is_real else cutoff
        for target, itself in zip(targets.tolist(), selves.tolist(), strict=True):
            self._offer(target, 0, target)
            self._offer(itself, 0, target)

    def search(self, budget: i64) -> bool:
        """Go on for about so many steps. Returns whether more is left."""
        arc: i64
        with cython.nogil:
            while self.heap.size and budget > 0:
                v: i32 = self.heap.pop()
                entry: i64 = self._fresh_entry(v, v * self.length)
                key: u64 = self.keys[entry]
                target: i32 = self.targets[entry]
                self.is_fresh[entry] = False
                if (later := self._fresh_entry(v, entry + 1)) >= 0:
                    self.heap.push(v, signed_key(self.keys[later]))
                for arc in range(self.offsets[v], self.offsets[v + 1]):
                    way: u64 = extended(key, self.weights[arc], self.is_real) if self.weights else key + 1
                    if way <= self.limit:
                        self._offer(self.tails[arc], way, target)
                budget -= (self.offsets[v + 1] - self.offsets[v] + 8) * (1 + self.length // 8)
                self.settled += 1
        return bool(self.heap.size)

    def merge(self, target: i32, distances: Any) -> None:
        """In place of a search: take every vertex's distance, as a double, to one more target."""
        arrays: Workspace = Workspace()
        row: f64_ptr = arrays.reals(distances)
        vertices: i64 = len(distances)
        v: i64
        with cython.nogil:
            for v in range(vertices):
                last: i64 = (v + 1) * self.length - 1
                if row[v] < INFINITY and self._comes_before(bits_of(row[v]), target, last):
                    self._insert(v, last, bits_of(row[v]), target)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _comes_before(self, key: u64, target: i32, entry: i64) -> cython.bint:
        return key < self.keys[entry] or (key == self.keys[entry] and target < self.targets[entry])

    @cython.cfunc
    @cython.nogil
    def _fresh_entry(self, v: i64, entry: i64) -> i64:
        """The first from that one on, or -1."""
        while entry < (v + 1) * self.length:
            if self.is_fresh[entry]:
                return entry
            entry += 1
        return -1

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _offer(self, v: i64, key: u64, target: i32) -> cython.void:
        last: i64 = (v + 1) * self.length - 1
        if not self._comes_before(key, target, last):
            return
        spare: i64 = v * self.length  # the target's earlier entry, or else an empty one, or else the last
        while spare < last and self.targets[spare] != target and self.targets[spare] >= 0:
            spare += 1
        if self._comes_before(key, target, spare):
            self._insert(v, spare, key, target)
            if not self.heap.slots[v] or signed_key(key) < self.heap.keys[self.heap.slots[v] - 1]:
                self.heap.push(v, signed_key(key))

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _insert(self, v: i64, spare: i64, key: u64, target: i32) -> cython.void:
        keys, targets, is_fresh = self.keys, self.targets, self.is_fresh
        while spare > v * self.length and self._comes_before(key, target, spare - 1):
            keys[spare] = keys[spare - 1]
            targets[spare] = targets[spare - 1]
            is_fresh[spare] = is_fresh[spare - 1]
            spare -= 1
        keys[spare], targets[spare], is_fresh[spare] = key, target, True
