"""Points on streets, against a literal version that Shapely and NetworkX make."""

import io
import pickle
import warnings

import geopandas
import networkx as nx
import numpy as np
import pytest
import shapely
from numpy.testing import assert_allclose
from shapely import LineString, Point, box

import mpigraph
from mpigraph import Graph
from tests.interchange.test_junctions import distances_among, literal

pytestmark = pytest.mark.filterwarnings("ignore:the network is in", "ignore:.*outside the largest")


def town(random):
    """Bent streets between a few corners, with parallel ones and rings."""
    corners = random.random((8, 2)) * 200
    ends = random.integers(0, 8, (16, 2))
    return [LineString([corners[a], *(random.random((2, 2)) * 200), corners[b]]) for a, b in ends]


def with_feet(lines, points):
    """The lines with the nearest spot to each point among their points, and those spots."""
    rows = [shapely.distance(lines, point).argmin() for point in points]
    along = [lines[row].project(point) for row, point in zip(rows, points, strict=True)]
    courses = []
    for number, line in enumerate(lines):
        bends = np.append(0, np.cumsum(np.hypot(*np.diff(line.coords, axis=0).T)))
        spots = dict(zip(bends, line.coords, strict=True))
        spots |= {
            it: line.interpolate(it).coords[0]
            for row, it in zip(rows, along, strict=True)
            if row == number and np.abs(bends - it).min() > 1e-9
        }
        courses.append(LineString([spots[it] for it in sorted(spots)]))
    feet = [lines[row].interpolate(it) for row, it in zip(rows, along, strict=True)]
    return courses, [
        min(courses[row].coords, key=lambda it: foot.distance(Point(it)))
        for row, foot in zip(rows, feet, strict=True)
    ]


@pytest.mark.parametrize("seed", range(16))
@pytest.mark.filterwarnings("ignore:.*only in or only out")
def test_distances_between_points_are_the_literal_ones(seed):
    random = np.random.default_rng(seed)
    lines, points = town(random), list(shapely.points(random.random((40, 2)) * 220 - 10))
    is_one_way = random.random(len(lines)) < 0.5 if seed % 2 else None
    graph = Graph.from_lines(lines, oneway=is_one_way)
    first = graph.attach(points[:25])
    second = pickle.loads(pickle.dumps(first.graph)).attach(points[25:])
    labels, joined = np.append(first.labels, second.labels), second.graph
    courses, feet = with_feet(lines, points)
    found = mpigraph.distance_matrix(joined, sources=labels, targets=labels, weighted=True)
    assert_allclose(found, distances_among(literal(courses, is_one_way), feet), atol=1e-9)
    assert_allclose(
        np.append(first.offsets, second.offsets), [shapely.distance(lines, it).min() for it in points]
    )
    old = mpigraph.distance_matrix(joined, sources=graph.labels, targets=graph.labels, weighted=True)
    assert_allclose(old, mpigraph.distance_matrix(graph, weighted=True), rtol=1e-12)
    among_old = {"sources": graph.labels, "targets": graph.labels, "weighted": True}
    flows = [it.by_row(mpigraph.edge_betweenness(it, **among_old)) for it in (graph, joined)]
    assert_allclose(*flows, atol=1e-9)
    assert_allclose(shapely.length(joined.geometry), joined.weights)


@pytest.mark.parametrize("crs", [32633, 4326, 3857])
def test_two_doors_are_as_far_apart_as_on_the_ground(crs):
    street = geopandas.GeoSeries([LineString([(500_000, 6e6), (501_000, 6e6)])], crs=32633).to_crs(crs)
    doors = geopandas.GeoSeries([Point(500_490, 6e6 + 7), box(500_505, 6e6 - 9, 500_515, 6e6 - 3)], crs=32633)
    found = Graph.from_lines(street, [50]).attach(doors.to_crs(3035))
    assert found.labels.tolist() == [2, 3] and found.offsets == pytest.approx([7, 6], abs=0.05)
    assert mpigraph.pair_distances(found.graph, [2], [3], weighted=True) == pytest.approx([1], rel=1e-3)


def test_a_point_on_a_street_that_is_drawn_for_each_direction_goes_both_ways():
    course = [(0, 0), (50, 10), (100, 0)]
    found = Graph.from_lines([LineString(course), LineString(course[::-1])], oneway=True).attach([(20, 9)])
    assert found.graph.edges.tolist() == [[0, 2], [1, 2], [2, 0], [2, 1]]


def test_points_keep_off_closed_streets_and_share_vertices():
    graph = Graph.from_lines([LineString([(0, 0), (100, 0)]), LineString([(0, 0), (0, 100)])]).without(
        rows=[0]
    )
    found = graph.attach([(30, 5), (-9, 5), (-3, -4)])
    assert found.labels.tolist() == [3, 3, 0] and found.offsets.tolist() == [30, 9, 5]
    assert len(graph.attach(np.empty((0, 2))).graph) == 3


@pytest.mark.parametrize("method", ["attach", "snap"])
def test_far_and_stranded_points_get_a_warning(method):
    put = getattr(
        Graph.from_lines(shapely.linestrings([[(0, 0), (2000, 0)], [(0, 0), (0, 9)], [(0, 99), (9, 99)]])),
        method,
    )
    with pytest.warns(UserWarning, match="1 of the 2 points lie far from the lines, row 2 by 900"):
        put([(5, 5), (1500, 900)])
    with pytest.warns(UserWarning, match="1 of the 1 points land outside the largest component"):
        put([(5, 98)])
    with warnings.catch_warnings(action="error"):
        put([(1200, -20)])  # far from any junction, but not from the street


def test_the_coordinates_of_osmnx_survive():
    network = nx.MultiDiGraph(crs="epsg:4326")
    network.add_nodes_from([(7, {"x": 10.0, "y": 60.0}), (3, {"x": 10.002, "y": 60.0})])
    network.add_edge(7, 3, length=111.6)
    nx.write_graphml(network, file := io.BytesIO())
    for graph in (Graph.from_networkx(network, weight="length"), mpigraph.read(io.BytesIO(file.getvalue()))):
        assert graph.coordinates.tolist() == [[10.002, 60], [10, 60]] and graph.snap([(10, 60.0001)]) == [7]
        found = graph.attach([(10.0005, 60.0001)])
        assert found.offsets == pytest.approx([11.14], abs=0.01)
        assert mpigraph.pair_distances(found.graph, [7], found.labels, weighted=True) == pytest.approx(
            [27.9], rel=1e-4
        )
    network[7][3][0]["geometry"] = bend = LineString([(10, 60), (10.001, 60.001), (10.002, 60)])
    assert Graph.from_networkx(network, weight="length").geometry[0].equals_exact(bend, 0)


def test_a_vertex_may_count_its_own_weight():
    path, schools = Graph.from_edges([(0, 1), (1, 2)], [5, 50], directed=False), [2, 0, 1]
    options = {"weighted": True, "vertex_weights": schools, "radii": [10, 100], "decay": 0.1}
    own, others = (mpigraph.distance_stats(path, include_self=it, **options) for it in (True, False))
    assert own.reach.tolist() == [[2, 2, 1], [3, 3, 3]] and others.reach[0].tolist() == [0, 2, 0]
    assert_allclose(own.gravity - others.gravity, [schools] * 2)
    assert np.array_equal(own.farness, others.farness)
    assert mpigraph.distance_stats(path, include_self=True).reach.tolist() == [3, 3, 3]
