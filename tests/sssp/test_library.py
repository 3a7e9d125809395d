"""`shortest_paths`, on however many ranks run the suite."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse

import mpigraph
from mpigraph import Graph, InputError, NegativeCycleError, shortest_paths, sssp
from mpigraph.core.csr import offsets_of
from mpigraph.graph import arrays_of
from mpigraph.parallel import team as teams
from mpigraph.parallel.exchange import Exchange
from mpigraph.parallel.team import Team, team_of
from mpigraph.sssp import rounds
from mpigraph.sssp.blocks import balanced_bounds, scatter_blocks
from mpigraph.sssp.solve import solve
from mpigraph.sssp.verify import verify_solution
from scripts.stress import small_trees as stress

METHODS = ["delta", "dijkstra", "bellman-ford"]
each_method = pytest.mark.parametrize("method", METHODS)
LARGEST = 2**63 - 1


@pytest.fixture(autouse=True)
def spread(monkeypatch):
    """Even a small graph is divided among the ranks."""
    monkeypatch.setattr(sssp, "gains_from_ranks", lambda _: True)


def graph_of(*arcs, **options):
    return Graph.from_edges([arc[:2] for arc in arcs], [arc[2] for arc in arcs], **options)


def scipy_distances(graph, source):
    csr = arrays_of(graph).csr
    weights = np.ones(len(csr.heads)) if csr.weights is None else csr.weights / 10**csr.decimals
    matrix = sparse.csr_matrix((weights, csr.heads, csr.offsets), (csr.num_vertices,) * 2)
    return sparse.csgraph.dijkstra(matrix, indices=source)


@pytest.mark.mpi
def test_random_graphs_agree_with_the_definition(comm):
    for number in range(50):
        assert not list(stress.faults(stress.random_trial(1, number), comm)), number


@pytest.mark.mpi
@pytest.mark.parametrize("kind", ["bytes", "spread", "zeros", "light region", "real"])
def test_deep_graphs_with_awkward_weights(comm, kind):
    rng = np.random.default_rng(2)
    cells = np.arange(200 * 200).reshape(200, 200)
    edges = np.vstack([np.column_stack([a[:-1].ravel(), a[1:].ravel()]) for a in (cells, cells.T)])
    weights = rng.integers(1, 256, len(edges))
    weights = {
        "bytes": weights,
        "spread": 10 ** rng.uniform(-12, 12, len(edges)),
        "zeros": weights * (rng.random(len(edges)) < 0.4),
        "light region": weights * np.where(edges[:, 0] < 3000, 1, 10**6),
        "real": rng.random(len(edges)),
    }[kind]
    graph = Graph.from_edges(edges, weights, directed=False)
    tree = shortest_paths(graph, 0, verify=True, comm=comm)
    assert np.array_equal(tree.distances, scipy_distances(graph, 0))
    assert np.array_equal(tree.parents, shortest_paths(graph, 0, method="dijkstra").parents)


@pytest.mark.mpi
@pytest.mark.parametrize("heaviest", [1, 9, 10**6])
@pytest.mark.parametrize("target", [None, 1500])
def test_a_search_may_pause_anywhere(comm, heaviest, target, monkeypatch):
    monkeypatch.setattr(rounds, "_ARCS_A_ROUND", (50, 50))
    monkeypatch.setattr(rounds, "_ARCS_BETWEEN_POLLS", 20)
    rng = np.random.default_rng(heaviest)
    graph = Graph.from_edges(rng.integers(0, 2000, (16000, 2)), rng.integers(0, heaviest, 16000) + 1)
    tree = shortest_paths(graph, 0, target=target, verify=True, comm=comm)
    expected = shortest_paths(graph, 0, target=target, method="dijkstra")
    assert np.array_equal(tree.distances, expected.distances, equal_nan=True)
    assert np.array_equal(tree.parents, expected.parents)


@pytest.mark.mpi
@each_method
def test_only_rank_0_needs_the_graph_and_messages_come_in_pieces(comm, method, monkeypatch):
    monkeypatch.setattr(teams, "PIECE_BYTES", 256)
    rng = np.random.default_rng(3)
    graph = Graph.from_edges(rng.integers(0, 300, (3000, 2)), rng.integers(1, 9, 3000))
    tree = shortest_paths(graph if Team(comm).is_root else None, 7, method=method, comm=comm)
    assert np.array_equal(tree.distances, scipy_distances(graph, 7))


@pytest.mark.mpi
@each_method
def test_ties_and_zero_cycles(comm, method):
    diamond = graph_of((0, 2, 1), (0, 1, 2), (2, 3, 2), (1, 3, 1))
    assert shortest_paths(diamond, 0, method=method, comm=comm).path_to(3) == [0, 1, 3]
    ring = graph_of((9, 2, 1), (2, 1, 0), (1, 0, 0), (0, 2, 0), directed=False)
    assert shortest_paths(ring, 9, method=method, comm=comm).parents.tolist() == [2, 2, 3, -1]
    swallowed = graph_of((9, 2, 1), (2, 1, 1e-40), directed=False)
    assert shortest_paths(swallowed, 9, method=method, comm=comm).path_to(1) == [9, 2, 1]


@pytest.mark.mpi
@each_method
def test_sums_are_exact_and_overflow_is_never_silent(comm, method):
    def search(*arcs, **options):
        return shortest_paths(graph_of(*arcs), 0, method=method, verify=True, comm=comm, **options)

    assert search((0, 1, 0.1), (1, 2, 0.2)).distance_to(2) == 0.3
    assert search((0, 1, LARGEST - 1), (1, 2, 1), (2, 0, LARGEST)).distance_to(2) == LARGEST
    for huge in (2**62, LARGEST, 1.7e308):
        with pytest.raises(InputError, match="64 bits"):
            search((0, 1, huge), (1, 2, huge), (2, 3, huge))
        assert search((0, 1, huge), (1, 2, huge), target=1).distance_to(1) == huge


@pytest.mark.mpi
def test_decimals_that_overflow_are_rounded_with_a_warning(comm):
    chain = Graph.from_edges([(v, v + 1) for v in range(10000)], [0.999999999999999] * 10000)
    with pytest.warns(RuntimeWarning, match="floating point"):
        tree = shortest_paths(chain, 0, verify=True, comm=comm)
    assert tree.distance_to(10000) == pytest.approx(10000, rel=1e-12)


@pytest.mark.mpi
def test_negative_weights(comm):
    graph = graph_of((0, 1, 0.3), (1, 2, -0.1), (2, 0, -0.2), (3, 4, -2), (4, 3, 1))
    assert shortest_paths(graph, 0, comm=comm).distances.tolist() == [0, 0.3, 0.2, math.inf, math.inf]
    with pytest.raises(NegativeCycleError, match="3 -> 4 -> 3"):
        shortest_paths(graph, 4, comm=comm)
    with pytest.raises(InputError, match="bellman-ford"):
        shortest_paths(graph, 0, method="delta", comm=comm)
    for huge in (LARGEST - 2, -LARGEST, 1.7e308, -1.7e308):
        with pytest.raises(InputError, match="64 bits"):
            shortest_paths(graph_of((0, 1, huge), (1, 2, huge), (0, 3, -1)), 0, comm=comm)


@pytest.mark.mpi
@each_method
def test_a_target_stops_the_search(comm, method):
    graph = Graph.from_edges([("a", "b"), ("b", "c"), ("c", "d"), ("e", "a")])
    tree = shortest_paths(graph, "a", target="b", method=method, comm=comm)
    assert tree.path_to("b") == ["a", "b"]
    assert np.isnan(tree.distances[2:]).all()
    with pytest.raises(InputError, match="target"):
        tree.path_to("d")
    assert shortest_paths(graph, "a", target="e", method=method, comm=comm).path_to("e") == []


@pytest.mark.mpi
def test_a_near_target_takes_few_rounds(comm, monkeypatch):
    monkeypatch.setattr("mpigraph.sssp.blocks.wants_cells", lambda _: False)  # so that most arcs cross
    order = np.random.default_rng(4).permutation(400)
    chain = Graph.from_edges(np.column_stack([order[:-1], order[1:]]))
    with team_of(comm) as team:
        exchange = Exchange(team)
        found = solve(
            scatter_blocks(team, arrays_of(chain).csr), exchange, int(order[0]), int(order[5]), "delta", list
        )
    assert found.path_to(order[5]) == order[:6].tolist()
    assert exchange.rounds < 10


@pytest.mark.mpi
def test_one_vertex_and_bad_arguments(comm):
    lone = Graph.from_edges([], vertices=[4])
    for method in METHODS:
        assert shortest_paths(lone, method=method, verify=True, comm=comm).distances.tolist() == [0]
    for graph, options, word in [
        (lone, {"source": 44}, "44"),
        (lone, {"target": 45}, "45"),
        (lone, {"method": "bfs"}, "bfs"),
        (Graph.from_edges([]), {}, "no vertices"),
        ("in.txt", {}, "Graph"),
    ]:
        with pytest.raises(InputError, match=word):
            shortest_paths(graph, comm=comm, **options)


def test_blocks_are_balanced_by_work():
    offsets = offsets_of(np.array([344] * 10 + [1] * 500))
    assert balanced_bounds(offsets, 2).tolist() == [0, 10, 510]


@pytest.mark.parametrize(
    ("distances", "parents", "fault"),
    [
        ([0, 5, 5, 5], [-1, 0, 1, 0], "improve"),
        ([0, 1, 1, -1], [-1, 0, 1, -1], "improve"),
        ([0, 1, 1, 4], [-1, 0, 1, 0], "not tight"),
        ([0, 1, 1, 5], [-1, 2, 1, 0], "cycle"),
        ([1, 2, 2, 6], [-1, 0, 1, 0], "source"),
    ],
)
def test_verify_notices_a_wrong_result(distances, parents, fault):
    block = scatter_blocks(Team(), arrays_of(graph_of((0, 1, 1), (1, 2, 0), (2, 1, 0), (0, 3, 5))).csr)
    right = solve(block, Exchange(Team()), 0, -1, "auto", list)
    verify_solution(block, Team(), right)
    distances = np.array(distances)
    wrong = replace(right, distances=distances, reached=distances >= 0, parents=np.array(parents, np.int32))
    with pytest.raises(RuntimeError, match=fault):
        verify_solution(block, Team(), wrong)


def test_stress_keeps_an_input_that_fails(tmp_path, monkeypatch):
    assert stress.run_trials(Team(), 2, 1, tmp_path) == 0
    assert not list(tmp_path.iterdir())
    monkeypatch.setattr(stress, "reference", lambda graph, source: [7.0] * graph.num_vertices)
    assert stress.run_trials(Team(), 1, 1, tmp_path) == 1
    kept, trial = mpigraph.read(next(tmp_path.iterdir())), stress.random_trial(1, 0)
    assert kept.root == trial.source
    assert np.array_equal(kept.weights, trial.graph.weights)
