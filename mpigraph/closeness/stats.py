"""Each vertex's totals over its distances, and the measures that follow from them."""

from dataclasses import dataclass
from typing import Any

from mpigraph.closeness.summary import summary
from mpigraph.closeness.weighed import weighed_measures
from mpigraph.core.csr import Array
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.metric import ReachOptions
from mpigraph.engine.distances.job import distance_totals
from mpigraph.engine.run import Driver
from mpigraph.parallel.checkpoint.identity import fingerprint, job_on

MEASURES = ("closeness", "harmonic", "reach", "farness", "eccentricity", "gravity")


@dataclass(eq=False, kw_only=True, slots=True)
class Options(ReachOptions):
    outgoing: bool = False
    vertex_weights: Array | None = None

    @property
    def is_plain(self) -> bool:
        return (
            self.vertex_weights is None
            and self.decay is None
            and self.radii is None
            and self.no_through is None
        )


@dataclass(frozen=True, eq=False)
class DistanceStats:
    """What `distance_stats` returns. The arrays are in the order of `graph.labels`."""

    closeness: Array
    harmonic: Array  # the sum of 1 / distance
    reach: Array  # int64: how many others are connected to the vertex
    farness: Array  # the sum of their distances
    eccentricity: Array  # the largest of them, or 0
    mean_distance: Any  # over the connected pairs; NaN if there are none
    diameter: Any
    gravity: Any = None  # the sum of weight × exp(-decay × distance)
    efficiency: Any = None  # the mean of 1 / distance over all pairs, with 0 for those not connected


def open_checkpoint(graph: GraphArrays, options: Options, driver: Driver) -> None:
    if driver.checkpoint:
        weights = None if options.vertex_weights is None else fingerprint(options.vertex_weights)
        own = {
            "outgoing": options.outgoing,
            "vertex weights": weights,
            "gravity": not options.is_plain or None,
        }
        driver.checkpoint.open(job_on("closeness", graph, options) | own)


def measure(graph: GraphArrays, options: Options, driver: Driver) -> DistanceStats:
    if not options.is_plain:
        return DistanceStats(
            *weighed_measures(graph, options, options.vertex_weights, options.outgoing, driver)
        )
    rows, vertices = distance_totals(graph, options, None, not options.outgoing, driver)
    return DistanceStats(*summary(rows, vertices, graph.num_vertices))
