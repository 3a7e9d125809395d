"""The measures of closeness with weights of vertices, decay, radii or zones."""

from typing import Any

import numpy as np

from mpigraph.core.csr import Array
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.metric import ReachOptions
from mpigraph.core.parts.zones import Split, split_zones
from mpigraph.core.rearrange import inverse
from mpigraph.engine.distances.job import Collecting, plan_distances, rows_by_vertex
from mpigraph.engine.run import Driver

_TOTALS = 5


def weighed_measures(
    graph: GraphArrays,
    options: ReachOptions,
    weights: Array | None,
    outgoing: bool,
    include_self: bool,
    driver: Driver,
) -> list[Any]:
    """The fields of a `DistanceStats`."""
    counts = np.ones(graph.num_vertices) if weights is None else weights
    totals = _totals(graph, options, counts, outgoing, driver)
    reach, farness, harmonic, eccentricity, gravity = options.in_order_of_radii(totals, axis=1)
    others = np.append(0, np.cumsum(counts))[:-1] + np.append(0, np.cumsum(counts[::-1]))[-2::-1]
    if include_self:  # at distance 0, which adds nothing to the other totals
        reach, gravity = reach + counts, gravity + counts
    closeness = _ratio(reach, farness) * _ratio(reach, others + counts * include_self)
    with np.errstate(invalid="ignore"):
        mean_distance = farness.sum(axis=-1) / reach.sum(axis=-1)
    efficiency = _ratio(harmonic.sum(axis=-1), others.sum())
    figures = [
        it if it.ndim else float(it) for it in (mean_distance, eccentricity.max(-1, initial=0), efficiency)
    ]
    reach = reach.astype(np.int64) if weights is None else reach
    return [closeness, harmonic, reach, farness, eccentricity, *figures[:2], gravity, figures[2]]


def _ratio(above: Array, below: Array) -> Array:
    quotient: Array = above / np.where(below > 0, below, np.inf)
    return quotient


def _totals(
    graph: GraphArrays, options: ReachOptions, weights: Array, outgoing: bool, driver: Driver
) -> Array:
    """By total, radius from the largest down, and vertex."""
    everyone, lengths = np.arange(graph.num_vertices), graph.csr.weights
    split = Split(graph, everyone, everyone, everyone[:0])
    if options.no_through is not None:  # a zone's way to itself never counts, so any length will do
        split = split_zones(
            graph, options.no_through, 1 if lengths is None or not len(lengths) else lengths[0]
        )
    starts, goals = (split.leaving, split.arriving) if outgoing else (split.arriving, split.leaving)
    planned = plan_distances(split.graph, options, split.by_copy(starts, everyone >= 0), not outgoing, driver)
    selves = inverse(planned.vertices, split.graph.num_vertices)[split.by_copy(starts, goals)]
    inner_radii = [planned.metric.limit(radius) for radius in options.falling_radii[1:]]

    def collecting(plan: Any) -> Collecting:
        inputs = split.by_copy(goals, weights)[planned.vertices], selves[planned.vertices[plan.sources]]
        arguments = plan, planned.unit, *inputs, options.decay or 0, inner_radii
        return Collecting("mpigraph.closeness.weighed_totals", "WeighedTotals", arguments)

    columns = len(inner_radii) + 1
    rows = rows_by_vertex(planned, collecting, (split.graph.num_vertices, columns * _TOTALS), driver)
    return np.ascontiguousarray(rows[starts].reshape(len(starts), columns, _TOTALS).T)
