"""Each vertex's totals over its distances, and the measures that follow from them."""

import math
from dataclasses import dataclass

import numpy as np

from mpigraph.closeness import one_source
from mpigraph.core.csr import Array
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.host.vectors import vector_kernel
from mpigraph.core.metric import LengthOptions
from mpigraph.engine.lengths import lengths_of
from mpigraph.engine.plan import Method, Plan, Question
from mpigraph.engine.planner import make_plan
from mpigraph.engine.run import Driver, Work, Worker
from mpigraph.engine.sinks import Rows
from mpigraph.parallel.checkpoint.identity import job_on

MEASURES = ("closeness", "harmonic", "reach", "farness", "eccentricity")
_TOTALS = 4  # reach, farness, harmonic sum and eccentricity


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


def measure(graph: GraphArrays, options: Options, driver: Driver) -> DistanceStats:
    options.check()
    lengths, n = lengths_of(graph, options), graph.num_vertices
    if driver.checkpoint:
        driver.checkpoint.open(job_on("closeness", graph, options) | {"outgoing": options.outgoing})
    if not (lengths.is_symmetric or options.outgoing):
        lengths = lengths.on(lengths.network.turned_round())
    cutoff = lengths.limit(options.exact_cutoff)
    question = Question(lengths=lengths, is_source=np.ones(n, bool), cutoff=cutoff, counts_paths=False)
    whole, origin = make_plan(question, driver.pulse())

    ledger = driver.ledger("distances", np.zeros((n, _TOTALS)))
    plan = whole.only(~ledger.is_done(origin.vertices[whole.sources]))
    unit = float(lengths.unit.numerator), float(lengths.unit.denominator)  # apart, so decimals stay exact
    rows = Rows(ledger, plan.chunks, origin.vertices[plan.sources])
    progress = driver.resumed_progress(len(plan.chunks), len(whole.chunks))
    driver.run(Work(_worker, (plan, unit), plan.chunks), rows, progress)
    driver.save()
    return _stats(ledger.results)


def _worker(inputs: tuple[Plan, tuple[float, float]]) -> Worker:
    plan, (above, below) = inputs
    if plan.method is Method.SINGLE:
        kernel, batch = one_source.Kernel(plan), len(plan.sources)
    else:
        name = "sweep" if plan.method is Method.SWEEP else "masks"
        kernel, batch = vector_kernel(f"mpigraph.closeness.{name}").Kernel(plan), plan.lanes

    def run(first: int, last: int) -> Array:
        batches = (plan.sources[at : min(at + batch, last)] for at in range(first, last, batch))
        totals = np.vstack([kernel.run(sources).T.copy() for sources in batches])
        in_units: Array = totals * [1, above, below, above] / [1, below, above, below]
        return in_units

    return run


def _stats(totals: Array) -> DistanceStats:
    reach, farness, harmonic, eccentricity = totals.T.copy()
    with np.errstate(over="ignore"):
        closeness = np.divide(reach, farness, np.zeros(len(reach)), where=farness > 0)
    closeness *= reach / max(len(reach) - 1, 1)  # Wasserman and Faust
    mean = float(farness.sum() / reach.sum()) if reach.any() else math.nan
    diameter = float(eccentricity.max(initial=0))
    return DistanceStats(closeness, harmonic, reach.astype(np.int64), farness, eccentricity, mean, diameter)
