"""Local efficiency (Latora and Marchiori, 2001): how well a vertex's neighbours manage without it."""

from functools import partial
from typing import Any

import numpy as np

from mpigraph.closeness.neighbourhoods import Neighbourhoods
from mpigraph.core.csr import Array, Csr, offsets_of
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.lengths import metric_of
from mpigraph.core.options import LengthOptions
from mpigraph.core.rearrange import both_ways, reversed_graph
from mpigraph.engine import Plan
from mpigraph.engine.distances import HARMONIC
from mpigraph.engine.distances.jobs import totals_on
from mpigraph.engine.memory import bytes_for_one_search
from mpigraph.parallel.driver import Driver, Worker, within_a_worker
from mpigraph.parallel.sinks import RowSink

# In nanoseconds, by a count.
_A_VERTEX, _A_PAIR_OF_NEIGHBOURS = 100, 10
_A_CHUNK, _SMALL_JOB = 2e6, 10e6
_LEDGER = "local efficiency"


def local_efficiencies(graph: GraphArrays, options: LengthOptions, driver: Driver) -> Array:
    metric = metric_of(graph, options, counts_paths=False)
    neighbours = reversed_graph(both_ways(graph.csr)) if graph.directed else graph.csr  # with sorted rows
    pairs = neighbours.degrees() * (neighbours.degrees() - 1)
    ledger = driver.ledger(_LEDGER, np.zeros((graph.num_vertices, 1)))
    wanted = np.flatnonzero(pairs).astype(np.int32)
    cost = offsets_of(_A_VERTEX + _A_PAIR_OF_NEIGHBOURS * pairs[wanted])
    plan = Plan(
        metric.csr,
        wanted,
        metric.limit(options.exact_cutoff),
        bounds=np.array([0, len(wanted)]),
        is_small=True,
    )
    if cost[-1] > _SMALL_JOB:
        bounds = np.append(np.flatnonzero(np.diff(cost[:-1] // _A_CHUNK, prepend=-1)), len(wanted))
        plan = plan._replace(bounds=bounds, is_small=False, bytes_a_thread=bytes_for_one_search(metric.csr))
    driver.do(plan, partial(_worker, neighbours, graph.directed), RowSink(ledger, wanted))
    efficiencies: Array = ledger.results[:, 0] / np.maximum(pairs, 1) / metric.in_users_unit(1)
    return efficiencies


def _worker(neighbours: Csr, directed: bool, plan: Plan) -> Worker:
    by_engine = partial(_harmonic_sum, directed=directed, cutoff=plan.cutoff)
    return Neighbourhoods(plan.csr, neighbours, plan.sources, plan.cutoff, by_engine)


def _harmonic_sum(part: Csr, directed: bool, cutoff: Any) -> float:
    return float(totals_on(part, directed, None, cutoff, within_a_worker())[:, HARMONIC].sum())
