"""The batched search by hops: its fringe, its sizes of count, and the way back from few targets."""

from itertools import combinations, pairwise, product

import numpy as np
import pytest
from numpy.testing import assert_allclose

from mpigraph import Graph
from mpigraph.brandes import pairs
from mpigraph.engine.plans import FORCED
from mpigraph.parallel.checkpoint import Checkpoint
from tests.brandes.oracle import by_counting, by_igraph
from tests.brandes.support import beyond_the_cache, force_lanes, scores_of, watch_plans
from tests.graphs import knotty_edges, random_graph
from tests.parallel.test_checkpoint import interrupt

pytestmark = pytest.mark.usefixtures("prepared")


@pytest.fixture
def planned(monkeypatch):
    return watch_plans(monkeypatch)


def with_fringe(random, core, directed, first=0):
    """A random core with sinks, or with cliques that hang from its edges; some of them are twins."""
    edges = random.integers(0, core, (3 * core, 2)).tolist()
    for outer in range(core, 3 * core, 2):
        ends = edges[random.integers(3 * core)]
        for new in (outer, outer + 1)[: random.integers(1, 3)]:
            edges += [[end, new] for end in ends]
        if not directed and random.random() < 0.3:
            edges.append([outer, outer + 1])
    return np.array(edges) + first


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("lanes", [16, 32])
@pytest.mark.parametrize("seed", range(3))
def test_the_fringe_counts_as_any_vertex(each_vector_path, directed, lanes, seed, planned, monkeypatch):
    force_lanes(monkeypatch, lanes)
    random = np.random.default_rng(seed)
    edges = np.vstack([with_fringe(random, 12, directed), knotty_edges(random, 5) + 30])
    graph = Graph.from_edges(edges, directed=directed)
    weights = {
        name: random.integers(0, 9, graph.num_vertices).tolist()
        for name in ("source_weights", "target_weights")
    }
    for options in (
        {},
        {"endpoints": True},
        weights,
        {"endpoints": True, **weights},
        {"edges": True, **weights},
    ):
        assert_allclose(scores_of(graph, **options), by_counting(graph, False, **options), rtol=1e-12)
    assert any(plan.pruned and plan.pruned.fringe for plan in planned)


@pytest.mark.parametrize("directed", [False, True])
def test_a_batch_serves_only_the_fringe_that_it_reaches(directed, planned, monkeypatch):
    force_lanes(monkeypatch, 32)
    random = np.random.default_rng(1)
    parts = [with_fringe(random, 25, directed, 100 * part) for part in range(12)]
    graph = Graph.from_edges(np.vstack(parts), directed=directed)
    for edges in (False, True):
        assert_allclose(scores_of(graph, edges), by_igraph(graph, edges=edges), rtol=1e-12)
    assert planned[0].pruned.fringe


@pytest.mark.parametrize("length", [253, 254, 255, 256, 257, 300])
def test_a_fringe_deeper_than_a_byte(length, planned, monkeypatch):
    force_lanes(monkeypatch, 32)
    sinks = [(v + step, 1000 + v) for v in range(length - 2) for step in (0, 2)]
    graph = Graph.from_edges([*pairwise(range(length)), (length - 1, 0), *sinks])
    for edges in (False, True):
        assert_allclose(scores_of(graph, edges), by_igraph(graph, edges=edges), rtol=1e-12)
    assert planned[0].pruned.fringe


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(
    "widths", [[3, 5, 17, 257], [4] * 8, [4] * 7 + [5], [255, 3, 3, 29], [8] * 8, [7] * 9, [3] * 40], ids=str
)
def test_counts_at_the_limit_of_each_size(each_vector_path, directed, widths, monkeypatch):
    """A ring of layers of twins, with 65,535 or 2²⁴ or a few more paths through, and sinks at its end."""
    force_lanes(monkeypatch, 32)
    bounds = np.cumsum([0, 1, *widths, 1]).tolist()
    layers, last = [range(*ends) for ends in pairwise(bounds)], bounds[-1] - 1
    edges = [edge for near, far in pairwise(layers) for edge in product(near, far)]
    edges += pairwise([*range(last, last + len(widths) + 2), 0])
    edges += [(v, 5000 + sink) for sink in range(last // 3) for v in (last, last + 1)]
    edges += [(v, 9000) for v in layers[-2]]
    graph = Graph.from_edges(edges, directed=directed)
    for edges in (False, True):
        assert_allclose(scores_of(graph, edges), by_igraph(graph, edges=edges), rtol=1e-11)


def test_covered_arcs_are_skipped_with_no_loss(each_vector_path, planned):
    random = np.random.default_rng(2)
    circles = [combinations(random.choice(400, 30, replace=False).tolist(), 2) for _ in range(3)]
    circles += [combinations(range(first, first + 45), 2) for first in range(0, 400, 40)]
    edges = [edge for circle in circles for edge in circle if random.random() < 0.9]
    graph = Graph.from_edges(edges, directed=False)
    for edges in (False, True):
        assert_allclose(scores_of(graph, edges), by_igraph(graph, edges=edges), rtol=1e-11)
    assert planned[0].pruned.covers


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("lanes", [1, 32, 64])
@pytest.mark.parametrize("options", [{}, {"edges": True}, {"endpoints": True}, {"cutoff": 3}], ids=str)
def test_few_targets_take_few_searches(directed, lanes, options, planned, monkeypatch):
    force_lanes(monkeypatch, lanes)
    graph = random_graph(60, 200, directed, weights=3)
    options = {"targets": graph.labels[[3, 30, 50]].tolist(), "weighted": lanes != 32, **options}
    assert_allclose(scores_of(graph, **options), by_counting(graph, **options), rtol=1e-12)
    assert len(planned[0].sources) <= 6


@pytest.mark.parametrize("begun_reversed", [False, True])
@pytest.mark.parametrize("edges", [False, True])
def test_a_job_goes_on_from_the_end_that_it_began_at(tmp_path, begun_reversed, edges, monkeypatch):
    force_lanes(monkeypatch, 16)
    monkeypatch.setattr(FORCED, "chunk_cost", 500)
    graph, path = random_graph(300, 900, True), tmp_path / "state"
    monkeypatch.setattr(pairs, "_TARGETS_WORTH_REVERSING", 9 * begun_reversed)
    unbroken = scores_of(graph, edges)
    interrupt(lambda: scores_of(graph, edges, checkpoint=path), 2)
    assert Checkpoint(path, 60, print)._read()[1]["scores"].plan == ("sources", begun_reversed, None)
    monkeypatch.setattr(pairs, "_TARGETS_WORTH_REVERSING", 9 * (not begun_reversed))
    assert scores_of(graph, edges, checkpoint=path).tobytes() == unbroken.tobytes()
    assert_allclose(unbroken, by_igraph(graph, edges=edges), rtol=1e-11)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("pendants", [0, 60])
@pytest.mark.parametrize("options", [{}, {"edges": True}, {"endpoints": True}], ids=str)
def test_a_graph_beyond_the_cache_skips_what_does_not_pay(directed, pendants, options, planned, monkeypatch):
    random = np.random.default_rng(3)
    edges = np.vstack([random.integers(0, 600, (4000, 2)), np.c_[:pendants, 600 : 600 + pendants]])
    edges = np.vstack([edges, [(v, 700 + v // 3) for v in range(600)]])
    graph = Graph.from_edges(edges, directed=directed)
    expected = scores_of(graph, **options)
    beyond_the_cache(monkeypatch, 1000)
    assert_allclose(scores_of(Graph.from_edges(edges, directed=directed), **options), expected, rtol=1e-11)
    within, beyond = planned[0], planned[-1]
    assert beyond.lanes == 32 and not beyond.pruned and bool(within.pruned) == directed
    assert (np.diff(beyond.sources) > 0).all() == (not directed) and (np.diff(within.sources) < 0).any()
    assert (beyond.csr.num_vertices == len(graph)) == (not pendants or (directed and bool(options)))
