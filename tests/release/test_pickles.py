"""Pickles of every version load whole."""

import pickle

import numpy as np
import pytest
import shapely

import mpigraph
from mpigraph import Graph, HashGraph, InputError
from tests.support import STORED


def same_graph(one, other):
    facts = [
        (it.labels.tolist(), it.edges.tolist(), np.asarray(it.weights).tolist(), it.directed, it.root)
        for it in (one, other)
    ]
    return facts[0] == facts[1] and one.labels.dtype == other.labels.dtype


def stored_objects(folder):
    """What each file in tests/data holds."""
    (folder / "rooted.txt").write_text("3 2 1 1\n0 1 4\n1 2 5\n")
    return {
        "plain": Graph.from_edges([(30, 10), (10, 20)], vertices=[7]),
        "decimal": Graph.from_edges([("a", "b"), ("b", "c"), ("a", "c")], [0.1, 0.2, 0.3], directed=False),
        "doubles": Graph.from_edges([((0, 1), "x"), ("x", 2)], [1 / 3, 1e-30]),
        "rooted": mpigraph.read(folder / "rooted.txt"),
        "mutable": HashGraph([(5, 259, 2**60 + 1), (5, -597, 1.5)]),
    }


@pytest.mark.parametrize("version", [1, 2, 3, 4])
def test_stored_pickles_load(version, tmp_path):
    loaded = pickle.loads((STORED / f"graphs-v{version}.pickle").read_bytes())
    expected = stored_objects(tmp_path)
    mutable = loaded.pop("mutable")
    assert mutable == expected.pop("mutable")
    mutable.add_edge(259, 1)
    assert mutable.num_edges == 3
    assert loaded.keys() == expected.keys()
    assert all(same_graph(loaded[name], graph) for name, graph in expected.items())
    assert not loaded["plain"].labels.flags.writeable
    assert mpigraph.betweenness(loaded["decimal"], weighted=True).tolist() == [0, 0.5, 0]


@pytest.mark.parametrize("kind", [Graph.from_edges, HashGraph])
def test_a_newer_pickle_asks_for_an_upgrade(kind, monkeypatch):
    graph = kind([(1, 2)])
    with monkeypatch.context() as later_release:
        later_release.setattr(f"{type(graph).__module__}.PICKLE_VERSION", 99)
        newer = pickle.dumps(graph)
    with pytest.raises(InputError, match=r"version 99.*upgrade"):
        pickle.loads(newer)


@pytest.mark.filterwarnings("ignore:.*only in or only out")
def test_a_stored_pickle_keeps_rows_and_coordinates():
    graph = pickle.loads((STORED / "lines-v3.pickle").read_bytes())
    assert graph.by_row([1, 2, 4]).tolist() == [3, 4, 0]
    assert graph.coordinates.tolist() == [[0, 0], [0.001, 0], [0.001, 0.001]]
    assert graph.snap([(0.0009, 0.0008)]).tolist() == [2]


def stored_streets():
    """What lines-v4.pickle holds."""
    return Graph.from_lines(shapely.linestrings([[(0, 0), (30, 0), (30, 40)], [(30, -9), (30, 0), (90, 0)]]))


def test_a_stored_pickle_keeps_the_pieces_of_its_lines():
    graph = pickle.loads((STORED / "lines-v4.pickle").read_bytes())
    assert same_graph(graph, stored_streets()) and graph.num_edges == 4
    assert shapely.length(graph.geometry).tolist() == graph.weights.tolist()
    assert graph.by_row(np.ones(4)).tolist() == pytest.approx([1, 1])
    assert graph.attach([(10, 3)]).offsets.tolist() == [3]
