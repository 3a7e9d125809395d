"""Routes in bulk: each is a simple path of the graph, and as short as any."""

import csv
import math
from itertools import pairwise

import geopandas
import numpy as np
import pytest
import shapely
from numpy.testing import assert_allclose, assert_array_equal
from shapely import LineString, Point

import mpigraph
from mpigraph import Graph, InputError, pair_distances, routes
from mpigraph.engine import chunks
from mpigraph.engine.plans import Method
from scripts.launch import run
from tests.brandes.support import force, watch_plans
from tests.brandes.test_sweep import LENGTHS
from tests.graphs import diamonds, grid, knotty_edges, random_graph, streets
from tests.paths.test_paths import sample

METHODS = {Method.BOTH_ENDS: Method.SINGLE, Method.SHORTCUTS: Method.SWEEP}  # and what forces each


@pytest.fixture(params=METHODS, ids=lambda it: it.name)
def method(request, monkeypatch):
    force(monkeypatch, method=METHODS[request.param])
    return request.param


def check(graph, sources, targets, **options):
    found = routes(graph, sources, targets, **options)
    expected = pair_distances(graph, sources, targets, **options)
    assert_allclose(found.distances, expected, rtol=1e-12)
    weights = (
        graph.weights if options.keys() & {"weighted", "invert", "allow_zero"} else np.ones(graph.num_edges)
    )
    length_of = dict(
        zip(map(tuple, graph.edges.tolist()), weights ** (-1.0 if "invert" in options else 1), strict=True)
    )
    if not graph.directed:
        length_of |= {edge[::-1]: length for edge, length in length_of.items()}
    for source, target, distance, route in zip(sources, targets, expected, found, strict=True):
        if distance == math.inf:
            assert route == []
            continue
        assert (route[0], route[-1], len(set(route))) == (source, target, len(route))
        assert not set(route[1:-1]) & set(options.get("no_through", ()))
        assert sum(map(length_of.__getitem__, pairwise(route))) == pytest.approx(distance, rel=1e-12)
    return found


@pytest.mark.parametrize("seed", range(60))
def test_a_route_is_among_the_shortest_of_all_simple_paths(seed, method):
    graph, target, totals = sample(seed, [0, 0.1, 0.2, 0.3, 1, 2])
    found = routes(graph, [0], [target], allow_zero=True)
    assert found.distances.tolist() == [float(min(totals.values(), default=math.inf))]
    assert totals.get(tuple(found[0])) == min(totals.values(), default=None)


@pytest.mark.parametrize("seed", range(90))
def test_every_option_gives_paths_with_the_lengths_of_pair_distances(seed, method, monkeypatch):
    random, plans = np.random.default_rng(seed), watch_plans(monkeypatch)
    pairs = np.vstack([knotty_edges(random, random.integers(5, 30)), grid(5, 2 + seed % 9).edges + 20])
    lengths = list(LENGTHS.values())[seed % len(LENGTHS)](random, len(pairs))
    if seed % 12 == 0:
        lengths -= 1  # whole zeros
    is_two_way = random.random(len(pairs)) < random.choice([0, 0.8, 1])
    pairs, lengths = np.r_[pairs, pairs[is_two_way, ::-1]], np.r_[lengths, lengths[is_two_way]]
    graph = Graph.from_edges(
        pairs, lengths, directed=seed % 7 > 2, vertices=[*np.unique(pairs), 999], duplicates="min"
    )
    options = [{}, {"allow_zero": True}, {"invert" if lengths.all() else "allow_zero": True}][
        random.integers(3)
    ]
    if random.random() < 0.3:
        options["no_through"] = random.choice(graph.labels, 5).tolist()
    if random.random() < 0.3:
        options["cutoff"] = 4 if not options.keys() & {"allow_zero"} else (3 * lengths.max()).round(9).item()
    few = graph.labels[: random.choice([3, len(graph)])]
    ends = random.choice(few, 150).tolist(), random.choice(graph.labels, 150).tolist()
    check(graph, *ends[:: random.choice([1, -1])], **options)
    assert plans[0].method is method


def test_whole_lengths_give_the_very_bits_of_pair_distances(method):
    for kind in ("decimals", "long"):
        graph = streets(12, True, LENGTHS[kind])
        ends = np.random.default_rng(1).choice(graph.labels, (2, 300))
        assert_array_equal(
            routes(graph, *ends, weighted=True).distances, pair_distances(graph, *ends, weighted=True)
        )


def test_long_routes_and_more_ties_than_a_double_counts(method):
    graph = Graph.from_edges(diamonds(2000), directed=False)
    assert [len(route) for route in check(graph, [0, 6000, 3], [6000, 0, 3])] == [4001, 4001, 1]


def test_the_planner_builds_shortcuts_for_many_routes_on_roads(monkeypatch):
    roads, tangle = streets(70, True, LENGTHS["ties"]), random_graph(5000, 30000, False)
    plans, random = watch_plans(monkeypatch), np.random.default_rng(1)
    for graph, count in ((roads, 5000), (roads, 20), (tangle, 5000)):
        routes(graph, *random.choice(graph.labels, (2, count)), weighted=graph.weighted)
    assert [plan.method for plan in plans] == [Method.SHORTCUTS, Method.BOTH_ENDS, Method.BOTH_ENDS]


@pytest.mark.mpi
@pytest.mark.parametrize("count", [0, 1, 400])
@pytest.mark.parametrize("weighted", [False, True])
def test_any_team_gives_the_same_of_tied_paths(comm, count, weighted, method, monkeypatch):
    graph = streets(15, True, LENGTHS["ties"])
    ends = np.random.default_rng(1).choice(graph.labels, (2, count))
    alone = routes(graph, *ends, weighted=weighted, threads=1)
    monkeypatch.setattr(chunks, "SMALL_JOB", 0)
    monkeypatch.setattr(chunks, "A_CHUNK", 1e4)
    steps = []
    shared = routes(
        graph, *ends, weighted=weighted, comm=comm, threads=2, progress=lambda *it: steps.append(it)
    )
    assert list(shared) == list(alone) and shared.distances.tobytes() == alone.distances.tobytes()
    assert count < 400 or (comm and comm.rank) or steps[-1][0] == steps[-1][1] > 3


def test_the_result_is_like_a_list():
    found = routes(Graph.from_edges([("a", "b")]), ["a", "b", "b"], ["b", "b", "a"])
    assert (len(found), found[-3], found[np.int64(1)], found[2]) == (3, ["a", "b"], ["b"], [])
    assert repr(found) == "<Routes: 2 of 3 pairs have one>"
    with pytest.raises(IndexError):
        found[3]
    with pytest.raises(InputError, match="no coordinates"):
        found.geometry()
    with pytest.raises(InputError, match="equally long"):
        routes(Graph.from_edges([("a", "b")]), ["a"], [])


BENDS = [
    LineString([(0, 0), (0, 30), (40, 30)]),
    LineString([(40, 90), (60, 60), (40, 30)]),
    LineString([(200, 0), (210, 0)]),
]


def town(**more):
    return geopandas.GeoDataFrame(more, geometry=BENDS, crs=32633)


@pytest.mark.parametrize("oneway", [None, "oneway"])
@pytest.mark.filterwarnings("ignore:.*fragments", "ignore:.*land outside")
def test_a_routes_line_runs_in_the_direction_of_travel_between_attached_points(oneway):
    graph = Graph.from_lines(town(oneway=[False, False, False]), oneway=oneway)
    attached = graph.attach(np.array([(-1, 10), (51, 76), (205, 1)]))
    home, shop, island = attached.labels
    found = routes(attached.graph, [home, shop, home, home], [shop, home, island, home], weighted=True)
    there, back, none, stay = found.geometry()
    assert there.coords[:3] == [(0, 10), (0, 30), (40, 30)] and there.coords[3] == (60, 60)
    assert back.coords[:] == there.coords[::-1] and none is None and stay.coords[:] == [(0, 10)] * 2
    assert_allclose(there.length, found.distances[0], rtol=1e-3)


@pytest.mark.parametrize("ranks", [0, 3])
def test_the_command_writes_a_line_for_each_pair(tmp_path, ranks):
    (tmp_path / "in.csv").write_text(
        'source,target,weight\nOslo,"New York, NY",0.1\n"New York, NY",Rome,0.2\n'
    )
    (tmp_path / "pairs.txt").write_text("Oslo Rome\nRome Oslo\nRome Rome\n")
    for out in ("out.txt", "out.csv"):
        run(
            "distances",
            "in.csv",
            out,
            "--weighted",
            "--pairs",
            "pairs.txt",
            "--routes",
            ranks=ranks,
            cwd=tmp_path,
        )
    lines = ['Oslo Rome 0.3 Oslo "New York, NY" Rome', "Rome Oslo inf", "Rome Rome 0 Rome"]
    assert (tmp_path / "out.txt").read_text().splitlines() == lines
    assert list(csv.reader((tmp_path / "out.csv").read_text().splitlines())) == [
        ["source", "target", "distance", "route"],
        ["Oslo", "Rome", "0.3", 'Oslo "New York, NY" Rome'],
        ["Rome", "Oslo", "inf", ""],
        ["Rome", "Rome", "0", "Rome"],
    ]


@pytest.mark.parametrize("ending", ["gpkg", "geojson", "shp", "parquet"])
@pytest.mark.parametrize("nearest", [False, True])
def test_the_command_draws_routes_between_layers_of_points(tmp_path, ending, nearest):
    town().to_file(tmp_path / "streets.gpkg")
    for name, spots in (("homes", [(205, 1), (-1, 10)]), ("shops", [(40, 91), (20, 31)])):
        geopandas.GeoDataFrame(geometry=list(map(Point, spots)), crs=32633).to_file(tmp_path / f"{name}.gpkg")
    flags = ["--weighted", "--routes", "--sources", "homes.gpkg", "--targets", "shops.gpkg"] + [
        "--nearest",
        1,
    ] * nearest
    run("distances", "streets.gpkg", f"out.{ending}", *flags, cwd=tmp_path)
    read = geopandas.read_parquet if ending == "parquet" else geopandas.read_file
    found = read(tmp_path / f"out.{ending}").to_crs(32633)
    assert found[["source", "target"]].to_numpy().tolist() == (
        [[1, 1]] if nearest else [[0, 0], [0, 1], [1, 0], [1, 1]]
    )
    assert (
        found.geometry.isna().tolist()
        == found["distance"].isna().tolist()
        == [True, True, False, False][-len(found) :]
    )
    assert_allclose(shapely.get_coordinates(found.geometry.iloc[-1]), [(0, 10), (0, 30), (20, 30)], atol=0.01)
    assert found["distance"].iloc[-1] == pytest.approx(40, rel=0.01)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["out.txt"], "needs its pairs"),
        (["out.npy", "--pairs", "in.txt"], "no row of numbers"),
        (["out.gpkg", "--pairs", "in.txt"], "no lines"),
    ],
)
def test_the_command_refuses(tmp_path, words, cause):
    (tmp_path / "in.txt").write_text("a b\n")
    assert cause in run("distances", "in.txt", *words, "--routes", cwd=tmp_path, code=2).stderr


@pytest.mark.parametrize("name", ["ChicagoRegional_net.tntp", "coquimbo.txt", "cal.cedge"])
@pytest.mark.filterwarnings("ignore:.*only numbers the rows")
def test_real_roads(data, name, method):
    graph = mpigraph.read(next(data.rglob(name)), directed=name != "cal.cedge")
    check(graph, *np.random.default_rng(1).choice(graph.labels, (2, 200)).tolist(), allow_zero=True)


def test_doubles_are_added_from_the_source_on(method):
    graph = streets(12, False, lambda random, count: random.random(count))
    ends = np.random.default_rng(1).choice(graph.labels, (2, 100))
    alone = [mpigraph.shortest_paths(graph, source).distance_to(target) for source, target in ends.T.tolist()]
    assert routes(graph, *ends, weighted=True).distances.tolist() == alone
