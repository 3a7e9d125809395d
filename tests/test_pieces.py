"""Components, subgraphs and removals."""

import networkx as nx
import numpy as np
import pytest
from shapely import LineString

import mpigraph
from mpigraph import Graph, InputError
from scripts.launch import run
from tests.support import edges_of


@pytest.mark.parametrize("seed", range(30))
def test_they_are_networkxs(seed):
    random, directed = np.random.default_rng(seed), seed % 2 == 0
    names = [list(range(30)), [f"v{it}" for it in range(30)], [(it, "x") for it in range(30)]][seed % 3]
    rows = [
        (names[u], names[v], random.choice([0.1, 2, 7.25])) for u, v in random.integers(0, 30, (25 + seed, 2))
    ]
    graph = Graph.from_edges(rows, directed=directed, vertices=names)
    peer, exact = graph.to_networkx(), edges_of(graph)
    for strong in (False, True):
        parts = (
            nx.strongly_connected_components(peer)
            if strong and directed
            else nx.connected_components(peer.to_undirected())
        )
        parts = sorted(parts, key=lambda it: (-len(it), min(map(graph.index, it))))
        number = {v: place for place, part in enumerate(parts) for v in part}
        assert graph.by_label(mpigraph.components(graph, strong=strong)) == number
        assert list(graph.largest_component(strong)) == [v for v in graph if v in parts[0]]

    gone, cut = [names[it] for it in random.integers(0, 30, 5)], list(exact)[::4]
    left = graph.without(gone, [edge if directed else edge[::-1] for edge in cut])
    assert edges_of(left) == {it: w for it, w in exact.items() if it not in cut and not set(it) & set(gone)}
    assert list(left) == [v for v in graph if v not in gone]
    assert edges_of(graph.subgraph(list(left)[::-1])) == edges_of(graph.without(gone))
    is_left = [(u, v) in edges_of(left) or (not directed and (v, u) in edges_of(left)) for u, v, _ in rows]
    assert np.array_equal(left.by_row(left.weights), graph.by_row(graph.weights) * is_left)
    assert edges_of(graph) == exact


@pytest.mark.filterwarnings("ignore:.*far from the lines", "ignore:.*fragments")
def test_coordinates_roots_and_zones_stay(tmp_path):
    graph = Graph.from_lines(
        [LineString([(9, 9), (8, 8)]), LineString([(0, 0), (1, 0)]), LineString([(1, 0), (1, 2)])]
    )
    assert graph.largest_component().coordinates.tolist() == [[0, 0], [1, 0], [1, 2]]
    assert graph.largest_component().snap([(9, 9)]).tolist() == [4]
    (tmp_path / "g.txt").write_text("3 2 1 1\n0 1 4\n1 2 5\n")
    rooted = mpigraph.read(tmp_path / "g.txt")
    assert (rooted.without([0]).root, rooted.without([1]).root) == (1, None)
    (tmp_path / "g.tntp").write_text(
        "<NUMBER OF NODES> 4\n<FIRST THRU NODE> 3\n<NUMBER OF LINKS> 2\n3 2 1 1\n2 4 1 1\n"
    )
    roads = mpigraph.read(tmp_path / "g.tntp", largest_component=True)
    assert (
        list(roads) == [2, 3, 4] and mpigraph.pair_distances(roads, [3], [4], no_through="zones")[0] == np.inf
    )


def test_refusals_and_empty_graphs():
    graph = Graph.from_edges([(1, 2)])
    for options, cause in [
        ({"vertices": [3]}, "no vertex 3"),
        ({"edges": [(2, 1)]}, r"no edge \(2, 1\)"),
        ({"edges": (1, 2)}, "pairs"),
    ]:
        with pytest.raises(InputError, match=cause):
            graph.without(**options)
    assert len(graph.subgraph([]).largest_component()) == len(mpigraph.components(Graph.from_edges([]))) == 0


@pytest.mark.parametrize(
    "words",
    [
        "brandes IN - --all-vertices",
        "closeness IN -",
        "distances IN -",
        "sssp IN -",
        "ordering IN -",
        "convert IN -",
        "info IN",
    ],
)
@pytest.mark.parametrize("name", ["g.txt", "g.mpg"])
def test_every_command_can_keep_the_largest_component(tmp_path, words, name):
    mpigraph.write(Graph.from_edges([(11, 12), (12, 13), (77, 88)]), tmp_path / name)
    words = [*words.replace("IN", name).split(), "--largest-component"]
    done = run(*words, *["--method", "delta"] * ("sssp" in words), cwd=tmp_path, ranks=2 * ("sssp" in words))
    assert "13" in done.stdout and "77" not in done.stdout and "2 of the vertices" in done.stderr
