"""The components of a graph, and what is left of it without some vertices or edges."""

from dataclasses import replace

import numpy as np

from mpigraph.core.assemble import assemble_values
from mpigraph.core.csr import Array, Csr
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.parts.components import strong_components, weak_components
from mpigraph.core.rearrange import arcs_between, reordered
from mpigraph.core.rows import Entries, ListedRows, closing, open_edges
from mpigraph.core.weights import fewest_decimals, real_weights
from mpigraph.errors import InputError


def components_of(graph: GraphArrays, strong: bool) -> Array:
    return from_the_largest((strong_components if strong and graph.directed else weak_components)(graph.csr))


def from_the_largest(part_of: Array) -> Array:
    """Numbers the parts from 0. Of equally large ones, that with the earliest vertex comes first."""
    sizes = np.bincount(part_of)
    first = np.zeros(len(sizes), np.int64)
    first[part_of[::-1]] = np.arange(len(part_of))[::-1]
    parts = np.flatnonzero(sizes)
    number = np.zeros(len(sizes), np.int64)
    number[parts[np.lexsort((first[parts], -sizes[parts]))]] = np.arange(len(parts))
    return number[part_of]


def on_vertices(graph: GraphArrays, is_kept: Array) -> GraphArrays:
    kept, number = np.flatnonzero(is_kept).astype(np.int32), np.cumsum(is_kept, dtype=np.int32) - 1
    rows, coordinates, zones = graph.extras.rows, graph.extras.coordinates, graph.extras.zones
    if rows:
        tails, heads = rows.ends or (graph.csr.tails(), graph.csr.heads)
        rows = _rows_left(rows, (number[tails], number[heads]), is_kept[tails] & is_kept[heads])
    coordinates = None if coordinates is None else coordinates[kept]
    zones = None if zones is None else number[zones[is_kept[zones]]]
    root = int(number[graph.root]) if graph.root is not None and is_kept[graph.root] else None
    csr = fewest_decimals(reordered(graph.csr, kept))
    extras = graph.extras._replace(rows=rows, coordinates=coordinates, zones=zones)
    return GraphArrays(graph.labels[kept], csr, graph.directed, root, extras)


def without_edges(graph: GraphArrays, tails: Array, heads: Array) -> GraphArrays:
    csr, is_left = graph.csr, np.ones(len(graph.csr.heads), bool)
    arcs = arcs_between(csr, tails, heads)
    if (arcs < 0).any():
        ends = (graph.labels.item(it[arcs.argmin()]) for it in (tails, heads))
        raise InputError(f"the graph has no edge {tuple(ends)!r}")
    is_left[arcs] = False
    if not graph.directed:
        is_left[arcs_between(csr, heads, tails)] = False
    if rows := graph.extras.rows:
        ends_of_rows = rows.ends or (csr.tails(), csr.heads)
        rows = _rows_left(rows, ends_of_rows, np.append(is_left, True)[arcs_between(csr, *ends_of_rows)])
    kept, before = np.flatnonzero(is_left), np.append(0, np.cumsum(is_left))
    left = fewest_decimals(Csr(before[csr.offsets], csr.heads[kept]).weighted_like(csr, kept))
    return GraphArrays(graph.labels, left, graph.directed, graph.root, graph.extras._replace(rows=rows))


def without_rows(graph: GraphArrays, is_gone: Array) -> GraphArrays:
    """Their edges are closed, so that a parallel row takes over."""
    rows = listed_edges(graph)
    assert rows.entries
    return from_listed(graph, rows._replace(entries=closing(rows.entries, is_gone[rows.entries.row])))


def listed_edges(graph: GraphArrays) -> ListedRows:
    """The graph's rows with nothing left implicit. If it knows of none, they are its edges."""
    csr, rows = graph.csr, graph.extras.rows or ListedRows(graph.edge_list()[:2], None, "min", None)
    ends, weights = rows.ends or (csr.tails(), csr.heads), rows.weights
    if weights is None and csr.weights is not None and rows.rule != "count":
        weights = real_weights(csr.weights[arcs_between(csr, *ends)], csr.decimals)
    return ListedRows(ends, weights, rows.rule, rows.entries or Entries.one_each(len(ends[0])))


def from_listed(graph: GraphArrays, rows: ListedRows) -> GraphArrays:
    """With the graph's vertices, and the edges that these rows list."""
    assert rows.ends
    kept = open_edges(rows.entries)
    tails, heads, weights = (
        *(it[kept] for it in rows.ends),
        None if rows.weights is None else rows.weights[kept],
    )
    csr = assemble_values(graph.num_vertices, tails, heads, weights, graph.directed, rows.rule).csr
    return replace(graph, csr=csr, extras=graph.extras._replace(rows=rows))


def _rows_left(rows: ListedRows, ends: tuple[Array, Array], is_left: Array) -> ListedRows:
    """A row whose edge is gone keeps its place, and lists nothing."""
    weights = None if rows.weights is None else rows.weights[is_left]
    entries = (rows.entries or Entries.one_each(len(is_left))).picked(is_left)
    return ListedRows((ends[0][is_left], ends[1][is_left]), weights, rows.rule, entries)
