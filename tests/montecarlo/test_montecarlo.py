"""Monte-Carlo estimates. The edge sampler's own tests are in test_core_search.py."""

import csv
import json
import math
from dataclasses import asdict

import numpy as np
import pytest
from scipy import sparse, stats

from mpigraph import InputError, simulate_paths
from mpigraph.core.random.sampler import uniform_edges
from mpigraph.montecarlo import rounds
from mpigraph.montecarlo.experiment import checked_experiment
from mpigraph.montecarlo.rounds import dijkstra_kernel, engine_kernel, floyd_kernel
from mpigraph.montecarlo.runs import UNITS
from mpigraph.parallel.checkpoint import Checkpoint
from mpigraph.parallel.driver import Driver
from mpigraph.parallel.team import Team
from scripts.launch import run


def case_of(size, density, weights=(1, 10), samples=None):
    return checked_experiment(size, density, 1, weights, None, samples, 1).cases[0]


def by_scipy(runs, case):
    """The values of the run that `runs` drew last."""
    weights = (np.asarray(runs.keys) >> runs.hop_bits) / UNITS
    matrix = sparse.csr_matrix((weights, (runs.tails, runs.heads)), (case.size,) * 2)
    sources = np.asarray(runs.sources)[: case.sources]
    assert len(set(sources)) == case.sources
    distances, parents = sparse.csgraph.dijkstra(matrix, False, sources, return_predecessors=True)
    connected, hops, before = parents >= 0, 0, parents
    while (before >= 0).any():
        hops += (before >= 0).sum()
        before = np.where(before >= 0, np.take_along_axis(parents, before.clip(0), 1), -1)
    pairs = connected.sum()
    return np.array([distances[connected].sum(), hops, pairs**2 / (case.sources * (case.size - 1))]) / max(
        pairs, 1
    )


@pytest.mark.parametrize(
    "options",
    [
        (2, 1),
        (9, 0),
        (8, 0.5),
        (17, 0.1),
        (50, 0.2),
        (50, 0.02, (1, 10), 2),
        (64, 0.1, (3, 3)),
        (33, 1, (0, 1)),
        (131, 0.02, (0.5, 2), 7),
    ],
)
def test_single_runs_agree_with_scipy_and_between_kernels(each_vector_path, options):
    case = case_of(*options)
    floyd, dijkstra = (kernel(case).make(case, 7) for kernel in (floyd_kernel, dijkstra_kernel))
    for number in range(6):
        values = floyd.values(number, number + 1)[0]
        assert values == pytest.approx(by_scipy(floyd, case), rel=1e-13)
        assert np.array_equal(values, dijkstra.values(number, number + 1)[0])
        assert np.array_equal([floyd.tails, floyd.heads], uniform_edges(case.size, case.edges, 7, number))


def test_of_equally_short_paths_the_one_with_fewest_edges_counts(each_vector_path):
    case = case_of(30, 1, (0, 1))
    for kernel in (floyd_kernel, dijkstra_kernel):
        runs = kernel(case).make(case, 3)
        runs.heaviest = 2  # weights of 0, 1 or 2 units tie all the time
        hops = runs.values(0, 1)[0, 1]
        weights = np.asarray(runs.keys) >> runs.hop_bits
        matrix = sparse.csr_matrix((weights * 1000 + 1, (runs.tails, runs.heads)), (30, 30))
        assert hops == (sparse.csgraph.dijkstra(matrix, directed=False) % 1000).sum() / (30 * 29) > 1


def test_weights_and_sources_are_uniform():
    case = case_of(40, 0.5, (2, 8), 3)
    runs, weights, sources = dijkstra_kernel(case).make(case, 1), [], []
    for number in range(400):
        runs.values(number, number + 1)
        weights += list((np.asarray(runs.keys)[:20] >> runs.hop_bits) * 8 / UNITS)
        sources += list(runs.sources[:3])
    assert stats.kstest(weights, stats.uniform(2, 6).cdf).pvalue > 0.001
    assert stats.chisquare(np.bincount(sources, minlength=40)).pvalue > 0.001


def test_the_known_figures():
    sparser, denser = simulate_paths(50, [0.2, 0.4], runs=20000, seed=1)
    for row, distance, error, vertices, variance in [
        (sparser, 6.975, 0.005, 3.623, 0.155),
        (denser, 4.698, 0.003, 3.289, 0.045),
    ]:
        assert row.mean_distance == pytest.approx(distance, abs=3 * math.hypot(error, row.standard_error))
        assert row.mean_vertices == pytest.approx(vertices, abs=0.006)
        assert row.variance == pytest.approx(variance, rel=0.07)


@pytest.mark.parametrize("weights", [(1, 10), (1000, 1000.001)])
def test_statistics_are_those_of_the_runs_with_a_connected_pair(weights):
    options = 12, 0.02, weights, 2  # a single edge, which the two sources often miss
    case = case_of(*options)
    values = dijkstra_kernel(case).make(case, 5).values(0, 200)
    distances = values[values[:, 2] > 0, 0] * weights[1]
    (row,) = simulate_paths(12, 0.02, weights=weights, samples=2, runs=200, seed=5)
    assert 0 < row.empty_runs == 200 - len(distances)
    assert (row.mean_hops, row.mean_vertices, row.vertices_standard_error) == (1, 2, 0)
    assert row.variance == pytest.approx(distances.var(ddof=1), rel=1e-7, abs=0)
    assert row.connected_share == pytest.approx(values[:, 2].mean())
    interval = stats.t.interval(0.95, len(distances) - 1, distances.mean(), stats.sem(distances))
    assert (row.distance_low, row.distance_high) == pytest.approx(interval, rel=1e-13)


def test_intervals_cover_the_truth_95_times_in_100():
    # Two edges on three vertices are a path, whose three distances average 4/3 of the mean weight.
    rows = [simulate_paths(3, 0.7, runs=6, seed=seed, threads=1)[0] for seed in range(1200)]
    covered = sum(row.distance_low <= 5.5 * 4 / 3 <= row.distance_high for row in rows)
    assert 0.925 < covered / len(rows) < 0.97


@pytest.mark.mpi
@pytest.mark.parametrize("options", [{"runs": 2}, {"runs": 700, "samples": 3}, {"precision": 0.01}])
def test_any_team_chunk_size_and_kernel_give_the_same_result(comm, options, monkeypatch):
    alone = simulate_paths([12, 30], 0.3, seed=9, threads=1, **options)
    monkeypatch.setattr(rounds, "_LONGEST_CHUNK", 7)
    monkeypatch.setattr(rounds, "best_kernel", dijkstra_kernel)
    assert simulate_paths([12, 30], 0.3, seed=9, threads=2, comm=comm, **options) == alone


@pytest.mark.mpi
def test_a_drawn_seed_is_shared_and_repeats_the_result(comm):
    (row,) = simulate_paths(10, 0.5, comm=comm)
    assert Team(comm).broadcast(row) == row
    assert simulate_paths(10, 0.5, seed=row.seed) == [row]


def test_precision_stops_at_the_first_round_that_meets_it(monkeypatch):
    monkeypatch.setattr(rounds, "_ROUND", 300)
    (row,) = simulate_paths(20, 0.3, precision=0.005, seed=2)
    assert row.distance_high - row.mean_distance <= 0.005 * row.mean_distance
    assert simulate_paths(20, 0.3, runs=row.runs, seed=2) == [row]
    (before,) = simulate_paths(20, 0.3, runs=row.runs - 300, seed=2)
    assert before.distance_high - before.mean_distance > 0.005 * before.mean_distance


def test_a_job_goes_on_from_its_ledgers(tmp_path):
    state = Checkpoint(tmp_path / "state", 1e9, print)
    for runs, precision in [(170, None), (100, 0.005)]:
        experiment = checked_experiment(20, [0.3, 0.6], runs, (1, 10), precision, None, 2)
        resumed = rounds.simulate(experiment, Driver(checkpoint=state))
    assert resumed == simulate_paths(20, [0.3, 0.6], precision=0.005, seed=2)


@pytest.mark.parametrize(
    ("options", "word"),
    [
        ({"size": 1}, "size"),
        ({"size": 2.5}, "size"),
        ({"size": []}, "size"),
        ({"size": 2**31}, "vertices"),
        ({"size": 10**8}, "memory"),
        ({"density": 1.01}, "density"),
        ({"density": math.nan}, "density"),
        ({"weights": (5, 1)}, "LO <= HI"),
        ({"weights": (-1, 1)}, "0 <= LO"),
        ({"weights": (1, math.inf)}, "HI"),
        ({"weights": 3}, "two numbers"),
        ({"runs": 0}, "runs"),
        ({"samples": 0}, "samples"),
        ({"precision": 0}, "precision"),
        ({"precision": 0.1, "density": 0}, "no edge"),
        ({"seed": -1}, "seed"),
    ],
)
def test_impossible_options_are_refused(options, word):
    with pytest.raises(InputError, match=word):
        simulate_paths(**options)


def test_the_command_writes_the_same_bytes_on_any_team(tmp_path):
    flags = ["--size", 25, "--density", 0, 0.41, "--runs", 500, "--seed", 4]
    for ranks in (0, 2, 3):
        run("montecarlo", tmp_path / f"{ranks}.csv", *flags, ranks=ranks)
    assert len({path.read_bytes() for path in tmp_path.iterdir()}) == 1
    empty, row = csv.DictReader((tmp_path / "0.csv").read_text().splitlines())
    assert (empty["empty_runs"], empty["mean_distance"], row["edges"]) == ("500", "", "123")
    expected = asdict(simulate_paths(25, 0.41, runs=500, seed=4)[0])
    assert {name: float(cell) for name, cell in row.items()} == expected
    run("montecarlo", "out.json", *flags, "--report", "report.json", "--plot", "plot.svg", cwd=tmp_path)
    rows = json.loads((tmp_path / "out.json").read_text())
    assert rows == json.loads((tmp_path / "report.json").read_text())["result"]
    assert (rows[0]["mean_distance"], rows[1]) == (None, expected)
    assert "size 25" in (tmp_path / "plot.svg").read_text()


def test_the_defaults_print_a_table_and_the_seed():
    done = run("montecarlo")
    (row,) = simulate_paths(seed=int(done.stderr.split()[1].rstrip(",")))
    header, line = done.stdout.splitlines()
    assert header.split()[:6] == ["size", "density", "runs", "empty", "mean", "distance"]
    assert line.split()[:5] == ["50", "0.2", "100", "0", f"{row.mean_distance:.3f}"]
    assert run("montecarlo", "--density", 2, ranks=2, code=2).stderr.count("density must") == 1


@pytest.mark.parametrize("flag", [["--size", 50], ["--density", 0.2]])
def test_out_after_a_list_is_told_where_to_go(tmp_path, flag):
    assert "put it before the flags" in run("montecarlo", *flag, "out.csv", cwd=tmp_path, code=2).stderr


@pytest.mark.parametrize("weights", [(1, 1), (1, 10), (0, 1), (0.999999, 1)])
@pytest.mark.parametrize(
    ("size", "density", "samples"),
    [(2, 0, None), (9, 0.3, None), (300, 0.006, None), (700, 0.02, None), (700, 0.02, 40)],
)
def test_the_engine_gives_the_same_integers(size, density, samples, weights):
    case = case_of(size, density, weights, samples)
    ours, theirs = (kernel(case).make(case, 3).values(0, 3) for kernel in (engine_kernel, dijkstra_kernel))
    assert ours.tobytes() == theirs.tobytes()


def test_keys_too_long_for_doubles_go_to_dijkstra():
    case = case_of(500, 0.01, samples=5)
    ours, theirs = (kernel(case).make(case, 3) for kernel in (engine_kernel, dijkstra_kernel))
    for runs in (ours, theirs):
        runs.lightest, runs.heaviest = 2**43, 2**44
    assert ours.values(0, 2).tobytes() == theirs.values(0, 2).tobytes()


def test_the_number_of_edges_can_be_given(tmp_path):
    by_edges = simulate_paths(34, edges=78, runs=5, seed=1)
    assert by_edges == simulate_paths(34, 78 / 561, runs=5, seed=1) and by_edges[0].edges == 78
    assert all(simulate_paths(34, count / 561, runs=1)[0].edges == count for count in range(0, 562, 7))
    for flags in (["--edges", 78], ["--density", "78/561"]):
        run("montecarlo", "out.json", "--size", 34, "--runs", 5, "--seed", 1, *flags, cwd=tmp_path)
        assert json.loads((tmp_path / "out.json").read_text()) == [asdict(by_edges[0])]
    for options, cause in (({"edges": 562}, "room for 561"), ({"edges": 5, "density": 0.3}, "one of them")):
        with pytest.raises(InputError, match=cause):
            simulate_paths(34, **options)
