import json

import networkx as nx
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.sparse.csgraph import dijkstra

from mpigraph import Graph, distance_stats, local_efficiency
from mpigraph.closeness import efficiency
from mpigraph.core.options import LengthOptions
from mpigraph.graph import arrays_of
from mpigraph.parallel.checkpoint import Checkpoint
from mpigraph.parallel.driver import Driver
from scripts.launch import run
from tests.distances.support import arc_lengths, by_definition, closure, random_job
from tests.graphs import random_graph


def mean_inverse(distances):
    return (1 / distances[distances > 0]).sum() / max(distances.size - len(distances), 1)


@pytest.mark.parametrize("seed", range(42))
def test_both_meet_the_definition(seed, monkeypatch):
    graph, options, _ = random_job(seed, monkeypatch)
    monkeypatch.setattr(efficiency, "_SMALL_JOB", seed % 2 * 1e9)
    monkeypatch.setattr(efficiency, "_A_CHUNK", 1000)
    assert distance_stats(graph, **options).efficiency == pytest.approx(
        mean_inverse(by_definition(graph, **options))
    )
    arcs, expected = arc_lengths(graph, **{it: True for it in options if it != "cutoff"}), []
    for v in range(len(graph)):
        around = {a + b - v for a, b in arcs if v in (a, b)}
        among = {arc: length for arc, length in arcs.items() if around.issuperset(arc)}
        expected.append(mean_inverse(closure(around, among, options.get("cutoff"))))
    assert_allclose(local_efficiency(graph, **options), expected, rtol=1e-12)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(("weights", "cutoff"), [(None, None), (None, 2), (9, None), (9, 11)])
def test_hubs_agree_with_scipy(directed, weights, cutoff):
    rim = random_graph(700, 2500, directed)
    edges = np.r_[rim.edges, [(-1, v) for v in range(600)], [(v, -2) for v in range(0, 700, 7)], [(-1, -2)]]
    graph = Graph.from_edges(
        edges,
        weights and np.random.default_rng(0).integers(1, 9, len(edges)),
        directed=directed,
        duplicates="min",
    )
    matrix, expected = graph.to_scipy(), []
    for row in (matrix + matrix.T).toarray():
        around = np.flatnonzero(row)
        expected.append(mean_inverse(dijkstra(matrix[around][:, around], limit=cutoff or np.inf)))
    assert_allclose(local_efficiency(graph, weighted=graph.weighted, cutoff=cutoff), expected, rtol=1e-12)


def test_they_are_networkxs():
    club = nx.karate_club_graph()
    assert local_efficiency(Graph.from_networkx(club)).mean() == pytest.approx(nx.local_efficiency(club))
    assert distance_stats(Graph.from_networkx(club)).efficiency == pytest.approx(nx.global_efficiency(club))


def test_saved_vertices_are_kept(tmp_path):
    graph, checkpoint = random_graph(200, 2000, False), Checkpoint(tmp_path / "state", 60, print)
    ledger = checkpoint.ledger("local efficiency", np.zeros((len(graph), 1)))
    ledger.tick(np.array([0]), np.array([50]))
    found = efficiency.local_efficiencies(arrays_of(graph), LengthOptions(), Driver(checkpoint=checkpoint))
    assert np.array_equal(found, local_efficiency(graph) * (np.arange(len(graph)) >= 50))


@pytest.mark.parametrize("ranks", [0, 2])
def test_the_command(tmp_path, ranks):
    (tmp_path / "g.txt").write_text("a b 2\nb c 2\na c 4\n")
    words = [
        "--undirected",
        "--weighted",
        "--report",
        "r.json",
        "--checkpoint",
        "c",
        "--measure",
        "local-efficiency",
    ]
    assert (
        run("closeness", "g.txt", "-", *words, cwd=tmp_path, ranks=ranks).stdout == "a 0.5\nb 0.25\nc 0.5\n"
    )
    run("closeness", "g.txt", "o.csv", *words, "reach", cwd=tmp_path, ranks=ranks)
    assert (tmp_path / "o.csv").read_text().startswith("vertex,local-efficiency,reach\na,0.5,2\n")
    result = json.loads((tmp_path / "r.json").read_text())["result"]
    assert result["efficiency"] == result["local_efficiency"] == 1.25 / 3
