"""Elimination orderings, their fill, and chordality. Directions and weights are ignored."""

from collections.abc import Hashable, Iterable

import numpy as np

from mpigraph.core.csr import Array
from mpigraph.graph import Graph, arrays_of
from mpigraph.hierarchy.fill import eliminate
from mpigraph.ordering.chordality import find_chordless_cycle, first_gap
from mpigraph.ordering.lexm import lex_m_order
from mpigraph.ordering.lexp import lex_p_order
from mpigraph.ordering.orders import checked_order, fill_edges, minimal_within, pattern_of
from mpigraph.parallel.progress import ProgressChoice, library_progress

__all__ = ["chordless_cycle", "fill_count", "fill_in", "is_chordal", "lex_m", "lex_p", "minimal_order"]


def lex_p(graph: Graph) -> Array:
    """An elimination order by LEX P. It has no fill exactly if the graph is chordal.

    The other arguments are those of `lex_m`.

    Returns:
        The labels, the first to be eliminated first.

    Examples:
        >>> mpigraph.lex_p(mpigraph.Graph.from_edges([(1, 2), (2, 3), (1, 4)]))
        array([3, 4, 2, 1])
    """
    return _labels(lex_p_order(pattern_of(graph)), graph)


def lex_m(graph: Graph, *, progress: ProgressChoice = False) -> Array:
    """An elimination order by LEX M. Its fill is minimal, though not always small.

    Eliminating a vertex joins its remaining neighbours, and the edges so added are the fill. A fill is
    minimal if no other order's fill is a proper subset of it.

    Args:
        graph: The graph, which is taken as undirected.
        progress: True shows a bar. A function is called with `(done, total)` instead.

    Returns:
        The labels, the first to be eliminated first.

    Examples:
        >>> mpigraph.lex_m(mpigraph.Graph.from_edges([(1, 2), (2, 3), (3, 4), (4, 1)]))
        array([3, 4, 2, 1])
    """
    with library_progress(progress, "LEX M") as show:
        return _labels(lex_m_order(pattern_of(graph), show), graph)


def minimal_order(
    graph: Graph, order: Iterable[Hashable] | None = None, *, progress: ProgressChoice = False
) -> Array:
    """An elimination order whose fill is minimal, and lies within the fill of another order.

    The other arguments are those of `lex_m`.

    Args:
        order: The labels in the order to improve. The default is a minimum-degree order.

    Returns:
        The labels, the first to be eliminated first.

    Examples:
        >>> star = mpigraph.Graph.from_edges([(0, 1), (0, 2), (0, 3)])
        >>> mpigraph.fill_count(star, mpigraph.minimal_order(star, [0, 1, 2, 3]))
        0
    """
    with library_progress(progress, "minimal order") as show:
        return _labels(
            minimal_within(pattern_of(graph), None if order is None else _indices(graph, order), show), graph
        )


def fill_in(graph: Graph, order: Iterable[Hashable]) -> Array:
    """The edges that are added when the vertices are eliminated in turn.

    Args:
        graph: The graph, which is taken as undirected.
        order: All the labels, the first to be eliminated first.

    Returns:
        Sorted rows of two labels.

    Examples:
        >>> mpigraph.fill_in(mpigraph.Graph.from_edges([(0, 1), (0, 2), (0, 3)]), [0, 1, 2, 3]).tolist()
        [[1, 2], [1, 3], [2, 3]]
    """
    added = fill_edges(eliminate(pattern_of(graph), _indices(graph, order)))
    return _labels(np.column_stack([added.tails(), added.heads]), graph)


def fill_count(graph: Graph, order: Iterable[Hashable]) -> int:
    """The size of an order's fill, found without building it.

    The other arguments are those of `fill_in`.

    Returns:
        The number of edges that `fill_in` would give.

    Examples:
        >>> mpigraph.fill_count(mpigraph.Graph.from_edges([(0, v) for v in range(1, 100001)]), range(100001))
        4999950000
    """
    return eliminate(pattern_of(graph), _indices(graph, order)).fill()


def is_chordal(graph: Graph) -> bool:
    """Whether every cycle of four or more vertices has a chord.

    Args:
        graph: The graph, which is taken as undirected.

    Returns:
        True or False. `chordless_cycle` shows why a graph is not chordal.

    Examples:
        >>> mpigraph.is_chordal(mpigraph.Graph.from_edges([(1, 2), (2, 3), (3, 4), (4, 1)]))
        False
    """
    return first_gap(pattern_of(graph)) is None


def chordless_cycle(graph: Graph) -> list[Hashable]:
    """A cycle of four or more vertices that has no chord.

    Args:
        graph: The graph, which is taken as undirected.

    Returns:
        The labels round the cycle, or an empty list if the graph is chordal.

    Examples:
        >>> mpigraph.chordless_cycle(mpigraph.Graph.from_edges([(1, 2), (2, 3), (3, 4), (4, 1), (0, 1)]))
        [1, 2, 3, 4]
    """
    return [graph.labels.item(vertex) for vertex in find_chordless_cycle(pattern_of(graph))]


def _indices(graph: Graph, order: Iterable[Hashable]) -> Array:
    return checked_order(graph, arrays_of(graph).indices(order))


def _labels(indices: Array, graph: Graph) -> Array:
    labels: Array = graph.labels[indices]
    return labels
