"""Each vertex's totals over its distances, and the measures that follow from them."""

from dataclasses import dataclass

from mpigraph.closeness.summary import summary
from mpigraph.core.csr import Array
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.metric import LengthOptions
from mpigraph.engine.distances.job import distance_totals
from mpigraph.engine.run import Driver
from mpigraph.parallel.checkpoint.identity import job_on

MEASURES = ("closeness", "harmonic", "reach", "farness", "eccentricity")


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

    @property
    def efficiency(self) -> float:
        """The global efficiency: the mean of 1 / distance over all pairs, with 0 for those not connected."""
        n = len(self.harmonic)
        return float(self.harmonic.sum()) / max(n * (n - 1), 1)


def open_checkpoint(graph: GraphArrays, options: Options, driver: Driver) -> None:
    if driver.checkpoint:
        driver.checkpoint.open(job_on("closeness", graph, options) | {"outgoing": options.outgoing})


def measure(graph: GraphArrays, options: Options, driver: Driver) -> DistanceStats:
    rows, vertices = distance_totals(graph, options, None, not options.outgoing, driver)
    return DistanceStats(*summary(rows, vertices, graph.num_vertices))
