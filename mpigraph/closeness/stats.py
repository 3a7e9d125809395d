"""Each vertex's totals over its distances, and the measures that follow from them."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from mpigraph.closeness.summary import summary
from mpigraph.core.csr import Array
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.host.vectors import vector_kernel
from mpigraph.core.metric import LengthOptions
from mpigraph.engine.direct import direct_distances
from mpigraph.engine.lengths import lengths_of
from mpigraph.engine.plan import Plan, Question
from mpigraph.engine.planner import make_plan
from mpigraph.engine.run import Driver, Work
from mpigraph.engine.sinks import Rows
from mpigraph.engine.units import metric_of
from mpigraph.parallel.checkpoint.identity import job_on

MEASURES = ("closeness", "harmonic", "reach", "farness", "eccentricity")
_TOTALS = 4  # reach, farness, harmonic sum and eccentricity


@dataclass(eq=False, kw_only=True, slots=True)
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


def measure(graph: GraphArrays, options: Options, driver: Driver) -> DistanceStats:
    options.check()
    n, is_turned = graph.num_vertices, graph.directed and not options.outgoing
    if driver.checkpoint:
        driver.checkpoint.open(job_on("closeness", graph, options) | {"outgoing": options.outgoing})
    metric = metric_of(graph, options, counts_paths=False)
    cutoff = metric.limit(options.exact_cutoff)
    direct = direct_distances(metric.csr, graph.directed, is_turned, None, cutoff)
    if direct and direct.is_small and not driver.has_begun("distances"):
        rows = _worker((direct, metric.unit))(0, len(direct.sources))
        return DistanceStats(*summary(rows, direct.sources, n))
    if direct:
        whole, vertices = direct, np.arange(n)
    else:
        lengths = lengths_of(graph, options)
        lengths = lengths.turned_round() if is_turned and not lengths.is_symmetric else lengths
        whole, (_, vertices, _) = make_plan(
            Question(lengths, None, cutoff, counts_paths=False), driver.pulse()
        )

    ledger = driver.ledger("distances", np.zeros((n, _TOTALS)))
    plan = whole.only(~ledger.is_done(vertices[whole.sources]))
    sink = Rows(ledger, plan.chunks, vertices[plan.sources])
    progress = driver.resumed_progress(len(plan.chunks), len(whole.chunks))
    driver.run(Work(_worker, (plan, metric.unit), plan.chunks), sink, progress)
    driver.save()
    return DistanceStats(*summary(ledger.results, np.arange(n, dtype=np.int32), n))


def _worker(inputs: tuple[Plan, Fraction]) -> Any:
    return vector_kernel("mpigraph.closeness.totals").Totals(*inputs)
