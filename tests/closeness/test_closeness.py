import json
import math
import shutil
from fractions import Fraction

import igraph
import networkx as nx
import numpy as np
import pytest
from numpy.testing import assert_allclose

import mpigraph
from mpigraph import Graph, InputError, distance_stats
from mpigraph.closeness.stats import MEASURES
from mpigraph.core.host.vectors import available_paths
from mpigraph.engine.plans import Method
from scripts.launch import run
from tests.brandes.oracle import exact_lengths
from tests.brandes.support import force
from tests.graphs import grid, knotty_edges, random_graph, streets
from tests.parallel.saved_work import marked
from tests.parallel.test_checkpoint import interrupt
from tests.support import STORED

pytestmark = pytest.mark.usefixtures("prepared")

LENGTHS = [[1], [2.5], [0.1, 0.2, 0.3], [0, 1, 2], [1 / 3, 2 / 3, 1], [10**15, 2 * 10**15 + 1], [0, 1 / 3]]


def choose_kernel(patch, sweeps):
    force(
        patch,
        method=Method.SWEEP if sweeps else None,
        without=None if sweeps else Method.SWEEP,
        chunk_cost=2500,
    )


def by_definition(graph, weighted=False, invert=False, allow_zero=False, cutoff=None, outgoing=False):
    lengths = exact_lengths(graph) if weighted or invert or allow_zero else [1] * graph.num_edges
    peer = nx.DiGraph() if graph.directed else nx.Graph()
    peer.add_nodes_from(graph.labels.tolist())
    for (u, v), length in zip(graph.edges.tolist(), lengths, strict=True):
        peer.add_edge(*((u, v) if outgoing else (v, u)), weight=1 / length if invert else length)
    rows = []
    for v in peer:
        found = nx.single_source_dijkstra_path_length(
            peer, v, None if cutoff is None else Fraction(str(cutoff))
        )
        far = [distance for other, distance in found.items() if other != v]
        closeness = Fraction(len(far) ** 2, len(peer) - 1) / sum(far) if sum(far) else 0
        rows.append(
            [closeness, sum(1 / it for it in far if it), len(far), sum(far), max(far, default=0), len(far)]
        )
    return np.array(rows, float).T


def table_of(graph, **options):
    stats = distance_stats(graph, **{"threads": 1, **options})
    return np.array([getattr(stats, name) for name in MEASURES])


@pytest.mark.parametrize("seed", range(84))
def test_every_kernel_meets_the_definition(seed, monkeypatch):
    choose_kernel(monkeypatch, seed % 3 > 0)
    monkeypatch.setenv("MPIGRAPH_SIMD", available_paths()[seed // 3 % len(available_paths())])
    random, lengths = np.random.default_rng(seed), LENGTHS[seed % 7]
    pairs = np.vstack([knotty_edges(random, random.integers(3, 40)), grid(3, 5).edges + 9])
    pairs = np.r_[pairs, pairs[random.random(len(pairs)) < 0.6, ::-1]]
    graph = Graph.from_edges(
        pairs, random.choice(lengths, len(pairs)), directed=seed % 2 == 0, vertices=[999], duplicates="min"
    )
    options = {"allow_zero" if 0 in lengths else "invert" if seed % 5 == 0 else "weighted": True}
    options |= {"outgoing": seed % 4 == 0, "cutoff": 3 * max(lengths) if random.random() < 0.4 else None}
    options["cutoff"] = options["cutoff"] and round(options["cutoff"], 9)
    expected, stats = by_definition(graph, **options), distance_stats(graph, **options)
    assert_allclose([getattr(stats, name) for name in MEASURES], expected, rtol=1e-12)
    assert stats.diameter == pytest.approx(expected[4].max(), rel=1e-12)
    assert stats.mean_distance == pytest.approx(
        expected[3].sum() / (expected[2].sum() or np.nan), rel=1e-12, nan_ok=True
    )


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("cutoff", [None, 3])
def test_more_sources_than_a_mask_holds(each_vector_path, directed, cutoff):
    graph = random_graph(1500, 3000, directed)
    peer = igraph.Graph(graph.num_vertices, np.searchsorted(graph.labels, graph.edges).tolist(), directed)
    far = np.array(peer.distances(mode="in"))
    far[far > (cutoff or 1e9)] = 0
    stats = distance_stats(graph, cutoff=cutoff)
    assert np.array_equal(
        [stats.reach, stats.farness, stats.eccentricity], [(far > 0).sum(1), far.sum(1), far.max(1)]
    )


def test_graphs_without_pairs():
    for graph in (Graph.from_edges([]), Graph.from_edges([], vertices=[1])):
        stats = distance_stats(graph, weighted=True)
        assert stats.closeness.tolist() == [0] * graph.num_vertices
        assert stats.diameter == 0 and math.isnan(stats.mean_distance)


def test_decimals_add_exactly_and_zeros_need_their_flag():
    assert distance_stats(Graph.from_edges([(0, 1, 0.1), (1, 2, 0.2)]), weighted=True).diameter == 0.3
    with pytest.raises(InputError, match="allow-zero"):
        distance_stats(Graph.from_edges([(0, 1, 0)]), weighted=True)


@pytest.mark.mpi
@pytest.mark.parametrize("side", [2, 26])
@pytest.mark.parametrize(("weighted", "sweeps"), [(False, False), (True, False), (True, True)])
def test_any_team_and_path_give_the_same_bytes(comm, side, weighted, sweeps, monkeypatch):
    choose_kernel(monkeypatch, sweeps)
    graph = streets(side, True, lambda random, count: random.random(count))
    alone = table_of(graph, weighted=weighted)
    monkeypatch.setenv("MPIGRAPH_SIMD", "portable")
    mine = graph if comm is None or comm.Get_rank() == 0 else None
    assert table_of(mine, weighted=weighted, comm=comm, threads=2).tobytes() == alone.tobytes()


def assert_only_saved_rows_are_marked(graph, weighted, path, expected, tmp_path):
    """Doubles the saved eccentricities, which are the last of the four numbers of a vertex."""
    expected = np.array(expected)

    def mark(name, done, numbers):
        for first, last in done:
            expected[MEASURES.index("eccentricity"), first:last] *= 2
        if numbers.dtype.kind == "f":
            numbers[:, 3] *= 2
        else:  # version 1 has the high half of a double's bits in the first limb
            numbers[3::4, 0] += (numbers[3::4, 0] > 0) << 20

    unmarked, path = expected.copy(), marked(path, tmp_path / "marked", mark)
    assert not np.allclose(expected, unmarked)
    assert_allclose(table_of(graph, weighted=weighted, checkpoint=path), expected, rtol=1e-12)


@pytest.mark.parametrize(("weighted", "sweeps"), [(False, False), (True, False), (True, True)])
def test_a_job_resumes_with_any_kernel(tmp_path, weighted, sweeps, monkeypatch):
    choose_kernel(monkeypatch, sweeps)
    graph, path = streets(50, True, lambda random, count: random.random(count)), tmp_path / "state"
    unbroken = table_of(graph, weighted=weighted)
    interrupt(lambda: table_of(graph, weighted=weighted, checkpoint=path), 1)
    copy = shutil.copy(path, tmp_path / "copy")
    with pytest.raises(InputError, match="outgoing"):
        table_of(graph, weighted=weighted, outgoing=True, checkpoint=path)
    assert table_of(graph, weighted=weighted, checkpoint=path).tobytes() == unbroken.tobytes()
    choose_kernel(monkeypatch, not sweeps)
    assert_only_saved_rows_are_marked(graph, weighted, copy, unbroken, tmp_path)


@pytest.mark.parametrize("version", [1, 2])
def test_a_stored_checkpoint_resumes(tmp_path, version):
    graph = mpigraph.read(STORED / "checkpoint-graph.txt")
    assert_only_saved_rows_are_marked(
        graph, True, STORED / f"distances-v{version}.checkpoint", by_definition(graph, True), tmp_path
    )


@pytest.mark.parametrize("ranks", [0, 3])
def test_the_command(tmp_path, ranks):
    (tmp_path / "g.txt").write_text("a b 1\nb c 3\n")
    assert run("closeness", tmp_path / "g.txt", "-", ranks=ranks).stdout == "a 0\nb 0.5\nc 0.666666666667\n"
    words = ["--weighted", "--outgoing", "--measure", "farness", "reach", "--top", 2, "--report", "r.json"]
    done = run("closeness", "g.txt", "o.csv", *words, "--plot", "p.svg", cwd=tmp_path, ranks=ranks)
    assert (tmp_path / "o.csv").read_text() == "vertex,farness,reach\na,5,2\nb,3,1\n"
    assert "diameter 4" in done.stderr and "<svg" in (tmp_path / "p.svg").read_text()
    assert json.loads((tmp_path / "r.json").read_text())["result"] == {
        "pairs": 3,
        "mean_distance": 8 / 3,
        "diameter": 4,
        "efficiency": (1 + 1 / 3 + 1 / 4) / 6,
    }
