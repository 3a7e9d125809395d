"""Cuts a plan's sources into chunks: whole batches, as few as make a chunk's fixed costs small."""

import numpy as np

from mpigraph.core.csr import Array
from mpigraph.engine.costs import A_CHUNK, SMALL_JOB, visit_cost
from mpigraph.engine.plans import FORCED, Method, Plan

VERTEX_COST = 8.0  # in arcs
_CHUNK_COST = 1 << 18  # in arcs searched; a few milliseconds
_NANOSECONDS = {Method.SINGLE: 2, Method.LEVELS: 8, Method.SWEEP: 1}  # for a unit of each one's cost
_RELAXING_A_CHUNK = 16e6  # nanoseconds
_CHUNKS_WANTED, _FEWEST_CHUNKS = 64, 8
_SEARCHES_FOR_A_HAND_IN = 24  # of the whole graph; each chunk adds every arc's score to the exact sums
_MOST_CHUNKS = 1 << 20
_FEWEST_UNDER_A_CUTOFF = 256  # sources to a chunk, since each may reach next to nothing
_BYTES_A_CHUNK, _FEWEST_LANES = 1 << 24, 32
_UNPACKING_A_TRIANGLE, _UNPACKING_A_VERTEX, _UNPACKING_AT_ALL = 4, 12, 60_000  # nanoseconds
_WORK_FOR_AN_UNPACKING = (12, 30)  # at least and at most
_CHUNKS_OF_CLASSES = 32  # more ranks than that would mostly wait for the preparation
_FEWEST_MERGED, MOST_MERGED = 2048, 8192  # sources at once: fewer cost a third more, and more gain little


def for_searches(plan: Plan, cost: Array) -> Plan:
    """`cost` is what a search from each vertex may have to read."""
    least = FORCED.chunk_cost or _CHUNK_COST
    if plan.cutoff is not None and plan.lanes == 1:  # it may read far less
        cost = np.minimum(cost, least // 2)
    cost = cost[plan.sources[:: plan.lanes]]
    size = np.clip(cost.sum() / _CHUNKS_WANTED, least, 4 * least)
    if plan.scores_arcs:
        size = max(size, min(_SEARCHES_FOR_A_HAND_IN * len(plan.csr.heads), cost.sum() / _FEWEST_CHUNKS))
    return _cut(plan, cost, max(size if plan.lanes > 1 else 8 * least, cost.sum() / _MOST_CHUNKS))


def for_counting_sweeps(plan: Plan, most_swept: float) -> Plan:
    """Each chunk unpacks all the shortcuts for each column, which several batches make cheap."""
    assert plan.shortcuts and plan.shortcuts.contents
    cost = sweep_batch_costs(plan, most_swept)
    if FORCED.chunk_cost:
        return evenly(plan._replace(cost=float(cost.sum())), plan.lanes)
    to_unpack = _UNPACKING_A_TRIANGLE * len(plan.shortcuts.contents.triangles)
    to_unpack += _UNPACKING_A_VERTEX * plan.csr.num_vertices + _UNPACKING_AT_ALL
    size = np.clip(
        cost.sum() / _CHUNKS_WANTED, *np.multiply(_WORK_FOR_AN_UNPACKING, plan.columns * to_unpack)
    )
    return _cut(plan, cost, cost.sum() / (2 * np.ceil(cost.sum() / size / 2)))  # an even number, all equal


def for_classes(plan: Plan, cost: float) -> Plan:
    """The more sources a chunk has, the more of them merge. Those of small trees count for less."""
    assert plan.shortcuts
    if FORCED.group:
        return evenly(plan._replace(cost=cost), FORCED.group)
    trees = plan.shortcuts.hierarchy.size[batch_roots(plan)]
    sources = plan.lanes * np.sqrt(trees / trees.max())
    group = np.clip(sources.sum() / _CHUNKS_OF_CLASSES, _FEWEST_MERGED, MOST_MERGED)
    chunks = 2 * np.ceil(sources.sum() / group / 2)  # an even number, all equal
    return _cut(plan, sources, sources.sum() / chunks)._replace(cost=cost)


def batch_roots(plan: Plan) -> Array:
    """For each batch of a sweep, the root of the tree in which it starts."""
    assert plan.shortcuts
    roots = np.flatnonzero(plan.shortcuts.hierarchy.depth == 0)
    return roots[np.searchsorted(roots, plan.sources[:: plan.lanes])]


def sweep_batch_costs(plan: Plan, most_swept: float = np.inf) -> Array:
    """Without cuts."""
    assert plan.shortcuts
    hierarchy, firsts, root = plan.shortcuts.hierarchy, plan.sources[:: plan.lanes], batch_roots(plan)
    swept = np.minimum(root - firsts if plan.is_halved else hierarchy.size[root], most_swept)
    visits: Array = swept + 2 * hierarchy.depth[firsts] + plan.lanes
    return visits * visit_cost(plan.csr, hierarchy.falling[-1] - hierarchy.falling[0])


def for_relaxing(plan: Plan, a_batch: float) -> Plan:
    batches = 1 if FORCED.chunk_cost else max(round(_RELAXING_A_CHUNK / a_batch), 1)
    return evenly(plan, batches * plan.lanes)


def for_distances(plan: Plan) -> Plan:
    whole_search = len(plan.csr.heads) + int(VERTEX_COST) * plan.csr.num_vertices + 1
    fewest = 1 if plan.cutoff is None else -(-_FEWEST_UNDER_A_CUTOFF // plan.lanes)
    step = plan.lanes * max(2 * (FORCED.chunk_cost or _CHUNK_COST) // whole_search, fewest)
    return evenly(plan, step)


def for_routes(plan: Plan, goals: Array) -> Plan:
    """`goals` has the number for each source."""
    if plan.cost <= SMALL_JOB:
        return evenly(plan._replace(is_small=True), max(len(plan.sources), 1))
    chunk = (np.cumsum(goals) - goals) // (goals.sum() * A_CHUNK / plan.cost)
    return plan._replace(bounds=np.append(np.flatnonzero(np.diff(chunk, prepend=-1)), len(goals)))


def for_long_rows(plan: Plan, columns: int) -> Plan:
    """A rank holds the rows of a few chunks at once, so their batches may have to leave lanes empty."""
    most = max(_BYTES_A_CHUNK // (8 * max(columns, 1)), min(plan.lanes, _FEWEST_LANES))
    if plan.largest_chunk > most:
        most -= most % (plan.lanes if most >= plan.lanes else _FEWEST_LANES)
        plan = evenly(plan._replace(is_small=False), most)
    if plan.is_small:
        return plan
    rows = min(plan.lanes, plan.largest_chunk) + plan.largest_chunk  # those of a batch, and of a chunk
    return plan._replace(bytes_a_thread=plan.bytes_a_thread + 8 * columns * rows)


def evenly(plan: Plan, sources: int) -> Plan:
    return plan._replace(bounds=np.append(np.arange(0, len(plan.sources), sources), len(plan.sources)))


def _cut(plan: Plan, batch_cost: Array, size: float) -> Plan:
    chunk = (np.cumsum(batch_cost) - batch_cost) // size
    bounds = np.append(plan.lanes * np.flatnonzero(np.diff(chunk, prepend=-1)), len(plan.sources))
    return plan._replace(bounds=bounds, cost=_NANOSECONDS[plan.method] * float(batch_cost.sum()))
