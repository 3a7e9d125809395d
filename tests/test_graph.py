"""Building graphs, and exchanging them with other libraries."""

import pickle
from decimal import Decimal

import networkx
import numpy as np
import pandas
import pytest
from scipy import sparse

import mpigraph
from mpigraph.core.assemble import assemble
from mpigraph.errors import InputError
from mpigraph.graph import Graph, arrays_of
from tests.support import edges_of

RULES = {
    "min": min,
    "first": lambda old, new: old,
    "last": lambda old, new: new,
    "sum": lambda old, new: old + new,
}


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize(
    ("vertices", "count", "scale"), [(1, 3, 1), (7, 60, 0.5), (300, 40000, 1), (70000, 20000, 1)]
)
def test_assemble_against_a_dictionary(rule, directed, vertices, count, scale):
    random = np.random.default_rng(count)
    tails, heads = (random.random((2, count)) ** 3 * vertices).astype(np.int32)
    weights, expected = random.integers(-9, 9, count) * scale, {}
    for tail, head, weight in zip(tails.tolist(), heads.tolist(), weights.tolist(), strict=True):
        for arc in [(tail, head), (head, tail)][: 2 - directed] if tail != head else ():
            expected[arc] = RULES[rule](expected[arc], weight) if arc in expected else weight
    csr, loops, repeats, _ = assemble(vertices, tails, heads, weights, directed=directed, duplicates=rule)
    arcs = zip(csr.tails().tolist(), csr.heads.tolist(), strict=True)
    assert list(zip(arcs, csr.weights.tolist(), strict=True)) == sorted(expected.items())
    assert (loops, loops + repeats + len(expected) // (2 - directed)) == ((tails == heads).sum(), count)


@pytest.mark.parametrize("weight", [2**62, 1e308])
def test_a_sum_never_overflows_silently(weight):
    with pytest.raises(InputError, match="add up"):
        Graph.from_edges([(0, 1), (0, 1)], [weight, weight], duplicates="sum")


FRAME = pandas.DataFrame({"km": [0.5, 2], "Target": [2, 3], "Source": [1, 2], "Weight": [0.5, 2]})


@pytest.mark.parametrize(
    "arguments",
    [
        ([(1, 2), (2, 3)], [0.5, 2]),
        (iter([(1, 2, Decimal("0.5")), (2, 3, 2), (3, 3, float("nan"))]),),
        (np.array([[1, 2], [2, 3]], np.uint8), np.array([0.5, 2], np.float32)),
        (np.array([[1, 2, 0.5], [2, 3, 2]]),),
        ((np.array([1, 2]), np.array([2, 3])), [0.5, 2]),
        (FRAME,),
        (FRAME.drop(columns="Weight"), "km"),
        ((FRAME.Source, FRAME.Target), FRAME.km),
    ],
)
def test_ways_to_give_edges(arguments):
    graph = Graph.from_edges(*arguments)
    assert (edges_of(graph), graph.labels.dtype) == ({(1, 2): 0.5, (2, 3): 2}, np.int64)


def test_labels_keep_their_types():
    assert Graph.from_edges([("b", "a")], vertices={"c"}).labels.tolist() == ["a", "b", "c"]
    assert Graph.from_edges([(2**70, -1)]).labels.tolist() == [-1, 2**70]
    assert Graph.from_edges([(2**62, -(2**62))]).labels.tolist() == [-(2**62), 2**62]
    graph = Graph.from_edges([((0, 1), 1), ("1", (0, 1))], [9007199254740993, 0.5])
    assert (graph.labels.tolist(), graph.index((0, 1))) == ([(0, 1), 1, "1"], 0)
    assert edges_of(graph)[(0, 1), 1] == 9007199254740993


@pytest.mark.parametrize(
    "arguments",
    [
        (np.zeros((2, 4)),),
        (np.arange(4),),
        ([(1, 2), (3,)],),
        (["ab"],),
        (7,),
        ([([], 1)],),
        ([(None, 1)],),
        (np.array([[1, np.nan]]),),
        (pandas.DataFrame({"a": ["x", None], "b": ["y", None]}),),
        ([(1, 2)], [1, 2]),
        ([(1, 2)], [-np.inf]),
        ([(1, 2)], [None]),
        ([(1, 2)], ["heavy"]),
        ([(1, 2)], [1j]),
        (FRAME, "miles"),
    ],
)
def test_malformed_edges(arguments):
    with pytest.raises(InputError):
        Graph.from_edges(*arguments)


@pytest.mark.parametrize("form", ["csr", "csc", "coo", "lil", "dok", "dia", "bsr"])
def test_scipy_round_trip(form):
    dense = np.array([[0, 2, 0, 0], [0, 0, 0.1, 0], [5, 0, 0, 0], [0, 0, 0, 0]])
    graph = Graph.from_scipy(sparse.csr_array(dense).asformat(form))
    assert np.array_equal(graph.to_scipy().toarray(), dense)
    both = Graph.from_scipy(
        sparse.csr_array(dense + dense.T).asformat(form), directed=False, labels=list("dcba")
    )
    assert np.array_equal(both.to_scipy().toarray(), dense + dense.T) and both.index("c") == 1


@pytest.mark.parametrize("index", [np.int32, np.int64])
@pytest.mark.parametrize("writeable", [True, False])
@pytest.mark.filterwarnings("ignore:.*stores zeros")
def test_scipy_inputs_stay_as_they_are(index, writeable):
    matrix = sparse.csr_array((3, 3))
    matrix.data, matrix.indices, matrix.indptr = np.array([0, 3, 4]), index([2, 1, 1]), index([0, 3, 3, 3])
    for array in (matrix.data, matrix.indices, matrix.indptr):
        array.flags.writeable = writeable
    labels = np.array([7, 8, 9])
    graph = Graph.from_scipy(matrix, labels=labels)
    assert edges_of(graph) == {(7, 8): 7, (7, 9): 0} and graph.to_scipy().nnz == 2
    assert matrix.indices.tolist() == [2, 1, 1] and matrix.data.flags.writeable == writeable
    assert labels.flags.writeable and graph.to_scipy().data.flags.writeable


@pytest.mark.parametrize(
    ("name", "array"),
    [("indices", [1, 9]), ("indices", [-1, 0]), ("indptr", [0, 5, 2]), ("indptr", [0, 2]), ("data", [1])],
)
def test_malformed_matrices(name, array):
    matrix = sparse.csr_array([[0, 1], [1, 0]])
    setattr(matrix, name, np.array(array))
    for unfit in (matrix, sparse.csr_array((2, 3)), np.eye(2)):
        with pytest.raises(InputError):
            Graph.from_scipy(unfit)


@pytest.mark.filterwarnings("ignore:.*have no attribute", "ignore:.*no edge has the attribute")
def test_networkx_round_trip():
    network = networkx.Graph([((0, 0), "a", {"km": 0.1}), ("a", frozenset([1]), {"km": 3})])
    network.add_node((5, "x"))
    graph = Graph.from_networkx(network, weight="km")
    assert graph.labels.tolist() == list(network)
    assert networkx.utils.graphs_equal(graph.to_networkx(weight="km"), network)
    assert (
        not Graph.from_networkx(network).weighted and not Graph.from_networkx(network, weight=None).weighted
    )
    parallel = networkx.MultiDiGraph([(3, 1, {"weight": 5}), (3, 1, {"weight": 2}), (1, 2)])
    assert edges_of(Graph.from_networkx(parallel)) == {(1, 2): 1, (3, 1): 2}
    assert len(Graph.from_networkx(networkx.Graph()).to_networkx()) == 0


def test_a_pickled_graph_is_whole_and_frozen():
    graph = Graph.from_edges([("a", "b")], [0.1], directed=False, vertices=["c"])
    copy = pickle.loads(pickle.dumps(graph))
    assert (repr(copy), edges_of(copy)) == (repr(graph), edges_of(graph))
    assert not copy.labels.flags.writeable and not arrays_of(copy).csr.heads.flags.writeable


def test_edges_that_could_be_misread_are_refused():
    with pytest.raises(InputError, match="two edges or two columns"):
        Graph.from_edges(([1, 2, 3], [4, 5, 6]))
    with pytest.raises(InputError, match="values would be lost"):
        Graph.from_edges({(1, 2): 3})
    assert Graph.from_edges(((1, 2), (3, 4))).edges.tolist() == [[1, 2], [3, 4]]


def test_a_graph_is_a_container_of_its_labels():
    graph = Graph.from_edges([("b", "c"), ("b", "a"), ("c", "a")])
    assert len(graph) == 3 and list(graph) == ["a", "b", "c"] and Graph.from_edges([])
    assert "a" in graph and "z" not in graph and [] not in graph and 1.5 not in Graph.from_edges([(1, 2)])
    assert graph.neighbors("b") == ["a", "c"] and graph.neighbors("a") == []
    assert repr(graph.by_label(np.arange(3))) == "{'a': 0, 'b': 1, 'c': 2}"
    with pytest.raises(InputError, match="each of the 3 vertices"):
        graph.by_label([1, 2])


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("names", [None, ["z", "b", "é", "a"], [9, 4, 7, 1]])
@pytest.mark.filterwarnings("ignore:.*no shortest path has two edges")
def test_igraph_both_ways(directed, names):
    import igraph

    peer = igraph.Graph(4, [(0, 1), (2, 1), (0, 2)], directed, edge_attrs={"weight": [0.5, 2, 7]})
    if names:
        peer.vs["name"] = names
    graph = Graph.from_igraph(peer)
    assert list(graph) == (names or [0, 1, 2, 3]) and graph.directed == directed
    assert mpigraph.betweenness(graph, weighted=True).tolist() == peer.betweenness(weights="weight")
    back = graph.to_igraph()
    assert (
        back.vs["name"] == list(graph)
        and back.get_adjacency(attribute="weight").data == peer.get_adjacency(attribute="weight").data
    )
    for unfit in (["a", "a", "b", "c"], ["a", None, "b", "c"], [1, 1, 2, 3]):
        peer.vs["name"] = unfit
        with pytest.raises(InputError, match="name"):
            Graph.from_igraph(peer)
