from collections import Counter

import networkx
import pytest

from mpigraph.generate import kinds
from scripts.launch import run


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
