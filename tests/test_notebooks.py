"""What people do beside the computing: watch it, plot it, and take the graph elsewhere."""

import igraph
import networkx as nx
import numpy as np
import pytest
from matplotlib import font_manager

import mpigraph
from mpigraph import Graph
from mpigraph.cli.scores import plot_scores
from scripts.launch import run, start
from tests.graphs import grid, random_graph
from tests.support import edges_of

GRAPH = random_graph(300, 900, False, weights=9)
CALLS = [
    lambda **it: mpigraph.betweenness(GRAPH, **it),
    lambda **it: mpigraph.edge_betweenness(GRAPH, epsilon=0.05, **it),
    lambda **it: mpigraph.distance_stats(GRAPH, **it),
    lambda **it: mpigraph.shortest_paths(GRAPH, **it),
    lambda **it: mpigraph.simulate_paths(runs=50, **it),
    lambda **it: mpigraph.lex_m(GRAPH, **it),
    lambda **it: mpigraph.minimal_order(GRAPH, GRAPH.labels, **it),
    lambda **it: mpigraph.count_paths(grid(6, 6), 0, 35, **it),
    lambda **it: mpigraph.longest_path(GRAPH, 0, 1, time_limit=0.1, **it),
    lambda **it: mpigraph.max_sum(np.arange(81).reshape(9, 9) % 7 - 3, rule="king", time_limit=0.1, **it),
]


@pytest.mark.parametrize("call", CALLS)
def test_every_long_call_reports_progress(call, capsys):
    seen = []
    call(progress=lambda done, total: seen.append(done / total))
    assert seen[-1] == 1 and 0 <= min(seen) <= max(seen) <= 1 and not capsys.readouterr().err
    call(progress=True)
    assert "100%|" in capsys.readouterr().err


def test_counting_paths_shows_progress_that_rises(tmp_path):
    seen = []
    assert (
        mpigraph.count_paths(grid(6, 6), 0, 35, progress=lambda done, total: seen.append(done / total))
        == 1262816
    )
    assert len(seen) > 2 and seen == sorted(seen) and seen[0] < seen[-2]
    mpigraph.write(grid(9, 9), tmp_path / "g.mpg")
    with start(["-m", "mpigraph.paths", tmp_path / "g.mpg", "all", 0, 80, "--count"]) as job:
        try:
            assert "elapsed" in next(line for line in job.stderr if "%" in line)
        finally:
            job.kill()


@pytest.mark.parametrize("directed", [False, True])
def test_graphml_goes_to_other_programs(tmp_path, directed):
    edges = [('a "b" & <c>', "Köln", 0.1), ("Köln", "東京", 1e-7), ("x\ty", "Köln", 3)]
    graph, path = Graph.from_edges(edges, directed=directed, vertices=["alone"]), tmp_path / "g.graphml"
    mpigraph.write(graph, tmp_path / "g.mpg")
    run("convert", tmp_path / "g.mpg", path)
    for back in (
        mpigraph.read(path),
        Graph.from_networkx(nx.read_graphml(path)),
        Graph.from_igraph(igraph.read(str(path))),
    ):
        assert (list(back), edges_of(back), back.directed) == (list(graph), edges_of(graph), directed)


def test_a_plot_says_once_what_no_font_has(tmp_path, capsys, monkeypatch, recwarn):
    own = sorted(entry.fname for entry in font_manager.fontManager.ttflist if "STIXGeneral" in entry.name)
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: own)
    labels = np.array(
        [["東京"], ["京都"], ["ℊ"]], object
    )  # the usual font lacks the last too, but STIX has it
    plot_scores(str(tmp_path / "p.svg"), labels, np.arange(3.0), "vertices", "score")
    assert capsys.readouterr().err.count("no installed font has 京 東 都,") == 1 and not recwarn
    assert "STIX" in (tmp_path / "p.svg").read_text()
