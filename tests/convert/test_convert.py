import numpy as np
import pytest
import scipy.io

import mpigraph
from scripts.launch import run


@pytest.mark.parametrize("ranks", [0, 2])
def test_snap_becomes_a_counted_list_with_its_mapping(tmp_path, ranks):
    (tmp_path / "snap.txt").write_text("# Nodes: 3 Edges: 3\r\n30\t10\r\n10\t30\r\n30\t75\r\n")
    words = "snap.txt out.txt --to counted --undirected --root 30".split()
    done = run("convert", *words, cwd=tmp_path, ranks=ranks)
    assert (tmp_path / "out.txt").read_text() == "3 2 1 1\n0 1 1\n1 2 1\n"
    assert (tmp_path / "out.txt.labels").read_text() == "0 10\n1 30\n2 75\n"
    assert done.stderr.count("out.txt.labels") == 1


def test_convert_protects_files(tmp_path):
    (tmp_path / "out.gr.labels").write_text("5 6\n")
    for words in (
        ["out.gr"],
        ["x.gr", "--mapping", "x.gr"],
        ["x.gml"],
        ["x", "--root", "7"],
        ["x", "--to", "y"],
    ):
        run("convert", "out.gr.labels", *words, cwd=tmp_path, code=2)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("out.gr.labels", "5 6\n")]


def test_scipy_reads_our_matrix_market(tmp_path):
    graph = mpigraph.Graph.from_edges([(1, 2), (3, 2)], [0.25, -3], directed=False, vertices=[4])
    mpigraph.write(graph, tmp_path / "g.mtx")
    assert np.array_equal(scipy.io.mmread(tmp_path / "g.mtx").toarray(), graph.to_scipy().toarray())
