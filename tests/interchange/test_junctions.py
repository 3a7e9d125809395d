"""Where lines join, against a literal version with a vertex at every point."""

import tracemalloc
import warnings
from itertools import pairwise

import geopandas
import networkx as nx
import numpy as np
import pytest
import shapely
from numpy.testing import assert_allclose
from shapely import GeometryCollection, LineString, Point

import mpigraph
from mpigraph import Graph

pytestmark = pytest.mark.filterwarnings("ignore:the network is in")


def walks(seed, count=25, side=9):
    """On a small grid, so that they share many points, run together, and touch themselves."""
    random = np.random.default_rng(seed)
    steps = np.array([(1, 0), (0, 1), (-1, 0), (0, -1), (0, 0)])
    starts = random.integers(0, side, (count, 2))
    return [
        LineString(10.0 * np.cumsum([it, steps[seed % 4], *random.choice(steps, random.integers(7))], axis=0))
        for it in starts
    ]


def literal(lines, is_one_way=None):
    network = nx.DiGraph()
    for row, line in enumerate(lines):
        for a, b in pairwise(line.coords):
            network.add_edge(a, b, weight=np.hypot(*np.subtract(a, b)))
            if is_one_way is None or not is_one_way[row]:
                network.add_edge(b, a, weight=network[a][b]["weight"])
    return network


def distances_among(network, places):
    found = [nx.single_source_dijkstra_path_length(network, it) for it in places]
    return np.array([[row.get(it, np.inf) for it in places] for row in found])


@pytest.mark.parametrize("seed", range(12))
def test_lines_join_at_every_point_that_they_share(seed):
    lines = walks(seed)
    graph, by_ends = Graph.from_lines(lines), Graph.from_lines(lines, join="ends")
    places, network = list(map(tuple, graph.coordinates.tolist())), literal(lines)
    assert_allclose(mpigraph.distance_matrix(graph, weighted=True), distances_among(network, places))
    assert {it for it in network if len(set(network[it]) - {it}) > 2} <= set(places)
    assert np.array_equal(graph.coordinates[: len(by_ends)], by_ends.coordinates)
    assert_allclose(shapely.length(graph.geometry), graph.weights)
    for end, place in ((0, 0), (1, -1)):
        drawn = shapely.get_coordinates(shapely.get_point(graph.geometry, place))
        assert np.array_equal(drawn, graph.coordinates[graph.edges[:, end]])


def test_a_street_that_is_drawn_twice_is_not_cut_at_its_bends():
    bends = [(0, 0), (1, 1), (2, 0), (3, 1)]
    assert len(Graph.from_lines([LineString(bends), LineString(bends[::-1])])) == 2


def test_a_split_row_shares_its_weight_and_gets_the_mean_by_length():
    graph = Graph.from_lines([LineString([(0, 0), (1, 0), (4, 0)]), LineString([(1, 0), (1, 1)])], [8, 5])
    assert graph.edges.tolist() == [[0, 2], [1, 2], [2, 3]] and graph.weights.tolist() == [2, 6, 5]
    assert graph.by_row([4, 8, 1]).tolist() == [7, 1]


@pytest.mark.parametrize("seed", range(8))
def test_crossings_are_those_of_shapely(seed):
    random = np.random.default_rng(seed)
    corners = random.integers(0, 7, (14, 3, 2)) * 10.0 if seed % 2 else random.random((14, 3, 2)) * 60
    lines = list(shapely.linestrings(corners + np.array([500_000, 6_000_000])))
    graph = Graph.from_lines(lines, join="crossings")
    noded = literal(shapely.get_parts(shapely.union_all(lines, grid_size=1e-6)))
    points = list(noded)
    places = [points[np.hypot(*(np.array(points) - it).T).argmin()] for it in graph.coordinates]
    assert len(set(places)) == len(graph)
    assert_allclose(mpigraph.distance_matrix(graph, weighted=True), distances_among(noded, places), atol=1e-4)


@pytest.mark.parametrize("crs", [32633, 4326])
@pytest.mark.parametrize(
    ("gap", "is_joined"), [(0.4, True), (-0.4, True), (0, True), (1.2, False), (-1.2, False)]
)
def test_a_tolerance_joins_an_end_to_a_line(gap, is_joined, crs):
    lines = geopandas.GeoSeries(
        [LineString([(0, 0), (9000, 0)]), LineString([(3000, gap), (3000, 50)])], crs=32633
    )
    graph = Graph.from_lines(lines.translate(500_000, 0).to_crs(crs), tolerance=1)
    assert mpigraph.pair_distances(graph, [0], [3], weighted=True)[0] == pytest.approx(
        3050 if is_joined else np.inf, rel=1e-3
    )


@pytest.mark.parametrize("gap", [0, 0.01])
@pytest.mark.parametrize("join", ["points", "ends"])
def test_a_tolerance_does_not_chain(gap, join):
    graph = Graph.from_lines(
        [LineString([(x + gap, 0), (x + 1, 0)]) for x in range(40)], tolerance=1.5, join=join
    )
    assert len(graph) == 41
    assert mpigraph.diameter(graph, weighted=True) == pytest.approx(40 * (1 - gap))


def test_a_row_of_near_ends_is_not_one_junction():
    graph = Graph.from_lines(
        [LineString([(x, 0), (40 * x, 900)]) for x in range(40)], tolerance=1.5, join="ends"
    )
    assert 13 <= np.count_nonzero(graph.coordinates[:, 1] == 0) <= 20


def test_a_crowd_of_close_lines_takes_little_memory():
    lines = [LineString([(0, y / 1000), (100, y / 1000)]) for y in range(3000)]
    Graph.from_lines(lines[:2], tolerance=5)  # the imports
    tracemalloc.start()
    try:
        graph, peak = Graph.from_lines(lines, tolerance=5), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert len(graph) == 2 and peak < 50e6


@pytest.mark.parametrize("seed", range(4))
def test_a_tolerance_mends_a_shaken_grid(seed):
    random = np.random.default_rng(seed)
    blocks = [
        [(x, y), (x + dx, y + 100 - dx)]
        for x in range(0, 600, 100)
        for y in range(0, 600, 100)
        for dx in (0, 100)
    ]
    whole = Graph.from_lines(shapely.linestrings(blocks))
    mended = Graph.from_lines(
        shapely.linestrings(blocks + random.uniform(-0.3, 0.3, np.shape(blocks))), tolerance=1
    )
    assert np.array_equal(mended.edges, whole.edges)


def comb(gap, has_shared_points=False):
    spine = [(x, 0) for x in range(0, 1100, 100)] if has_shared_points else [(0, 0), (1000, 0)]
    return [LineString(spine), *(LineString([(x, gap), (x, 300)]) for x in range(100, 1000, 100))]


@pytest.mark.parametrize(
    ("lines", "given", "advice", "remedy"),
    [
        (comb(0, True), {"join": "ends"}, "--join points", {"join": "points"}),
        (comb(0.6), {}, "--tolerance 1,", {"tolerance": 1}),
        (comb(-200), {}, "--join crossings", {"join": "crossings"}),
        (comb(200), {}, "--largest-component", None),
    ],
)
def test_a_fragmented_network_gets_the_remedy_that_helps(lines, given, advice, remedy):
    with pytest.warns(UserWarning, match=f"10 fragments.*{advice}"):
        Graph.from_lines(lines, **given)
    with warnings.catch_warnings(action="error"):
        assert remedy is None or not mpigraph.components(Graph.from_lines(lines, **remedy)).any()


def test_joined_points_that_are_apart_in_height_get_a_warning():
    road = LineString([(0, 0, 0), (5, 0, 0), (9, 0, 0)])
    with pytest.warns(UserWarning, match="apart in height, by 6 m at 5 0"):
        Graph.from_lines([road, LineString([(5, -5, 6), (5, 0, 6), (5, 5, 6)])])
    with warnings.catch_warnings(action="error"):
        Graph.from_lines([road, LineString([(5, 0, 0.2), (5, 90, 30)]), LineString([(9, 0), (9, 9)])])


def test_the_lines_in_a_collection_count():
    assert Graph.from_lines([GeometryCollection([Point(0, 0), LineString([(0, 0), (3, 4)])])]).weights == [5]


def test_a_row_for_each_direction_keeps_its_own_flow():
    bend = [(0, 0), (1, 1), (2, 0)]
    rows = [LineString(bend), LineString(bend[::-1]), LineString([(2, 0), (3, 0)])]
    graph = Graph.from_lines(rows, oneway=[False, False, True])
    assert graph.by_row(mpigraph.edge_betweenness(graph, weighted=True)).tolist() == [2, 1, 2]


def test_closing_a_row_leaves_its_parallel_open():
    rows = [LineString([(0, 0), (4, 0)]), LineString([(0, 0), (0, 3), (4, 0)]), LineString([(4, 0), (9, 0)])]
    graph = Graph.from_lines(rows)
    for closed in ([0], np.array([True, False, False])):
        detour = graph.without(rows=closed)
        assert detour.weights.tolist() == [8, 5] and detour.geometry[0].equals(rows[1])
        assert detour.by_row([1, 2]).tolist() == [0, 1, 2]
    assert (
        list(graph.without(rows=[2])) == [0, 1, 2]
        and graph.without(rows=[0]).without(rows=[1]).num_edges == 1
    )
    with pytest.raises(mpigraph.InputError, match="from 0 to 2"):
        graph.without(rows=[3])


def test_a_call_by_hops_on_streets_says_so():
    graph = Graph.from_lines(comb(0, True))
    for measure in (mpigraph.betweenness, mpigraph.distance_stats, mpigraph.distance_matrix):
        with pytest.warns(UserWarning, match="counts hops"):
            measure(graph)
