import json

import numpy as np
import pytest
from scipy.sparse.csgraph import dijkstra

from mpigraph import Graph, diameter
from mpigraph.info import bounds
from scripts.launch import run
from tests.distances.support import by_definition, random_job
from tests.graphs import grid, random_graph, streets


def largest_finite(distances):
    return distances[np.isfinite(distances)].max(initial=0)


@pytest.mark.parametrize("seed", range(84))
def test_the_bounds_meet_the_definition(seed, monkeypatch):
    graph, options, _ = random_job(seed, monkeypatch)
    expected = largest_finite(by_definition(graph, **options))
    monkeypatch.setattr(bounds, "FEWEST_VERTICES", 1)
    for patience in (0, 1, 1000):
        monkeypatch.setattr(bounds, "_PATIENCE", patience)
        assert diameter(graph, **options) == pytest.approx(expected, rel=1e-14)


@pytest.mark.parametrize("seed", range(150))
def test_sparse_graphs_agree_with_scipy(seed):
    size = 150 + 2 * seed
    graph = random_graph(size, size * (3 + seed % 7) // 3, seed % 3 > 0, seed, [None, 3, 1000][seed % 5 % 3])
    assert diameter(graph, weighted=graph.weighted) == largest_finite(dijkstra(graph.to_scipy()))


def test_shapes_that_defeat_bounds():
    ring = np.c_[np.arange(700), np.roll(np.arange(700), 1)]
    assert diameter(Graph.from_edges(ring)) == 699
    assert diameter(Graph.from_edges(ring, directed=False)) == 350
    assert diameter(Graph.from_edges(np.r_[grid(40, 40).edges, ring[1:200] + 5000], directed=False)) == 199
    assert diameter(Graph.from_edges([], vertices=range(300))) == diameter(Graph.from_edges([])) == 0


@pytest.mark.parametrize("directed", [False, True])
def test_streets_take_few_searches(directed, monkeypatch):
    graph, searched = streets(60, directed, lambda random, count: random.integers(1, 99, count)), []
    farthest, search = bounds._farthest, bounds._Search.__call__

    def in_lanes(csr, directed, is_source, *rest):
        searched.extend(range(csr.num_vertices if is_source is None else is_source.sum()))
        return farthest(csr, directed, is_source, *rest)

    monkeypatch.setattr(bounds, "_farthest", in_lanes)
    monkeypatch.setattr(bounds._Search, "__call__", lambda self, v: searched.append(v) or search(self, v))
    assert diameter(graph, weighted=True) == largest_finite(dijkstra(graph.to_scipy()))
    assert len(searched) < len(graph) / 20


@pytest.mark.parametrize("ranks", [0, 2])
def test_the_command(tmp_path, ranks):
    (tmp_path / "g.txt").write_text("a b 0.1\nb c 0.2\n")
    assert (
        "diameter           2 hops\n" in run("info", "g.txt", "--diameter", cwd=tmp_path, ranks=ranks).stdout
    )
    done = run("info", "g.txt", "--diameter", "--weighted", "--report", "r.json", cwd=tmp_path, ranks=ranks)
    assert "diameter           0.3\n" in done.stdout
    assert json.loads((tmp_path / "r.json").read_text())["result"]["diameter"] == 0.3
    assert "--diameter" in run("info", "g.txt", "--weighted", cwd=tmp_path, code=2).stderr
