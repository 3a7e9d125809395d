"""Upper bounds on what a path can still gain inside a group of vertices, its way out of the group included.

A vertex is open if the path can still reach it, and leave the group from it. Each open vertex gives at most
its heaviest arc in, or its heaviest arc out, or half of its heaviest pair of the two. What is left to gain
depends only on the path's end and the open set, so what a search has learned is remembered under those.
"""

import cython
import numpy as np
from cython.cimports.libc.string import memcmp, memcpy, memset
from cython.cimports.mpigraph.core.kinds import i32, i64, i64_ptr, u64
from cython.cimports.mpigraph.core.workspace import Workspace
from cython.cimports.mpigraph.paths.bounds import Pick, Rows
from cython.cimports.mpigraph.paths.totals import no_path, total, total_ptr

from mpigraph.core.csr import Array, Csr

KEYED_VERTICES = 1024  # larger groups go without the memory
_MEMORY_BYTES = 1 << 27


@cython.final
@cython.cclass
class Bounds(Workspace):
    """`places` number the vertices within their groups. `exits` is the caller's to fill in."""

    def __init__(self, outs: Csr, ins: Csr, places: Array, sizes: Array) -> None:
        self.exits = cython.cast(total_ptr, self.longs(np.zeros(2 * len(places), np.int64)))
        self.places = places
        self.mark = self.work = 0
        self.outs = Rows(self.longs(outs.offsets), self.ints(outs.heads), self.longs(outs.weights))
        self.ins = Rows(self.longs(ins.offsets), self.ints(ins.heads), self.longs(ins.weights))
        self.on_path, self.marks = np.zeros(len(places), np.uint8), np.zeros(len(places), np.int64)
        self.queue, self.open = np.empty((2, sizes.max()), np.int32)
        keyed = int(sizes[sizes <= KEYED_VERTICES].max(initial=1))
        self.words = 1 + (keyed + 63) // 64  # the end vertex plus one, then the open set
        self.keys = self.longs(np.empty(self.words * keyed, np.int64))
        self.slots = min(2 ** min(keyed // 2 + 6, 30), _MEMORY_BYTES // (8 * (self.words + 2)))
        self.memory = self.longs(np.zeros(self.slots * (self.words + 2), np.int64))

    @cython.cfunc
    @cython.nogil
    def at(self, vertex: i32, depth: i64, keyed: cython.bint, enough: total) -> total:
        """The bound for the path that ends at `vertex`. Any bound below `enough` will do."""
        self.find_open(vertex)
        known: total = -no_path()
        place: i64
        if keyed:
            key: i64_ptr = self.keys + depth * self.words
            memset(key, 0, 8 * self.words)
            key[0] = vertex + 1
            for place in range(self.open_count):
                bit: i32 = self.places[self.open[place]]
                key[1 + (bit >> 6)] |= cython.cast(u64, 1) << (bit & 63)
        if self.open_count == 0:
            return self.exits[vertex]
        bound: total = max(self.exits[vertex], self.by_arcs(vertex))
        if keyed and bound >= enough:
            slot: i64_ptr = self.slot_of(depth)
            if memcmp(slot + 2, key, 8 * self.words) == 0:
                known = cython.cast(total_ptr, slot)[0]
        return min(bound, known)

    @cython.cfunc
    @cython.nogil
    def remember(self, depth: i64, most: total) -> cython.void:
        """For the last keyed call of `at` with this depth. It displaces whatever has the same slot."""
        slot: i64_ptr = self.slot_of(depth)
        cython.cast(total_ptr, slot)[0] = most
        memcpy(slot + 2, self.keys + depth * self.words, 8 * self.words)

    @cython.cfunc
    @cython.nogil
    def slot_of(self, depth: i64) -> i64_ptr:
        mixed: u64 = 0
        word: i64
        for word in range(depth * self.words, (depth + 1) * self.words):
            mixed = (mixed ^ mixed >> 29 ^ self.keys[word]) * cython.cast(u64, 0x9E3779B97F4A7C15)
        mixed = (mixed ^ mixed >> 32) * cython.cast(u64, 0xBF58476D1CE4E5B9)
        return self.memory + ((mixed >> 32) * self.slots >> 32) * (self.words + 2)

    @cython.cfunc
    @cython.nogil
    def find_open(self, vertex: i32) -> cython.void:
        """List the open vertices, and give them the newest mark."""
        self.mark += 2
        reached: i64 = self.mark - 1
        front: i64 = 0
        back: i64 = 1
        count: i64 = 0
        arc: i64
        other: i32
        self.queue[0] = vertex
        while front < back:
            vertex = self.queue[front]
            self.work += 4 + self.outs.offsets[vertex + 1] - self.outs.offsets[vertex]
            for arc in range(self.outs.offsets[vertex], self.outs.offsets[vertex + 1]):
                other = self.outs.heads[arc]
                if self.marks[other] < reached and not self.on_path[other]:
                    self.marks[other], self.queue[back] = reached, other
                    back += 1
                    if self.exits[other] > no_path():
                        self.marks[other], self.open[count] = self.mark, other
                        count += 1
            front += 1
        front = 0
        while front < count < back - 1:
            for arc in range(self.ins.offsets[self.open[front]], self.ins.offsets[self.open[front] + 1]):
                other = self.ins.heads[arc]
                if self.marks[other] == reached:
                    self.marks[other], self.open[count] = self.mark, other
                    count += 1
            front += 1
        self.open_count = count

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def pick(self, rows: Rows, vertex: i32, also: i32) -> Pick:
        picked = cython.declare(Pick)
        picked.end, picked.first, picked.second = -1, no_path(), no_path()
        arc: i64
        for arc in range(rows.offsets[vertex], rows.offsets[vertex + 1]):
            if self.marks[rows.heads[arc]] == self.mark or rows.heads[arc] == also:
                if picked.end >= 0:
                    picked.second = rows.weights[arc]
                    break
                picked.end, picked.first = rows.heads[arc], rows.weights[arc]
        return picked

    @cython.cfunc
    @cython.nogil
    def by_arcs(self, vertex: i32) -> total:
        """Three sums over the open vertices, each corrected for the best choice of the path's last."""
        by_in: total = 0
        by_out: total = self.pick(self.outs, vertex, -1).first
        by_pair: total = by_out
        last_in: total = no_path()
        last_out: total = no_path()
        last_pair: total = no_path()
        place: i64
        for place in range(self.open_count):
            other: i32 = self.open[place]
            into: Pick = self.pick(self.ins, other, vertex)
            out: Pick = self.pick(self.outs, other, -1)
            pair: total = into.first + out.first
            if into.end == out.end:
                pair = max(into.first + out.second, into.second + out.first)
            passable: cython.bint = pair > no_path() >> 1
            gain_in: total = into.first if passable and into.first > 0 else 0
            gain_out: total = out.first if passable and out.first > 0 else 0
            pair = max(pair, 0)
            by_in, by_out, by_pair = by_in + gain_in, by_out + gain_out, by_pair + pair
            if self.exits[other] > no_path():
                last_in = max(last_in, into.first + self.exits[other] - gain_in)
                last_out = max(last_out, self.exits[other] - gain_out)
                last_pair = max(last_pair, into.first + 2 * self.exits[other] - pair)
        return min(by_in + last_in, by_out + last_out, (by_pair + last_pair) >> 1)
