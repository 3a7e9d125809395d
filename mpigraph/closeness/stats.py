"""Runs the searches across a team, and turns their totals into the measures."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from mpigraph.closeness.plan import Plan, plan_of
from mpigraph.core.csr import Array
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.host.vectors import vector_path
from mpigraph.core.metric import LengthOptions, metric_of
from mpigraph.core.rearrange import is_symmetric, reversed_graph
from mpigraph.parallel.checkpoint import job_on
from mpigraph.parallel.context import Context
from mpigraph.parallel.ledger import Ledger
from mpigraph.parallel.queue import Worker
from mpigraph.parallel.sums import ExactSums

MEASURES = ("closeness", "harmonic", "reach", "farness", "eccentricity")
_LEDGER = "distances"


@dataclass(frozen=True, eq=False, kw_only=True)
class Options(LengthOptions):
    outgoing: bool = False


@dataclass(frozen=True, eq=False)
class DistanceStats:
    """What `distance_stats` returns. The arrays are in the order of `graph.labels`."""

    closeness: Array
    harmonic: Array  # the sum of 1 / distance
    reach: Array  # int64: how many others are connected to the vertex
    farness: Array  # the sum of their distances
    eccentricity: Array  # the largest of them, or 0
    mean_distance: float  # over the connected pairs; NaN if there are none
    diameter: float


@dataclass(frozen=True, eq=False, kw_only=True)
class _Work:
    plan: Plan
    sources: Array  # those that no checkpoint has done
    vertex: Array  # by source: the user's
    unit: tuple[float, float]  # as a numerator and a denominator, which keeps decimals exact


def measure(task: tuple[GraphArrays, Options] | None, context: Context) -> DistanceStats | None:
    """Collective. Rank 0 passes the task and gets the result."""
    team, progress = context.team, context.progress
    team.everywhere(vector_path)
    left, ledger = team.on_root(lambda: task and _work_left(*task, context)) or (None, Ledger(ExactSums(0)))
    with context.clock.phase("distribute"):
        work: _Work = team.broadcast(left)
    n, size = work.plan.csr.vertices, work.plan.sources_a_chunk

    def record(into: Ledger, is_done: Array, sums: ExactSums) -> Ledger:
        done = work.vertex[np.repeat(is_done, size)[: len(work.vertex)]]
        into.sums.merge(sums)
        into.tick(done, done + 1)
        return into

    chunks = -(-len(work.sources) // size)
    sums = context.sum_chunks(
        chunks,
        4 * n,
        partial(_worker, work),
        progress and (lambda done, _: progress(min(n - len(work.sources) + done * size, n), n)),
        lambda is_done, sums: {_LEDGER: record(ledger.copy(), is_done, sums)},
    )
    result = team.on_root(lambda: _stats(record(ledger, np.ones(chunks, bool), sums).sums.stored_doubles()))
    context.save()
    return result


def _work_left(graph: GraphArrays, options: Options, context: Context) -> tuple[_Work, Ledger]:
    options.check()
    metric = metric_of(graph, options)
    if context.checkpoint:
        context.checkpoint.open(job_on("closeness", graph, options) | {"outgoing": options.outgoing})
    symmetric = not graph.directed or is_symmetric(metric.csr)
    if not (symmetric or options.outgoing):
        metric = metric._replace(csr=reversed_graph(metric.csr))
    plan, order = plan_of(metric, symmetric, context.pulse())
    ledger = context.ledger(_LEDGER, 4 * len(order))
    sources = np.flatnonzero(~ledger.is_done(order)).astype(np.int32)
    if ledger.count():
        context.note(f"resuming with {100 * ledger.count() // len(order)}% done")
    unit = float(metric.unit.numerator), float(metric.unit.denominator)
    return _Work(plan=plan, sources=sources, vertex=order[sources].astype(np.int64), unit=unit), ledger


def _worker(work: _Work) -> Worker:
    kernel, lanes, size = work.plan.kernel(), work.plan.lanes, work.plan.sources_a_chunk
    step, (above, below) = size if lanes == 1 else lanes, work.unit

    def run(chunk: int) -> Any:
        span = slice(chunk * size, (chunk + 1) * size)
        sources = work.sources[span]
        found = np.hstack([kernel.run(sources[at : at + step]).copy() for at in range(0, len(sources), step)])
        found = (
            found * np.array([[1], [above], [below], [above]]) / np.array([[1], [below], [above], [below]])
        )
        return ExactSums.terms_to_store(
            (4 * work.vertex[span] + np.arange(4)[:, None]).ravel(), found.ravel()
        )

    return run


def _stats(totals: Array) -> DistanceStats:
    reach, farness, harmonic, eccentricity = totals.reshape(-1, 4).T.copy()
    with np.errstate(over="ignore"):
        closeness = np.divide(reach, farness, np.zeros(len(reach)), where=farness > 0)
    closeness *= reach / max(len(reach) - 1, 1)  # Wasserman and Faust
    mean = float(farness.sum() / reach.sum()) if reach.any() else math.nan
    diameter = float(eccentricity.max(initial=0))
    return DistanceStats(closeness, harmonic, reach.astype(np.int64), farness, eccentricity, mean, diameter)
