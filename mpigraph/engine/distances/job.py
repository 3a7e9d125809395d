"""Plans and runs the searches of a measure that needs distances alone."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from mpigraph.core.csr import Array, Csr
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.host.vectors import vector_kernel
from mpigraph.core.metric import LengthOptions
from mpigraph.engine.direct import direct_distances
from mpigraph.engine.lengths import lengths_of
from mpigraph.engine.memory import bytes_for_distances
from mpigraph.engine.plan import Plan, Question
from mpigraph.engine.planner import make_plan
from mpigraph.engine.run import Driver, Work, Worker
from mpigraph.engine.sinks import Rows
from mpigraph.engine.units import Metric, metric_of

REACH, FARNESS, HARMONIC, ECCENTRICITY = TOTALS = range(4)
_TOTALS = ("mpigraph.engine.distances.totals", "Totals")
_LEDGER = "distances"


class Planned(NamedTuple):
    plan: Plan  # it leaves out the sources that have no arc to follow
    vertices: Array  # the graph's number for each vertex of the plan
    metric: Metric

    @property
    def unit(self) -> Fraction:
        return self.metric.unit

    @property
    def sources(self) -> Array:
        """In the graph's numbers."""
        found: Array = self.vertices[self.plan.sources]
        return found


class Collecting(NamedTuple):
    """The inputs of a `Collector` that is compiled for each vector path, in a form that ranks can send."""

    module: str
    name: str
    arguments: tuple[Any, ...]  # the plan comes first

    def worker(self) -> Worker:
        kernel: Callable[..., Worker] = getattr(vector_kernel(self.module), self.name)
        return kernel(*self.arguments)

    def work(self, chunks: Array, width: int = 0) -> Work:
        """`width` is the number of distances that it holds for each source."""
        return Work(Collecting.worker, self, chunks, bytes_for_distances(self.arguments[0], width))


def plan_distances(
    graph: GraphArrays, options: LengthOptions, is_source: Array | None, backwards: bool, driver: Driver
) -> Planned:
    """Searches that go `backwards` find the distances *to* their sources."""
    metric, is_turned = metric_of(graph, options, counts_paths=False), backwards and graph.directed
    cutoff = metric.limit(options.exact_cutoff)
    if direct := direct_distances(metric.csr, graph.directed, is_turned, is_source, cutoff):
        return Planned(direct, np.arange(graph.num_vertices, dtype=np.int32), metric)
    lengths = lengths_of(graph, options)
    lengths = lengths.turned_round() if is_turned and not lengths.is_symmetric else lengths
    plan, origin = make_plan(Question(lengths, is_source, cutoff, counts_paths=False), driver.pulse())
    return Planned(plan, origin.vertices, metric)


def distance_totals(
    graph: GraphArrays, options: LengthOptions, is_source: Array | None, backwards: bool, driver: Driver
) -> tuple[Array, Array]:
    """Rows of `TOTALS`, and the vertices that they belong to. Any other source reaches nothing."""
    planned = plan_distances(graph, options, is_source, backwards, driver)
    if planned.plan.is_small and not driver.has_begun(_LEDGER):
        totals = vector_kernel(_TOTALS[0]).Totals(planned.plan, planned.metric.unit)
        return totals(0, len(planned.plan.sources)), planned.plan.sources
    shape = graph.num_vertices, len(TOTALS)
    rows = rows_by_vertex(planned, lambda plan: Collecting(*_TOTALS, (plan, planned.unit)), shape, driver)
    return rows, np.arange(graph.num_vertices, dtype=np.int32)


def rows_by_vertex(
    planned: Planned, collecting: Callable[[Plan], Collecting], shape: tuple[int, int], driver: Driver
) -> Array:
    """What a collector makes of each source's distances, and zeros for the other vertices."""
    ledger, whole = driver.ledger(_LEDGER, np.zeros(shape)), planned.plan
    plan = whole.only(~ledger.is_done(planned.sources))
    searched = planned.vertices[plan.sources]
    if plan.is_small and not ledger.count():
        ledger.results[searched] = collecting(plan).worker()(0, len(searched))
        return ledger.results
    progress = driver.resumed_progress(len(plan.chunks), len(whole.chunks))
    driver.run(collecting(plan).work(plan.chunks), Rows(ledger, plan.chunks, searched), progress)
    driver.save()
    return ledger.results


def totals_on(csr: Csr, directed: bool, is_source: Array | None, cutoff: Any, driver: Driver) -> Array:
    """The rows of `distance_totals`, for a part of a graph whose lengths and cutoff are a `Metric`'s."""
    options = LengthOptions(allow_zero=csr.weights is not None, cutoff=cutoff)
    return distance_totals(
        GraphArrays(np.arange(csr.vertices), csr, directed), options, is_source, False, driver
    )[0]
