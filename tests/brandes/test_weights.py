"""Weights of sources and targets, strengths, and lengths of zero."""

from itertools import combinations, permutations

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import mpigraph
from mpigraph import Graph, InputError, betweenness
from scripts.launch import run
from tests.brandes.oracle import by_counting, by_igraph
from tests.brandes.support import force_lanes, force_sweep, scores_of
from tests.graphs import grid, knotty_edges, streets
from tests.parallel.test_checkpoint import interrupt

pytestmark = pytest.mark.usefixtures("prepared")

MAGNITUDES = {
    "people": lambda random, n: random.integers(0, 900, n).astype(float),
    "shares": lambda random, n: random.random(n) * (random.random(n) < 0.8),
    "spread": lambda random, n: 10.0 ** random.integers(-6, 6, n),
    "extreme": lambda random, n: 10.0 ** random.choice([-140, -3, 0, 150], n),
}
PATH = Graph.from_edges([("a", "b"), ("b", "c"), ("c", "d")], directed=False)


def knotty(random, lengths):
    pairs = np.vstack([knotty_edges(random, random.integers(4, 22)), grid(3, 4).edges + 15])
    weights = random.choice(lengths, len(pairs))
    is_two_way = random.random(len(pairs)) < random.choice([0, 0.8, 1])
    pairs, weights = np.r_[pairs, pairs[is_two_way, ::-1]], np.r_[weights, weights[is_two_way]]
    return Graph.from_edges(pairs, weights, directed=random.random() < 0.5, duplicates="min")


def some_options(random, cutoff):
    options = {"edges": random.random() < 0.3, "cutoff": cutoff if random.random() < 0.3 else None}
    return options if options["edges"] else {**options, "endpoints": random.random() < 0.4}


@pytest.mark.parametrize("seed", range(96))
def test_pairs_count_for_the_product_of_their_weights(seed, monkeypatch):
    force_lanes(monkeypatch, [1, 32, 64][seed % 3])
    random = np.random.default_rng(seed)
    graph, draw = knotty(random, [1, 2]), list(MAGNITUDES.values())[seed % 4]
    options = {"weighted": seed % 3 != 1 and seed % 2 == 1, **some_options(random, 3)}
    for name in random.choice(["source_weights", "target_weights"], 3):
        options[str(name)] = draw(random, graph.num_vertices)
    assert_allclose(scores_of(graph, **options), by_counting(graph, **options), rtol=1e-11)


@pytest.mark.parametrize("seed", range(80))
def test_zeros_and_strengths_meet_the_definition(seed, monkeypatch):
    force_lanes(monkeypatch, [1, 64][seed % 2])
    random = np.random.default_rng(seed)
    flag, lengths = [
        ("allow_zero", [0, 0, 0.1, 0.2]),
        ("allow_zero", [0, 1 / 3, 2 / 3, 1]),
        ("allow_zero", [0]),
        ("invert", [1, 2, 3, 0.5]),
        ("invert", [1 / 3, 2, 3, 6]),
    ][seed % 5]
    graph, options = knotty(random, lengths), {"weighted": True, flag: True, **some_options(random, 1)}
    assert_allclose(scores_of(graph, **options), by_counting(graph, **options), rtol=1e-11)


def test_two_halves_tie_with_three_thirds():
    graph = Graph.from_edges([(0, 1, 2), (1, 4, 2), (0, 2, 3), (2, 3, 3), (3, 4, 3)])
    assert betweenness(graph, invert=True, sources=[0], targets=[4]).tolist() == [0, 0.5, 0.5, 0.5, 0]


@pytest.mark.parametrize("options", [{}, {"endpoints": True}, {"edges": True}])
def test_normalising_divides_by_the_trips_that_could_count(options):
    graph, random = grid(3, 3), np.random.default_rng(0)
    ones = {"source_weights": np.full(9, 1e200), "target_weights": np.full(9, 1e200)}
    assert_allclose(
        scores_of(graph, normalized=True, **ones, **options), scores_of(graph, normalized=True, **options)
    )
    supply, demand = random.random((2, 9))
    weights = {"source_weights": supply, "target_weights": demand, **options}
    trips = [
        sum(supply[s] * demand[t] for s, t in permutations(range(9), 2) if options or v not in (s, t))
        for v in range(9)
    ]
    expected = 2 * scores_of(graph, **weights) / (trips[0] if options else trips)
    assert_allclose(scores_of(graph, normalized=True, **weights), expected)


@pytest.mark.parametrize("samples", [1, 2])
def test_samples_stay_unbiased(samples, monkeypatch):
    graph, weights = (
        grid(2, 3),
        {"source_weights": [3, 0, 1, 5, 0.5, 2], "target_weights": [1, 2, 3, 4, 5, 0]},
    )
    everyone = {0, 2, 3, 4, 5}
    draws = [[*some, extra] for some in combinations(everyone, samples) for extra in everyone - set(some)]
    monkeypatch.setattr("mpigraph.brandes.scores.draw_sources", lambda _, __, seed: np.array(draws[seed]))
    estimates = [scores_of(graph, samples=samples, seed=seed, **weights) for seed in range(len(draws))]
    assert_allclose(np.mean(estimates, axis=0), by_counting(graph, False, **weights))


def test_weights_by_label_or_in_order():
    for given in ([4, 0, 0, 1], {"d": 1, "a": 4}, pd.Series({"d": 1.0, "a": 4.0})):
        assert betweenness(PATH, source_weights=given).tolist() == [0, 4.5, 3, 0]
    assert betweenness(PATH, source_weights={}).tolist() == [0] * 4


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"source_weights": [1, 2]}, "each of the 4 vertices"),
        ({"source_weights": "people"}, "mapping from labels"),
        ({"target_weights": {"e": 1}}, "no vertex 'e'"),
        ({"target_weights": {"b": -1}}, "'b' has -1"),
        ({"target_weights": [1, np.inf, 1, 1]}, "finite"),
        ({"source_weights": [1e200] * 4, "target_weights": [1e200] * 4}, "too large"),
        ({"source_weights": [1] * 4, "epsilon": 0.1}, "use samples"),
    ],
)
def test_bad_weights_are_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        betweenness(PATH, **options)


@pytest.mark.mpi
@pytest.mark.parametrize("kind", ["shares", "extreme"])
def test_any_team_gives_the_same_bytes(comm, kind, monkeypatch):
    force_sweep(monkeypatch)
    graph = streets(12, False, lambda random, count: random.integers(0, 3, count))
    options = {
        "allow_zero": True,
        "source_weights": MAGNITUDES[kind](np.random.default_rng(0), graph.num_vertices),
    }
    assert (
        scores_of(graph, comm=comm, threads=2, **options).tobytes() == scores_of(graph, **options).tobytes()
    )


@pytest.mark.parametrize("kind", ["shares", "extreme"])
def test_a_weighted_job_resumes_and_no_other(tmp_path, kind, monkeypatch):
    force_sweep(monkeypatch)
    graph = streets(20, False, lambda random, count: random.integers(1, 4, count))
    weights = MAGNITUDES[kind](np.random.default_rng(0), graph.num_vertices)
    options, path = {"invert": True, "target_weights": weights}, tmp_path / "state"
    interrupt(lambda: scores_of(graph, checkpoint=path, **options), 1 if kind == "shares" else 4)
    for other, cause in (
        ({"target_weights": 2 * weights}, "other target weights"),
        ({"invert": False, "weighted": True}, "invert"),
    ):
        with pytest.raises(InputError, match=cause):
            scores_of(graph, checkpoint=path, **{**options, **other})
    assert scores_of(graph, checkpoint=path, **options).tobytes() == scores_of(graph, **options).tobytes()


def test_the_command_and_its_files(tmp_path):
    def scores(*words, code=0):
        done = run("brandes", "g.txt", "-", "--undirected", *words, cwd=tmp_path, code=code)
        return done.stderr if code else done.stdout

    files = {
        "g.txt": "a b 1\nb c 0\nc d 2\n",
        "w.csv": "place,people\na,4\nd,1\n",
        "bad.txt": "a 1\nb -2\n",
        "twice.txt": "a 1\na 2\n",
    }
    for name, content in files.items():
        (tmp_path / name).write_text(content)
    assert scores("--source-weights", "w.csv", "--allow-zero") == "a 0\nb 4.5\nc 3\nd 0\n"
    assert "line 2: weight 0" in (said := scores("--weighted", code=2)) and "--allow-zero" in said
    assert "inverted" in scores("--invert", code=2)
    assert "bad.txt, line 2" in scores("--target-weights", "bad.txt", code=2)
    assert scores("--target-weights", "twice.txt") == "a 0\nb 3\nc 1.5\nd 0\n"
    for flag, content, words in (
        ("--sources", "a 2\n", "column 1 is read as the vertices"),
        ("--source-weights", "", "every score is 0"),
    ):
        (tmp_path / "odd.txt").write_text(content)
        assert words in run("brandes", "g.txt", "-", flag, "odd.txt", cwd=tmp_path).stderr
    for name in ("top.txt", "top.csv.gz"):
        run("brandes", "g.txt", name, "--undirected", "--top", 1, cwd=tmp_path)
        assert scores("--sources", name) == "a 0\nb 0\nc 0.5\nd 0\n"
        assert scores("--source-weights", name) == "a 0\nb 0\nc 1\nd 0\n"


def test_birmingham_has_zero_lengths(data):
    graph = mpigraph.read(data / "weighted" / "Birmingham_Net.tntp")
    stretched = Graph.from_edges(graph.edges, np.maximum(graph.weights, 1e-7))
    sources = np.arange(0, graph.num_vertices, 60)
    scores = scores_of(graph, allow_zero=True, sources=graph.labels[sources])
    assert_allclose(scores, by_igraph(stretched, True, sources=sources), rtol=1e-9)


@pytest.mark.parametrize("cutoff", [2, 2.5])
def test_zeros_fit_within_a_cutoff_that_the_other_lengths_use_up(cutoff):
    graph = Graph.from_edges([(0, 1, 1), (1, 2, 0), (2, 3, 1), (3, 4, 0), (4, 5, 1)])
    assert scores_of(graph, allow_zero=True, cutoff=cutoff).tolist() == [0, 3, 5, 5, 3, 0]
