import json
from fractions import Fraction

import igraph
import networkx as nx
import numpy as np
import pytest

import mpigraph
from mpigraph import Graph, InputError, girvan_newman
from mpigraph.communities import pieces
from mpigraph.communities.live_arcs import LiveArcs
from mpigraph.communities.updating import Updater
from mpigraph.engine.plans import FORCED
from mpigraph.parallel.checkpoint import Checkpoint
from mpigraph.parallel.team import Stopped
from scripts.launch import run
from tests.distances.support import arc_lengths, from_source
from tests.graphs import diamonds, grid, knotty_edges, random_graph, streets
from tests.parallel.saved_work import marked

LENGTHS = [[1], [1, 2, 3], [0.1, 0.2, 0.3], [1 / 3, 2 / 3, 1], [10**16, 10**16 + 1]]
WAYS = {
    "updated": {},
    "searched": {"FEW_VERTICES": 0, "MOST_PAIRS": 0},
    "in pieces": {"FEW_VERTICES": 2, "_STEPS_AT_ONCE": 1},
    "given up": {
        "FEW_VERTICES": 1,
        "_STEPS_AT_ONCE": 1,
        "_A_SEARCHED_JOB": 1,
        "_AN_AFFECTED_PAIR": 0,
        "_ITS_READINGS": 0,
    },
}


def choose(patch, way):
    for name, value in WAYS[way].items():
        patch.setattr(pieces, name, value)


def scores_in_fractions(vertices, arcs):
    scores = dict.fromkeys(arcs, Fraction(0))
    for source in range(vertices):
        far = from_source(source, arcs)
        links = sorted(
            (far[u], u, v) for (u, v), length in arcs.items() if u in far and far[u] + length == far[v]
        )
        paths, beyond = dict.fromkeys(far, 0) | {source: 1}, dict.fromkeys(far, 0)
        for _, u, v in links:
            paths[v] += paths[u]
        for _, u, v in reversed(links):
            flow = Fraction(paths[u], paths[v]) * (1 + beyond[v])
            scores[u, v] += flow
            beyond[u] += flow
    return scores


def removed_by_definition(graph, **options):
    arcs, left, removed = (
        arc_lengths(graph, **options),
        list(map(tuple, np.searchsorted(graph.labels, graph.edges))),
        [],
    )
    while left:
        scores = scores_in_fractions(len(graph), arcs)
        u, v = max(left, key=scores.get)  # the first of equals
        left.remove((u, v))
        del arcs[u, v]
        if not graph.directed:
            del arcs[v, u]
        removed.append(graph.labels[[u, v]].tolist())
    return removed


@pytest.mark.parametrize("seed", range(40))
def test_each_way_meets_the_definition_and_igraphs_modularity(seed):
    random, lengths = np.random.default_rng(seed), LENGTHS[seed % 5]
    pairs = np.vstack([knotty_edges(random, random.integers(2, 9)), grid(3, 3).edges + 3 + seed % 3 * 20])
    pairs = np.r_[pairs, pairs[random.random(len(pairs)) < 0.4, ::-1]]
    graph = Graph.from_edges(
        pairs, random.choice(lengths, len(pairs)), directed=seed % 4 == 0, vertices=[99], duplicates="min"
    )
    options = {"invert" if seed % 3 == 0 and seed % 5 < 4 else "weighted": True}
    expected, peer = removed_by_definition(graph, **options), graph.to_igraph()
    for way in WAYS:
        with pytest.MonkeyPatch.context() as patch:
            choose(patch, way)
            found = girvan_newman(graph, **options)
            assert found.removed.tolist() == expected
            count = int(found.counts[len(found.counts) // 2])
            early = girvan_newman(graph, count=count, **options)
        assert np.array_equal(early.membership, found.cut(count)) and early.counts[-1] == count
        assert np.array_equal(mpigraph.components(graph.without(edges=early.removed)), early.membership)
        assert mpigraph.components(graph.without(edges=early.removed[:-1])).max() == count - 2
    weights = "weight" if "invert" in options else None
    values = [peer.modularity(found.cut(k).tolist(), weights) for k in found.counts]
    assert found.modularities == pytest.approx(values, abs=1e-13) and found.modularity == pytest.approx(
        max(values)
    )
    assert peer.modularity(found.membership.tolist(), weights) == pytest.approx(found.modularity)


@pytest.mark.parametrize(
    "graph",
    [
        grid(13, 13),
        random_graph(400, 1200, False),
        random_graph(350, 900, True),
        streets(19, False, lambda it, n: it.random(n)),
    ],
    ids=repr,
)
def test_long_runs_of_updates_do_not_drift(graph, monkeypatch):
    monkeypatch.setattr(pieces, "FEW_VERTICES", 1000)
    updated = girvan_newman(graph, weighted=graph.weighted).removed
    monkeypatch.undo()
    assert np.array_equal(girvan_newman(graph, weighted=graph.weighted).removed, updated)
    choose(monkeypatch, "searched")
    assert np.array_equal(girvan_newman(graph, weighted=graph.weighted).removed, updated)


def test_small_scores_keep_no_rounding_from_the_large_ones_before_them():
    graph = grid(20, 20)
    peer, (tails, heads) = graph.to_igraph(), graph.edges.T.astype(np.int32, order="C")
    updater, removed = Updater(LiveArcs(len(graph), tails, heads, None, False), 1), []
    while len(removed) < graph.num_edges:
        removed += updater.remove_some(10**6)
    scores, edges, _ = zip(*removed, strict=True)
    for step in range(0, len(edges), 10):
        highest = max(peer.subgraph_edges(edges[step:]).edge_betweenness())
        assert scores[step] == pytest.approx(highest, rel=2e-13, abs=0)


def test_counts_beyond_a_double_are_searched(monkeypatch):
    monkeypatch.setattr(pieces, "_AFFECTED_FOR_A_PATH", 0)
    found = girvan_newman(Graph.from_edges(diamonds(1100), directed=False), count=2)
    assert np.bincount(found.membership).min() > 1600


def test_the_karate_club_splits_as_in_igraph():
    club = igraph.Graph.Famous("Zachary")
    found, expected = (
        girvan_newman(Graph.from_igraph(club)),
        club.community_edge_betweenness().as_clustering(),
    )
    assert found.modularity == pytest.approx(expected.modularity)
    assert igraph.compare_communities(found.membership.tolist(), expected, "nmi") == pytest.approx(1)


def test_graphs_without_edges_and_impossible_counts():
    for size in (0, 3):
        found = girvan_newman(Graph.from_edges([], vertices=range(size)))
        assert (
            found.membership.tolist() == list(range(size))
            and np.isnan(found.modularity)
            and not len(found.removed)
        )
    graph = Graph.from_edges([(1, 2), (2, 3), (8, 9)])
    for count, cause in [(1, "has 2 components"), (6, "5 vertices"), (0, "at least 1")]:
        with pytest.raises(InputError, match=cause):
            girvan_newman(graph, count=count)
    with pytest.raises(InputError, match="from 2 to 3"):
        girvan_newman(graph, count=3).cut(4)
    assert not len(girvan_newman(graph, count=2).removed)


@pytest.mark.mpi
@pytest.mark.parametrize("way", ["updated", "searched"])
def test_any_team_gives_the_same_result(comm, way, monkeypatch):
    graph = grid(7, 6)
    alone = girvan_newman(graph, count=6)
    choose(monkeypatch, way)
    monkeypatch.setattr(FORCED, "prepares", True)
    found = girvan_newman(
        graph if comm is None or comm.Get_rank() == 0 else None, count=6, comm=comm, threads=2
    )
    assert (
        np.array_equal(found.removed, alone.removed)
        and found.modularities.tobytes() == alone.modularities.tobytes()
    )


@pytest.mark.parametrize("way", ["updated", "searched"])
def test_a_job_resumes_with_its_removals_kept(tmp_path, way, monkeypatch):
    graph, path, seen = random_graph(60, 150, False), tmp_path / "state", []
    choose(monkeypatch, way)
    unbroken = girvan_newman(graph)

    def is_due(checkpoint, _):
        checkpoint.is_asked_to_stop = len(seen) == 40
        return checkpoint.is_asked_to_stop

    with monkeypatch.context() as patch, pytest.raises(Stopped):
        patch.setattr(Checkpoint, "is_due", is_due)
        girvan_newman(graph, checkpoint=path, progress=lambda done, _: seen.append(done))

    def swap_two(name, done, rows):
        rows[:2] = rows[1::-1].copy()

    swapped, again = (
        marked(path, tmp_path / name, mark) for name, mark in [("a", swap_two), ("b", lambda *_: None)]
    )
    assert (
        np.array_equal(girvan_newman(graph, checkpoint=path).removed, unbroken.removed) and not path.exists()
    )
    assert np.array_equal(girvan_newman(graph, checkpoint=swapped).removed[:2], unbroken.removed[1::-1])
    assert np.array_equal(
        girvan_newman(graph, count=2, checkpoint=again).removed, girvan_newman(graph, count=2).removed
    )


@pytest.mark.parametrize("ranks", [0, 3])
def test_the_command(tmp_path, ranks):
    (tmp_path / "g.txt").write_text("a b 9\nb c 1\nc d 9\nd e 9\ne c 9\nx y 1\n")
    words = ["g.txt", "o.csv", "--undirected", "--invert", "--largest-component", "--report", "r.json"]
    done = run("communities", *words, "--plot", "p.svg", "--checkpoint", "c", cwd=tmp_path, ranks=ranks)
    assert (tmp_path / "o.csv").read_text() == "vertex,community\na,1\nb,1\nc,0\nd,0\ne,0\n"
    assert "2 of the vertices and 1 of the edges are dropped" in done.stderr and (tmp_path / "p.svg").exists()
    result = json.loads((tmp_path / "r.json").read_text())["result"]
    assert result == {"communities": 2, "modularity": pytest.approx(36 / 37 - (19**2 + 55**2) / 74**2)}
    assert run("communities", "g.txt", "-", "--count", 2, cwd=tmp_path).stdout.endswith("e 0\nx 1\ny 1\n")


@pytest.mark.parametrize("seed", range(6))
def test_the_backend_is_networkxs(seed):
    random = np.random.default_rng(seed)
    graph = nx.Graph()
    graph.add_nodes_from(map(str, random.permutation(26)))
    tree = [
        (str(v), str(random.integers(v)), random.integers(1, 4)) for v in random.permutation(np.arange(1, 24))
    ]
    graph.add_weighted_edges_from(
        [*tree, ("3", "3", 1)]
    )  # whose scores have no rounding for NetworkX to go by
    for network in (graph, graph.to_directed(), nx.empty_graph(2), nx.Graph([(0, 0)]), nx.Graph()):
        assert list(nx.community.girvan_newman(network, backend="mpigraph")) == list(
            nx.community.girvan_newman(network)
        )
    partition = nx.community.edge_betweenness_partition
    for count in (1, 2, 7, 26):
        assert partition(graph, count, weight="weight", backend="mpigraph") == partition(
            graph, count, weight="weight"
        )
