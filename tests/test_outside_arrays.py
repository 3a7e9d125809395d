"""Arrays that come from outside are checked before a kernel or SciPy sees them."""

import io
import pickle
import warnings
from pathlib import Path

import numpy as np
import pytest
import scipy.io
from scipy import sparse

import mpigraph
from mpigraph import Graph, HashGraph, InputError
from mpigraph.core.csr import Csr
from mpigraph.formats.mat_structure import check_mat_structure
from scripts.launch import finish, run, start

MATRIX = sparse.csc_array(np.arange(64.0).reshape(8, 8) % 3)


def mat_bytes(variables, **options):
    scipy.io.savemat(stream := io.BytesIO(), variables, **options)
    return stream.getvalue()


@pytest.mark.parametrize("part", ["indices", "indptr"])
@pytest.mark.parametrize("value", [2**30, -5])
def test_a_sparse_mat_file_with_a_wild_index_is_refused(tmp_path, part, value):
    numbers = getattr(MATRIX, part).astype("<i4")
    wild = numbers.copy()
    wild[3] = value
    (tmp_path / "g.mat").write_bytes(mat_bytes({"A": MATRIX}).replace(numbers.tobytes(), wild.tobytes()))
    assert "g.mat" in run("info", tmp_path / "g.mat", code=2).stderr


def test_no_damaged_byte_of_a_mat_file_crashes(tmp_path):
    small = sparse.csc_array(np.array([[0, 1.0], [2, 0]]))
    (tmp_path / "whole").write_bytes(mat_bytes({"P": {"A": small, "name": "x"}}))
    script = """if True:
        import pathlib, mpigraph
        whole, refused = pathlib.Path("whole").read_bytes(), 0
        for place in range(128, len(whole)):
            for byte in (0, 8, 14, 127):
                pathlib.Path("g.mat").write_bytes(whole[:place] + bytes([byte]) + whole[place + 1 :])
                try:
                    mpigraph.read("g.mat")
                except mpigraph.InputError:
                    refused += 1
        print(refused)
    """
    done = finish(start(["-c", script], cwd=tmp_path))
    assert done.returncode == 0, done.stderr[-500:]
    assert int(done.stdout) > 300


def test_every_mat_file_that_scipy_reads_passes():
    paths = sorted((Path(scipy.io.__file__).parent / "matlab/tests/data").glob("test*.mat"))
    if not paths:
        pytest.skip("this SciPy comes without its test files")
    for path in paths:
        if "hdf5" not in path.name:
            check_mat_structure(path.read_bytes())
    with pytest.raises(ValueError, match="cut short"):
        check_mat_structure(mat_bytes({"A": MATRIX})[:-9])


def pickle_with(graph, place, change):
    load, parts = graph.__reduce__()
    parts = list(parts)
    parts[place] = change(parts[place])
    return load, parts


def with_item(place, value):
    return lambda array: np.where(np.arange(len(array)) == place, value, array).astype(array.dtype)


@pytest.mark.parametrize(
    ("place", "change"),
    [
        (2, lambda labels: labels[:-1]),
        (3, with_item(1, 10**9)),
        (3, with_item(3, 2)),
        (4, with_item(0, 10**9)),
        (4, with_item(0, 0)),
        (4, lambda heads: heads.astype(np.int64)),
        (5, lambda weights: weights[:-1]),
        (5, with_item(0, 77)),
        (8, lambda _: 3),
        (9, lambda extras: (((np.int32([0, 9]), np.int32([1, 2])), *extras[0][1:]), *extras[1:])),
    ],
)
def test_a_damaged_pickle_of_a_graph_is_refused(place, change):
    load, parts = pickle_with(Graph.from_edges([(0, 1), (1, 2)], [3, 4], directed=False), place, change)
    with pytest.raises(InputError, match="damaged"):
        load(*parts)


def test_a_damaged_pickle_of_version_1_is_refused():
    with pytest.raises(InputError, match="damaged"):
        Graph(np.arange(2), Csr(np.array([0, 1, 1]), np.int32([7])), directed=True, root=None)


@pytest.mark.parametrize(
    ("place", "change"),
    [(1, with_item(0, 2)), (2, with_item(0, 10**9)), (3, with_item(1, -1)), (4, lambda weights: weights[:1])],
)
def test_a_damaged_pickle_of_a_hash_graph_is_refused(place, change):
    graph = HashGraph([(1, 2), (2, 3)])
    assert pickle.loads(pickle.dumps(graph)) == graph
    state = list(graph.__getstate__())
    state[place] = change(state[place])
    with pytest.raises(InputError, match="damaged"):
        HashGraph().__setstate__(tuple(state))


def test_an_arrow_column_with_a_wild_index_is_refused():
    pyarrow = pytest.importorskip("pyarrow")
    wild = pyarrow.DictionaryArray.from_arrays(np.int32([0, 2**30]), ["a", "b"], safe=False)
    with pytest.raises(InputError, match="malformed"), warnings.catch_warnings(action="ignore"):
        mpigraph.Graph.from_edges(pyarrow.table({"source": wild, "target": ["b", "c"]}))
