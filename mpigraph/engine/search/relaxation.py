"""Distances by lengths from 32 sources at once, with no queue: Bellman and Ford's method, in lanes.

A vertex has a row of distances, and is *dirty* while its heads have not seen that row. Passes go down and up
the vertices in turn, until none is dirty. In a small world that is numbered outwards from a hub, a shortest
path turns only a few times, so each arc is read only a few times for all 32 sources.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY
from cython.cimports.mpigraph.core.keys import bits_of, real_of
from cython.cimports.mpigraph.core.kinds import OutBytes, f64, i32_ptr, i64, u8, u8_ptr, u64_ptr
from cython.cimports.mpigraph.core.machine import count_ones
from cython.cimports.mpigraph.core.workspace import Workspace
from cython.cimports.mpigraph.engine.search.relax_lanes import (
    REAL,
    RELAX_LANES,
    SHORT,
    origin,
    relax_below,
    relax_fill,
    relax_has_detour,
    relax_pull,
    relax_push,
    relax_start,
)

from mpigraph.engine.plans import Relaxing

_AHEAD = cython.declare(i64, 8)  # arcs whose rows are being fetched
_DIRTY_WORTH_A_PULL = cython.declare(f64, 0.5)  # of the arcs
_PUSH_COST = cython.declare(f64, 1.5)  # of an arc, where a pull costs 1
_VISIT_COST = cython.declare(f64, 4)
_SCAN_COST = cython.declare(f64, 0.25)  # of a vertex, in each pass


@cython.final
@cython.cclass
class Relaxation(Workspace):
    def __init__(self, inputs: Relaxing) -> None:
        forward: Any = inputs.forward
        backward: Any = inputs.backward
        n: i64 = forward.num_vertices
        self.offsets, self.heads = self.longs(forward.offsets), self.ints(forward.heads)
        self.back_offsets, self.tails = self.longs(backward.offsets), self.ints(backward.heads)
        self.lengths = self.longs(forward.weights.view(np.int64))
        self.back_lengths = self.longs(backward.weights.view(np.int64))
        self.num_vertices, self.arcs, self.kind, self.budget = n, self.offsets[n], inputs.kind, INFINITY
        self.unreached = 1 + (
            bits_of(inputs.limit) if self.kind == REAL else origin(self.kind) + int(inputs.limit)
        )
        self.first, self.last, self.reach, self.lines = 0, n, 0, 2 if self.kind == SHORT else 4
        if inputs.stretches is not None:
            self.stretches, self.stretch_count = self.ints(inputs.stretches), len(inputs.stretches) - 1
        self.dirty_lines, self.is_touched = self.new_bytes(n + 8), self.new_bytes(n)
        self.reached, self.lanes = self.new_ints(n + 1), self.new_masks(n + 1)
        self.rows = self.scratch((n + 1) * RELAX_LANES * (4 if self.kind == SHORT else 8))
        v: i64
        for v in range(n + 1):
            relax_fill(self.kind, self.rows, v, self.unreached)

    def trial(self, sources: Any) -> int:
        """Search a batch, and leave its rows. Returns what all its lanes reach, or 0 over the budget."""
        listed: i32_ptr = self.ints(sources)
        used: i64 = len(sources)
        vertices: i64 = 0
        i: i64
        with cython.nogil:
            self.forget()
            if self.search(listed, used):
                for i in range(self.reach):
                    vertices += count_ones(self.lanes[i])
        return int(vertices)

    @cython.cfunc
    @cython.nogil
    def search(self, sources: i32_ptr, used: i64) -> cython.bint:
        """False if it goes over its budget. Either way, `forget` follows."""
        i: i64
        self._find_stretch(sources, used)
        for i in range(used):
            relax_start(self.kind, self.rows, sources[i], i)
            self.dirty_lines[sources[i]] = (1 << self.lines) - 1
        all_arcs: i64 = self.back_offsets[self.last] - self.back_offsets[self.first]
        passes: i64 = 0
        dirty: i64 = self._dirty_arcs()
        while dirty and self.cost < self.budget:
            step: i64 = 1 if passes % 2 else -1
            if dirty > _DIRTY_WORTH_A_PULL * self.lines * all_arcs:
                self._pull_all(step)
            else:
                self._push_all(step)
            dirty, passes = self._dirty_arcs(), passes + 1
        for i in range(self.first, self.last):
            if self.is_touched[i] | self.dirty_lines[i]:
                self.reached[self.reach] = i
                self.lanes[self.reach] = relax_below(self.kind, self.rows, i, self.unreached)
                self.reach += 1
        return not dirty

    @cython.cfunc
    @cython.nogil
    def forget(self) -> cython.void:
        i: i64
        for i in range(self.reach):
            relax_fill(self.kind, self.rows, self.reached[i], self.unreached)
            self.is_touched[self.reached[i]] = self.dirty_lines[self.reached[i]] = False
        self.reach = 0

    @cython.cfunc
    @cython.nogil
    def ahead_of(self, v: i64) -> i64:
        """How far past its own the list of tails may be read."""
        return _AHEAD if self.back_offsets[v + 1] + _AHEAD <= self.arcs else 0

    @cython.cfunc
    @cython.nogil
    def _find_stretch(self, sources: i32_ptr, used: i64) -> cython.void:
        """That of the sources' components, or else the whole graph."""
        i: i64
        if self.stretches == cython.NULL:
            return
        self.first, self.last = self.num_vertices, 0
        for i in range(used):
            low: i64 = 0
            count: i64 = self.stretch_count
            while count > 1:
                low += count // 2 if self.stretches[low + count // 2] <= sources[i] else 0
                count -= count // 2
            self.first = min(self.first, self.stretches[low])
            self.last = max(self.last, self.stretches[low + 1])

    @cython.cfunc
    @cython.nogil
    def _dirty_arcs(self) -> i64:
        """And one for each dirty vertex; all that for each dirty line."""
        offsets, dirty_lines = self.offsets, self.dirty_lines
        total: i64 = 0
        word: i64
        v: i64
        for word in range(self.first >> 3, (self.last + 7) >> 3):
            if cython.cast(u64_ptr, dirty_lines)[word]:
                for v in range(8 * word, min(8 * word + 8, self.num_vertices)):
                    total += count_ones(dirty_lines[v]) * (offsets[v + 1] - offsets[v] + 1)
        self.cost += _SCAN_COST * (self.last - self.first)
        return total

    @cython.cfunc
    @cython.nogil
    def _push_all(self, step: i64) -> cython.void:
        offsets = self.offsets
        heads = self.heads
        lengths = self.lengths
        dirty_lines = self.dirty_lines
        rows = self.rows
        kind: cython.int = self.kind
        first: i64 = self.first
        last: i64 = self.last
        v: i64 = first if step > 0 else last - 1
        visits: i64 = 0
        arcs: i64 = 0
        while first <= v < last:
            if not cython.cast(u64_ptr, dirty_lines)[v >> 3]:
                v = v | 7 if step > 0 else v & ~7
            elif dirty_lines[v]:
                dirty: u8 = dirty_lines[v]
                dirty_lines[v], self.is_touched[v] = 0, True
                count: i64 = offsets[v + 1] - offsets[v]
                relax_push(kind, rows, v, dirty, heads + offsets[v], lengths + offsets[v], count, dirty_lines)
                visits, arcs = visits + 1, arcs + count * count_ones(dirty)
            v += step
        self.cost += _PUSH_COST * arcs / self.lines + 2 * _VISIT_COST * visits

    @cython.cfunc
    @cython.nogil
    def _pull_all(self, step: i64) -> cython.void:
        """Every vertex reads all its tails, which needs no store for an arc. Those that change are dirty."""
        offsets, tails, lengths, rows = self.back_offsets, self.tails, self.back_lengths, self.rows
        dirty_lines, is_touched = self.dirty_lines, self.is_touched
        kind: cython.int = self.kind
        i: i64
        for i in range(self.last - self.first):
            v: i64 = self.first + i if step > 0 else self.last - 1 - i
            start: i64 = offsets[v]
            ahead: i64 = self.ahead_of(v) if step > 0 else -min(start, 3 * _AHEAD)
            is_touched[v] |= dirty_lines[v]
            dirty_lines[v] = relax_pull(
                kind, rows, v, tails + start, lengths + start, offsets[v + 1] - start, ahead
            )
        self.cost += offsets[self.last] - offsets[self.first] + _VISIT_COST * (self.last - self.first)


def mark_long_arcs(to_hubs: Relaxation, from_hubs: Relaxation, margin: f64, is_long: OutBytes) -> None:
    """Those that are longer, by the margin, than the way round by a hub. Both hold a trial from the hubs."""
    offsets, heads, lengths = from_hubs.offsets, from_hubs.heads, from_hubs.lengths
    kind: cython.int = from_hubs.kind
    back: u8_ptr = to_hubs.rows
    most: i64 = from_hubs.unreached - 1 - origin(kind)
    v: i64
    arc: i64
    with cython.nogil:
        for v in range(from_hubs.num_vertices):
            for arc in range(offsets[v], offsets[v + 1]):
                bound: i64 = (
                    bits_of(max(real_of(lengths[arc]) - margin, 0)) if kind == REAL else lengths[arc] - 1
                )
                if kind != REAL or bound:
                    is_long[arc] = relax_has_detour(
                        kind, back, v, from_hubs.rows, heads[arc], min(bound, most)
                    )
