import json

import networkx
import pytest

import mpigraph
from mpigraph.info.description import facts_of
from scripts.launch import run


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
