"""Plans a job on the graph as it stands, where reducing and ordering it would cost more than they save.

That is so if the graph is small, if there are few sources, or if a search reaches little, as in a citation
graph, among small components, or under a short cutoff. A few trial searches tell.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY
from cython.cimports.mpigraph.core.kinds import f64, f64_ptr, i32, i32_ptr, i64, i64_ptr, u8_ptr
from cython.cimports.mpigraph.core.lengths import real_of
from cython.cimports.mpigraph.core.workspace import Workspace

from mpigraph.core.csr import Csr
from mpigraph.core.parts.components import weak_components
from mpigraph.core.rearrange import reversed_graph
from mpigraph.engine.plan import MASK_LANES, RELAX_LANES, Method, Plan
from mpigraph.engine.relaxing import relaxing_on

_SINGLE, _TINY, _LEVELS, _MASKS = Method.SINGLE, Method.TINY, Method.LEVELS, Method.MASKS
_INT, _LONG = np.dtype(np.int32), np.dtype(np.int64)
_FEWEST_TRIALS = cython.declare(i64, 2)
_SOURCES_A_TRIAL = cython.declare(i64, 200)  # so that those that the trials miss are few
_WHOLE_TRIAL = cython.declare(i64, 10_000)  # vertices and arcs; or a 32nd of a larger graph
_SPREAD = cython.declare(f64, 0.6180339887498949)  # the golden ratio falls in step with no pattern of labels

# Costs are in nanoseconds, as fitted to the benchmarks. They are counted, never timed.
_SMALL_JOB = cython.declare(f64, 40e6)  # threads and a queue would gain nothing that a user notices
_A_CHUNK = cython.declare(f64, 5e6)
_SETTING_UP_LANES = cython.declare(f64, 8e3)
_MOST_LANE_GAIN = cython.declare(f64, 64)
# The job that is worth preparing for: at all, more so in lanes, and for each vertex and arc.
WORTH_PREPARING = (5e6, 10e6, 250)


# For each vertex and each arc of a visit: to count paths, and for distances alone.
_BY_HOPS = ((16, 2.5), (6, 1.5))
_BY_LENGTHS = ((70, 4), (50, 3))
_IN_LANES = ((38, 5.5), (25, 3))
_A_RELAXING_PASS = (20, 4)
_A_PEELED_VERTEX = cython.declare(f64, 8)
_A_TINY_LEVEL = (0.8, 0.3)  # for each of a strip's sources
_LARGEST_TINY = cython.declare(f64, 64)


@cython.final
@cython.cclass
class _Trials(Workspace):
    """Breadth-first searches that add up what they read. Under a cutoff, a vertex's first path decides."""

    offsets: i64_ptr
    heads: i32_ptr
    lengths: i64_ptr
    is_real: cython.bint
    cutoff: f64
    queue: i32_ptr
    distance: f64_ptr  # by place in the queue
    is_seen: u8_ptr
    vertices: i64
    reach: f64
    arcs: f64
    depth: f64
    largest: i64  # reach

    def __init__(self, csr: Any, cutoff: Any) -> None:
        n: i64 = len(csr.offsets) - 1
        self.vertices, self.offsets, self.heads = n, self.longs(csr.offsets), self.ints(csr.heads)
        self.cutoff = INFINITY if cutoff is None else cutoff
        if cutoff is not None and csr.weights is not None:
            self.lengths, self.is_real = self.longs(csr.weights.view(np.int64)), csr.weights.dtype.kind == "f"
        self.distance = cython.cast(f64_ptr, self.new_bytes(13 * n))
        self.queue = cython.cast(i32_ptr, self.distance + n)
        self.is_seen = cython.cast(u8_ptr, self.queue + n)

    @cython.cfunc
    @cython.nogil
    def sample(self, sources: i32_ptr, count: i64, most: f64) -> cython.bint:
        """Leaves the means over a few sources. False as soon as all would read more than `most`."""
        wanted: i64 = min(count // 3, max(_FEWEST_TRIALS, count // _SOURCES_A_TRIAL))
        done: i64
        if not wanted:
            self.reach, self.arcs, self.depth = self.vertices, self.offsets[self.vertices], self.vertices
        for done in range(wanted):
            self._search(sources[cython.cast(i64, (done + 1) * _SPREAD % 1 * count)])
            if (self.reach + self.arcs) * count > most * wanted:
                return False
            if done + 1 >= _FEWEST_TRIALS and 2 * self.reach > (done + 1) * self.vertices:
                wanted = done + 1  # further trials look for sources that reach far, and these do
                break
        wanted = max(wanted, 1)
        self.reach, self.arcs, self.depth = self.reach / wanted, self.arcs / wanted, self.depth / wanted
        return True

    @cython.cfunc
    @cython.exceptval(check=True)
    def cost(self, rates: tuple[float, float]) -> f64:
        return rates[0] * self.reach + rates[1] * self.arcs

    @cython.cfunc
    def lanes_in_step(self, lanes: i64, sources: i64, fills_components: cython.bint) -> f64:
        """How many share a visit. A batch may take whole components, and otherwise meets by chance."""
        meeting: f64 = lanes * self.reach / self.vertices
        if fills_components:
            meeting = min(lanes, self.reach * sources / self.vertices)
        levels: f64 = 2 + 0.45 * self.depth + 0.05 * max(self.depth - 7, 0) ** 2  # at which a vertex is met
        return max(meeting / levels, 1)

    @cython.cfunc
    @cython.exceptval(check=True)
    def relaxing_cost(self, lanes: i64, counts_paths: cython.bint) -> f64:
        """For each source. A batch takes more passes the deeper the graph is."""
        meeting: f64 = max(lanes * self.reach / self.vertices, 1)
        passes: f64 = min(3 + self.depth / 2, 1 + meeting)
        peeling: f64 = _A_PEELED_VERTEX * lanes * self.reach * counts_paths
        return (passes * self.cost(_A_RELAXING_PASS) + peeling) / meeting + 4 * self.vertices / lanes

    @cython.cfunc
    @cython.nogil
    def _search(self, source: i32) -> cython.void:
        queue, distance, is_seen = self.queue, self.distance, self.is_seen
        all_arcs: i64 = self.offsets[self.vertices]
        enough: i64 = max(_WHOLE_TRIAL, (self.vertices + all_arcs) // 32)
        front: i64 = 0
        back: i64 = 1
        level_end: i64 = 1
        arcs: i64 = 0
        arc: i64
        queue[0], distance[0], is_seen[source] = source, 0, True
        while front < back and front + arcs < enough:
            if front == level_end:
                self.depth, level_end = self.depth + 1, back
            v: i32 = queue[front]
            last: i64 = self.offsets[v + 1] if distance[front] < self.cutoff else self.offsets[v]
            arcs += last - self.offsets[v]
            for arc in range(self.offsets[v], last):
                way: f64 = distance[front] + self._length(arc)
                if not is_seen[self.heads[arc]] and way <= self.cutoff:
                    queue[back], distance[back], is_seen[self.heads[arc]] = self.heads[arc], way, True
                    back += 1
            front += 1
        self.largest = max(self.largest, self.vertices if front < back else back)
        self.reach += self.vertices if front < back else back
        self.arcs += all_arcs if front < back else arcs
        for arc in range(back):
            is_seen[queue[arc]] = False

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _length(self, arc: i64) -> f64:
        if self.lengths == cython.NULL:
            return 1
        return real_of(self.lengths[arc]) if self.is_real else self.lengths[arc]


def direct_plan(
    csr: Csr,
    directed: cython.bint,
    is_source: Any,
    cutoff: Any,
    counts_paths: cython.bint,
    scores_arcs: bool = False,
) -> Any:
    """A `Plan` in the graph's own numbering, or None if the job is worth preparing for."""
    trials: _Trials = _Trials(csr, cutoff)
    sources = _sources(trials, is_source)
    count: i64 = len(sources)
    size: f64 = trials.vertices + trials.offsets[trials.vertices]
    affordable: f64 = WORTH_PREPARING[0] + WORTH_PREPARING[2] * size
    if not trials.sample(trials.ints(sources), count, _MOST_LANE_GAIN * affordable):
        return None

    by_hops: cython.bint = csr.weights is None
    fills_components: cython.bint = not directed and cutoff is None
    method = _SINGLE
    lanes: i64 = 1
    cost: f64 = count * trials.cost((_BY_HOPS if by_hops else _BY_LENGTHS)[not counts_paths])
    if by_hops and count > 2:
        width: i64 = (16 if count <= 16 else 32) if counts_paths else MASK_LANES
        in_step: f64 = trials.lanes_in_step(min(count, width), count, fills_components)
        in_lanes: f64 = _SETTING_UP_LANES + count * trials.cost(_IN_LANES[not counts_paths]) / in_step
        if in_lanes < cost:
            method, lanes, cost = _LEVELS if counts_paths else _MASKS, width, in_lanes
            affordable += WORTH_PREPARING[1]
        if counts_paths and (trials.largest if fills_components else trials.vertices) <= _LARGEST_TINY:
            if (as_matrix := trials.vertices * (1 + trials.depth) * trials.cost(_A_TINY_LEVEL)) < cost:
                method, lanes, cost = _TINY, 1, as_matrix
    relaxing = None
    if not by_hops and count > 2:
        in_lanes = 4 * _SETTING_UP_LANES + count * trials.relaxing_cost(min(count, RELAX_LANES), counts_paths)
        if in_lanes < min(cost, affordable):
            if relaxing := relaxing_on(csr, not directed, cutoff, counts_paths, scores_arcs):
                method, lanes, cost = Method.RELAX, RELAX_LANES, in_lanes
    if cost > affordable:
        return None
    is_small: cython.bint = cost <= _SMALL_JOB
    if (1 < lanes < count or not is_small) and fills_components and 2 * trials.reach < trials.vertices:
        sources = sources[np.argsort(weak_components(csr)[sources], kind="stable")]
    per_chunk: i64 = max(count, 1) if is_small else lanes * max(int(count * _A_CHUNK / cost) // lanes, 1)
    chunks: i64 = (count + per_chunk - 1) // per_chunk
    bounds = np.empty(chunks + 1, _LONG)
    firsts: i64_ptr = trials.longs(bounds)
    for chunk in range(chunks + 1):
        firsts[chunk] = min(chunk * per_chunk, count)
    return Plan(csr, sources, cutoff, scores_arcs, method, lanes, bounds, cost, is_small, csr, relaxing)


def direct_distances(csr: Csr, directed: bool, is_turned: bool, is_source: Any, cutoff: Any) -> Any:
    """As `direct_plan`. If it `is_turned`, the searches follow the arcs backwards."""
    plan = direct_plan(reversed_graph(csr) if is_turned else csr, directed, is_source, cutoff, False)
    if plan and directed:
        by_head = csr if is_turned else reversed_graph(csr) if plan.method is _MASKS else None
        return plan._replace(turned=by_head)
    return plan


def _sources(trials: _Trials, is_source: Any) -> Any:
    """Those that have an arc."""
    sources = np.empty(trials.vertices + 1, _INT)
    listed: i32_ptr = trials.ints(sources)
    is_marked: u8_ptr = cython.NULL if is_source is None else trials.raw(is_source)
    count: i64 = 0
    v: i32
    for v in range(trials.vertices):
        listed[count] = v
        is_wanted: cython.bint = is_marked == cython.NULL or is_marked[v] != 0
        count += is_wanted & (trials.offsets[v] < trials.offsets[v + 1])
    return sources[:count]
