import networkx as nx
import numpy as np
import pytest

from tests.nxbackend.test_nxbackend import KINDS, NODES, ours, sample_graph


def connected_graph(kind):
    graph = sample_graph(kind)
    nx.add_cycle(graph, list(graph), km=4)
    return graph


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("cutoff", [None, 0, 1.5, 3])
def test_all_pairs_are_networkxs(kind, cutoff):
    graph = sample_graph(kind)
    for name, options in [("shortest", {}), ("dijkstra", {"weight": "km"})]:
        found = list(ours(f"all_pairs_{name}_path_length", graph, cutoff, **options))
        assert found == list(getattr(nx, f"all_pairs_{name}_path_length")(graph, cutoff, **options))
        for _, lengths in found:
            assert list(lengths.values()) == sorted(lengths.values())
            assert {type(it) for it in lengths.values()} == {int}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("weight", [None, "km"])
def test_matrices_and_measures_are_networkxs(kind, weight):
    graph = sample_graph(kind)
    for nodelist in (None, list(graph)[::-1]):
        found = ours("floyd_warshall_numpy", graph, nodelist, weight)
        assert np.array_equal(found, nx.floyd_warshall_numpy(graph, nodelist, weight))
    for nbunch in (None, NODES[2:5]):
        options = {"nbunch": nbunch, "distance": weight, "sources": [*NODES[:4], "a", "unknown"]}
        assert ours("harmonic_centrality", graph, **options) == pytest.approx(
            nx.harmonic_centrality(graph, **options)
        )
    assert ours("wiener_index", graph, weight) == np.inf
    for name in ("diameter", "radius", "center", "periphery", "barycenter"):
        with pytest.raises(nx.NetworkXNoPath if name == "barycenter" else nx.NetworkXError):
            ours(name, graph, weight=weight)
    graph = connected_graph(kind)
    for name in ("diameter", "radius", "center", "periphery", "barycenter", "wiener_index"):
        found, expected = ours(name, graph, weight=weight), getattr(nx, name)(graph, weight=weight)
        assert found == expected and type(found) is type(expected)


def test_barycenter_marks_the_nodes():
    graph = connected_graph(nx.Graph)
    ours("barycenter", graph, "km", "ours")
    nx.barycenter(graph, "km", "theirs")
    assert dict(graph.nodes(data="ours")) == dict(graph.nodes(data="theirs"))


def test_near_ties_end_as_in_networkx():
    ends = []
    for seed in range(10):
        lengths = np.random.default_rng(seed).integers(1, 9, 30) / 10
        path = nx.Graph((v, v + 1, {"km": it}) for v, it in enumerate(lengths))
        for name in ("center", "barycenter", "periphery"):
            assert ours(name, path, weight="km") == getattr(nx, name)(path, weight="km")
        ends.append(len(ours("periphery", path, weight="km")))
    assert set(ends) == {1, 2}  # but for rounding, both ends would always be there


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph])
def test_efficiencies_are_networkxs(kind):
    graph = sample_graph(kind)
    assert ours("global_efficiency", graph) == pytest.approx(nx.global_efficiency(graph))
    with pytest.raises(NotImplementedError):
        ours("local_efficiency", graph)
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    assert ours("local_efficiency", graph) == pytest.approx(nx.local_efficiency(graph))


@pytest.fixture
def no_search_of_all_pairs(monkeypatch):
    monkeypatch.setattr(
        "mpigraph.nxbackend.distances.distance_stats", lambda *_, **__: pytest.fail("all pairs")
    )


@pytest.mark.usefixtures("no_search_of_all_pairs")
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    "name",
    [
        "eccentricity",
        "diameter",
        "radius",
        "center",
        "periphery",
        "barycenter",
        "average_shortest_path_length",
    ],
)
def test_a_disconnected_graph_is_refused_before_the_searches(kind, name):
    with pytest.raises(nx.NetworkXException) as expected:
        getattr(nx, name)(sample_graph(kind))
    with pytest.raises(expected.type):
        ours(name, sample_graph(kind))


@pytest.mark.usefixtures("no_search_of_all_pairs")
def test_a_few_searches_are_not_replaced_by_all():
    tree = nx.random_labeled_tree(200, seed=1)
    for name in ("center", "barycenter") if hasattr(nx.tree, "center") else ():
        assert ours(name, tree) == getattr(nx, name)(tree)
    for name in ("center", "radius", "periphery"):
        assert ours(name, tree, usebounds=True) == getattr(nx, name)(tree, usebounds=True)
    for graph in (tree, nx.bfs_tree(tree, 0)):
        assert ours("eccentricity", graph, 0) == nx.eccentricity(graph, 0)
        assert ours("harmonic_centrality", graph, [5, 9]) == pytest.approx(
            nx.harmonic_centrality(graph, [5, 9])
        )
        for node, improved in [(0, True), (7, True), (7, False)]:
            expected = nx.closeness_centrality(graph, node, wf_improved=improved)
            assert ours("closeness_centrality", graph, node, wf_improved=improved) == pytest.approx(expected)
    with pytest.raises(nx.NetworkXError):
        ours("eccentricity", nx.bfs_tree(tree, 0), [0, 1])
