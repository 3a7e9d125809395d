from decimal import Decimal
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from mpigraph import Graph, InputError, betweenness
from mpigraph.brandes import exact
from mpigraph.brandes.kernels.plain import plain_betweenness
from mpigraph.brandes.reduce.reduction import unreduced
from mpigraph.core.host.vectors import available_paths
from mpigraph.engine.plans import FORCED
from mpigraph.graph import arrays_of
from tests.brandes.oracle import by_definition, by_igraph
from tests.brandes.support import force_lanes, scores_of, small_jobs
from tests.graphs import diamonds, grid, knotty_edges, random_graph

pytestmark = pytest.mark.usefixtures("prepared", "sampled")


@settings(max_examples=600)
@given(small_jobs(), st.sampled_from([1, 16, 32, 64]))
@pytest.mark.filterwarnings("ignore:.*no shortest path has two edges")
def test_every_combination_of_options_meets_the_definition(job, lanes):
    graph, options = job
    with pytest.MonkeyPatch.context() as patch:
        force_lanes(patch, lanes)
        assert_allclose(scores_of(graph, **options), by_definition(graph, **options), rtol=1e-12)


@pytest.mark.parametrize("seed", range(60))
def test_reductions_change_nothing(seed, monkeypatch):
    random = np.random.default_rng(seed)
    pairs = knotty_edges(random, 5 + 3 * seed)
    if seed % 4 == 0:  # two-way streets, some one-way ones beside them
        pairs = np.vstack(
            [pairs, pairs[:, ::-1], *[(a, d) for a, b in pairs[:9] for c, d in pairs[:40] if b == c]]
        )
    graph = Graph.from_edges(pairs, random.integers(1, 4, len(pairs)), directed=seed % 4 < 2)
    some = {name: random.choice(graph.labels, 9 + seed) for name in ("sources", "targets")}
    jobs = [{}, some, {"endpoints": True, **some}, {"weighted": True}, {"edges": True, **some}]
    reduced = [scores_of(graph, **options) for options in jobs]
    monkeypatch.setattr(exact, "reduce", lambda pairs, *_: unreduced(pairs))
    force_lanes(monkeypatch, 1)
    for scores, options in zip(reduced, jobs, strict=True):
        assert_allclose(scores, scores_of(graph, **options), rtol=1e-11)


@pytest.mark.parametrize("lanes", [1, 16, 32, 64])
@pytest.mark.parametrize("edges", [False, True])
def test_each_kernel_agrees_with_igraph(each_vector_path, lanes, edges, monkeypatch):
    force_lanes(monkeypatch, lanes)
    # The grid's counts outgrow a float.
    for graph in (random_graph(400, 1500, True), random_graph(400, 900, False), grid(20, 20)):
        assert_allclose(scores_of(graph, edges), by_igraph(graph, edges=edges), rtol=1e-11)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("heaviest", [9, 64, 5000, 10**6])
def test_lengths_agree_with_igraph(directed, heaviest):
    graph = random_graph(300, 2500, directed, weights=heaviest)
    for edges in (False, True):
        assert_allclose(scores_of(graph, edges, weighted=True), by_igraph(graph, True, edges), rtol=1e-11)


def test_vector_paths_give_the_same_bits(monkeypatch):
    graph, results = random_graph(900, 5000, False), []
    for path in available_paths():
        monkeypatch.setenv("MPIGRAPH_SIMD", path)
        results.append(scores_of(graph).tobytes())
    assert len(set(results)) == 1
    monkeypatch.setenv("MPIGRAPH_SIMD", "mmx")
    with pytest.raises(InputError, match="MPIGRAPH_SIMD"):
        scores_of(graph)


@pytest.mark.parametrize("lanes", [1, 32, 64])
def test_more_paths_than_a_double_can_count(lanes, monkeypatch):
    force_lanes(monkeypatch, lanes)
    k = 1030
    scores = scores_of(Graph.from_edges(diamonds(k)))
    assert_allclose(scores[::3], [9 * j * (k - j) for j in range(k + 1)], rtol=1e-12)
    assert scores[1] == pytest.approx(1544, rel=1e-12)


def test_huge_and_tiny_counts_at_one_depth():
    k = 1100
    lone_path = [0, *range(3 * k + 1, 5 * k + 1)]
    graph = Graph.from_edges(diamonds(k) + [(lone_path[i], lone_path[i + 1]) for i in range(2 * k)])
    scores = scores_of(graph, sources=[0])
    assert_allclose(scores[3 * k + 1 :], np.arange(2 * k)[::-1], rtol=1e-12)
    assert_allclose(scores[3 : 3 * k : 3], 3 * np.arange(1, k)[::-1], rtol=1e-12)


def test_a_batch_that_runs_out_of_room_is_redone(monkeypatch):
    force_lanes(monkeypatch, 32)
    n = 301
    ring = Graph.from_edges([(v, (v + 1) % n) for v in range(n)])
    assert_allclose(scores_of(ring), (n - 1) * (n - 2) / 2)


def test_scores_add_up_to_the_inner_vertices_of_all_paths():
    side = 35
    apart = np.abs(np.subtract.outer(np.arange(side), np.arange(side))).sum() * side**2
    assert scores_of(grid(side, side)).sum() == pytest.approx(apart - side**2 * (side**2 - 1) / 2, rel=1e-12)


def test_the_centre_of_a_large_star_scores_one():
    star = Graph.from_edges([(0, leaf) for leaf in range(1, 50_001)], directed=False)
    assert scores_of(star, normalized=True).tolist() == [1] + [0] * 50_000


def test_a_long_path_needs_no_recursion():
    n = 200_000
    line = Graph.from_edges(np.c_[np.arange(n - 1), np.arange(1, n)], directed=False)
    assert_array_equal(scores_of(line), np.arange(n) * np.arange(n)[::-1])


@pytest.mark.parametrize(
    ("weights", "middle"),
    [
        ([0.1, 0.2, 0.3], 0.5),
        ([10**11, 10**11 + 1, 2 * 10**11], 0),
        ([2**58, 2**58 + 1, 2**59], 0),
        ([1 / 3, 1 / 7, 10 / 21], 0.5),
        ([1 / 3, 1 / 7, 10 / 21 + 1e-9], 1),
        ([2**62, 2**62, 2**62 + 2**61], 0),
    ],
)
@pytest.mark.parametrize("lanes", [1, 64])
@pytest.mark.filterwarnings("ignore:.*no shortest path has two edges")
def test_ties_between_lengths(weights, middle, lanes, monkeypatch):
    force_lanes(monkeypatch, lanes)
    graph = Graph.from_edges([(0, 1), (1, 2), (0, 2)], weights, directed=False)
    assert scores_of(graph, weighted=True).tolist() == [0, middle, 0]


@pytest.mark.parametrize("lanes", [1, 64])
def test_a_vanishing_length_makes_no_cycle(lanes, monkeypatch):
    force_lanes(monkeypatch, lanes)
    graph = Graph.from_edges([(0, 1), (1, 2), (2, 3)], [1, 1e-23, 1], directed=False)
    assert scores_of(graph, weighted=True, cutoff=2).tolist() == [0, 2, 2, 0]


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("options", [{}, {"endpoints": True}, {"edges": True}])
@pytest.mark.parametrize("samples", [1, 3])
def test_samples_are_unbiased(directed, options, samples, monkeypatch):
    graph = random_graph(7, 16, directed, seed=3)
    everyone = set(range(graph.num_vertices))
    draws = [[*some, extra] for some in combinations(everyone, samples) for extra in everyone - set(some)]
    monkeypatch.setattr("mpigraph.brandes.scores.draw_sources", lambda _, __, seed: np.array(draws[seed]))
    estimates = [scores_of(graph, samples=samples, seed=seed, **options) for seed in range(len(draws))]
    assert_allclose(np.mean(estimates, axis=0), by_definition(graph, **options), rtol=1e-12)


@pytest.mark.parametrize("normalized", [False, True])
@pytest.mark.parametrize("endpoints", [False, True])
def test_samples_are_scaled_as_in_networkx(normalized, endpoints, monkeypatch):
    import random

    peer = nx.karate_club_graph()
    drawn = np.array([*random.Random(5).sample(list(peer), 6), 0])
    monkeypatch.setattr("mpigraph.brandes.scores.draw_sources", lambda *_: drawn)
    options = {"normalized": normalized, "endpoints": endpoints}
    expected = nx.betweenness_centrality(peer, k=6, seed=random.Random(5), backend="networkx", **options)
    graph = Graph.from_edges(list(peer.edges), directed=False)
    assert_allclose(scores_of(graph, samples=6, **options), list(expected.values()), rtol=1e-12)


def test_samples_follow_the_seed_and_all_of_them_are_exact():
    graph = random_graph(60, 200, False)
    assert_array_equal(scores_of(graph, samples=9, seed=1), scores_of(graph, samples=9, seed=1))
    assert not np.array_equal(scores_of(graph, samples=9, seed=1), scores_of(graph, samples=9, seed=2))
    assert_array_equal(scores_of(graph, samples=1000), scores_of(graph))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"weighted": True}, "edge 1 2 has weight 0"),
        ({"cutoff": -1}, "cutoff"),
        ({"cutoff": float("nan")}, "cutoff"),
        ({"samples": 0}, "samples"),
        ({"samples": 2, "epsilon": 0.1}, "choose one"),
        ({"epsilon": 0.1, "weighted": True}, "unweighted"),
        ({"epsilon": 0.1, "delta": 1}, "delta"),
        ({"sources": [9]}, "no vertex 9"),
        ({"targets": 1}, "list of labels"),
        ({"threads": 0}, "threads"),
    ],
)
def test_bad_options_are_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        scores_of(Graph.from_edges([(0, 1), (1, 2)], [1, 0]), **options)


@pytest.mark.mpi
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"weighted": True},
        {"edges": True},
        {"cutoff": 3},
        {"samples": 300, "seed": 1},
        {"epsilon": 0.02, "seed": 1},
    ],
)
@pytest.mark.parametrize("vertices", [2, 700])
def test_any_team_gives_the_same_bytes(comm, options, vertices, monkeypatch):
    monkeypatch.setattr(FORCED, "chunk_cost", 5000)
    graph = random_graph(vertices, 2500, False, weights=5)
    mine = graph if comm is None or comm.Get_rank() == 0 else None
    assert scores_of(mine, comm=comm, threads=2, **options).tobytes() == scores_of(graph, **options).tobytes()


@pytest.mark.mpi
def test_bad_input_is_raised_on_every_rank(comm):
    with pytest.raises(InputError, match="no vertex 7"):
        betweenness(Graph.from_edges([(0, 1)]), sources=[7], comm=comm)


def test_a_cutoff_is_any_kind_of_number_and_nothing_else():
    path = Graph.from_edges([(0, 1), (1, 2), (2, 3)], [0.1, 0.2, 0.1])
    assert betweenness(path, weighted=True, cutoff=Decimal("0.3")).tolist() == [0, 1, 1, 0]
    assert betweenness(path, weighted=True, cutoff=10**400).tolist() == [0, 2, 2, 0]
    for cutoff in (True, "2", float("nan"), Decimal("nan"), -1):
        with pytest.raises(InputError, match="cutoff"):
            betweenness(path, cutoff=cutoff)


@pytest.mark.parametrize("lanes", [1, 32, 64])
@pytest.mark.parametrize("weights", [None, 3])
def test_each_kernel_is_a_variation_on_the_plain_one(lanes, weights, monkeypatch):
    force_lanes(monkeypatch, lanes)
    graph = random_graph(90, 300, True, weights=weights)
    plain = plain_betweenness(arrays_of(graph).csr)
    assert_allclose(plain, by_igraph(graph, graph.weighted), rtol=1e-12)
    assert_allclose(scores_of(graph, weighted=graph.weighted), plain, rtol=1e-12)
