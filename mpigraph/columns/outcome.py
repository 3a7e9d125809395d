"""Judges the graph that was read, whatever it was read from.

No list of signs foresees every way to misread a table, but most misreadings end alike: in a graph that nobody
means. Somebody may mean it all the same, so these are warnings and never refusals.
"""

import operator
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from mpigraph.columns.table import Table
from mpigraph.core.csr import Array
from mpigraph.core.graph_arrays import GraphArrays

_FEWEST_ROWS = 3  # fewer have no shape to judge
_FEWEST_FOR_DIRECTION = 20  # edges; a small example often happens to lead only forwards
_NEARLY_ALL = 0.9
_FEW_VALUES = 3
_ROWS_A_VALUE = 10  # that make a column of few values look like a category
_GLANCE = 256  # rows that clear most graphs without a pass over all
_MISSING_VALUES = frozenset(["", "NA", "N/A", "#N/A", "<NA>", "NaN", "nan", "NULL", "null", "None", r"\N"])


class Reading(NamedTuple):
    """How the edges were found in a table."""

    table: Table
    ends: tuple[int, int]
    is_asked: bool  # the user named the ends, and so vouches for the graph's shape
    weight: int | None = None
    is_named: bool = False  # the header or the format says which columns are the ends

    def advice(self) -> str:
        table = self.table
        choice = f"if {table.shown(*self.ends)} are not the ends, name them with {table.columns_flag}"
        return choice if table.is_frame or table.width > 2 else f"{choice}, or see --format"


def suspicions(
    graph: GraphArrays, tails: Array, heads: Array, reading: Reading | None, cure: str = ""
) -> list[str]:
    """`tails` and `heads` are the edges as they were listed. `cure` is the advice if there was no table."""
    advice = reading.advice() if reading else cure
    if not graph.num_edges and (graph.num_vertices or (reading and reading.table.names)):
        why = ", since every row is a loop" if len(tails) else ""
        return [f"the graph has no edges{why}; {advice}"]
    found = _missing_values(graph) if reading else []
    if reading and not reading.is_asked and len(tails) >= _FEWEST_ROWS:
        shape = _disjoint_pairs(graph) or _few_values(graph, heads, tails, "points at")
        if reading.table.width > 2:  # two columns with one tail are just a star
            shape = shape or _few_values(graph, tails, heads, "starts at")
            shape = shape or (None if reading.is_named else _no_shared_value(graph, tails, heads))
        found += [f"{shape}; {advice}"] if shape else []
    return found


def direction_doubts(graph: GraphArrays) -> list[str]:
    """For a graph that is directed only because nothing says otherwise."""
    if graph.num_edges < _FEWEST_FOR_DIRECTION:
        return []
    if _leads_one_way(graph, operator.le):
        way = "a later"
    elif graph.csr.degrees().max() > 1 and _leads_one_way(graph, operator.ge):  # not just each one's parent
        way = "an earlier"
    else:
        return []
    sign = f"it is read as directed, but every edge leads to {way} label, as if each pair stood once"
    return [f"{sign}; pass --undirected if the edges go both ways, or --directed if not"]


def lone_note(rows: int) -> str:
    return f"a row with only one end ({rows:,}) adds that vertex, and no edge"


def _leads_one_way(graph: GraphArrays, are_in_order: Callable[[Any, Any], Any]) -> bool:
    """Whether the tail and the head of every edge are in that order."""
    csr = graph.csr
    tails = np.flatnonzero(csr.degrees())
    outermost = (csr.offsets[tails], csr.offsets[tails + 1] - 1)  # a row's heads are sorted
    if all(are_in_order(tails, csr.heads[arcs]).all() for arcs in outermost):
        return True
    if graph.labels.dtype != object:
        return False
    # Databases sort names without regard to case.
    edges = zip(graph.labels[csr.tails()], graph.labels[csr.heads], strict=True)
    return all(are_in_order(str(tail).casefold(), str(head).casefold()) for tail, head in edges)


def _no_shared_value(graph: GraphArrays, tails: Array, heads: Array) -> str | None:
    return None if graph.marks(tails)[heads].any() else "the two ends have no value in common"


def _disjoint_pairs(graph: GraphArrays) -> str | None:
    if graph.num_edges < _FEWEST_ROWS or graph.num_vertices < 2 * _NEARLY_ALL * graph.num_edges:
        return None
    degrees = graph.degrees("both", weighted=False)
    tails, heads, _ = graph.edge_list()
    alone = np.count_nonzero((degrees[tails] == 1) & (degrees[heads] == 1))
    if alone < _NEARLY_ALL * graph.num_edges:
        return None
    return f"{alone:,} of the {graph.num_edges:,} edges touch no other edge"


def _few_values(graph: GraphArrays, ends: Array, others: Array, verb: str) -> str | None:
    """Whether one end of the edges is a constant or a category, which never stands at the other end."""
    most = int(np.clip(len(ends) // _ROWS_A_VALUE, 1, _FEW_VALUES))
    if len(set(ends[:_GLANCE].tolist())) > most:  # np.unique would import numpy.ma, which slows the start
        return None
    values = np.flatnonzero(np.bincount(ends))
    if len(values) > most or (len(values) > 1 and np.isin(others, values).any()):
        return None
    return f"every edge {verb} {' or '.join(map(repr, graph.labels[values].tolist()))}"


def _missing_values(graph: GraphArrays) -> list[str]:
    names = _MISSING_VALUES.intersection(graph.labels.tolist()) if graph.labels.dtype == object else ()
    return [
        f"{name!r} is read as a vertex; if it marks a missing value, remove its rows"
        for name in sorted(names)
    ]
