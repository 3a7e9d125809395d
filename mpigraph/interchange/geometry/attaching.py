"""Puts points on a graph that has coordinates: at the nearest junction, or on the nearest street."""

from dataclasses import replace
from itertools import count, islice

import numpy as np

from mpigraph.core.csr import Array, Csr, offsets_of, ranges
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.parts.pieces import components_of, from_listed, listed_edges
from mpigraph.core.rearrange import arcs_between
from mpigraph.core.rows import Entries, ListedRows, Polylines, carriers, open_edges
from mpigraph.core.weights import real_weights
from mpigraph.errors import InputError
from mpigraph.interchange.geometry.ground import Ground
from mpigraph.interchange.geometry.lines import LineNetwork, Lines, shapes_of_lines, twins
from mpigraph.interchange.geometry.nearest_lines import LineIndex

_FAR = 250  # metres from any street
_MOST_CUT_OFF = 0.5  # of the vertices; with more, the network is not meant to have ways back


def attached(graph: GraphArrays, points: Array) -> tuple[GraphArrays, Array, Array]:
    """The graph with a vertex on the nearest street for each point; those vertices; and their offsets."""
    if not len(points):
        return graph, np.empty(0, np.int64), np.empty(0)
    rows, polylines = _drawn_rows(graph)
    network, line = _streets(graph, rows, polylines)
    spots = LineIndex(network.lines).nearest(points)
    network, vertices, parent = network.cut_at(spots.segment, spots.fraction)
    labels = np.append(graph.labels, _new_labels(graph, len(network.coordinates) - graph.num_vertices))
    extras = graph.extras._replace(coordinates=network.coordinates, polylines=network.lines.polylines)
    pieces = _rows_in_pieces(graph, rows, line, network, parent)
    return from_listed(replace(graph, labels=labels, extras=extras), pieces), vertices, spots.gap


def snapped(graph: GraphArrays, points: Array) -> tuple[Array, Array]:
    """The nearest junction to each point, and a bound on its offset, which is exact if that is far."""
    from scipy.spatial import KDTree

    coordinates = _coordinates(graph)
    ground = Ground(graph.extras.crs).around(coordinates)
    placed = np.flatnonzero(np.isfinite(coordinates).all(axis=1))
    if not len(points):
        return np.empty(0, np.int64), np.empty(0)
    if not len(placed):
        raise InputError("the graph has no junction to snap to")
    offsets, nearest = KDTree(ground.positions(coordinates[placed])).query(ground.positions(points))
    if (is_far := offsets > _far(graph)).any() and graph.num_edges:
        lines = _streets(graph, *_drawn_rows(graph))[0].lines
        offsets[is_far] = LineIndex(lines).nearest(points[is_far]).gap
    return placed[nearest], offsets


def point_warnings(graph: GraphArrays, vertices: Array, offsets: Array) -> list[str]:
    warnings, total = [], f"of the {len(vertices):,} points"
    if (is_far := offsets > _far(graph)).any():
        worst = f"row {offsets.argmax() + 1:,} by {offsets.max():,.0f}{' m' * bool(graph.extras.crs)}"
        cure = (
            "are they in the same coordinate system, with x before y?"
            if is_far.all()
            else "leave out those beyond the network"
        )
        warnings.append(f"{is_far.sum():,} {total} lie far from the lines, {worst}; {cure}")
    if not len(vertices):
        return warnings
    if (is_astray := components_of(graph, strong=False)[vertices] > 0).any():
        fact = f"{is_astray.sum():,} {total} land outside the largest component"
        warnings.append(f"{fact}, first row {is_astray.argmax() + 1:,}; --largest-component puts them on it")
    if graph.directed and (is_trapped := _beyond_one_way_streets(graph)[vertices] & ~is_astray).any():
        fact = f"{is_trapped.sum():,} {total} lie where one-way streets lead only in or only out"
        cure = "in Python, `largest_component(strong=True)` leaves such streets out"
        warnings.append(f"{fact}, first row {is_trapped.argmax() + 1:,}, so some pairs have no path; {cure}")
    return warnings


def _beyond_one_way_streets(graph: GraphArrays) -> Array:
    """The edge of an extract cuts off the way back. In a network of rivers there is none to lose."""
    is_outside = components_of(graph, strong=True) > 0
    return np.asarray(is_outside & (is_outside.mean() < _MOST_CUT_OFF))


def edge_shapes(graph: GraphArrays) -> Array:
    """A Shapely line for each edge, from its first end to its second."""
    return shapes_of_lines(*_courses(graph, slice(None), graph.edge_list()[0]))


def path_shapes(graph: GraphArrays, paths: Csr) -> Array:
    """A Shapely line for each row of vertices, or None for an empty one."""
    is_last = np.zeros(len(paths.heads), bool)
    is_last[paths.offsets[1:][paths.degrees() > 0] - 1] = True
    tails, heads = paths.heads[~is_last], paths.heads[1:][~is_last[:-1]]
    if graph.directed:
        edges = arcs_between(graph.csr, tails, heads)
    else:
        edge_of_arc = np.cumsum(graph.csr.tails() < graph.csr.heads) - 1
        edges = edge_of_arc[arcs_between(graph.csr, np.minimum(tails, heads), np.maximum(tails, heads))]
    starts, points = _courses(graph, edges, tails)
    path_of_point = paths.tails()[~is_last].repeat(np.diff(starts))
    is_new = np.ones(len(points), bool)
    is_new[1:] = (points[1:] != points[:-1]).any(axis=1) | (np.diff(path_of_point) != 0)
    points, path_of_point = points[is_new], path_of_point[is_new]
    # A line needs two points, so a path that does not move gets its one twice.
    counts = np.bincount(path_of_point, minlength=paths.num_vertices)
    is_moving, still = counts > 1, np.flatnonzero((counts <= 1) & (paths.degrees() > 0))
    shapes = shapes_of_lines(offsets_of(counts * is_moving), points[is_moving[path_of_point]])
    spots = _coordinates(graph)[paths.heads[paths.offsets[still]]]
    shapes[still] = shapes_of_lines(2 * np.arange(len(still) + 1), spots.repeat(2, axis=0))
    return shapes


def _courses(graph: GraphArrays, edges: Array | slice, tails: Array) -> Polylines:
    """Of these edges, each from the end that is given."""
    rows, (starts, points) = _drawn_rows(graph)
    assert rows.ends and rows.entries and rows.entries.line is not None
    listed = carriers(rows, graph.csr, graph.directed)[edges]
    signed = rows.entries.line[listed]
    line, is_backward = np.maximum(signed, ~signed), (signed < 0) ^ (rows.ends[0][listed] != tails)
    counts = np.diff(starts)[line]
    step = ranges(np.zeros_like(counts), counts)
    step = np.where(is_backward.repeat(counts), counts.repeat(counts) - 1 - step, step)
    return Polylines(offsets_of(counts), points[starts[line].repeat(counts) + step])


def _coordinates(graph: GraphArrays) -> Array:
    assert graph.extras.coordinates is not None
    return graph.extras.coordinates


def _far(graph: GraphArrays) -> float:
    """Without a coordinate system, the units may be much longer than metres."""
    coordinates = _coordinates(graph)
    if graph.extras.crs or not np.isfinite(coordinates).any():
        return _FAR
    return min(
        _FAR, float(np.hypot(*(np.nanmax(coordinates, axis=0) - np.nanmin(coordinates, axis=0)))) or _FAR
    )


def _drawn_rows(graph: GraphArrays) -> tuple[ListedRows, Polylines]:
    """The listed edges with a line for each, which is straight if the graph has only coordinates."""
    rows = listed_edges(graph)
    if polylines := graph.extras.polylines:
        return rows, polylines
    assert rows.ends and rows.entries
    ends, numbers = _coordinates(graph)[np.column_stack(rows.ends).ravel()], np.arange(len(rows.ends[0]) + 1)
    return rows._replace(entries=rows.entries._replace(line=numbers[:-1])), Polylines(2 * numbers, ends)


def _streets(graph: GraphArrays, rows: ListedRows, polylines: Polylines) -> tuple[LineNetwork, Array]:
    """Each course of an open edge once, and for each listed edge its signed line among those.

    A closed edge has the number of lines instead, and so has one that is not drawn.
    """
    assert rows.ends and rows.entries and rows.entries.line is not None
    signed, (starts, points) = rows.entries.line, polylines
    line, is_backward = np.maximum(signed, ~signed), signed < 0
    ends_of_line = np.full((len(starts) - 1, 2), -1)
    drawn_ends = np.where(
        is_backward[:, np.newaxis], np.column_stack(rows.ends[::-1]), np.column_stack(rows.ends)
    )
    ends_of_line[line[open_edges(rows.entries)]] = drawn_ends[open_edges(rows.entries)]
    used = np.flatnonzero((ends_of_line[:, 0] >= 0) & (np.diff(starts) > 1))
    if not len(used):
        raise InputError("the graph has no street to put points on")
    first, is_reversed = twins(polylines, used, ends_of_line[used])
    is_first = first == np.arange(len(used))
    kept, number = used[is_first], np.full(len(ends_of_line), np.count_nonzero(is_first))
    number[used] = (np.cumsum(is_first) - 1)[first]
    turned = np.zeros(len(number), bool)
    turned[used] = is_reversed

    everything = Lines(
        0,
        np.arange(len(number)),
        starts,
        points,
        np.zeros(len(points)),
        Ground(graph.extras.crs).around(points),
    )
    lines = everything if len(kept) == len(number) else everything.picked(kept)
    segments = lines.segments
    lines.steps[segments] = lines.ground.chords(lines.points, segments)
    network = LineNetwork(lines, ends_of_line[kept], _coordinates(graph))
    return network, np.where(is_backward ^ turned[line], ~number[line], number[line])


def _rows_in_pieces(
    graph: GraphArrays, rows: ListedRows, signed: Array, network: LineNetwork, parent: Array
) -> ListedRows:
    """Each listed edge gives way to the pieces of its line, in the order in which they are drawn."""
    assert rows.ends and rows.entries
    line, lines = np.maximum(signed, ~signed), parent[-1] + 1
    starts = offsets_of(np.append(np.bincount(parent), 1))  # one more line stands for all that have none
    counts = np.diff(starts)[line]
    edge, piece = np.repeat(np.arange(len(line)), counts), ranges(starts[line], counts)
    is_way_back = np.append(False, (signed[1:] == ~signed[:-1]) & (np.diff(rows.entries.row) == 0))
    order = np.lexsort((piece, np.cumsum(~is_way_back)[edge]))  # a piece's way back still follows it
    edge, piece = edge[order], piece[order]

    lengths = network.lines.lengths
    whole = np.bincount(parent, lengths)[parent]
    share = np.append(np.divide(lengths, whole, out=np.ones(len(whole)), where=whole > 0), 1)[piece]
    is_backward, is_drawn = signed[edge] < 0, line[edge] < lines
    start, end = np.append(network.ends, [[0, 0]], axis=0)[piece].T
    tails = np.where(is_drawn, np.where(is_backward, end, start), rows.ends[0][edge]).astype(np.int32)
    heads = np.where(is_drawn, np.where(is_backward, start, end), rows.ends[1][edge]).astype(np.int32)
    entries: Entries = rows.entries.picked(edge)
    entries = entries._replace(share=entries.share * share, line=np.where(is_backward, ~piece, piece))
    weights = None if graph.csr.weights is None else _weights_that_keep_distances(graph, rows)[edge]
    return ListedRows(
        (tails, heads), weights if weights is None or (share == 1).all() else weights * share, "min", entries
    )


def _weights_that_keep_distances(graph: GraphArrays, rows: ListedRows) -> Array:
    """Under any rule for repeats, no listed edge may become a shorter way than the graph's edge."""
    assert rows.ends and graph.csr.weights is not None
    by_arc = np.append(real_weights(graph.csr.weights, graph.csr.decimals), 0)
    kept = by_arc[arcs_between(graph.csr, *rows.ends)]
    return np.maximum(kept, 1 if rows.weights is None else rows.weights.astype(np.float64))


def _new_labels(graph: GraphArrays, wanted: int) -> Array:
    if graph.labels.dtype != object:
        return graph.labels.max() + 1 + np.arange(wanted)
    names = (f"point {number}" for number in count(1))
    return np.array(list(islice((it for it in names if it not in graph.index_by_label), wanted)), object)
