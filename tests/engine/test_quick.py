"""Jobs that are done on the graph as it stands."""

import threading

import igraph
import numpy as np
import pytest
from hypothesis import given, settings
from numpy.testing import assert_allclose

import mpigraph
from mpigraph import Graph
from mpigraph.core.options import LengthOptions
from mpigraph.engine import Question, quick_plan
from mpigraph.engine.plans import Method
from mpigraph.graph import arrays_of
from mpigraph.parallel import driver, threads
from scripts import launch
from tests.brandes.oracle import by_counting, by_definition, by_igraph
from tests.brandes.support import scores_of, small_jobs
from tests.closeness import test_closeness as closeness
from tests.graphs import grid, random_graph
from tests.parallel.saved_work import add_to_first_sum, marked
from tests.parallel.test_checkpoint import interrupt
from tests.support import STORED


def fragments(count, size, directed=False, seed=0):
    """Components of up to `size` vertices, under shuffled labels."""
    random = np.random.default_rng(seed)
    edges = random.integers(0, size, (count, 2 * size, 2)) + size * np.arange(count)[:, None, None]
    return Graph.from_edges(random.permutation(count * size)[edges.reshape(-1, 2)], directed=directed)


def citations(count):
    earlier = np.random.default_rng(0).random((count, 3)) ** 6 * np.arange(count)[:, None]
    return Graph.from_edges(np.c_[np.repeat(np.arange(count), 3), earlier.astype(int).ravel()])


def plan_of(graph, is_source=None, cutoff=None):
    options = LengthOptions(weighted=graph.weighted, cutoff=cutoff)
    return quick_plan(Question.of(arrays_of(graph), options, counts_paths=True, is_source=is_source))


@settings(max_examples=500)
@given(small_jobs())
@pytest.mark.filterwarnings("ignore:.*no shortest path has two edges")
def test_every_combination_of_options_meets_the_definition(job):
    graph, options = job
    assert_allclose(scores_of(graph, **options), by_definition(graph, **options), rtol=1e-12)


def test_the_way_follows_what_the_searches_reach():
    tangle = random_graph(20_000, 100_000, False)
    assert plan_of(tangle).needs_preparing and plan_of(grid(60, 60)).needs_preparing
    assert plan_of(random_graph(300, 900, False)).method is Method.LEVELS
    assert plan_of(fragments(300, 8)).is_small
    assert plan_of(tangle, np.arange(len(tangle)) < 2).is_small
    assert plan_of(grid(100, 100), cutoff=2).is_small and plan_of(citations(5000)).is_small
    assert not plan_of(citations(150_000)).is_small


@pytest.mark.parametrize("size", [2, 7, 8, 9, 20])
@pytest.mark.parametrize("edges", [False, True])
def test_tiny_components_beside_one_that_the_trials_miss(each_vector_path, size, edges):
    length = 63 + size % 4
    ring = [(10**6 + v, 10**6 + (v + 1) % length) for v in range(length)]
    graph = Graph.from_edges(np.vstack([fragments(2400 // size, size).edges, ring]), directed=False)
    assert plan_of(graph).is_small
    assert_allclose(scores_of(graph, edges), by_igraph(graph, edges=edges), rtol=1e-12)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("vertices", [12, 150])
@pytest.mark.parametrize("options", [{}, {"edges": True}, {"endpoints": True}, {"cutoff": 2}], ids=str)
def test_weights_of_pairs_follow_their_vertices(directed, vertices, options):
    graph, random = random_graph(vertices, 3 * vertices, directed), np.random.default_rng(1)
    weights = {
        name: random.integers(0, 5, len(graph)).tolist() for name in ("source_weights", "target_weights")
    }
    assert_allclose(
        scores_of(graph, **options, **weights), by_counting(graph, False, **options, **weights), rtol=1e-12
    )


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("options", [{}, {"cutoff": 2}, {"outgoing": True}, {"weighted": True}], ids=str)
@pytest.mark.parametrize("edges", [50, 300])
def test_closeness_meets_the_definition(directed, options, edges):
    graph = random_graph(90, edges, directed, weights=9)
    assert_allclose(
        closeness.table_of(graph, **options), closeness.by_definition(graph, **options), rtol=1e-12
    )


def test_a_small_job_starts_no_thread_and_asks_for_no_limit(monkeypatch):
    for module, name in ((threading, "Thread"), (threads, "usable_cores"), (driver, "run_chunks")):
        monkeypatch.setattr(module, name, None)
    graph = Graph.from_igraph(karate := igraph.Graph.Famous("Zachary"))
    assert_allclose(mpigraph.betweenness(graph), karate.betweenness())
    assert_allclose(mpigraph.distance_stats(graph).closeness, karate.closeness())


@pytest.mark.mpi
@pytest.mark.parametrize(
    "graph", [random_graph(200, 600, False), fragments(50, 9), citations(60_000)], ids=repr
)
def test_any_team_and_a_checkpoint_give_the_same_bytes(comm, graph, tmp_path):
    shared = scores_of(graph, comm=comm, threads=2, progress=lambda *_: None, checkpoint=tmp_path / "state")
    assert shared.tobytes() == mpigraph.betweenness(graph).tobytes()


@pytest.mark.parametrize("graph", [citations(100_000), fragments(20_000, 20)], ids=repr)
def test_a_long_direct_job_resumes_with_the_same_bytes(graph, tmp_path):
    assert not plan_of(graph).is_small
    interrupt(lambda: scores_of(graph, checkpoint=tmp_path / "state"), 2)
    assert (resumed := scores_of(graph, checkpoint=tmp_path / "state")).tobytes() == scores_of(
        graph
    ).tobytes()
    hops = mpigraph.distance_stats(graph, outgoing=True)
    assert resumed.sum() * (2 - graph.directed) == pytest.approx((hops.farness - hops.reach).sum(), rel=1e-12)


def test_saved_work_of_a_small_job_is_kept(tmp_path):
    graph = mpigraph.read(STORED / "checkpoint-graph.txt")
    path = marked(STORED / "sources-v1.checkpoint", tmp_path / "state", add_to_first_sum(2000))
    assert_allclose(
        scores_of(graph, checkpoint=path) - scores_of(graph), np.eye(len(graph))[0] * 2000, atol=1e-9
    )


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("edges", [False, True])
def test_a_dense_weighted_matrix_is_relaxed_as_it_stands(directed, edges):
    graph = Graph.from_numpy(np.random.default_rng(1).random((70, 70)), directed=directed)
    assert plan_of(graph).method is Method.RELAX and plan_of(graph).is_small
    assert_allclose(scores_of(graph, edges, weighted=True), by_igraph(graph, True, edges), rtol=1e-11)


@pytest.mark.parametrize("edges", [False, True])
def test_epsilon_gives_the_exact_scores_where_they_are_cheaper(edges, tmp_path):
    mesh, tangle = grid(50, 50), random_graph(20_000, 60_000, False)
    assert scores_of(mesh, edges, epsilon=0.01).tobytes() == scores_of(mesh, edges).tobytes()
    for graph, method in ((mesh, "betweenness, exact"), (tangle, "sampled paths")):
        mpigraph.write(graph, tmp_path / "in.mpg")
        said = launch.run("brandes", tmp_path / "in.mpg", "-", "--epsilon", 0.02, *["--edges"] * edges).stderr
        assert method in said and ("cost less than an estimate" in said) == (graph is mesh)


@pytest.mark.parametrize("vertices", [40, 100, 400])
@pytest.mark.parametrize("degree", [1, 1.5, 4, 20])
@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("weights", [None, 50])
def test_whichever_way_is_chosen_agrees_with_igraph(vertices, degree, directed, weights):
    graph = random_graph(vertices, int(degree * vertices), directed, weights=weights)
    for edges in (False, True):
        found = scores_of(graph, edges, weighted=graph.weighted)
        assert_allclose(found, by_igraph(graph, graph.weighted, edges), rtol=1e-11)
