"""Random graphs like a given one, and the comparison with them."""

import csv
import json
import math
import random
from collections import Counter, defaultdict
from itertools import combinations, permutations

import igraph
import networkx as nx
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import mpigraph
from mpigraph import Graph, InputError, compare_with_random
from mpigraph.core.random import rewiring
from mpigraph.core.random.sampler import scattered
from mpigraph.graph import arrays_of
from mpigraph.montecarlo import comparison
from mpigraph.parallel.checkpoint import Checkpoint
from mpigraph.parallel.team import Stopped
from scripts.launch import run
from tests.graphs import random_graph
from tests.parallel.test_checkpoint import interrupt

KARATE = Graph.from_networkx(nx.karate_club_graph())


def arcs_of(csr, directed):
    return frozenset(
        (u, v) for u, v in zip(csr.tails().tolist(), csr.heads.tolist(), strict=True) if directed or u < v
    )


def all_graphs(vertices, edges, directed):
    return map(
        frozenset, combinations((permutations if directed else combinations)(range(vertices), 2), edges)
    )


def degrees_of(arcs, directed):
    tails, heads = (Counter(it) for it in zip(*arcs, strict=True))
    return (tails, heads) if directed else tails + heads


def assert_uniform(counts, graphs):
    assert set(counts) == set(graphs)
    assert stats.chisquare(list(counts.values())).pvalue > 1e-3


@pytest.mark.parametrize("has_bitmap", [True, False])
@pytest.mark.parametrize(
    ("edges", "directed"),
    [
        ([(0, 1), (1, 2), (2, 3), (3, 4), (4, 5), (0, 5)], False),
        ([(0, 1), (0, 2), (0, 3), (1, 2), (1, 4), (3, 5), (2, 3)], False),
        ([(0, 1), (0, 2), (0, 3), (0, 4), (1, 2), (1, 3), (1, 5), (2, 4), (2, 5), (3, 4), (4, 5)], False),
        ([(0, 1), (1, 2), (2, 0)], True),
        ([(0, 1), (1, 2), (2, 0), (3, 0), (3, 1), (3, 2)], True),
        ([(0, 1), (1, 2), (2, 3), (3, 4), (4, 0), (0, 2)], True),
    ],
)
def test_all_graphs_of_some_degrees_are_equally_likely(edges, directed, has_bitmap, monkeypatch):
    monkeypatch.setattr(rewiring, "_LARGEST_BITMAP", 99 * has_bitmap)
    csr, degrees = arrays_of(Graph.from_edges(edges, directed=directed)).csr, degrees_of(edges, directed)
    graphs = [
        it for it in all_graphs(csr.num_vertices, len(edges), directed) if degrees_of(it, directed) == degrees
    ]
    steps = rewiring.steps_to_mix(csr, directed)
    drawn = (rewiring.rewired(csr, directed, steps, 1, run) for run in range(max(60 * len(graphs), 1000)))
    assert_uniform(Counter(arcs_of(it, directed) for it in drawn), graphs)


@pytest.mark.parametrize("directed", [False, True])
def test_all_graphs_of_so_many_edges_are_equally_likely_with_each_weight_anywhere(directed):
    csr = arrays_of(Graph.from_edges([(0, 1, 1), (2, 3, 2)], directed=directed)).csr
    drawn = [scattered(csr, directed, 1, run) for run in range(4000)]
    graphs = [(arcs, first) for arcs in all_graphs(4, 2, directed) for first in (1, 2)]
    assert_uniform(Counter((arcs_of(it, directed), it.weights.item(0)) for it in drawn), graphs)


@pytest.mark.parametrize("directed", [False, True])
def test_a_rewired_graph_keeps_labels_degrees_and_weights(directed):
    edges = random_graph(60, 300, directed).edges
    graph = Graph.from_edges(
        [(f"v{u}", f"v{v}") for u, v in edges], np.arange(len(edges)) / 10, directed=directed
    )
    other = graph.rewired(seed=1)
    assert_array_equal(other.labels, graph.labels)
    assert all(np.array_equal(other.degrees(it), graph.degrees(it)) for it in ("in", "out", "both"))
    assert sorted(other.weights) == sorted(graph.weights)
    assert len({*map(tuple, other.edges)} & {*map(tuple, graph.edges)}) < len(edges) / 3
    matrix = other.to_scipy().toarray()
    if directed:
        assert_allclose(matrix.sum(axis=1), graph.degrees("out", weighted=True))
    else:
        assert_array_equal(matrix, matrix.T)
    assert_array_equal(graph.rewired(seed=1).edges, other.edges)
    assert not np.array_equal(graph.rewired().edges, other.edges)
    first = compare_with_random(graph, runs=1, seed=1, allow_zero=True).samples["efficiency"][0]
    assert first == pytest.approx(mpigraph.distance_stats(other, allow_zero=True).efficiency)


@pytest.mark.parametrize("directed", [False, True])
def test_degrees_are_networkxs(directed):
    graph = random_graph(30, 70, directed, weights=9)
    peer = graph.to_networkx()
    for direction, view in (("both", "degree"), ("in", "in_degree"), ("out", "out_degree")):
        for weight in (None, "weight"):
            theirs = getattr(peer, view if directed else "degree")(weight=weight)
            assert graph.by_label(graph.degrees(direction, weighted=bool(weight))) == dict(theirs)
    with pytest.raises(InputError, match="direction must"):
        graph.degrees("all")
    with pytest.raises(InputError, match="no weights"):
        Graph.from_edges([(1, 2)]).degrees(weighted=True)
    assert Graph.from_edges([], vertices=[1]).rewired().degrees().tolist() == [0]


@pytest.mark.parametrize("seed", range(24))
@pytest.mark.filterwarnings("ignore:.*do not compare well")
def test_the_observed_values_are_networkxs(seed):
    peer = nx.gnm_random_graph(25, 20 + 9 * seed, seed, directed=seed % 2)
    for _, _, data in peer.edges(data=True):
        data["weight"] = random.Random(len(data) + hash((seed := seed + 24, 1))).choice([0.5, 1, 2.5])
        data["inverse"], data["hops"] = 1 / data["weight"], 1
    options, length = [({}, "hops"), ({"weighted": True}, "weight"), ({"invert": True}, "inverse")][
        seed // 2 % 3
    ]
    cutoff = 2.01 if seed % 24 > 17 else None
    found = compare_with_random(Graph.from_networkx(peer), runs=1, cutoff=cutoff, **options)
    rows = nx.all_pairs_dijkstra_path_length(peer, cutoff, length)
    distances = np.array([it for _, row in rows for it in row.values() if it])
    expected = [distances.mean(), (1 / distances).sum() / 600, nx.average_clustering(peer)]
    assert [found.observed[it] for it in ("mean_distance", "efficiency", "clustering")] == pytest.approx(
        expected
    )
    assert found.observed_connected == len(distances) / 600


@pytest.mark.parametrize("keep", ["degrees", "edges"])
def test_the_means_agree_with_igraphs(keep):
    random.seed(1)
    theirs = defaultdict(list)
    for _ in range(1500):
        if keep == "degrees":
            (peer := KARATE.to_igraph()).rewire(1500)
        else:
            peer = igraph.Graph.Erdos_Renyi(n=34, m=78)
        theirs["mean_distance"].append(peer.average_path_length())
        theirs["efficiency"].append(np.mean(peer.harmonic_centrality()))
        theirs["clustering"].append(peer.transitivity_avglocal_undirected("zero"))
    found = compare_with_random(KARATE, runs=1500, keep=keep, seed=1, threads=1)
    for name, values in theirs.items():
        assert abs(found.means[name] - np.mean(values)) < 4 * math.sqrt(2 / 1500) * np.std(values)
        assert found.spreads[name] == pytest.approx(np.std(values), rel=0.15)


def test_the_figures_follow_from_the_runs():
    runs = {"mean_distance": [1, 2, 3, math.nan], "efficiency": [2, 2, 2, 2], "clustering": [0, 0, 0, 0]}
    observed = {"mean_distance": 4, "efficiency": 2, "clustering": 1}
    found = mpigraph.RandomComparison(
        observed, {name: np.array(it, float) for name, it in runs.items()}, 1, np.ones(4), 1, 0
    )
    figures = [
        list(it.values()) for it in (found.means, found.spreads, found.ratios, found.z_scores, found.p_values)
    ]
    assert_array_equal(
        figures, [[2, 2, 0], [1, 0, 0], [2, 1, math.nan], [2, math.nan, math.nan], [0.5, 1, 0.4]]
    )


def samples_of(found):
    return np.array([*found.samples.values(), found.connected]).tobytes()


@pytest.mark.mpi
@pytest.mark.parametrize("runs", [1, 25])
@pytest.mark.parametrize("keep", ["degrees", "edges"])
@pytest.mark.parametrize("long_run", [0, math.inf])
def test_any_team_gives_the_same_bytes(comm, runs, keep, long_run, monkeypatch):
    graph, options = (
        random_graph(200, 700, True, weights=9),
        {"runs": runs, "keep": keep, "seed": 2, "invert": True},
    )
    alone, steps = compare_with_random(graph, threads=1, **options), []
    monkeypatch.setattr(comparison, "_A_LONG_RUN", long_run)
    shared = compare_with_random(
        graph, comm=comm, threads=2, progress=lambda *it: steps.append(it), **options
    )
    assert samples_of(shared) == samples_of(alone) and shared.observed == alone.observed
    assert (comm and comm.rank) or steps[-1] == (runs, runs)


@pytest.mark.parametrize("is_long", [False, True])
def test_a_job_resumes_with_its_seed_and_its_runs(tmp_path, is_long, monkeypatch, caplog):
    options = {"runs": 400, "threads": 1, "checkpoint": tmp_path / "saved"}
    if is_long:
        with monkeypatch.context() as patch, pytest.raises(Stopped):
            patch.setattr(comparison, "_A_LONG_RUN", 0)
            patch.setattr(
                Checkpoint, "is_due", lambda self, _: setattr(self, "is_asked_to_stop", True) or True
            )
            compare_with_random(KARATE, **options)
    else:
        interrupt(lambda: compare_with_random(KARATE, **options), 1)
    for other in ({"keep": "edges"}, {"weighted": True}, {"runs": 9}):
        with pytest.raises(InputError, match="checkpoint belongs"):
            compare_with_random(KARATE, **options | other)
    with caplog.at_level("INFO", "mpigraph"):
        resumed = compare_with_random(KARATE, **options)
    assert "resuming with" in caplog.text
    assert samples_of(resumed) == samples_of(compare_with_random(KARATE, runs=400, seed=resumed.seed))


@pytest.mark.parametrize(
    ("graph", "options", "cause"),
    [
        (KARATE, {"runs": 0}, "runs"),
        (KARATE, {"keep": "weights"}, "keep must"),
        (Graph.from_edges([], vertices=[1, 2]), {}, "no edge"),
    ],
)
def test_refusals(graph, options, cause):
    with pytest.raises(InputError, match=cause):
        compare_with_random(graph, **options)


@pytest.mark.parametrize("ranks", [0, 3])
def test_the_command(tmp_path, ranks):
    np.savetxt(tmp_path / "in.txt", KARATE.edges, "%d")
    flags = ["--like", "in.txt", "--undirected", "--keep", "edges", "--runs", 200, "--seed", 1]
    done = run(
        "montecarlo",
        "out.csv",
        *flags,
        "--plot",
        "out.png",
        "--report",
        "report.json",
        ranks=ranks,
        cwd=tmp_path,
    )
    found = compare_with_random(KARATE, runs=200, keep="edges", seed=1)
    rows = {row["measure"]: row for row in csv.DictReader((tmp_path / "out.csv").read_text().splitlines())}
    assert {name: float(rows[name]["z_score"]) for name in found.observed} == found.z_scores
    assert (
        float(rows["small_world_index"]["observed"])
        == found.ratios["clustering"] / found.ratios["mean_distance"]
    )
    assert (
        f"{np.sum(found.connected < 1)} of 200 runs are disconnected" in done.stderr
        and found.connected.min() < 1
    )
    assert json.loads((tmp_path / "report.json").read_text())["result"][2]["p_value"] == 2 / 201
    assert (tmp_path / "out.png").read_bytes().startswith(b"\x89PNG")


def test_a_graph_that_cannot_change_is_drawn_and_noted(tmp_path):
    (tmp_path / "in.txt").write_text("0 1\n0 2\n0 3\n")
    done = run("montecarlo", "--like", "in.txt", "--undirected", "--plot", "out.png", cwd=tmp_path)
    assert "allow no other graph" in done.stderr and "Warning" not in done.stderr
    assert done.stdout.splitlines()[1].split() == ["mean_distance", "1.5", "1.5", "0", "1", "-", "1"]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--like", "in.txt", "--size", 50], "--size does not go"),
        (["--keep", "edges"], "--keep needs"),
        (["--undirected"], "--undirected needs"),
        (["in.txt", "--like", "in.txt"], "twice"),
    ],
)
def test_flags_of_the_other_kind_of_job_are_refused(tmp_path, flags, cause):
    (tmp_path / "in.txt").write_text("0 1\n")
    assert cause in run("montecarlo", *flags, cwd=tmp_path, code=2).stderr


@pytest.mark.parametrize("name", ["mine.tsv", "mine.txt.gz"])
def test_a_graph_in_the_place_of_out_is_kept(tmp_path, name):
    mpigraph.write(KARATE, tmp_path / name)
    before = (tmp_path / name).read_bytes()
    assert "--like" in run("montecarlo", name, "--runs", 2, cwd=tmp_path).stderr
    assert (tmp_path / f"{name}.before").read_bytes() == before


@pytest.mark.parametrize("name", ["out.txt", "out.csv.gz", "out.json"])
def test_earlier_results_are_replaced(tmp_path, name):
    results = []
    for seed in (1, 2):
        run("montecarlo", name, "--runs", 2, "--seed", seed, cwd=tmp_path)
        results.append((tmp_path / name).read_bytes())
    assert results[0] != results[1] and [it.name for it in tmp_path.iterdir()] == [name]


def test_comparisons_that_could_mislead_get_a_warning(tmp_path):
    twice = np.r_[KARATE.edges, KARATE.edges + 100]
    np.savetxt(tmp_path / "in.txt", np.r_[twice, twice[:, ::-1]], "%d")
    said = run("montecarlo", "--like", "in.txt", "--quiet", cwd=tmp_path).stderr
    assert "pass --undirected" in said and "joins 49% of its pairs" in said
    with pytest.warns(UserWarning) as caught:
        compare_with_random(mpigraph.read(tmp_path / "in.txt", directed=True), runs=5, seed=1)
    assert ["directed=False" in str(it.message) for it in caught] == [True, False]
