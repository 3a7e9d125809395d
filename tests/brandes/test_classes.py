"""The sweep with cuts in its tree, where one lane serves a class of sources."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import mpigraph
from mpigraph import Graph
from mpigraph.brandes.kernels.scorer import try_cuts
from mpigraph.core.host.vectors import available_paths, build_of
from mpigraph.engine import memory
from mpigraph.engine.plans import Method
from mpigraph.hierarchy.cuts import Spacing
from tests.brandes.oracle import by_counting, by_igraph
from tests.brandes.support import force, force_lanes, force_sweep, scores_of, watch_plans
from tests.brandes.test_sweep import LENGTHS
from tests.graphs import diamonds, grid, knotty_edges, streets
from tests.parallel.test_checkpoint import interrupt

pytestmark = pytest.mark.usefixtures("prepared")

EVERYWHERE = Spacing(shrinking=1, smallest_divided=0, fewest_shortcuts=0)
CLOSELY = Spacing(shrinking=1.5, smallest_divided=4, fewest_shortcuts=3)
AMPLE_FOR_TINY_GRAPHS = 8 << 20  # bytes of tape; a dirty heap has to fill them all


def force_cuts(patch, group, spacing=CLOSELY):
    """Returns the plans that run."""
    force_sweep(patch)
    force(patch, spacing=spacing, group=group)
    return watch_plans(patch)


def searched(graph, **options):
    with pytest.MonkeyPatch.context() as patch:
        force_lanes(patch, 1)
        return scores_of(graph, **options)


def with_few_bits_of_hash(patch):
    patch.setattr(build_of("mpigraph.brandes.kernels.sweep.classes"), "HASH_BITS", 1)


@pytest.mark.parametrize("seed", range(180))
def test_tiny_parts_meet_the_definition(seed, monkeypatch):
    random = np.random.default_rng(seed)
    plans = force_cuts(monkeypatch, int(random.choice([2, 5, 11])), (EVERYWHERE, CLOSELY)[seed % 5 % 2])
    monkeypatch.setattr(memory, "TAPE_AT_ALL", AMPLE_FOR_TINY_GRAPHS)
    if seed % 4 == 0:
        with_few_bits_of_hash(monkeypatch)
    pairs = np.vstack([knotty_edges(random, random.integers(5, 20)), grid(4, 3 + seed % 7).edges + 12])
    lengths = list(LENGTHS.values())[seed % len(LENGTHS)](random, len(pairs))
    is_two_way = random.random(len(pairs)) < random.choice([0, 0.8, 1])
    pairs, lengths = np.r_[pairs, pairs[is_two_way, ::-1]], np.r_[lengths, lengths[is_two_way]]
    graph = Graph.from_edges(pairs, lengths, directed=seed % 7 > 2)
    options = {"weighted": True, "allow_zero": True, "edges": random.random() < 0.4}
    if not options["edges"]:
        options["endpoints"] = random.random() < 0.4
    for name in ("sources", "targets"):
        options[name] = random.choice(graph.labels, 90).tolist() if random.random() < 0.25 else None
    found, expected = scores_of(graph, **options), by_counting(graph, **options)
    assert_allclose(found, expected, rtol=1e-11)  # so 0 where no path passes
    assert plans[-1].summary()["cuts"] > 0


def test_classes_of_classes_meet_the_definition(monkeypatch):
    """Only a part with more classes than lanes sorts them again."""
    graph = streets(17, False, LENGTHS["equal"])
    plans = force_cuts(monkeypatch, 192)
    options = {"weighted": True, "allow_zero": True}
    assert_allclose(scores_of(graph, **options), by_counting(graph, **options), rtol=1e-11)
    plan = plans[-1]._replace(is_halved=False)
    lanes = try_cuts(plan, 0, 192)
    assert (
        lanes[plan.cuts.root - plan.shortcuts.hierarchy.size[plan.cuts.root] >= plan.sources[191]].max() > 64
    )


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("kind", LENGTHS)
def test_every_option_gets_the_searches_answer_on_all_vector_paths(directed, kind, monkeypatch):
    graph = streets(24, directed, LENGTHS[kind])
    random = np.random.default_rng(1)
    people, jobs = random.integers(0, 9, (2, len(graph))) * 10.0 ** random.integers(-3, 4, (2, len(graph)))
    plans = force_cuts(monkeypatch, 448)
    for options in (
        {},
        {"edges": True},
        {"endpoints": True},
        {"samples": 300, "seed": 1},
        {"no_through": graph.labels[::17]},
        {"source_weights": people, "target_weights": people, "endpoints": True},
        {"source_weights": people, "target_weights": jobs, "edges": kind == "ties"},
    ):
        expected, found = searched(graph, allow_zero=True, **options), set()
        for path in available_paths():
            monkeypatch.setenv("MPIGRAPH_SIMD", path)
            found.add((scores := scores_of(graph, allow_zero=True, **options)).tobytes())
        assert len(found) == 1 and plans[-1].cuts
        assert_allclose(scores, expected, rtol=1e-10)


@pytest.mark.parametrize("kind", LENGTHS)
def test_rows_decide_and_not_their_hashes(kind, monkeypatch):
    graph = streets(20, kind == "long", LENGTHS[kind])
    expected = searched(graph, allow_zero=True)
    force_cuts(monkeypatch, 320)
    with_few_bits_of_hash(monkeypatch)
    assert_allclose(scores_of(graph, allow_zero=True), expected, rtol=1e-10)


@pytest.mark.parametrize("tape", [0, 1 << 20, 3 << 20, 8 << 20, 12 << 20, 20 << 20])
def test_a_short_tape_costs_only_time(tape, monkeypatch):
    graph = streets(40, False, LENGTHS["ties"])
    expected = by_igraph(graph, True)
    force_cuts(monkeypatch, 1600, Spacing(2, 50, 40))
    monkeypatch.setattr(memory, "TAPE_AT_ALL", tape)
    assert_allclose(scores_of(graph, weighted=True), expected, rtol=1e-10)


def test_a_gap_that_ties_from_afar_does_not_from_nearby(monkeypatch):
    """Each town is reached by way of two hubs, and is 1e-7 farther from the second."""
    hubs, towns, sources = (0, 1), range(100, 200), range(1000, 1040)
    edges = {(hub, town): 1 / 3 + 1e-7 * hub for hub in hubs for town in towns}
    edges |= {(source, hub): 1e7 / 3 if source % 2 else 1 / 3 for source in sources for hub in hubs}
    graph = Graph.from_edges(list(edges), list(edges.values()), directed=True)
    force_cuts(monkeypatch, 20, EVERYWHERE)
    scores = scores_of(graph, weighted=True, sources=list(sources))
    assert scores[:2].tolist() == [100 * (20 + 20 / 2), 100 * 20 / 2]


@pytest.mark.parametrize("count", [300, 900])
def test_counts_that_are_huge_or_outgrow_a_double(count, monkeypatch):
    ring = np.vstack([diamonds(count), [[3 * count, 0]]])
    graph = Graph.from_edges(ring, directed=True)
    expected = searched(graph)
    plans = force_cuts(monkeypatch, 1024)
    assert_allclose(scores_of(graph), expected, rtol=1e-11)
    assert plans[-1].cuts


@pytest.mark.parametrize(
    "option", [{"cutoff": 9}, {"radii": [4, 9]}, {"decay": 0.1}, {"trips": {(0, 90): 1}}]
)
def test_pairs_that_count_by_their_distance_or_ends_are_not_merged(option, monkeypatch):
    plans = force_cuts(monkeypatch, 64)
    scores_of(streets(12, False, LENGTHS["ties"]), weighted=True, **option)
    assert plans[-1].method is Method.SWEEP and not plans[-1].cuts


def highways(side):
    """Every tenth street is fast, so paths from afar come in by few ways."""
    edges = grid(side, side).edges
    row, column = np.divmod(edges, side)
    is_fast = (row % 10 == 0).all(axis=1) | (column % 10 == 0).all(axis=1)
    lengths = np.random.default_rng(0).integers(50, 150, len(edges)) * np.where(is_fast, 1, 30)
    return Graph.from_edges(edges, lengths, directed=False)


def test_the_planner_cuts_where_sources_merge(monkeypatch):
    plans, roads = watch_plans(monkeypatch), highways(130)
    weights = np.arange(len(roads)) % 3 + 1.0
    scores_of(roads, weighted=True)
    scores_of(roads, weighted=True, source_weights=weights)
    scores_of(grid(80, 80))
    assert [(plan.method, bool(plan.cuts), plan.is_halved) for plan in plans] == [
        (Method.SWEEP, True, True),
        (Method.SWEEP, True, False),
        (Method.SWEEP, False, True),
    ]
    assert plans[0].bytes_a_thread > memory.bytes_of_tape(plans[0]) > 0


@pytest.mark.parametrize("uneven", [False, True])
def test_a_job_that_is_stopped_and_resumed_gives_the_same_bytes(uneven, tmp_path, monkeypatch, caplog):
    graph, plans = highways(130), watch_plans(monkeypatch)
    options = {"weighted": True, "source_weights": np.arange(len(graph)) % 3 + 1.0 if uneven else None}
    whole = scores_of(graph, **options)
    interrupt(lambda: scores_of(graph, checkpoint=tmp_path / "saved", **options), 1)
    with caplog.at_level("INFO", "mpigraph"):
        assert_array_equal(scores_of(graph, checkpoint=tmp_path / "saved", **options), whole)
    assert re.search(r"resuming with [1-9]\d% done", caplog.text)
    assert all(plan.cuts for plan in plans) and len({len(plan.chunks) for plan in plans}) == 1


@pytest.mark.mpi
@pytest.mark.parametrize("side", [3, 20])
@pytest.mark.parametrize("directed", [False, True])
def test_any_team_gives_the_same_bytes(comm, side, directed, monkeypatch):
    force_cuts(monkeypatch, 130)
    graph = streets(side, directed, LENGTHS["thirds"])
    for options in ({}, {"edges": True}):
        shared = scores_of(graph, comm=comm, threads=2, weighted=True, **options)
        assert shared.tobytes() == scores_of(graph, weighted=True, **options).tobytes()


@pytest.mark.parametrize("name", ["Sydney_net.tntp", "cal.cedge", "coquimbo.txt"])
@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.filterwarnings("ignore:.*only numbers the rows")
def test_real_roads_are_cut_and_agree_with_the_uncut_sweep(data, name, weighted, monkeypatch):
    graph = mpigraph.read(next(data.rglob(name)), directed=name != "cal.cedge")
    plans = watch_plans(monkeypatch)
    merged = scores_of(graph, weighted=weighted)
    assert_allclose(merged, scores_of(graph, weighted=weighted, cutoff=1e12), rtol=1e-11)
    assert [bool(plan.cuts) for plan in plans] == [True, False]
