"""Draws shortest paths uniformly, each between a random source and target.

The balanced two-sided search of KADABRA (Borassi and Natale, 2016): a ball grows round each end, always the
one whose rim has fewer arcs, until an arc joins the two. On small-world graphs that reads about the square
root of the arcs. A joining arc is picked by the paths through it, and followed back to both ends likewise.
"""

from typing import Any, NamedTuple

import cython
import numpy as np
from cython.cimports.libc.math import ldexp
from cython.cimports.mpigraph.brandes.kernels.counts import Count, count_ptr, plus
from cython.cimports.mpigraph.brandes.kernels.tally import Tally
from cython.cimports.mpigraph.core.kinds import Ints, Longs, OutInts, f64, i32, i32_ptr, i64, u64
from cython.cimports.mpigraph.core.random.streams import Stream, mixed
from cython.cimports.mpigraph.core.workspace import Workspace

from mpigraph.core.csr import Csr


class PathJob(NamedTuple):
    """What each rank needs to sample paths."""

    forward: Csr
    backward: Csr
    forward_slot: Any  # by arc, for edge scores
    backward_slot: Any
    sources: Any
    targets: Any
    slots: int
    cutoff: int | float | None
    endpoints: bool
    edges: bool
    seed: int
    error: float  # allowed in the share of sampled paths that pass a slot
    failure: float


@cython.final
@cython.cclass
class _Side(Workspace):
    """The ball round one end. Its vertices' marks are `sign` x (1 + their distance from that end)."""

    offsets: Longs
    heads: i32_ptr
    arc_slot: Longs
    queue: OutInts
    sign: i32
    depth: i32
    rim: i64  # where the outermost level starts in the queue
    size: i64
    rim_arcs: i64

    def __init__(self, csr: Csr, arc_slot: Any, sign: int) -> None:
        self.offsets, self.heads, self.arc_slot, self.sign = csr.offsets, self.ints(csr.heads), arc_slot, sign
        self.queue = np.empty(csr.num_vertices, np.int32)


@cython.final
@cython.cclass
class PathSampler(Workspace):
    """One worker's workspace."""

    forward: _Side
    backward: _Side
    sources: Ints
    targets: Ints
    seed: u64
    stream: Stream
    max_length: i64
    endpoints: cython.bint
    edges: cython.bint
    tally: Tally
    mark: i32_ptr
    counts: count_ptr
    arcs_read = cython.declare(i64, visibility="readonly")

    def __init__(self, job: PathJob, first_key: int) -> None:
        n = job.forward.num_vertices
        self.forward = _Side(job.forward, job.forward_slot, 1)
        self.backward = _Side(job.backward, job.backward_slot, -1)
        self.sources, self.targets = job.sources, job.targets
        self.seed, self.stream = mixed(job.seed, first_key), Stream()
        self.max_length = n if job.cutoff is None else min(job.cutoff, n)
        self.endpoints, self.edges = job.endpoints, job.edges
        self.tally = Tally(job.slots)
        self.mark = self.new_ints(n)
        self.counts = cython.cast(count_ptr, self.new_bytes(n * cython.sizeof(Count)))

    def __call__(self, first: i64, last: i64) -> Any:
        """How often the paths numbered first to last - 1 pass each vertex or edge."""
        number: i64
        with cython.nogil:
            for number in range(first, last):
                self.stream.restart(self.seed, number)
                source: i32 = self.sources[self.stream.below(self.sources.shape[0])]
                target: i32 = self.targets[self.stream.below(self.targets.shape[0])]
                if source != target:
                    self._sample(source, target)
        return self.tally.take()

    @cython.cfunc
    @cython.nogil
    def _sample(self, source: i32, target: i32) -> cython.void:
        self._start(self.forward, source)
        self._start(self.backward, target)
        met: cython.bint = False
        while not met and self.forward.depth + self.backward.depth < self.max_length:
            if self.forward.rim_arcs == 0 or self.backward.rim_arcs == 0:
                break
            if self.forward.rim_arcs <= self.backward.rim_arcs:
                met = self._grow(self.forward, self.backward)
            else:
                met = self._grow(self.backward, self.forward)
        self._clear(self.forward)
        self._clear(self.backward)

    @cython.cfunc
    @cython.nogil
    def _start(self, side: _Side, end: i32) -> cython.void:
        side.queue[0], side.rim, side.size, side.depth = end, 0, 1, 0
        side.rim_arcs = side.offsets[end + 1] - side.offsets[end]
        self.mark[end] = side.sign
        self.counts[end].paths, self.counts[end].scale = 1, 0

    @cython.cfunc
    @cython.nogil
    def _clear(self, side: _Side) -> cython.void:
        i: i64
        for i in range(side.size):
            self.mark[side.queue[i]] = 0

    @cython.cfunc
    @cython.nogil
    def _grow(self, side: _Side, other: _Side) -> cython.bint:
        """Count a path if the rim touches the other ball; if not, add a level."""
        self.arcs_read += side.rim_arcs
        if self._meet(side, other):
            return True
        mark = self.mark
        end: i64 = side.size
        side.depth += 1
        new_mark: i32 = side.sign * (side.depth + 1)
        side.rim_arcs = 0
        i: i64
        arc: i64
        for i in range(side.rim, end):
            v: i32 = side.queue[i]
            for arc in range(side.offsets[v], side.offsets[v + 1]):
                w: i32 = side.heads[arc]
                if mark[w] == 0:
                    mark[w], self.counts[w], side.queue[side.size] = new_mark, self.counts[v], w
                    side.size += 1
                    side.rim_arcs += side.offsets[w + 1] - side.offsets[w]
                elif mark[w] == new_mark:
                    self.counts[w] = plus(self.counts[w], self.counts[v].paths, self.counts[v].scale)
        side.rim = end
        return False

    @cython.cfunc
    @cython.nogil
    def _meet(self, side: _Side, other: _Side) -> cython.bint:
        """The last and largest level is only read, never stored, which is why this is a pass of its own."""
        mark, heads = self.mark, side.heads
        other_rim: i32 = other.sign * (other.depth + 1)
        total: Count = Count(0, 0)
        near: i32 = -1
        joining: i64 = -1
        i: i64
        arc: i64
        for i in range(side.rim, side.size):
            v: i32 = side.queue[i]
            for arc in range(side.offsets[v], side.offsets[v + 1]):
                if mark[heads[arc]] == other_rim:
                    paths: f64 = self.counts[v].paths * self.counts[heads[arc]].paths
                    scale: i32 = self.counts[v].scale + self.counts[heads[arc]].scale
                    total = plus(total, paths, scale)
                    if self.stream.unit() * total.paths <= ldexp(paths, scale - total.scale):
                        near, joining = v, arc
        if near < 0:
            return False
        if self.edges:
            self.tally.add(side.arc_slot[joining], 1)
        self._walk_back(near, side.sign, other)
        self._walk_back(heads[joining], other.sign, side)
        return True

    @cython.cfunc
    @cython.nogil
    def _walk_back(self, v: i32, sign: i32, opposite: _Side) -> cython.void:
        """Towards the end of the ball that holds v, along the opposite side's arcs."""
        arc: i64
        while self.mark[v] != sign:
            if not self.edges:
                self.tally.add(v, 1)
            closer: i32 = self.mark[v] - sign
            left: f64 = self.stream.unit() * self.counts[v].paths
            chosen: i64 = -1
            for arc in range(opposite.offsets[v], opposite.offsets[v + 1]):
                u: i32 = opposite.heads[arc]
                if self.mark[u] == closer:
                    chosen = arc
                    left -= ldexp(self.counts[u].paths, self.counts[u].scale - self.counts[v].scale)
                    if left < 0:
                        break
            if self.edges:
                self.tally.add(opposite.arc_slot[chosen], 1)
            v = opposite.heads[chosen]
        if self.endpoints:
            self.tally.add(v, 1)
