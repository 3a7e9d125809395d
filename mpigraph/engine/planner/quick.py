"""The quick look: it plans a job on the graph as it stands, where preparing would cost more than it saves.

That is so if the graph is small, if there are few sources, or if a search reaches little, as in a citation
graph, among small components, under a short cutoff, or for short trips. A few trial searches tell.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY
from cython.cimports.mpigraph.core.keys import real_of
from cython.cimports.mpigraph.core.kinds import f64, f64_ptr, i32, i32_ptr, i64, i64_ptr, u8_ptr
from cython.cimports.mpigraph.core.workspace import Workspace

from mpigraph.core.derived import UNCHANGED
from mpigraph.core.parts.components import weak_components
from mpigraph.core.rearrange import reversed_graph
from mpigraph.engine import costs
from mpigraph.engine.planner.relaxations import relaxing_on
from mpigraph.engine.plans import FORCED, MASK_LANES, RELAX_LANES, Method, Plan, Question

_SINGLE, _LEVELS, _MASKS = Method.SINGLE, Method.LEVELS, Method.MASKS  # an enum is slow to look in
_INT, _LONG = np.dtype(np.int32), np.dtype(np.int64)
_FEWEST_TRIALS = cython.declare(i64, 2)
_SOURCES_A_TRIAL = cython.declare(i64, 200)  # so that those that the trials miss are few
_WHOLE_TRIAL = cython.declare(i64, 10_000)  # vertices and arcs; or a 32nd of a larger graph
_SPREAD = cython.declare(f64, 0.6180339887498949)  # the golden ratio falls in step with no pattern of labels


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
    num_vertices: i64
    reach: f64
    arcs: f64
    depth: f64
    goal_offsets: i64_ptr  # if a search stops at its goals
    goals: i32_ptr

    def __init__(self, csr: Any, cutoff: Any, goals: Any) -> None:
        if goals is not None:
            self.goal_offsets, self.goals = self.longs(goals.offsets), self.ints(goals.heads)
        n: i64 = len(csr.offsets) - 1
        self.num_vertices, self.offsets, self.heads = n, self.longs(csr.offsets), self.ints(csr.heads)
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
            self.reach = self.num_vertices
            self.arcs = self.offsets[self.num_vertices]
            self.depth = self.num_vertices
        for done in range(wanted):
            self._search(sources[cython.cast(i64, (done + 1) * _SPREAD % 1 * count)])
            if (self.reach + self.arcs) * count > most * wanted:
                return False
            if done + 1 >= _FEWEST_TRIALS and 2 * self.reach > (done + 1) * self.num_vertices:
                wanted = done + 1  # further trials look for sources that reach far, and these do
                break
        wanted = max(wanted, 1)
        self.reach, self.arcs, self.depth = self.reach / wanted, self.arcs / wanted, self.depth / wanted
        return True

    @cython.cfunc
    @cython.exceptval(check=True)
    def cost(self, rates: Any) -> f64:
        a_vertex: f64 = rates[0]
        an_arc: f64 = rates[1]
        return a_vertex * self.reach + an_arc * self.arcs

    @cython.cfunc
    def lanes_in_step(self, lanes: i64, sources: i64, fills_components: cython.bint) -> f64:
        """How many share a visit. A batch may take whole components, and otherwise meets by chance."""
        meeting: f64 = lanes * self.reach / self.num_vertices
        if fills_components:
            meeting = min(lanes, self.reach * sources / self.num_vertices)
        levels: f64 = 2 + 0.45 * self.depth + 0.05 * max(self.depth - 7, 0) ** 2  # at which a vertex is met
        return max(meeting / levels, 1)

    @cython.cfunc
    @cython.exceptval(check=True)
    def relaxing_cost(self, lanes: i64, counts_paths: cython.bint) -> f64:
        """For each source. A batch takes more passes the deeper the graph is."""
        meeting: f64 = max(lanes * self.reach / self.num_vertices, 1)
        passes: f64 = min(3 + self.depth / 2, 1 + meeting)
        peeling: f64 = costs.A_PEELED_VERTEX * lanes * self.reach * counts_paths
        return (passes * self.cost(costs.A_RELAXING_PASS) + peeling) / meeting + 4 * self.num_vertices / lanes

    @cython.cfunc
    @cython.nogil
    def _search(self, source: i32) -> cython.void:
        queue, distance, is_seen = self.queue, self.distance, self.is_seen
        all_arcs: i64 = self.offsets[self.num_vertices]
        enough: i64 = max(_WHOLE_TRIAL, (self.num_vertices + all_arcs) // 32)
        front: i64 = 0
        back: i64 = 1
        level_end: i64 = 1
        arcs: i64 = 0
        arc: i64
        queue[0], distance[0], is_seen[source] = source, 0, True
        goal: i64 = self.goal_offsets[source] if self.goals else 0
        goals_end: i64 = self.goal_offsets[source + 1] if self.goals else -1
        while front < back and front + arcs < enough and goal != goals_end:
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
            while goal < goals_end and is_seen[self.goals[goal]]:
                goal += 1
        is_cut_short: cython.bint = front < back and goal != goals_end
        self.reach += self.num_vertices if is_cut_short else back
        self.arcs += all_arcs if is_cut_short else arcs
        for arc in range(back):
            is_seen[queue[arc]] = False

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _length(self, arc: i64) -> f64:
        if self.lengths == cython.NULL:
            return 1
        return real_of(self.lengths[arc]) if self.is_real else self.lengths[arc]


def quick_plan(question: Question) -> Any:
    """A plan for the graph as it stands. Its cost is infinite if the job is worth preparing for."""
    by_tail = question.metric.csr
    is_turned: cython.bint = question.is_backwards and question.directed
    csr = reversed_graph(by_tail) if is_turned else by_tail
    plan = _plan_for(question, csr, None)
    if question.goals is not None:
        to_goals = _plan_for(question, csr, question.goals)
        whole_search = costs.single_cost(csr, csr.num_vertices, len(csr.heads))
        to_beat = min(plan.cost, len(plan.sources) * whole_search / costs.MOST_LANE_GAIN)
        plan = to_goals if costs.GAIN_OF_STOPPING * to_goals.cost < to_beat else plan
    if plan.cost < INFINITY and question.directed and not question.counts_paths:
        by_head = by_tail if is_turned else reversed_graph(csr) if plan.method is _MASKS else None
        return plan._replace(turned=by_head)
    return plan


def _plan_for(question: Question, csr: Any, goals: Any) -> Any:
    """With `goals`, for single searches that stop at them, whatever those cost."""
    cutoff, scores_arcs = question.cutoff, question.scores_arcs
    counts_paths: cython.bint = question.counts_paths
    trials: _Trials = _Trials(csr, cutoff, goals)
    sources = _sources(trials, question.is_source)
    count: i64 = len(sources)
    size: f64 = trials.num_vertices + trials.offsets[trials.num_vertices]
    affordable: f64 = costs.PREPARING + costs.PREPARING_AN_ITEM * size
    most_read: f64 = costs.MOST_LANE_GAIN * affordable
    if FORCED.prepares or FORCED.method or not trials.sample(trials.ints(sources), count, most_read):
        return Plan(csr, sources, cutoff, cost=INFINITY)

    by_hops: cython.bint = csr.weights is None
    may_share: cython.bint = count > 2 and goals is None
    fills_components: cython.bint = not question.directed and cutoff is None and goals is None
    method, relaxing = _SINGLE, None
    lanes: i64 = 1
    rates = costs.UNORDERED_BY_HOPS if by_hops else costs.UNORDERED_BY_LENGTHS
    cost: f64 = count * trials.cost(rates[not counts_paths])
    if by_hops and may_share:
        width: i64 = (16 if count <= 16 else 32) if counts_paths else MASK_LANES
        in_step: f64 = trials.lanes_in_step(min(count, width), count, fills_components)
        visits: f64 = count * trials.cost(costs.UNORDERED_IN_LANES[not counts_paths]) / in_step
        in_lanes: f64 = costs.SETTING_UP_LANES + visits
        if in_lanes < cost:
            method, lanes, cost = _LEVELS if counts_paths else _MASKS, width, in_lanes
            affordable += costs.PREPARING_FOR_LANES
    elif may_share:
        in_lanes = costs.SETTING_UP_RELAXING + count * trials.relaxing_cost(
            min(count, RELAX_LANES), counts_paths
        )
        if in_lanes < min(cost, affordable):
            if relaxing := relaxing_on(csr, not question.directed, cutoff, counts_paths, scores_arcs):
                method, lanes, cost = Method.RELAX, RELAX_LANES, in_lanes
    if cost > affordable and goals is None:
        return Plan(csr, sources, cutoff, cost=INFINITY)

    is_small: cython.bint = cost <= costs.SMALL_JOB
    if (1 < lanes < count or not is_small) and fills_components and 2 * trials.reach < trials.num_vertices:
        sources = sources[np.argsort(weak_components(csr)[sources], kind="stable")]
    per_chunk: i64 = max(count, 1) if is_small else lanes * max(int(count * costs.A_CHUNK / cost) // lanes, 1)
    chunks: i64 = (count + per_chunk - 1) // per_chunk
    bounds = np.empty(chunks + 1, _LONG)
    firsts: i64_ptr = trials.longs(bounds)
    for chunk in range(chunks + 1):
        firsts[chunk] = min(chunk * per_chunk, count)
    unit, columns = question.metric.unit, question.columns
    # Keywords would take a twentieth of the smallest jobs' time.
    return Plan(
        csr,
        sources,
        cutoff,
        scores_arcs,
        columns,
        unit,
        UNCHANGED,
        method,
        lanes,
        bounds,
        cost,
        is_small,
        csr,
        relaxing,
    )


def _sources(trials: _Trials, is_source: Any) -> Any:
    """Those that have an arc."""
    sources = np.empty(trials.num_vertices + 1, _INT)
    listed: i32_ptr = trials.ints(sources)
    is_marked: u8_ptr = cython.NULL if is_source is None else trials.raw(is_source)
    count: i64 = 0
    v: i32
    for v in range(trials.num_vertices):
        listed[count] = v
        is_wanted: cython.bint = is_marked == cython.NULL or is_marked[v] != 0
        count += is_wanted & (trials.offsets[v] < trials.offsets[v + 1])
    return sources[:count]
