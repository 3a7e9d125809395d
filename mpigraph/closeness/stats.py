"""Each vertex's totals over its distances, and the measures that follow from them."""

import math
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from mpigraph import engine
from mpigraph.closeness.summary import summary
from mpigraph.core.csr import Array
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.lengths import longest_path, metric_of
from mpigraph.core.options import Kind, ReachOptions, option
from mpigraph.core.parts.zones import split_zones
from mpigraph.engine.distances import GRAVITY
from mpigraph.engine.distances.totals import Totals
from mpigraph.parallel.checkpoint.identity import job_on
from mpigraph.parallel.driver import Driver
from mpigraph.parallel.sinks import RowSink

MEASURES = ("closeness", "harmonic", "reach", "farness", "eccentricity", "gravity")
_SUMS_OF_WEIGHTS = ("harmonic", "reach", "farness", "gravity")
_LARGEST_POWER = 1020  # of 2, that a total may reach


@dataclass(eq=False, kw_only=True, slots=True)
class ClosenessOptions(ReachOptions):
    outgoing: bool = option(Kind.FLAG, is_plain=True)
    vertex_weights: Array | None = option(Kind.WEIGHTS)
    include_self: bool = option(Kind.FLAG, marks_checkpoint=False)


@dataclass(frozen=True, eq=False)
class DistanceStats:
    """What `distance_stats` returns. The arrays are in the order of `graph.labels`.

    With `radii`, each attribute gets a first axis, with an entry for each radius.

    Attributes:
        closeness: reach / farness, times the share of the other vertices that are connected to the vertex.
        harmonic: The sum of 1 / distance.
        reach: How many other vertices are connected to the vertex, or their total weight.
        farness: The sum of their distances.
        eccentricity: The largest of their distances, or 0.
        mean_distance: The mean over the connected pairs, or NaN if there are none.
        diameter: The largest distance between two connected vertices, or 0.
        gravity: The sum of weight × exp(-decay × distance).
        efficiency: The mean of 1 / distance over all pairs, with 0 for a pair that is not connected.

    Examples:
        >>> stats = mpigraph.distance_stats(mpigraph.Graph.from_edges([(0, 1), (1, 2)], directed=False))
        >>> stats.farness.tolist(), stats.eccentricity.tolist()
        ([3.0, 2.0, 3.0], [2.0, 1.0, 2.0])
    """

    closeness: Array
    harmonic: Array
    reach: Array
    farness: Array
    eccentricity: Array
    mean_distance: Any
    diameter: Any
    gravity: Any = None
    efficiency: Any = None


def open_checkpoint(graph: GraphArrays, options: ClosenessOptions, driver: Driver) -> None:
    if driver.checkpoint:
        rows = {"gravity": not options.is_plain, "halvings of the weights": _halvings(graph, options) or None}
        driver.checkpoint.open(job_on("closeness", graph, options) | rows)


def measure(graph: GraphArrays, options: ClosenessOptions, driver: Driver) -> DistanceStats:
    weights, halvings = options.vertex_weights, _halvings(graph, options)
    if weights is not None and halvings:
        weights = np.ldexp(weights, -halvings)
    totals = _totals(graph, options, weights, driver)
    if options.radii is None:
        fields = summary(totals, weights, options.include_self)
    else:
        by_radius = np.split(totals, len(options.falling_radii), axis=1)
        each = [summary(np.ascontiguousarray(it), weights, options.include_self) for it in by_radius]
        places = options.radius_places()
        fields = (
            each[places]
            if isinstance(places, int)
            else [np.array(it)[places] for it in zip(*each, strict=True)]
        )
    stats = DistanceStats(*fields)
    if not halvings:
        return stats
    with np.errstate(over="ignore"):  # a sum that no double holds is infinite, but the ratios are right
        return replace(stats, **{name: np.ldexp(getattr(stats, name), halvings) for name in _SUMS_OF_WEIGHTS})


def _totals(graph: GraphArrays, options: ClosenessOptions, weights: Array | None, driver: Driver) -> Array:
    """A row of the kernel's totals for each vertex."""
    is_start = selves = None
    if split := split_zones(graph, options):
        starts, goals = (
            (split.leaving, split.arriving) if options.outgoing else (split.arriving, split.leaving)
        )
        weights = split.by_copy(goals, np.ones(graph.num_vertices) if weights is None else weights)
        graph, is_start, selves = split.graph, split.graph.marks(starts), split.by_copy(starts, goals)
    question = engine.Question.of(graph, options, is_source=is_start, is_backwards=not options.outgoing)
    plan, columns = engine.plan(question, driver), GRAVITY
    kernel: Any = Totals
    if not options.is_plain:
        origin, inner_radii = plan.origin, [question.metric.limit(it) for it in options.falling_radii[1:]]
        columns = (GRAVITY + 1) * (len(inner_radii) + 1)
        kernel = partial(
            Totals,
            weights=None if weights is None else origin.carried(weights),
            selves=None if selves is None else origin.numbers(graph.num_vertices)[origin.carried(selves)],
            decay=options.decay or 0,
            inner_radii=inner_radii,
        )
    ledger = driver.ledger("distances", np.zeros((graph.num_vertices, columns)))
    driver.do(plan, kernel, RowSink(ledger, plan.searched))
    return ledger.results[starts] if split else ledger.results


def _halvings(graph: GraphArrays, options: ClosenessOptions) -> int:
    """How often the weights must be halved, so that no sum of weights times distances overflows."""
    if options.vertex_weights is None:
        return 0
    metric = metric_of(graph, options, counts_paths=False)
    longest = longest_path(metric.csr) * float(max(metric.unit.numerator, metric.unit.denominator))
    factors = options.vertex_weights.max(initial=0), graph.num_vertices**2, max(longest, 1)
    return max(sum(math.frexp(it)[1] for it in factors) - _LARGEST_POWER, 0)
