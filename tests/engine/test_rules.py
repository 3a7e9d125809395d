"""Rules that hold for every measure alike: zones, cutoffs, neutral options, and what marks a checkpoint."""

import json
import logging
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose

import mpigraph
from mpigraph import Graph, InputError
from mpigraph.brandes.options import BetweennessOptions
from mpigraph.core.derived import NEW, UNCHANGED, Derived
from mpigraph.core.options import Kind, option
from mpigraph.engine.plans import Method
from mpigraph.graph import arrays_of
from mpigraph.parallel.checkpoint.identity import job_on
from scripts.launch import run
from tests.brandes.support import force, force_lanes, watch_plans
from tests.distances.support import by_definition, random_job
from tests.graphs import grid, random_graph, streets


def all_results(graph, **options):
    stats, ends = mpigraph.distance_stats(graph, **options), graph.labels[::3]
    near = mpigraph.nearest(graph, ends, k=2, **options)
    return [
        mpigraph.betweenness(graph, **options),
        mpigraph.edge_betweenness(graph, **options),
        mpigraph.distance_matrix(graph, **options),
        mpigraph.pair_distances(graph, ends, ends[::-1], **options),
        near.distances,
        near.places,
        *vars(stats).values(),
    ]


def bytes_of(results):
    return [np.asarray(it, float).tobytes() for it in results]


@pytest.mark.parametrize("seed", range(56))
def test_a_neutral_option_changes_no_bit(seed, monkeypatch):
    graph, options, _ = random_job(seed, monkeypatch)
    assert bytes_of(all_results(graph, **options, no_through=[])) == bytes_of(all_results(graph, **options))
    ones, everyone = np.ones(len(graph)), graph.labels
    neutral = [{"decay": 0}]
    if "cutoff" not in options:
        neutral += [{"cutoff": np.inf}, {"radii": np.inf}]
    scores, stats = mpigraph.betweenness(graph, **options), mpigraph.distance_stats(graph, **options)
    for more in [*neutral, {"sources": everyone}, {"targets": everyone}, {"source_weights": ones}]:
        assert mpigraph.betweenness(graph, **options, **more).tobytes() == scores.tobytes(), more
    for more in [*neutral, {"vertex_weights": ones}]:
        found = mpigraph.distance_stats(graph, **options, **more)
        assert bytes_of(vars(found).values()) == bytes_of(vars(stats).values()), more


@pytest.mark.parametrize("weights", [[3, 3, 3], [3, 7, 11], [0.3, 0.7, 1.1], [9973, 9967, 9949, 9941]])
def test_a_reported_distance_is_within_the_cutoff_that_it_names(weights):
    path = Graph.from_edges([(v, v + 1) for v in range(len(weights))], weights)
    whole = mpigraph.distance_matrix(path, invert=True)
    for cutoff in whole[(whole > 0) & (whole < np.inf)].tolist():
        for limit in (cutoff, np.nextafter(cutoff, 0)):
            within = mpigraph.distance_matrix(path, invert=True, cutoff=limit)
            assert (within < np.inf).tolist() == (whole <= limit).tolist()


def test_a_short_float_is_the_same_radius_as_cutoff():
    path, radius = Graph.from_edges([(0, 1), (1, 2)], [0.3, 0.4]), np.float32(0.7)
    for radii in (radius, [radius], np.array([radius])):
        assert mpigraph.betweenness(path, weighted=True, radii=radii).ravel().tolist() == [0, 1, 0]


def test_the_nearest_are_ranked_by_their_exact_distances():
    star = Graph.from_edges([(0, 1), (0, 2), (0, 3)], [2**60 + 2, 2**60 + 1, 2**60])
    assert mpigraph.nearest(star, [1, 2, 3], k=2, weighted=True).places[0].tolist() == [3, 2]


def test_zones_keep_the_kernels_for_hops(monkeypatch):
    graph, plans = random_graph(3000, 12_000, False), watch_plans(monkeypatch)
    mpigraph.pair_distances(graph, graph.labels, graph.labels[::-1], no_through=graph.labels[:1])
    assert [plan.method for plan in plans] == [Method.MASKS]


@pytest.mark.parametrize("call", [mpigraph.betweenness, mpigraph.distance_stats, mpigraph.distance_matrix])
def test_with_zones_an_unfit_weight_is_named_by_its_own_edge(call):
    with pytest.raises(InputError, match="edge b c has weight 0"):
        call(Graph.from_edges([("b", "c", 0), ("c", "a", 1)]), weighted=True, no_through=["a"])


def test_zones_keep_inverted_lengths_exact():
    graph = Graph.from_edges([(0, 1), (1, 2), (2, 3), (0, 4), (4, 5)], [10, 10, 10, 5, 10])
    found = mpigraph.distance_matrix(graph, invert=True, no_through=[5])
    assert found.tolist() == by_definition(graph, invert=True, barred=[5]).tolist()


@pytest.mark.parametrize("scale", [1e300, 1.7e308])
def test_closeness_does_not_depend_on_the_scale_of_vertex_weights(scale):
    graph = random_graph(40, 90, False, weights=10**9)
    weights = np.random.default_rng(1).random(len(graph))
    plain, huge = (
        mpigraph.distance_stats(graph, weighted=True, vertex_weights=weights * it) for it in (1, scale)
    )
    assert_allclose(huge.closeness, plain.closeness, rtol=1e-13)
    assert_allclose(huge.harmonic / scale, plain.harmonic, rtol=1e-13)
    assert huge.mean_distance == pytest.approx(plain.mean_distance, rel=1e-13)


def test_a_tiny_trip_beside_a_huge_one_is_normalised_exactly():
    path = Graph.from_edges([(0, 1), (1, 2)])
    scores = mpigraph.betweenness(path, trips={(1, 2): 1e12, (0, 2): 1e-3}, normalized=True)
    assert scores.tolist() == [0, 1, 0]


@pytest.mark.parametrize("lengths", [[1], [1, 2, 3], [0, 1], [10**7, 2 * 10**7], [1 / 3, 2 / 3], [0, 1 / 3]])
@pytest.mark.parametrize("edges", [False, True])
def test_short_trips_get_searches_that_stop_at_their_targets(lengths, edges, monkeypatch):
    graph, plans = (
        streets(60, False, lambda random, count: random.choice(lengths, count)),
        watch_plans(monkeypatch),
    )
    trips = dict.fromkeys(map(tuple, graph.edges[::2].tolist()), 1)
    score = mpigraph.edge_betweenness if edges else mpigraph.betweenness
    found = score(graph, trips=trips, allow_zero=True)
    assert (plans[0].method, plans[0].is_prepared) == (Method.SINGLE, False)
    force_lanes(monkeypatch, 64)
    assert_allclose(found, score(graph, trips=trips, allow_zero=True), rtol=1e-11)


def test_pairs_of_neighbours_get_single_searches(monkeypatch):
    mesh, plans = grid(150, 150), watch_plans(monkeypatch)
    assert (mpigraph.pair_distances(mesh, *mesh.edges.T) == 1).all()
    assert [plan.method for plan in plans] == [Method.SINGLE]


def test_a_new_option_marks_the_checkpoint_and_leaves_the_short_way_by_itself():
    @dataclass(eq=False, kw_only=True, slots=True)
    class WithToll(BetweennessOptions):
        toll_charge: Fraction | None = option(Kind.NUMBER)

    graph = arrays_of(grid(2, 2))
    assert WithToll().is_plain and not WithToll(toll_charge=2).is_plain
    assert job_on("brandes", graph, WithToll(toll_charge=2))["toll charge"] == 2


def test_ways_back_compose():
    split = Derived(np.array([0, 1, 1, 2]), np.array([0, NEW, 1]))
    ordered = Derived(np.array([3, 1, 2]), np.array([2, 1]))
    both = ordered.of(UNCHANGED).of(split)
    assert (both.vertices.tolist(), both.arcs.tolist()) == ([2, 1, 1], [1, NEW])
    assert both.added_back(np.array([[1, 2, 4]]), False, 3).tolist() == [[0, 6, 1]]
    assert both.added_back(np.array([[1, 2]]), True, 2).tolist() == [[0, 1]]


def test_the_report_and_the_debug_log_show_the_plan(tmp_path, caplog, monkeypatch):
    mpigraph.write(mesh := grid(60, 60), tmp_path / "in.mpg")
    run("brandes", tmp_path / "in.mpg", tmp_path / "out.txt", "--report", tmp_path / "report.json")
    (plan,) = json.loads((tmp_path / "report.json").read_text())["plans"]
    assert (plan["method"], plan["vertices"]) == (Method.SWEEP.value, 3600)
    force(monkeypatch, method=Method.SINGLE)
    with caplog.at_level(logging.DEBUG, "mpigraph"):
        mpigraph.betweenness(mesh, samples=9)
    assert Method.SINGLE.value in caplog.text and "sources 9" in caplog.text
