"""Dense matrices, and the files of NumPy and MATLAB."""

import gzip
import io

import igraph
import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse

import mpigraph
from mpigraph import Graph, InputError
from tests.support import edges_of


def dense(n, seed=0):
    random = np.random.default_rng(seed)
    return random.integers(1, 99, (n, n)) * (random.random((n, n)) < 0.6) * (1 - np.eye(n, dtype=int)) / 4


def npy(array):
    np.save(file := io.BytesIO(), array)
    return file.getvalue()


def mat(version="5", **variables):
    scipy.io.savemat(file := io.BytesIO(), variables, format=version)
    return file.getvalue()


def read(content, name="in", **options):
    file = io.BytesIO(content)
    file.name = name
    return mpigraph.read(file, **options)


@pytest.mark.parametrize("n", [0, 1, 2, 3, 4, 40])
@pytest.mark.parametrize("kind", [np.float64, np.float32, np.uint8, object])
def test_from_numpy_agrees_with_networkx(n, kind):
    matrix = dense(n).astype(kind)
    peer = nx.from_numpy_array(matrix.astype(float), create_using=nx.DiGraph)
    graph = Graph.from_numpy(matrix)
    assert len(graph) == n and edges_of(graph) == nx.get_edge_attributes(peer, "weight")


@pytest.mark.filterwarnings("ignore:.*NaN in a matrix")
def test_the_options_of_from_numpy():
    matrix = np.array([[9, 2, np.nan], [1, 0, np.inf], [0.1, 0, 0]])
    before = matrix.copy()
    assert Graph.from_numpy(matrix, directed=False).weights.tolist() == [1, 0.1]
    graph = Graph.from_numpy(matrix, weighted=False, labels="c b a".split())
    assert edges_of(graph) == dict.fromkeys([("c", "b"), ("b", "c"), ("a", "c")])
    assert not Graph.from_numpy(matrix == 2).weighted and np.array_equal(matrix, before, equal_nan=True)
    assert Graph.from_numpy(np.ma.masked_equal(matrix, 2)).num_edges == 2


@pytest.mark.parametrize(
    "matrix",
    [np.ones((4, 2)), np.ones((2, 2, 2)), [[1], [1, 2]], [["a"]], [[1j]], None, scipy.sparse.eye(2)],
    ids=range(7),
)
def test_from_numpy_refuses(matrix):
    with pytest.raises(InputError, match="matrix"):
        Graph.from_numpy(matrix)


@pytest.mark.parametrize("attempt", [Graph, Graph.from_edges, Graph.from_scipy, mpigraph.betweenness])
@pytest.mark.parametrize(
    "matrix",
    [dense(5), dense(3), 1 - np.eye(3, dtype=int), np.array([[0, 5, 7], [5, 0, 2], [7, 2, 0]])],
    ids=range(4),
)
def test_every_other_way_points_to_from_numpy(attempt, matrix):
    with pytest.raises(InputError, match=r"Graph\.from_numpy"):
        attempt(matrix)


@pytest.mark.filterwarnings("error")
def test_three_weighted_edges_are_still_edges():
    assert Graph.from_edges(np.array([[0, 1, 0.5], [1, 2, 4], [2, 0, 3]])).num_edges == 3
    with pytest.warns(UserWarning, match="from_numpy"):
        assert Graph.from_edges(np.array([[0, 1, 5], [1, 0, 4], [1, 2, 0]])).num_edges == 3


@pytest.mark.parametrize("n", [3, 4, 30])
@pytest.mark.parametrize(
    "stored",
    [
        npy,
        lambda it: gzip.compress(npy(np.asfortranarray(it))),
        lambda it: mat(A=it, n=len(it), title="a graph", xyz=np.ones((len(it), 2))),
        lambda it: mat(Problem={"name": "x", "A": scipy.sparse.csc_matrix(it)}),
        lambda it: mat("4", A=it),
    ],
)
def test_matrices_in_files(stored, n):
    assert np.array_equal(read(stored(dense(n)), "in.mat").to_scipy().toarray(), dense(n))
    both = dense(n) + dense(n).T
    assert np.array_equal(
        read(stored(both), "in.mat", directed=False, duplicates="sum").to_scipy().toarray(), both
    )


@pytest.mark.parametrize("stored", [npy, lambda it: mat(edges=it)])
def test_rows_of_edges_in_files(stored):
    rows = np.array([[10, 20, 0.5], [20, 30, 2], [30, 10, 3], [30, 40, 1]])
    assert edges_of(read(stored(rows))) == {(u, v): w for u, v, w in rows.tolist()}
    assert (
        read(stored(rows[:, :2])).edges.tolist() == read(stored(rows[:, ::-1]), columns=(3, 2)).edges.tolist()
    )
    with pytest.raises(InputError, match="--format matrix or --format edgelist"):
        read(stored(rows[:3]))
    assert read(stored(rows[:3]), format="edgelist").num_vertices == 3


def test_the_variables_of_a_mat_file():
    with pytest.warns(UserWarning, match=r"small \(4×4\), large \(6×6\) is read; --member"):
        assert len(read(mat(small=dense(4), large=dense(6)))) == 6
    with pytest.raises(InputError, match="--member with one of: one"):
        read(mat(one=dense(4), two=dense(4, 1)))
    assert edges_of(read(mat(one=dense(4), two=dense(4, 1)), member="two")) == edges_of(
        read(npy(dense(4, 1)))
    )


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (npy(np.array([[{}, 1]], object)), "could run any code"),
        (npy(np.ones((2, 3, 3))), "two dimensions"),
        (npy(np.ones((2, 9))), "an edge a row"),
        (npy(dense(9))[:-9], "damaged"),
        (mat(A=dense(9))[:-9], "damaged"),
        (mat(A=dense(4) * 1j), "real numbers"),
        (mat(title="none"), "no matrix"),
        (b"MATLAB 7.3 MAT-file" + bytes(600), "-v7"),
    ],
    ids=range(8),
)
def test_files_that_hold_no_graph(content, words):
    with pytest.raises(InputError, match=words):
        read(content)


@pytest.mark.filterwarnings("ignore:.*without a weight")
def test_igraph_marks_a_missing_weight_with_nan(tmp_path):
    network = igraph.Graph([(0, 1), (1, 2)], edge_attrs={"weight": [2.0, float("nan")]})
    with pytest.warns(UserWarning, match="1 of 2 edges"):
        assert Graph.from_igraph(network).weights.tolist() == [2, 1]
    network.write_pajek(str(tmp_path / "g.net"))
    assert mpigraph.read(tmp_path / "g.net").weights.tolist() == [2, 1]
