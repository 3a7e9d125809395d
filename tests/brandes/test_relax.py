"""The search that relaxes arcs in lanes, for betweenness and for closeness."""

import numpy as np
import pytest
from hypothesis import given, settings
from numpy.testing import assert_allclose

from mpigraph import Graph
from mpigraph.brandes.kernels import scorer
from mpigraph.core.host.vectors import available_paths
from mpigraph.engine.plans import FORCED, Method
from tests.brandes.oracle import by_counting, by_definition
from tests.brandes.support import force_lanes, force_relaxing, scores_of, small_jobs, watch_plans
from tests.closeness import test_closeness as closeness
from tests.graphs import diamonds, grid, knotty_edges, random_graph, streets
from tests.parallel.test_checkpoint import interrupt

pytestmark = pytest.mark.usefixtures("prepared")

LENGTHS = {
    "ties": [1, 2, 3],
    "decimals": [0.1, 0.2, 0.3, 0.7],
    "thirds": [1 / 3, 2 / 3, 1, 7 / 3],
    "near ties": [10**15, 10**15 + 1, 2 * 10**15 + 1, 3 * 10**15],
    "very short arcs": [1, 2, 10**12, 10**12 + 1, 2 * 10**12],
    "zeros": [0, 1, 2, 9],
}


@pytest.fixture
def plans(monkeypatch):
    force_relaxing(monkeypatch)
    return watch_plans(monkeypatch)


@pytest.fixture
def given_up(monkeypatch):
    """The kernels that were made for batches that the relaxation gave up."""
    made, kernel = [], scorer.OneSourceKernel
    monkeypatch.setattr(scorer, "OneSourceKernel", lambda *inputs: made.append(1) or kernel(*inputs))
    return made


def tangle(seed, lengths, directed):
    random = np.random.default_rng(seed)
    pairs = np.vstack([knotty_edges(random, random.integers(3, 20)), random.integers(0, 30, (90, 2))])
    return Graph.from_edges(pairs, random.choice(lengths, len(pairs)), directed=directed, duplicates="min")


@settings(max_examples=300)
@given(small_jobs())
@pytest.mark.filterwarnings("ignore:.*no shortest path has two edges")
def test_small_jobs_meet_the_definition(job):
    graph, options = job[0], {**job[1], "weighted": True}
    with pytest.MonkeyPatch.context() as patch:
        force_relaxing(patch)
        assert_allclose(scores_of(graph, **options), by_definition(graph, **options), rtol=1e-12)


@pytest.mark.parametrize("seed", range(144))
def test_every_option_on_graphs_rich_in_ties(seed, plans):
    random, lengths = np.random.default_rng(seed), list(LENGTHS.values())[seed % 6]
    graph = tangle(seed, lengths, seed // 6 % 3 == 0)
    options = {"weighted": True, "allow_zero": True, "edges": random.random() < 0.4}
    if not options["edges"]:
        options["endpoints"] = random.random() < 0.4
    options["cutoff"] = round(2 * lengths[2], 9) if random.random() < 0.25 else None
    for name in ("source_weights", "target_weights")[: random.integers(3)]:
        options[name] = random.integers(0, 4, len(graph)).tolist()
    assert_allclose(scores_of(graph, **options), by_counting(graph, **options), rtol=1e-11)
    assert plans[0].method is Method.RELAX


@pytest.mark.parametrize("seed", range(36))
def test_closeness_meets_the_definition(seed, plans, monkeypatch):
    monkeypatch.setenv("MPIGRAPH_SIMD", available_paths()[seed // 6 % len(available_paths())])
    lengths = list(LENGTHS.values())[seed % 6]
    graph = tangle(seed, lengths, seed // 6 % 2 == 0)
    options = {"allow_zero": True, "cutoff": round(2 * lengths[2], 9) if seed > 23 else None}
    assert_allclose(
        closeness.table_of(graph, **options), closeness.by_definition(graph, **options), rtol=1e-12
    )


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("kind", LENGTHS)
def test_all_vector_paths_give_the_bits_of_the_searches_answer(directed, kind, monkeypatch):
    edges = random_graph(300, 1500, directed).edges
    graph = Graph.from_edges(
        edges, np.random.default_rng(1).choice(LENGTHS[kind], len(edges)), directed=directed
    )
    with pytest.MonkeyPatch.context() as patch:
        force_lanes(patch, 1)
        expected = [scores_of(graph, by_edge, allow_zero=True) for by_edge in (False, True)]
    force_relaxing(monkeypatch)
    for by_edge, searched in enumerate(expected):
        found = set()
        for path in available_paths():
            monkeypatch.setenv("MPIGRAPH_SIMD", path)
            found.add((scores := scores_of(graph, by_edge, allow_zero=True)).tobytes())
        assert len(found) == 1
        assert_allclose(scores, searched, rtol=1e-11)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("unit", [1, 1 / 3])
def test_long_arcs_go_but_those_that_tie_stay(directed, unit, plans):
    """Between the rim's vertices, the way by the hub is 2 units long."""
    rim = np.array([(u, v) for u in range(1, 50) for v in range(1, 50) if u < v or (directed and u != v)])
    lengths = np.random.default_rng(1).integers(2, 5, len(rim))
    spokes = [ends for v in range(1, 50) for ends in ((0, v), (v, 0))]
    graph = Graph.from_edges(np.r_[rim, spokes], np.r_[lengths, np.ones(98)] * unit, directed=directed)
    for edges in (False, True):
        assert_allclose(scores_of(graph, edges, weighted=True), by_counting(graph, True, edges), rtol=1e-12)
    assert len(plans[0].relaxing.forward.heads) == 98 + np.count_nonzero(lengths == 2) * (2 - directed)


def test_doubles_lose_no_digit(plans, given_up):
    edges, random = random_graph(400, 2000, False).edges, np.random.default_rng(1)
    lengths = random.integers(1, 3, len(edges)) + random.integers(0, 9, len(edges)) / 3e7
    graph = Graph.from_edges(edges, lengths, directed=False)
    whole = Graph.from_edges(edges, np.rint(lengths * 3e7), directed=False)
    scores = scores_of(graph, weighted=True)
    assert plans[0].relaxing and not given_up
    with pytest.MonkeyPatch.context() as patch:
        force_lanes(patch, 1)
        assert_allclose(scores, scores_of(whole, weighted=True), rtol=1e-11)


@pytest.mark.parametrize(("onward", "method"), [(1 / 3, Method.SINGLE), (1e-30, Method.RELAX)])
def test_an_arc_that_vanishes_in_a_sum_makes_no_cycle(onward, method, plans, given_up):
    """The planner sees the danger only in the paths from the hub. Otherwise the batch must give up."""
    graph = Graph.from_edges([(0, 1, 1 / 3), (1, 2, 1e-30), (2, 1, 1e-30), (2, 3, onward), (1, 4, onward)])
    assert scores_of(graph, weighted=True, cutoff=9).tolist() == [0, 4, 2, 0, 0]
    assert plans[0].method is method and given_up


def test_counts_beyond_a_double(plans, given_up):
    edges = diamonds(1100)
    graph = Graph.from_edges(edges, np.repeat(np.arange(1100) % 3 + 1, 4))
    options = {"sources": range(0, 400), "cutoff": 10**6}
    scores = scores_of(graph, weighted=True, **options)
    assert plans[0].method is Method.RELAX and given_up
    assert_allclose(scores, scores_of(graph, **options), rtol=1e-11)


def test_the_planner_takes_it_for_small_worlds_alone(monkeypatch):
    plans = watch_plans(monkeypatch)
    small_world = random_graph(3000, 20_000, False, weights=100)
    scores_of(small_world, weighted=True, samples=500, seed=1)
    scores_of(small_world, weighted=True, samples=20, seed=1)
    scores_of(streets(50, True, lambda random, count: random.integers(1, 99, count)), weighted=True)
    scores_of(grid(9, 9))
    assert [plan.method is Method.RELAX for plan in plans] == [True, False, False, False]


def test_a_job_resumes_with_either_kernel(tmp_path, monkeypatch):
    graph, path = random_graph(500, 2500, False, weights=9), tmp_path / "state"
    with pytest.MonkeyPatch.context() as patch:
        force_lanes(patch, 1)
        patch.setattr(FORCED, "chunk_cost", 5000)
        interrupt(lambda: scores_of(graph, weighted=True, checkpoint=tmp_path / "single"), 5)
    force_relaxing(monkeypatch)
    unbroken = scores_of(graph, weighted=True)
    interrupt(lambda: scores_of(graph, weighted=True, checkpoint=path), 3)
    assert scores_of(graph, weighted=True, checkpoint=path).tobytes() == unbroken.tobytes()
    assert_allclose(scores_of(graph, weighted=True, checkpoint=tmp_path / "single"), unbroken, rtol=1e-11)


@pytest.mark.mpi
@pytest.mark.parametrize("vertices", [5, 400])
@pytest.mark.parametrize("edges", [False, True])
def test_any_team_gives_the_same_bytes(comm, vertices, edges, monkeypatch):
    force_relaxing(monkeypatch)
    graph = random_graph(vertices, 2000, False, weights=900)
    shared = scores_of(graph, edges, invert=True, comm=comm, threads=2)
    assert shared.tobytes() == scores_of(graph, edges, invert=True).tobytes()
