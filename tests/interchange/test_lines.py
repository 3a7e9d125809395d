import geopandas
import numpy as np
import pytest
from numpy.testing import assert_allclose
from shapely import LineString, MultiLineString, Point, box

import mpigraph
from mpigraph import Graph, InputError

# Near Oslo. The ellipsoid's radii of curvature give 111.412 km to a degree north, and 55.800 km to one east.
CORNER = geopandas.GeoDataFrame(
    {"minutes": [3, 1], "way": ["yes", None]},
    geometry=[LineString([(10, 60), (10.005, 60), (10.01, 60)]), LineString([(10.01, 60.01), (10.01, 60)])],
    crs=4326,
)


@pytest.mark.parametrize("crs", [4326, 3857, 25832, "+proj=utm +zone=32 +units=us-ft", 4807])
def test_lengths_are_true_metres(crs):
    graph = Graph.from_lines(CORNER.to_crs(crs))
    assert not graph.directed and graph.edges.tolist() == [[0, 1], [1, 2]]
    assert_allclose(graph.weights, [558.00, 1114.12], rtol=5e-4)
    assert graph.coordinates[0].tolist() == list(CORNER.to_crs(crs).geometry[0].coords[0])
    shops = geopandas.GeoSeries([Point(10.009, 60.008), box(9.9, 59.9, 10.1, 60.1)], crs=4326)
    assert graph.snap(shops.to_crs(3035)).tolist() == [2, 0]
    assert graph.snap(shops.to_crs(crs).tolist()).tolist() == [2, 0]


@pytest.mark.filterwarnings("ignore:.*far from the lines")
def test_snapping_measures_on_the_ground():
    graph = Graph.from_lines(geopandas.GeoSeries([LineString([(10.015, 60), (10, 60.01)])], crs=4326))
    assert graph.snap((10, 60)).tolist() == [0]  # further in degrees
    with pytest.warns(UserWarning, match="far from the lines"):
        graph.snap([(60, 10)])


def test_weights_and_one_way_streets():
    assert Graph.from_lines(CORNER, "minutes").weights.tolist() == [3, 1]
    graph = Graph.from_lines(CORNER, [5, 6], oneway="way")
    assert graph.edges.tolist() == [[0, 1], [1, 2], [2, 1]] and graph.by_row([1, 2, 4]).tolist() == [1, 6]
    assert Graph.from_lines(CORNER, oneway=[-1, True]).edges.tolist() == [[1, 0], [2, 1]]
    assert Graph.from_lines(CORNER, oneway=True).edges.tolist() == [[0, 1], [2, 1]]


@pytest.mark.filterwarnings("ignore:.*fragments")
def test_a_tolerance_is_in_metres(caplog):
    apart = geopandas.GeoSeries(
        [LineString([(10, 60), (10.01, 60)]), LineString([(10.01005, 60), (11, 60)])], crs=4326
    )
    assert len(Graph.from_lines(apart, tolerance=2.7)) == 4 and "2 components" in caplog.text
    assert len(Graph.from_lines(apart.to_crs(3857), tolerance=2.9)) == 3 and "1 component" in caplog.text


def test_a_line_and_its_reverse_share_their_score():
    bends = np.random.default_rng(0).random((40, 2))
    graph = Graph.from_lines(geopandas.GeoSeries([LineString(bends), LineString(bends[::-1])], crs=4326))
    assert graph.by_row([2]).tolist() == [1, 1]


@pytest.mark.filterwarnings("ignore:.*fragments")
def test_odd_rows_keep_their_places():
    rows = [
        None,
        MultiLineString([[(0, 0), (1, 0)], [(1, 0), (2, 0)]]),
        Point(0, 0),
        MultiLineString([[(2, 0, 7), (3, 0, 9)], [(5, 0, 1), (8, 0, 1)]]),
        LineString(),
        LineString([(0, 0), (0, 1), (-1, 1), (0, 0)]),
    ]
    with (
        pytest.warns(UserWarning, match="3 of 6 rows.*no line"),
        pytest.warns(UserWarning, match="separate lines"),
    ):
        graph = Graph.from_lines(rows)
    assert graph.weights.tolist() == [2, 1, 3] and graph.by_row([1, 4, 8]).tolist() == [0, 1, 0, 7, 0, 0]
    assert len(Graph.from_lines([])) == 0


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: Graph.from_lines([(0, 1)]), "Shapely lines"),
        (lambda: Graph.from_lines([Point(0, 0)]), "none of the geometries"),
        (lambda: Graph.from_lines(CORNER, "km"), "no column 'km'"),
        (lambda: Graph.from_lines(CORNER, [1]), "each of the 2 lines"),
        (lambda: Graph.from_lines(CORNER, oneway=["yes", "up"]), "has the value 'up'"),
        (lambda: Graph.from_lines(CORNER, tolerance=-1), "tolerance"),
        (lambda: Graph.from_lines(CORNER.to_crs(3857).set_crs(4326, allow_override=True)), "outside"),
        (lambda: Graph.from_lines([LineString([(0, 0), (np.inf, 1)])]), "row 1"),
        (lambda: Graph.from_lines(CORNER).snap([None]), "no position"),
        (lambda: Graph.from_lines(CORNER).snap("here"), "points must"),
        (lambda: Graph.from_edges([(1, 2)]).snap([(0, 0)]), "no coordinates"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


def test_a_file_of_the_graph_says_that_it_drops_the_coordinates(tmp_path):
    with pytest.warns(UserWarning, match="coordinates"):
        mpigraph.write(Graph.from_lines(CORNER), tmp_path / "g.mpg")
