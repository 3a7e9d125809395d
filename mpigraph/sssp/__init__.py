"""Shortest paths from one source, with each rank holding one block of the graph."""

import warnings
from collections.abc import Hashable, Iterable
from contextlib import ExitStack
from fractions import Fraction
from typing import Any

from mpigraph.core.arguments import yes_or_no
from mpigraph.core.csr import Csr
from mpigraph.core.parts.zones import with_zones_closed
from mpigraph.engine.calls import path_options, warning_of_other_graphs
from mpigraph.errors import InputError
from mpigraph.graph import Graph, arrays_of
from mpigraph.parallel.exchange import Exchange
from mpigraph.parallel.progress import ProgressChoice, library_progress
from mpigraph.parallel.team import Team, team_of
from mpigraph.sssp.blocks import gains_from_ranks, scatter_blocks
from mpigraph.sssp.solve import METHODS, ROUNDED, NegativeCycleError, Solution, in_graph_order, in_unit, solve
from mpigraph.sssp.tree import ShortestPathTree, end_points
from mpigraph.sssp.verify import verify_solution

__all__ = ["NegativeCycleError", "ShortestPathTree", "shortest_paths"]


def shortest_paths(
    graph: Graph | None,
    source: Hashable | None = None,
    *,
    target: Hashable | None = None,
    weighted: bool | None = None,
    unweighted: bool = False,
    invert: bool = False,
    no_through: Iterable[Hashable] | str | None = None,
    method: str = "auto",
    verify: bool = False,
    progress: ProgressChoice = False,
    comm: Any = None,
) -> ShortestPathTree:
    """The shortest paths from one source to all vertices.

    The other arguments are those of `betweenness`.

    Args:
        source: Its label. The default is the graph's `root`, or else its first label.
        target: Stop as soon as the shortest path to this label is known.
        weighted: False counts hops. By default, any weights are lengths.
        unweighted: True means the same as `weighted=False`.
        method: `"delta"`, `"dijkstra"` or `"bellman-ford"`. `"auto"` takes the first, or the last if a weight
            is negative.
        verify: Check the result, in linear time.

    Returns:
        The distances and the paths.

    Raises:
        NegativeCycleError: If the source reaches a cycle of negative length.

    Examples:
        >>> graph = mpigraph.Graph.from_edges([("a", "b"), ("b", "c"), ("a", "c")], [0.1, 0.2, 0.5])
        >>> tree = mpigraph.shortest_paths(graph, "a")
        >>> tree.distances.tolist(), tree.path_to("c")
        ([0.0, 0.1, 0.3], ['a', 'b', 'c'])
    """
    csr: Csr | None = None
    labels: Any = None

    def request() -> tuple[int, int, str, bool, bool, Fraction | None]:
        nonlocal csr, labels
        arrays = arrays_of(graph)
        is_checked = yes_or_no("verify", verify)
        metric, zones = path_options(graph, weighted, unweighted, invert, no_through)
        if method not in METHODS:
            raise InputError(f"method must be one of {', '.join(METHODS)}, not {method!r}")
        start, end = end_points(arrays, source, target)
        labels, csr = arrays.labels, with_zones_closed(metric.csr, zones, start)
        is_spread = team.size > 1 and (method != "auto" or gains_from_ranks(csr))
        return start, end, method, is_checked, is_spread, metric.unit if metric.is_inverted else None

    def search(searchers: Team) -> Solution:
        block = scatter_blocks(searchers, csr)
        found = solve(
            block, Exchange(searchers), start, end, chosen, lambda cycle: labels[cycle].tolist(), show
        )
        if checked:
            verify_solution(block, searchers, found)
        return in_graph_order(found, block.numbering)

    with team_of(comm) as team, warning_of_other_graphs(team, graph), ExitStack() as until_done:
        show = team.on_root(lambda: until_done.enter_context(library_progress(progress, "vertices")))
        start, end, chosen, checked, is_spread, unit = team.from_root(request)
        labels = team.broadcast(labels)
        solution = search(team) if is_spread else team.from_root(lambda: search(Team()))
    if solution.rounded:
        warnings.warn(ROUNDED, RuntimeWarning, stacklevel=2)
    return ShortestPathTree(labels, in_unit(solution, unit))
