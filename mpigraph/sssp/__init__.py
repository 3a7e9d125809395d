"""Shortest paths from one source, with each rank holding one block of the graph."""

import warnings
from collections.abc import Hashable
from typing import Any

from mpigraph.core.arguments import yes_or_no
from mpigraph.core.csr import Array
from mpigraph.errors import InputError
from mpigraph.graph import Graph, arrays_of
from mpigraph.parallel.exchange import Exchange
from mpigraph.parallel.progress import ProgressChoice, library_progress
from mpigraph.parallel.team import team_of
from mpigraph.sssp.blocks import scatter_blocks
from mpigraph.sssp.solve import METHODS, ROUNDED, NegativeCycleError, solve
from mpigraph.sssp.tree import ShortestPathTree, end_points
from mpigraph.sssp.verify import verify_solution

__all__ = ["NegativeCycleError", "ShortestPathTree", "shortest_paths"]


def shortest_paths(
    graph: Graph | None,
    source: Hashable | None = None,
    *,
    target: Hashable | None = None,
    unweighted: bool = False,
    method: str = "auto",
    verify: bool = False,
    progress: ProgressChoice = False,
    comm: Any = None,
) -> ShortestPathTree:
    """The tree of shortest paths from `source`: by default the graph's root, else its first label.

    With `target` the search stops once that is settled. With `comm` the call is collective: rank 0's
    arguments count, and every rank gets the tree. Raises `NegativeCycleError` if the source reaches one.

    >>> graph = mpigraph.Graph.from_edges([("a", "b"), ("b", "c"), ("a", "c")], [0.1, 0.2, 0.5])
    >>> tree = mpigraph.shortest_paths(graph, "a")
    >>> tree.distances.tolist(), tree.path_to("c")
    ([0.0, 0.1, 0.3], ['a', 'b', 'c'])
    """

    def request() -> tuple[Array, tuple[int, int], str, bool, bool]:
        arrays = arrays_of(graph)
        flags = yes_or_no("verify", verify), yes_or_no("unweighted", unweighted)
        if method not in METHODS:
            raise InputError(f"method must be one of {', '.join(METHODS)}, not {method!r}")
        return arrays.labels, end_points(arrays, source, target), method, *flags

    with team_of(comm) as team, library_progress(progress if team.is_root else False, "vertices") as show:
        labels, ends, chosen, checked, by_hops = team.from_root(request)
        block = scatter_blocks(
            team, arrays_of(graph).csr if graph is not None and team.is_root else None, by_hops
        )
        solution = solve(block, Exchange(team), *ends, chosen, lambda cycle: labels[cycle].tolist(), show)
        if checked:
            verify_solution(block, team, solution)
    if solution.rounded:
        warnings.warn(ROUNDED, RuntimeWarning, stacklevel=2)
    return ShortestPathTree(labels, solution)
