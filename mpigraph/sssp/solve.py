"""From blocks to distances and parents that are the same for every method and team."""

import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from mpigraph.core.csr import Array
from mpigraph.core.dijkstra import DistanceOverflowError
from mpigraph.core.lengths import in_users_unit
from mpigraph.core.parts.cells import Numbering, parents_by_vertex, words_at
from mpigraph.core.weights import real_weights
from mpigraph.errors import InputError
from mpigraph.parallel.exchange import Exchange
from mpigraph.parallel.progress import Progress
from mpigraph.sssp import rounds
from mpigraph.sssp.bellman_ford import SIGNED_TOO_LONG, signed_lengths
from mpigraph.sssp.blocks import Block
from mpigraph.sssp.parents import tight_arcs

METHODS = ("auto", "delta", "dijkstra", "bellman-ford")
ROUNDED = "exact sums of these decimal weights overflow 64 bits, so they were added in floating point"


class NegativeCycleError(InputError):
    """The source reaches a cycle of negative length.

    Attributes:
        cycle: The labels of that cycle, in the direction of its arcs.

    Examples:
        >>> graph = mpigraph.Graph.from_edges([(0, 1), (1, 2), (2, 1)], [1, -3, 1])
        >>> try:
        ...     mpigraph.shortest_paths(graph, 0)
        ... except mpigraph.NegativeCycleError as error:
        ...     error.cycle
        [1, 2]
    """

    cycle: list[Hashable]


@dataclass(frozen=True, eq=False)
class Solution:
    source: int
    distances: Array  # of the weights' type and in their units; meaningless where not reached
    reached: Array
    parents: Array  # -1 at the source and where not reached
    decimals: int
    method: str
    horizon: float | None  # the target's distance, if the search went no farther
    rounded: bool = False  # whether decimal weights had to be added as doubles

    def path_to(self, vertex: int) -> list[int]:
        path = []
        while vertex >= 0 and self.reached[vertex]:
            path.append(vertex)
            vertex = self.parents.item(vertex)
        return path[::-1]


def solve(
    block: Block,
    exchange: Exchange,
    source: int,
    target: int,
    method: str,
    labels_of: Callable[[list[int]], list[Hashable]],
    progress: Progress | None = None,
) -> Solution:
    """Collective, as is `labels_of`, which names the vertices of a negative cycle. No target is -1.

    The source and the target are vertices of the graph, but the solution is in the block's numbering.
    """
    ends = source, target
    if numbering := block.numbering:
        ends = numbering.number.item(source), -1 if target < 0 else numbering.number.item(target)
    try:
        return _solve(block, exchange, *ends, method, progress)
    except rounds.CycleFound as found:
        cycle = numbering.vertex[found.args[0]].tolist() if numbering else found.args[0]
        lowest = cycle.index(min(cycle))
        raise _cycle_error(labels_of(cycle[lowest:] + cycle[:lowest]), block.real) from None
    except DistanceOverflowError:
        if not block.rows.decimals:
            raise
    return replace(solve(in_doubles(block), exchange, source, target, method, labels_of), rounded=True)


def in_graph_order(solution: Solution, numbering: Numbering | None) -> Solution:
    if numbering is None:
        return solution
    number, vertex = numbering.number, numbering.vertex
    return replace(
        solution,
        source=vertex.item(solution.source),
        distances=words_at(solution.distances.view(np.int64), number).view(solution.distances.dtype),
        reached=solution.reached if solution.reached.all() else solution.reached.take(number),
        parents=parents_by_vertex(solution.parents, numbering),
    )


def in_doubles(block: Block) -> Block:
    assert block.rows.weights is not None
    return block.with_weights(real_weights(block.rows.weights, block.rows.decimals))


def _solve(
    block: Block, exchange: Exchange, source: int, target: int, method: str, progress: Progress | None
) -> Solution:
    negative, always_longer = _survey_weights(block, exchange)
    if method == "auto":
        method = "bellman-ford" if negative else "delta"
    if method == "bellman-ford":
        keys, parents = rounds.bellman_ford(block, exchange, source, negative)
    elif negative:
        raise InputError(f"the method {method} cannot take negative weights: use bellman-ford or auto")
    elif method == "delta":
        keys, parents = rounds.delta_stepping(block, exchange, source, target, progress)
    elif exchange.team.size == 1:
        keys, parents = rounds.heap_dijkstra(block, source, target)
    else:
        keys, parents = rounds.team_dijkstra(block, exchange, source, target, progress)

    reached, unsigned = keys != -1, keys.view(np.uint64)
    stopped = target >= 0 and reached[target] and not negative
    if stopped:
        reached = unsigned <= unsigned[target]
        parents[~reached] = -1
    if (reached & (unsigned > (SIGNED_TOO_LONG - 1 if negative else rounds.longest_key(block.real)))).any():
        raise DistanceOverflowError
    distances = signed_lengths(keys, block.real) if negative else keys.view("f8" if block.real else "i8")
    if not always_longer:
        # The lowest-numbered predecessors could form a cycle. Those on paths of fewest arcs cannot.
        tight = replace(block, rows=tight_arcs(block, distances, reached))
        parents = rounds.delta_stepping(tight, exchange, source, -1)[1]
    horizon = distances.item(target) if stopped else None
    return Solution(source, distances, reached, parents, block.rows.decimals, method, horizon)


def _survey_weights(block: Block, exchange: Exchange) -> tuple[bool, bool]:
    """Whether any weight is negative, and whether every arc is sure to make a shortest path longer."""
    weights = block.rows.weights
    if weights is None:
        return False, True
    extremes = np.array([math.inf, 0.0])
    if len(weights):
        extremes[:] = weights.min(), -weights.max() if block.real else 0
    least, most = (exchange.team.allreduce(extremes, "min") * [1, -1]).tolist()
    return least < 0, least > most * 2.0**-51 * block.vertices


def _cycle_error(cycle: list[Hashable], real: bool) -> NegativeCycleError:
    message = "the source reaches a negative cycle: " + " -> ".join(map(str, [*cycle, cycle[0]]))
    if real:
        message += " (as added in floating point, since the weights do not fit 64-bit decimals)"
    error = NegativeCycleError(message)
    error.cycle = cycle
    return error


def in_unit(solution: Solution, unit: Fraction | None) -> Solution:
    """Whole lengths that stood for the inverses of weights, in doubles. Without a unit, nothing changes."""
    if unit is None:
        return solution
    return replace(solution, distances=in_users_unit(solution.distances, unit))
