"""Every simple path, by a depth-first search that steps only to vertices from which the target is in reach.

With `hops` as the distances to the target in the whole corridor, a vertex that is no farther than any on the
path has a free shortest way: most steps need no more than that comparison. Otherwise a probe looks for a way
to such a vertex. A failed probe closes all that it saw until the path retreats; a successful one leaves its
way as a guide, which the search follows without probing again.
"""

from collections.abc import Iterator
from typing import Any

import cython
import numpy as np
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.cpython.ref import Py_INCREF
from cython.cimports.cpython.tuple import PyTuple_New, PyTuple_SET_ITEM
from cython.cimports.mpigraph.core.keys import real_of
from cython.cimports.mpigraph.core.kinds import Ints, Longs, OutBytes, OutInts, OutLongs, OutValues, i32, i64
from cython.cimports.mpigraph.paths.totals import python_int, total, total_of, total_ptr, totals_in

from mpigraph.core.csr import Array, Csr
from mpigraph.core.rearrange import reversed_graph
from mpigraph.paths.corridor import Corridor, hops_from, in_order

_STEPS = cython.declare(i64, 1 << 22)  # between looks at Ctrl-C


@cython.final
@cython.cclass
class Walker:
    offsets: Longs
    heads: Ints  # each row with the nearest to the target first
    weights: Longs
    real: cython.bint
    hops: Ints
    most_edges: i64  # -1 for any number
    remaining: Longs  # with a cutoff, each vertex's distance to the target; else empty
    cutoff: total
    real_cutoff: cython.double

    # By depth:
    depth: i64
    path: OutInts
    cursors: OutLongs
    nearest: OutInts  # the fewest hops of any vertex so far
    guides: OutLongs  # the probe whose way the path has been following
    closed_counts: OutInts
    space: OutLongs
    totals: total_ptr
    real_totals: OutValues

    blocked: OutBytes  # on the path, or closed
    closed: OutInts
    closed_count: i64
    probes: i64
    seen: OutLongs  # by which probe
    onward: OutInts  # the next vertex on that probe's way, or -1
    trail: OutInts
    trail_cursors: OutLongs
    budget: i64
    found: i64

    def __init__(self, part: Corridor, most_edges: i64, cutoff: object, remaining: Array | None) -> None:
        """The source is not the target, and the corridor has weights. The cutoff is in their units."""
        size = part.csr.num_vertices
        source: i32 = part.source
        hops = hops_from(reversed_graph(Csr(part.csr.offsets, part.csr.heads)), part.target)
        csr: Any = in_order(part.csr, hops[part.csr.heads])
        self.offsets = csr.offsets
        self.heads = csr.heads
        self.weights = csr.weights.view(np.int64)
        self.hops = hops
        self.real, self.most_edges = csr.weights.dtype.kind == "f", most_edges
        self.remaining = np.empty(0, np.int64) if remaining is None else remaining.view(np.int64)
        if remaining is not None and self.real:
            self.real_cutoff = cutoff
        elif remaining is not None:
            self.cutoff = total_of(cutoff)
        self.path, self.nearest, self.closed_counts, self.closed, self.onward, self.trail = np.zeros(
            (6, size), np.int32
        )
        self.cursors, self.guides, self.seen, self.trail_cursors = np.zeros((4, size), np.int64)
        self.space, self.real_totals = np.zeros(2 * size, np.int64), np.zeros(size)
        self.totals, self.blocked = totals_in(self.space), np.zeros(size, np.uint8)
        self.path[0], self.blocked[source] = source, True
        self.cursors[0], self.nearest[0] = self.offsets[source], self.hops[source]

    def paths(self, labels: list[Any], kind: Any, scale: object) -> Iterator[Any]:
        """Each path as the named tuple `kind` of its labels and its total, divided by any `scale`."""
        new = tuple.__new__
        place: i64
        while self.depth >= 0:
            wanted: i64 = self.found + 1
            self._walk(wanted, 1 << 14)
            self._walk_at_length(wanted)
            if self.found < wanted:
                return
            vertices = PyTuple_New(self.depth + 2)
            for place in range(self.depth + 2):
                label = labels[self.path[place]]
                Py_INCREF(label)
                PyTuple_SET_ITEM(vertices, place, label)
            length: Any = (
                self.real_totals[self.depth + 1] if self.real else python_int(self.totals[self.depth + 1])
            )
            yield new(kind, (vertices, length if scale is None else length / scale))

    def count(self, limit: i64, progress: Any) -> int:
        while self.found < limit and self.depth >= 0:
            with cython.nogil:
                self._walk(limit, _STEPS)
            PyErr_CheckSignals()
            if progress and self.depth >= 0:
                progress(
                    int(1e9 * max(self._share_walked(), cython.cast(cython.double, self.found) / limit)),
                    10**9,
                )
        return self.found

    @cython.cfunc
    def _share_walked(self) -> cython.double:
        """A guess that never falls. It takes the open branches at each vertex of the path as equal."""
        walked: cython.double = 0
        share: cython.double = 1
        depth: i64
        arc: i64
        earlier: i64
        for depth in range(min(self.depth, 64)):
            ways: i64 = 0
            before: i64 = 0
            for arc in range(self.offsets[self.path[depth]], self.offsets[self.path[depth] + 1]):
                is_open: cython.bint = self.hops[self.heads[arc]] > 0
                for earlier in range(depth):
                    is_open &= self.path[earlier] != self.heads[arc]
                ways += is_open
                before += is_open and arc < self.cursors[depth] - 1
            share /= ways
            walked += share * before
        return walked

    @cython.cfunc
    @cython.exceptval(check=True)
    def _walk_at_length(self, wanted: i64) -> cython.int:
        while self.found < wanted and self.depth >= 0:
            with cython.nogil:
                self._walk(wanted, _STEPS)
            PyErr_CheckSignals()
        return 0

    @cython.cfunc
    @cython.nogil
    def _walk(self, wanted: i64, budget: i64) -> cython.void:
        """Stop once `wanted` paths are found: the last is then `path` up to depth + 1."""
        self.budget = budget
        while self.depth >= 0 and self.budget > 0:
            self.budget -= 1
            depth: i64 = self.depth
            arc: i64 = self.cursors[depth]
            if arc == self.offsets[self.path[depth] + 1]:
                self.blocked[self.path[depth]] = False
                while self.closed_count > self.closed_counts[depth]:
                    self.closed_count -= 1
                    self.blocked[self.closed[self.closed_count]] = False
                self.depth -= 1
                continue
            self.cursors[depth] = arc + 1
            head: i32 = self.heads[arc]
            if self.blocked[head] or 0 <= self.most_edges <= depth + self.hops[head] or not self._add(arc):
                continue
            self.path[depth + 1] = head
            if self.hops[head] == 0:
                self.found += 1
                if self.found == wanted:
                    return
            elif self._leads_on(head):
                self.depth, self.blocked[head] = depth + 1, True
                self.cursors[depth + 1], self.closed_counts[depth + 1] = self.offsets[head], self.closed_count
                self.nearest[depth + 1] = min(self.nearest[depth], self.hops[head])

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _add(self, arc: i64) -> cython.bint:
        """Set the next total, and say whether the cutoff can still be met."""
        depth: i64 = self.depth + 1
        if not self.real:
            self.totals[depth] = self.totals[depth - 1] + self.weights[arc]
            return (
                not self.remaining.shape[0]
                or self.totals[depth] + self.remaining[self.heads[arc]] <= self.cutoff
            )
        self.real_totals[depth] = self.real_totals[depth - 1] + real_of(self.weights[arc])
        if not self.remaining.shape[0]:
            return True
        # The rest was added up in another order, so rounding must not decide before the end.
        least: cython.double = self.real_totals[depth] + real_of(self.remaining[self.heads[arc]])
        return (least * (1 - 1e-6) if self.hops[self.heads[arc]] else least) <= self.real_cutoff

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _leads_on(self, head: i32) -> cython.bint:
        tail: i32 = self.path[self.depth]
        guide: i64 = self.guides[self.depth]
        if self.hops[head] <= self.nearest[self.depth]:
            guide = 0
        elif not (guide and guide == self.seen[tail] == self.seen[head] and self.onward[tail] == head):
            self.probes += 1
            guide = self.seen[head] = self.probes
            if not (self._probe(head) if self.most_edges < 0 else self._probe_within_cap(head)):
                return False
        self.guides[self.depth + 1] = guide
        return True

    @cython.cfunc
    @cython.nogil
    def _probe(self, start: i32) -> cython.bint:
        """Depth first and in the search's own order, so that the way found is the one that it tries first."""
        count: i64 = self.closed_count + 1
        level: i64 = 0
        self.closed[count - 1] = self.trail[0] = start
        self.trail_cursors[0] = self.offsets[start]
        while level >= 0:
            self.budget -= 1
            tail: i32 = self.trail[level]
            if self.trail_cursors[level] == self.offsets[tail + 1]:
                level -= 1
                continue
            head: i32 = self.heads[self.trail_cursors[level]]
            self.trail_cursors[level] += 1
            if self.blocked[head] or self.seen[head] == self.probes:
                continue
            self.seen[head], self.onward[tail], self.onward[head] = self.probes, head, -1
            if self.hops[head] <= self.nearest[self.depth]:
                return True
            level += 1
            self.closed[count] = self.trail[level] = head
            self.trail_cursors[level] = self.offsets[head]
            count += 1
        while self.closed_count < count:
            self.blocked[self.closed[self.closed_count]] = True
            self.closed_count += 1
        return False

    @cython.cfunc
    @cython.nogil
    def _probe_within_cap(self, start: i32) -> cython.bint:
        """Breadth first. It closes nothing and leaves no guide: what is too far depends on the way there."""
        front: i64 = 0
        back: i64 = 1
        arc: i64
        self.trail[0], self.trail_cursors[0], self.onward[start] = start, self.depth + 1, -1
        while front < back:
            tail: i32 = self.trail[front]
            edges: i64 = self.trail_cursors[front] + 1
            for arc in range(self.offsets[tail], self.offsets[tail + 1]):
                self.budget -= 1
                head: i32 = self.heads[arc]
                if edges + self.hops[head] > self.most_edges:
                    break
                if self.blocked[head] or self.seen[head] == self.probes:
                    continue
                if self.hops[head] <= self.nearest[self.depth]:
                    return True
                self.seen[head], self.trail[back], self.trail_cursors[back] = self.probes, head, edges
                back += 1
            front += 1
        return False


def count_acyclic(part: Corridor) -> int:
    """By adding up in topological order, in integers of any size. A count is freed after its last use."""
    offsets: Longs = part.csr.offsets
    heads: Ints = part.csr.heads
    order: Longs = np.argsort(part.components).astype(np.int64, copy=False)
    uses: OutLongs = np.bincount(part.csr.heads, minlength=part.csr.num_vertices)
    counts: list[Any] = [1] * part.csr.num_vertices
    place: i64
    arc: i64
    for place in range(1, order.shape[0]):  # the first is the target
        count: Any = 0
        for arc in range(offsets[order[place]], offsets[order[place] + 1]):
            count += counts[heads[arc]]
            uses[heads[arc]] -= 1
            if uses[heads[arc]] == 0:
                counts[heads[arc]] = None
        counts[order[place]] = count
        PyErr_CheckSignals()
    return counts[part.source]
