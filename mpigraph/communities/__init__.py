"""Communities by Girvan and Newman's method."""

from typing import Any

from mpigraph.communities.division import Communities, CommunityOptions, divide
from mpigraph.core.host.files import FilePath
from mpigraph.engine.calls import library_call, options_of_call
from mpigraph.graph import Graph
from mpigraph.parallel.driver import Driver
from mpigraph.parallel.progress import ProgressChoice

__all__ = ["Communities", "girvan_newman"]


def girvan_newman(
    graph: Graph | None,
    *,
    count: int | None = None,
    weighted: bool = False,
    invert: bool = False,
    strengths: bool = False,
    progress: ProgressChoice = False,
    checkpoint: FilePath | None = None,
    checkpoint_every: float = 60,
    threads: int | None = None,
    comm: Any = None,
) -> Communities:
    """Find communities by removing the edge of the highest betweenness, again and again.

    The other arguments are those of `betweenness`.

    Args:
        count: Stop at this many communities. By default, take the division with the highest modularity.
        weighted: Take the weights as lengths. The modularity ignores them.
        invert: Take the weights as strengths. A length is 1 / weight, and the modularity counts the weights.
        strengths: Take the weights as strengths, as Newman (2004) does. Paths go by hops, an edge's
            betweenness is divided by its weight, and the modularity counts the weights.

    Returns:
        The communities, and the divisions on the way.

    Examples:
        >>> triangles = [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (3, 5), (4, 5)]
        >>> found = mpigraph.girvan_newman(mpigraph.Graph.from_edges(triangles, directed=False))
        >>> found.membership.tolist(), round(found.modularity, 3), found.removed[0].tolist()
        ([0, 0, 0, 1, 1, 1], 0.357, [2, 3])
    """

    def job(driver: Driver) -> Communities:
        arrays, options = options_of_call(
            CommunityOptions, graph, weighted=weighted, invert=invert, strengths=strengths
        )
        return divide(arrays, options, count, driver)

    return library_call(job, "communities", graph, comm, threads, progress, checkpoint, checkpoint_every)
