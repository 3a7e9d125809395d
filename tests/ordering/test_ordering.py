import json
from itertools import combinations

import igraph
import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mpigraph
from mpigraph import Graph, InputError
from mpigraph.graph import arrays_of
from mpigraph.hierarchy.degree import degree_order
from scripts.launch import run
from tests.graphs import grid, knotty_edges, random_graph

AMD_FILL = {"494_bus": 334, "jagmesh7": 10_273, "dwt_992": 20_944, "bcsstk13": 222_999, "bcspwr10": 14_367}


@st.composite
def graphs_with_an_order(draw):
    n = draw(st.integers(0, 13))
    random = np.random.default_rng(draw(st.integers(0, 10**6)))
    pairs = np.argwhere(random.random((n, n)) < draw(st.sampled_from([0.08, 0.15, 0.25, 0.5])))
    graph = Graph.from_edges(pairs * 3, directed=draw(st.booleans()), vertices=range(0, 3 * n, 3))
    return graph, (3 * random.permutation(n)).tolist()


def plain(graph):
    peer = nx.Graph(graph.edges.tolist())
    peer.add_nodes_from(graph.labels.tolist())
    return peer


def literal_fill(graph, order):
    peer, added = plain(graph), set()
    for v in order:
        new = {pair for pair in combinations(sorted(peer[v]), 2) if not peer.has_edge(*pair)}
        peer.add_edges_from(new)
        peer.remove_node(v)
        added |= new
    return added


def literal_order(graph, through_lower_labels):
    peer, order = plain(graph), []
    label = {v: [] for v in peer}

    def gains(v, w):
        lower = [u for u in label if label[u] < label[w] and through_lower_labels]
        return nx.has_path(peer.subgraph([v, w, *lower]), v, w)

    while label:
        number, v = len(label), max(sorted(label), key=label.get)
        del label[v]
        for w in [w for w in label if gains(v, w)]:
            label[w].append(number)
        order.insert(0, v)
    return order


def fill_of(graph, order):
    return set(map(tuple, mpigraph.fill_in(graph, order).tolist()))


def is_chordal_by_igraph(graph, more_edges=()):
    edges = np.searchsorted(graph.labels, [*graph.edges.tolist(), *more_edges]).tolist()
    return igraph.Graph(graph.num_vertices, edges).simplify().is_chordal()


def assert_minimal(graph, order):
    """Without any one fill edge, two common neighbours of its ends that are not joined close a 4-cycle."""
    added, bit = fill_of(graph, order), {v: 1 << place for place, v in enumerate(graph.labels.tolist())}
    near = dict(bit)
    for u, v in [*graph.edges.tolist(), *added]:
        near[u] |= bit[v]
        near[v] |= bit[u]
    for u, v in added:
        common = rest = near[u] & near[v]
        while rest and not common & ~near[graph.labels.item(rest.bit_length() - 1)]:
            rest ^= 1 << rest.bit_length() - 1
        assert rest, f"fill edge {u} {v} is not needed"


def assert_chordless(graph, cycle):
    induced = plain(graph).subgraph(cycle)
    assert len(cycle) == len(induced) == induced.number_of_edges() >= 4
    assert all(induced.has_edge(cycle[i - 1], cycle[i]) for i in range(len(cycle)))


@settings(max_examples=200)
@given(graphs_with_an_order())
def test_fill_is_that_of_literal_elimination(case):
    expected = literal_fill(*case)
    assert list(map(tuple, mpigraph.fill_in(*case).tolist())) == sorted(expected)
    assert mpigraph.fill_count(*case) == len(expected)


@settings(max_examples=200)
@given(graphs_with_an_order())
def test_orders_are_those_of_literal_labels(case):
    assert mpigraph.lex_p(case[0]).tolist() == literal_order(case[0], False)
    assert mpigraph.lex_m(case[0]).tolist() == literal_order(case[0], True)


@settings(max_examples=200)
@given(graphs_with_an_order())
def test_taking_out_any_fill_edge_breaks_chordality(case):
    graph, start = case
    improved = mpigraph.minimal_order(graph, start)
    assert fill_of(graph, improved) <= literal_fill(graph, start)
    for order in (mpigraph.lex_m(graph), mpigraph.minimal_order(graph), improved):
        added = literal_fill(graph, order.tolist())
        assert is_chordal_by_igraph(graph, added)
        assert not any(is_chordal_by_igraph(graph, added - {edge}) for edge in added)


@settings(max_examples=300)
@given(graphs_with_an_order(), st.booleans())
def test_chordality_and_its_witness(case, nearly_chordal):
    graph = case[0]
    if nearly_chordal:
        graph = Graph.from_edges(
            [*graph.edges.tolist(), *sorted(literal_fill(*case))[1:]], vertices=graph.labels
        )
    chordal, cycle = is_chordal_by_igraph(graph), mpigraph.chordless_cycle(graph)
    assert mpigraph.is_chordal(graph) is chordal is (mpigraph.fill_count(graph, mpigraph.lex_p(graph)) == 0)
    if chordal:
        assert cycle == []
    else:
        assert_chordless(graph, cycle)


@pytest.mark.parametrize("seed", range(12))
def test_minimal_orders_of_larger_graphs(seed):
    random = np.random.default_rng(seed)
    kinds = [
        grid(9, 8 + seed),
        random_graph(300, 700, True, seed),
        Graph.from_edges(knotty_edges(random, 150)),
    ]
    graph = kinds[seed % 3]
    start = random.permutation(graph.labels)
    improved = mpigraph.minimal_order(graph, start)
    assert fill_of(graph, improved) <= fill_of(graph, start)
    for order in (improved, mpigraph.minimal_order(graph), mpigraph.lex_m(graph)):
        assert_minimal(graph, order)


@pytest.mark.parametrize("by_fill", [False, True])
def test_degree_orders_are_permutations_with_little_fill(by_fill):
    mesh = grid(40, 40)
    hub = Graph.from_edges([*mesh.edges.tolist(), *((1600, v) for v in range(1600))], directed=False)
    for graph in (mesh, hub):
        assert (
            2 * mpigraph.fill_count(graph, degree_order(arrays_of(graph).csr, by_fill)) < 39**3
        )  # row by row


def test_a_wheel_names_its_rim(tmp_path):
    (tmp_path / "in.txt").write_text("0 1\n0 2\n0 3\n0 4\n1 2\n2 3\n3 4\n4 1\n")
    files = ["--fill", tmp_path / "fill.txt", "--report", tmp_path / "r.json", "--plot", tmp_path / "p.png"]
    done = run("ordering", tmp_path / "in.txt", "-", *files, ranks=3)
    assert done.stdout == "3\n4\n2\n1\n0\n" and done.stderr.count("has no chord: 1 2 3 4") == 1
    assert (tmp_path / "fill.txt").read_text() == "2 4\n"
    result = json.loads((tmp_path / "r.json").read_text())["result"]
    assert result == {"fill": 1, "chordal": False, "largest_clique": 4, "witness": [1, 2, 3, 4]}
    assert (tmp_path / "p.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("method", ["lexm", "lexp", "minimal"])
@pytest.mark.parametrize(
    ("text", "vertices", "fill"),
    [
        (
            "p edge 9 8\n"
            + "".join(f"e {b + i + 1} {b + (i + 1) % 4 + 1}\n" for b in (0, 4) for i in range(4)),
            9,
            2,
        ),
        ("1 1\n1 2\n2 3\n3 4\n", 4, 0),
        ("", 0, 0),
    ],
)
def test_disconnected_looped_and_empty_graphs(tmp_path, method, text, vertices, fill):
    (tmp_path / "in.txt").write_text(text)
    done = run("ordering", tmp_path / "in.txt", "-", "--method", method)
    assert sorted(map(int, done.stdout.split())) == list(range(1, vertices + 1))
    assert f" {fill} fill edges" in done.stderr and ("not chordal" in done.stderr) == (fill > 0)


@pytest.mark.parametrize(
    ("order", "flags", "code", "said"),
    [
        ("hub a b c", [], 0, "3 fill edges"),
        ("hub a b c", ["--method", "minimal"], 0, " 0 fill edges"),
        ("hub a b c", ["--method", "lexp"], 2, "its own order"),
        ("hub a c", [], 2, "lacks vertex 'b'"),
        ("hub a b a c", [], 2, "line 4"),
        ("hub a b c z", [], 2, "'z'"),
    ],
)
def test_the_users_order(tmp_path, order, flags, code, said):
    (tmp_path / "in.txt").write_text("hub a\nhub b\nhub c\n")
    (tmp_path / "order.txt").write_text("\n".join(order.split()))
    assert (
        said
        in run(
            "ordering", tmp_path / "in.txt", "-", "--order", tmp_path / "order.txt", *flags, code=code
        ).stderr
    )


def test_a_fill_too_large_is_refused_with_its_count():
    n = 10**6
    star = Graph.from_edges(np.c_[np.zeros(n, int), np.arange(1, n + 1)])
    with pytest.raises(InputError, match="499,999,500,000 edges"):
        mpigraph.fill_in(star, star.labels)


@pytest.mark.parametrize(
    ("order", "cause"), [([0, 0, 1], "repeats vertex 0"), ([1], "lacks"), ([0, 7], "no vertex 7")]
)
def test_a_bad_order_is_named(order, cause):
    with pytest.raises(InputError, match=cause):
        mpigraph.fill_count(Graph.from_edges([(0, 1)]), order)


def test_real_matrices_and_pace_graphs(data):
    for path in sorted([*(data / "matrices").iterdir(), *(data / "pace").iterdir()]):
        if path.name == "ash219.mtx":
            assert "square" in run("ordering", path, "-", code=2).stderr
            continue
        graph = mpigraph.read(path)
        small = mpigraph.minimal_order(graph)
        assert mpigraph.fill_count(graph, small) <= 1.05 * AMD_FILL.get(path.stem, np.inf)
        assert is_chordal_by_igraph(graph, fill_of(graph, mpigraph.lex_p(graph)))
        assert_chordless(graph, mpigraph.chordless_cycle(graph))
        for order in (small, mpigraph.lex_m(graph))[: 1 if graph.num_edges > 8000 else 2]:
            assert_minimal(graph, order)


def test_an_empty_name_for_the_order_is_refused(tmp_path):
    (tmp_path / "in.txt").write_text("0 1\n")
    assert run("ordering", tmp_path / "in.txt", "-", "--order", "", code=2).stdout == ""
