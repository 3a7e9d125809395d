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
    include_self: bool = False

    @property
    def is_plain(self) -> bool:
        return (
            self.vertex_weights is None
            and self.decay is None
            and self.radii is None
            and self.no_through is None
            and not self.include_self
        )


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
            *weighed_measures(
                graph, options, options.vertex_weights, options.outgoing, options.include_self, driver
            )
        )
    rows, vertices = distance_totals(graph, options, None, not options.outgoing, driver)
    return DistanceStats(*summary(rows, vertices, graph.num_vertices))
