"""Newman's (2004) removals: betweenness by hops, divided by the weight."""

from fractions import Fraction
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

from mpigraph import Graph, InputError, girvan_newman
from scripts.launch import run
from tests.communities.test_communities import WAYS, choose
from tests.graphs import random_graph


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("seed", range(8))
def test_the_removals_are_those_of_the_definition(seed, way, monkeypatch):
    choose(monkeypatch, way)
    edges = random_graph(14, 20 + 3 * seed, seed % 2 == 1).edges
    weights = np.random.default_rng(seed).choice([[1, 2, 3], [0.001, 7, 5000]][seed // 4], len(edges))
    graph = Graph.from_edges(edges, weights, directed=seed % 2 == 1)
    peer, found = graph.to_networkx(), girvan_newman(graph, strengths=True)
    groups = [graph.labels[found.membership == it] for it in range(found.membership.max() + 1)]
    assert found.modularity == pytest.approx(nx.community.modularity(peer, groups))
    for removed in found.removed.tolist():
        scores = nx.edge_betweenness_centrality(peer, normalized=False)
        scores = {
            edge: Fraction(it).limit_denominator(10**5) / Fraction(str(peer.edges[edge]["weight"]))
            for edge, it in scores.items()
        }
        assert tuple(removed) == min(edge for edge, it in scores.items() if it == max(scores.values()))
        peer.remove_edge(*removed)


def test_weights_alone_can_mark_the_groups(tmp_path):
    rows = [f"{u} {v} {5 if u // 6 == v // 6 else 1}\n" for u, v in combinations(range(18), 2)]
    (tmp_path / "in.txt").write_text("".join(rows))
    done = run("communities", "in.txt", "-", "--undirected", "--strengths", cwd=tmp_path)
    assert [line.split()[1] for line in done.stdout.splitlines()] == [str(v // 6) for v in range(18)]


@pytest.mark.parametrize(
    ("weights", "options", "cause"),
    [([1], {"invert": True}, "one of them"), ([0], {}, "above zero"), (None, {}, "no weights")],
)
def test_refusals(weights, options, cause):
    with pytest.raises(InputError, match=cause):
        girvan_newman(Graph.from_edges([(1, 2)], weights), strengths=True, **options)
