"""The sweep over an elimination tree, on graphs that need several batches."""

import logging

import numpy as np
import pytest
from numpy.testing import assert_allclose

import mpigraph
from mpigraph import Graph
from mpigraph.brandes.options import BetweennessOptions
from mpigraph.brandes.scores import score
from mpigraph.core.host.interrupts import InterruptCheck
from mpigraph.core.host.vectors import available_paths
from mpigraph.engine.plans import Method
from mpigraph.graph import arrays_of
from mpigraph.hierarchy import tree
from mpigraph.parallel.driver import Driver
from tests.brandes.oracle import by_counting, by_igraph
from tests.brandes.support import force_lanes, force_sweep, scores_of
from tests.graphs import diamonds, grid, knotty_edges, random_graph, streets

pytestmark = pytest.mark.usefixtures("prepared")

LENGTHS = {
    "ties": lambda random, count: random.integers(1, 4, count),
    "decimals": lambda random, count: random.integers(1, 5, count) / 10,
    "long": lambda random, count: random.integers(1, 4, count) * 10**15 + random.integers(0, 2, count),
    "thirds": lambda random, count: random.integers(1, 7, count) / 3,
    "zeros": lambda random, count: random.integers(0, 5, count) / 3,
    "equal": lambda random, count: np.ones(count),
}


@pytest.fixture
def kernels(monkeypatch):
    """Whether each job so far was swept."""
    used = []
    monkeypatch.setattr(
        logging.getLogger("mpigraph"), "debug", lambda _, plan: used.append(plan.method is Method.SWEEP)
    )
    return used


@pytest.mark.parametrize("seed", range(150))
def test_every_combination_of_options_meets_the_definition(seed, monkeypatch, kernels):
    force_sweep(monkeypatch)
    random = np.random.default_rng(seed)
    kind = list(LENGTHS)[seed % len(LENGTHS)]
    pairs = np.vstack([knotty_edges(random, random.integers(5, 30)), grid(4, 2 + seed % 9).edges + 20])
    lengths = LENGTHS[kind](random, len(pairs))
    is_two_way = random.random(len(pairs)) < random.choice([0, 0.8, 1])
    pairs, lengths = np.r_[pairs, pairs[is_two_way, ::-1]], np.r_[lengths, lengths[is_two_way]]
    graph = Graph.from_edges(pairs, lengths, directed=seed % 7 > 2)
    options = {"weighted": True, "allow_zero": True, "edges": random.random() < 0.4}
    if not options["edges"]:
        options["endpoints"] = random.random() < 0.4
    for name in ("sources", "targets"):
        options[name] = random.choice(graph.labels, 90).tolist() if random.random() < 0.25 else None
    options["cutoff"] = (3 * lengths.max()).round(9).item() if random.random() < 0.4 else None
    assert_allclose(scores_of(graph, **options), by_counting(graph, **options), rtol=1e-11)
    assert all(kernels)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("kind", LENGTHS)
def test_all_vector_paths_give_the_bits_of_the_searches_answer(directed, kind, monkeypatch, kernels):
    graph = streets(24, directed, LENGTHS[kind])
    jobs = [{}, {"edges": True}, {"cutoff": 5 * graph.weights.max().item()}, {"samples": 200, "seed": 1}]
    with pytest.MonkeyPatch.context() as patch:
        force_lanes(patch, 1)
        expected = [scores_of(graph, allow_zero=True, **options) for options in jobs]
    force_sweep(monkeypatch)
    for options, searched in zip(jobs, expected, strict=True):
        found = set()
        for path in available_paths():
            monkeypatch.setenv("MPIGRAPH_SIMD", path)
            found.add((scores := scores_of(graph, allow_zero=True, **options)).tobytes())
        assert len(found) == 1 and kernels[-1]
        assert_allclose(scores, searched, rtol=1e-10)


def test_a_dense_core_with_pendants(monkeypatch):
    force_sweep(monkeypatch)
    for directed in (False, True):
        graph = random_graph(700, 2400, directed, weights=50)
        assert_allclose(scores_of(graph, weighted=True), by_igraph(graph, True), rtol=1e-11)


@pytest.mark.parametrize("directed", [False, True])
def test_counts_that_outgrow_a_double_only_in_a_sweep(directed, monkeypatch, kernels):
    """The middle comes last, so no shortcut has more than 2^450 paths; the far ends have 2^900."""
    force_sweep(monkeypatch)
    graph = Graph.from_edges(diamonds(900), directed=directed)
    options = {"cutoff": 1900, "endpoints": True}
    swept = scores_of(graph, **options)
    assert kernels == [True]
    force_lanes(monkeypatch, 1)
    assert_allclose(swept, scores_of(graph, **options), rtol=1e-11)


def test_the_kernel_follows_the_shape_of_the_graph(kernels):
    roads, tangle = streets(50, True, LENGTHS["ties"]), random_graph(1500, 15000, False, weights=100)
    scores_of(roads, weighted=True)
    scores_of(grid(50, 50))
    scores_of(roads, weighted=True, samples=20)
    scores_of(tangle)
    scores_of(tangle, weighted=True, samples=300)
    assert kernels == [True, True, False, False, False]


def test_a_strip_gets_a_low_tree():
    for graph in (grid(3, 3000), grid(1, 9000)):
        assert tree.tree_of(arrays_of(graph).csr, True, InterruptCheck(), 2**60).height < 200


def test_preparation_reports_and_can_be_interrupted():
    def progress(done, total):
        assert (done, total) == (0, 0)
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        score(arrays_of(grid(300, 300)), BetweennessOptions(), Driver(progress=progress))


@pytest.mark.mpi
@pytest.mark.parametrize("side", [2, 20])
@pytest.mark.parametrize("directed", [False, True])
def test_any_team_gives_the_same_bytes(comm, side, directed, monkeypatch):
    force_sweep(monkeypatch)
    graph = streets(side, directed, LENGTHS["ties"])
    for options in ({}, {"edges": True}, {"cutoff": 9}):
        shared = scores_of(graph, comm=comm, threads=2, weighted=True, **options)
        assert shared.tobytes() == scores_of(graph, weighted=True, **options).tobytes()


@pytest.mark.parametrize(
    "name",
    ["rome99.gr", "ChicagoRegional_net.tntp", "Sydney_net.tntp", "cal.cedge", "coquimbo.txt", "4elt.graph"],
)
@pytest.mark.filterwarnings("ignore:.*only numbers the rows")
def test_real_networks_agree_with_igraph(data, name, monkeypatch):
    force_sweep(monkeypatch)
    graph = mpigraph.read(next(data.rglob(name)), directed=name.endswith((".gr", ".tntp", ".txt")))
    sources = np.random.default_rng(0).permutation(graph.num_vertices)[:70]
    scores = scores_of(graph, weighted=graph.weighted, sources=graph.labels[sources])
    assert_allclose(scores, by_igraph(graph, graph.weighted, sources=sources), rtol=1e-9)
