"""Path problems on graphs, on one machine or under MPI.

The names in `__all__` are the library. They load on first use, and none starts MPI.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from mpigraph._location import compiled_package

__version__ = "0.1.0"
__path__ = [compiled_package(__path__[0])]

_HOMES = {
    "errors": ["InputError"],
    "graph": ["Graph"],
    "formats": ["read", "write"],
    "brandes": ["betweenness", "edge_betweenness"],
    "sssp": ["shortest_paths", "ShortestPathTree", "NegativeCycleError"],
    "montecarlo": ["simulate_paths", "PathEstimate"],
    "ordering": ["lex_m", "lex_p", "minimal_order", "fill_in", "fill_count", "is_chordal", "chordless_cycle"],
    "hashgraph": ["HashGraph"],
    "paths": ["all_paths", "count_paths", "shortest_path", "longest_path"],
    "maxsum": ["max_sum"],
}
__all__ = [
    "Graph",
    "HashGraph",
    "InputError",
    "NegativeCycleError",
    "PathEstimate",
    "ShortestPathTree",
    "all_paths",
    "betweenness",
    "chordless_cycle",
    "count_paths",
    "edge_betweenness",
    "fill_count",
    "fill_in",
    "is_chordal",
    "lex_m",
    "lex_p",
    "longest_path",
    "max_sum",
    "minimal_order",
    "read",
    "shortest_path",
    "shortest_paths",
    "simulate_paths",
    "write",
]

if TYPE_CHECKING:
    from mpigraph.brandes import betweenness, edge_betweenness
    from mpigraph.errors import InputError
    from mpigraph.formats import read, write
    from mpigraph.graph import Graph
    from mpigraph.hashgraph import HashGraph
    from mpigraph.maxsum import max_sum
    from mpigraph.montecarlo import PathEstimate, simulate_paths
    from mpigraph.ordering import (
        chordless_cycle,
        fill_count,
        fill_in,
        is_chordal,
        lex_m,
        lex_p,
        minimal_order,
    )
    from mpigraph.paths import all_paths, count_paths, longest_path, shortest_path
    from mpigraph.sssp import NegativeCycleError, ShortestPathTree, shortest_paths
else:

    def __getattr__(name: str) -> Any:
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"mpigraph.{home}"), name)
        raise AttributeError(f"module 'mpigraph' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
