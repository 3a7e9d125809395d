"""convert, info and generate."""

import json
from collections import Counter

import networkx
import numpy as np
import pytest
import scipy.io

import mpigraph
from mpigraph.generate import kinds
from mpigraph.info.description import facts_of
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


def test_info_shows_edges_or_the_matrix(tmp_path):
    (tmp_path / "g").write_text("a b 0.5\nb c 0\n")
    assert run("info", tmp_path / "g").stdout.endswith("1 zero\n\na b 0.5\nb c 0\n")
    shown = run("info", tmp_path / "g", "--matrix", "--report", tmp_path / "r").stdout
    assert [line.split() for line in shown.splitlines()[-3:]] == [
        ["a", "inf", "0.5", "inf"],
        ["b", "inf", "inf", "0"],
        ["c", "inf", "inf", "inf"],
    ]
    assert json.loads((tmp_path / "r").read_text())["result"]["strong_components"]["count"] == 3
    (tmp_path / "g").write_text("")
    assert run("info", tmp_path / "g").stdout.split()[:2] == ["vertices", "0"]


@pytest.mark.parametrize("seed", range(20))
def test_components_against_networkx(seed):
    network = networkx.gnm_random_graph(40, 4 * seed, seed, directed=True)
    facts = facts_of(mpigraph.Graph.from_networkx(network))
    for kind in ("weak", "strong"):
        sizes = list(map(len, getattr(networkx, f"{kind}ly_connected_components")(network)))
        assert facts[f"{kind}_components"] == {"count": len(sizes), "largest": max(sizes)}
    assert facts["in_degree"]["max"] == max(degree for _, degree in network.in_degree)


def made(kind, seed=1, directed=False, **sizes):
    return kinds.built(getattr(kinds, kind)(seed, directed, **sizes), directed, None, seed).to_networkx()


def test_each_kind_has_its_shape():
    assert made("uniform", size=25, density=0.41).size() == 123
    assert made("uniform", directed=True, size=25, density=0.41).size() == 246
    assert made("uniform", directed=True, size=9, density=1).size() == 72
    assert networkx.is_isomorphic(made("grid", rows=3, columns=5), networkx.grid_2d_graph(3, 5))
    assert made("preferential", size=500, degree=4).size() == 10 + 4 * 495
    for network in (made("preferential", size=3000), made("rmat", size=3000, edges=9000)):
        assert len(network) == 3000 and max(degree for _, degree in network.degree) > 60
    for size, clique in ((1, 5), (3, 5), (60, 2), (80, 6)):
        network = made("chordal", size=size, clique=clique)
        assert networkx.is_chordal(network) and networkx.is_connected(network)
        assert max(map(len, networkx.find_cliques(network))) == min(size, clique)


def test_directed_uniform_graphs_are_equally_likely():
    counts = Counter(tuple(made("uniform", seed, True, size=3, edges=2).edges) for seed in range(1500))
    assert len(counts) == 15 and 65 < min(counts.values()) and max(counts.values()) < 135


def test_generate_is_seeded_and_weighs():
    words = "uniform - --size 30 --edges 200 --weights -0.1 0.2 --to counted --seed".split()
    first, again, other = (run("generate", *words, seed).stdout for seed in (1, 1, 2))
    assert first == again != other and first.startswith("30 200 0 1\n")
    assert {line.split()[2] for line in first.splitlines()[1:]} == {"-0.1", "0", "0.1", "0.2"}


@pytest.mark.parametrize(
    "words",
    ["uniform - --size 5", "grid - --size 5", "uniform - --size 3 --edges 4", "grid - --rows 99999999"],
)
def test_generate_refuses(words):
    assert run("generate", *words.split(), code=2).stderr.count("\n") == 1
