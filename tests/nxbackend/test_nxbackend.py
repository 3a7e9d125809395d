import inspect
import random

import networkx as nx
import pytest

from mpigraph import nxbackend
from scripts.launch import finish, start

KINDS = [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]
NODES = ["a", (1, 2), frozenset([3]), 4, 5.5, "", b"x", -1, 2**70]


def sample_graph(kind):
    draw = random.Random(1)
    graph = kind()
    graph.add_nodes_from([*NODES, "alone"])
    for _ in range(22):
        graph.add_edge(draw.choice(NODES), draw.choice(NODES), **draw.choice([{}, {"km": 2}, {"km": 3}]))
    return graph


def ours(name, graph, *args, **options):
    return getattr(nx, name)(graph, *args, **options, backend="mpigraph")


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("weight", [None, "km"])
@pytest.mark.parametrize("normalized", [False, True])
@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("betweenness_centrality", {}),
        ("betweenness_centrality", {"k": 1}),
        ("betweenness_centrality", {"k": 4}),
        ("betweenness_centrality", {"k": 4, "endpoints": True}),
        ("edge_betweenness_centrality", {}),
        ("edge_betweenness_centrality", {"k": 3}),
        ("betweenness_centrality_subset", {"sources": ["a", 4, "a"], "targets": [*NODES[3:], "unknown"]}),
        ("edge_betweenness_centrality_subset", {"sources": NODES[:4], "targets": NODES}),
    ],
)
def test_betweenness_is_networkxs(kind, weight, normalized, name, options):
    graph = sample_graph(kind)

    def arguments():
        seed = {"seed": random.Random(2)} if "k" in options else {}
        return {"weight": weight, "normalized": normalized, **options, **seed}

    expected, found = getattr(nx, name)(graph, **arguments()), ours(name, graph, **arguments())
    assert list(found) == list(expected)
    assert found == pytest.approx(expected, nan_ok=True)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("cutoff", [None, 2, -1])
def test_lengths_are_networkxs(kind, cutoff):
    graph = sample_graph(kind)
    found = ours("single_source_dijkstra_path_length", graph, "a", cutoff, "km")
    assert found == nx.single_source_dijkstra_path_length(graph, "a", cutoff, "km")
    assert list(found.values()) == sorted(found.values()) and {type(x) for x in found.values()} == {int}


def test_chordality_is_networkxs():
    for graph in (nx.wheel_graph(5), nx.complete_graph("abcd"), nx.Graph()):
        assert ours("is_chordal", graph) is nx.is_chordal(graph)


@pytest.mark.parametrize("weight", [0, -1, None, "3", float("nan"), lambda *_: 1])
def test_what_we_do_not_do_is_declined(weight):
    graph = nx.Graph([(0, 1, {"km": weight})])
    with pytest.raises(NotImplementedError, match=r"weight|length zero"):
        nxbackend.betweenness_centrality(graph, weight=weight if callable(weight) else "km")


@pytest.mark.mpi
def test_ranks_with_different_seeds_agree(comm):
    graph, rank = nx.karate_club_graph(), comm.Get_rank() if comm else 0
    found = ours("betweenness_centrality", graph, k=5, seed=random.Random(rank), comm=comm)
    assert found == pytest.approx(nx.betweenness_centrality(graph, k=5, seed=random.Random(0)))


def test_networkx_finds_the_backend_and_loads_it_only_on_demand():
    if "mpigraph" not in nx.betweenness_centrality.backends | set(nx.config.backends):
        pytest.skip("mpigraph is not installed")
    script = """
import sys, networkx as nx
print("mpigraph" in sys.modules)
print(nx.betweenness_centrality(nx.path_graph(3), backend="mpigraph", threads=1), "mpi4py" in sys.modules)
"""
    assert finish(start(["-c", script])).stdout == "False\n{0: 0.0, 1: 1.0, 2: 0.0} False\n"


def test_whole_lengths_beyond_a_double_are_exact_or_declined():
    graph = nx.Graph([(0, 1, {"weight": 2**55}), (1, 2, {"weight": 1})])
    assert ours("single_source_dijkstra_path_length", graph, 0, 2**55) == {0: 0, 1: 2**55}
    nx.add_path(graph, range(2, 9), weight=2**61 - 1)
    for name, args in [("single_source_dijkstra_path_length", [0]), ("betweenness_centrality", [])]:
        with pytest.raises(NotImplementedError, match="too large"):
            getattr(nxbackend, name)(graph, *args, weight="weight")


@pytest.mark.filterwarnings("error")
def test_no_answer_comes_from_a_stale_copy():
    graph = nx.cycle_graph(6)
    nx.set_edge_attributes(graph, 1, "weight")
    view = graph.subgraph(range(7))
    for edit in (lambda: None, lambda: graph[0][1].update(weight=10), lambda: graph.add_edge(2, 6)):
        edit()
        for each in (graph, view):
            found = nx.betweenness_centrality(each, weight="weight", backend="mpigraph")
            assert found == pytest.approx(nx.betweenness_centrality(each, weight="weight"))


def test_by_priority_networkx_keeps_what_it_does_faster(monkeypatch):
    taken, snapshot = [], nxbackend.Snapshot.__init__
    monkeypatch.setattr(nxbackend.Snapshot, "__init__", lambda *a, **k: taken.append(1) or snapshot(*a, **k))
    grid = nx.grid_2d_graph(9, 8)
    with nx.config.backend_priority(algos=["mpigraph"]):
        nx.single_source_dijkstra_path_length(grid, (0, 0), cutoff=2)
        nx.betweenness_centrality(nx.path_graph(4))
        nx.betweenness_centrality_subset(grid, [(0, 0)], list(grid))
        assert not taken
        nx.betweenness_centrality(grid)
        assert taken
        assert nx.betweenness_centrality(grid, weight=lambda *_: 1) == pytest.approx(
            nx.betweenness_centrality(grid)
        )


def test_networkx_knows_what_the_backend_has_and_why_it_declines(caplog):
    functions = set(nx.utils.backends.backend_info["mpigraph"]["functions"])
    assert functions == {
        name for name in nxbackend.__all__ if hasattr(nx, name) or hasattr(nx.community, name)
    } | {"centroid"}
    with pytest.raises(NotImplementedError):
        nx.betweenness_centrality(nx.Graph([(0, 1, {"km": -7})]), weight="km", backend="mpigraph")
    assert "has weight -7" in caplog.text


def test_float_weights_give_floats():
    found = ours("single_source_dijkstra_path_length", nx.Graph([(0, 1, {"weight": 2.0})]), 0)
    assert repr(found) == "{0: 0, 1: 2.0}"


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("weight", [None, "km"])
def test_distances_are_networkxs(kind, weight):
    graph = sample_graph(kind)
    graph.add_edge("a", 4, km=0)
    for name, options in [
        ("closeness_centrality", {}),
        ("closeness_centrality", {"u": "a", "wf_improved": False}),
        ("harmonic_centrality", {}),
        ("harmonic_centrality", {"nbunch": ["a", "unknown"]}),
    ]:
        assert ours(name, graph, distance=weight, **options) == pytest.approx(
            getattr(nx, name)(graph, distance=weight, **options)
        )
    names = ["eccentricity", "diameter", "average_shortest_path_length"]
    for name in names:
        with pytest.raises(nx.NetworkXError, match="connected"):
            ours(name, graph, weight=weight)
    nx.add_cycle(graph, list(graph), km=5)
    for name in names:
        assert ours(name, graph, weight=weight) == pytest.approx(getattr(nx, name)(graph, weight=weight))
    assert repr(ours("eccentricity", graph, (1, 2), weight=weight)) == repr(
        nx.eccentricity(graph, (1, 2), weight=weight)
    )


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "graph", [nx.Graph(), nx.DiGraph(), nx.empty_graph(1), nx.complete_graph(4)], ids=str
)
@pytest.mark.parametrize("name", [name for name in nxbackend.__all__ if hasattr(nx, name)])
def test_the_smallest_graphs_end_as_in_networkx(name, graph):
    args = {"subset": [list(graph)] * 2, "length": [0] * ("dijkstra" in name), "paths": [0, 0]}.get(
        name.rpartition("_")[2], []
    )
    is_lazy = name.startswith("all_pairs") or name.endswith("paths")
    read = list if is_lazy else lambda it: it
    try:
        expected = read(getattr(nx, name)(graph, *args))
    except (nx.NetworkXException, ValueError, ZeroDivisionError) as error:
        with pytest.raises(type(error)):
            read(ours(name, graph, *args))
    else:
        if is_lazy:
            assert list(ours(name, graph, *args)) == list(expected)
            return
        assert ours(name, graph, *args) == pytest.approx(expected)


def test_a_keyword_of_a_later_networkx_is_declined_unless_it_is_at_its_default(monkeypatch):
    def later(G, u=None, distance=None, wf_improved=True, more=None, *, most=0):
        raise AssertionError("only its signature matters")

    assert "most" not in inspect.signature(nxbackend.closeness_centrality).parameters
    graph, expected = nx.path_graph(3), nx.closeness_centrality(nx.path_graph(3))
    monkeypatch.setattr(nx, "closeness_centrality", later)
    assert nxbackend.closeness_centrality(graph, None, None, True, None, most=0) == pytest.approx(expected)
    for args, options in [((), {"most": 1}), ((None, None, True, 1), {}), ((), {"thread": 1})]:
        assert "does not know" in nxbackend.can_run("closeness_centrality", (graph, *args), options)
        with pytest.raises(NotImplementedError, match="does not know"):
            nxbackend.closeness_centrality(graph, *args, **options)
