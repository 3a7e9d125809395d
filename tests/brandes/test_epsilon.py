import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from scipy.special import rel_entr
from scipy.stats import binom

import mpigraph
from mpigraph.brandes.estimate import paths
from mpigraph.brandes.estimate.paths import allot_failure, divergence
from tests.brandes.oracle import by_definition
from tests.brandes.support import scores_of, small_jobs
from tests.graphs import diamonds, random_graph

pytestmark = pytest.mark.usefixtures("prepared", "sampled")


def failures(graph, epsilon, delta, seeds):
    truth = scores_of(graph, normalized=True)
    estimates = (scores_of(graph, normalized=True, epsilon=epsilon, delta=delta, seed=seed) for seed in seeds)
    return sum(np.abs(estimate - truth).max() > epsilon for estimate in estimates)


@settings(max_examples=120)
@given(small_jobs())
@pytest.mark.filterwarnings("ignore:.*no shortest path has two edges")
def test_estimates_combine_with_the_other_options(job):
    graph, options = job[0], {**job[1], "weighted": False, "normalized": True}
    estimate = scores_of(graph, epsilon=0.03, delta=1e-4, seed=1, **options)
    np.testing.assert_allclose(estimate, by_definition(graph, **options), atol=0.03)


def test_paths_are_drawn_evenly_beyond_the_range_of_a_double():
    k = 2200
    graph = mpigraph.Graph.from_edges(diamonds(k))
    ends = {"sources": [0], "targets": [3 * k]}
    shares = scores_of(graph, epsilon=0.1 / (3 * k) ** 2, seed=1, **ends)
    np.testing.assert_allclose(shares, scores_of(graph, **ends), atol=0.1)


@pytest.mark.parametrize("share", [0, 0.003, 0.2, 0.5, 0.99, 1])
def test_the_bound_covers_the_binomial_tails(share):
    paths, error = 1000, 0.02
    bound = np.exp(-paths * divergence(np.array([share], float), error)[0])
    assert (
        binom.cdf(round(share * paths), paths, min(share + error, 1)) <= bound * 1.000001 or share + error > 1
    )
    assert (
        binom.sf(round(share * paths) - 1, paths, max(share - error, 0)) <= bound * 1.000001 or share < error
    )


def test_the_chances_of_failure_add_up_to_delta():
    _, log_odds = allot_failure(np.random.default_rng(0).random(500) ** 8, 0.01, 0.1)
    assert 2 * np.exp(-log_odds).sum() == pytest.approx(0.1)


@pytest.mark.parametrize("seed", range(6))
def test_sampling_stops_at_the_first_check_that_the_stated_rule_allows(seed, monkeypatch):
    """The rule of docs/betweenness-method.md, worked out again from the very paths that were drawn."""
    graph, epsilon, delta = random_graph(120, 260, seed % 2 == 0, seed), 0.02, 0.1
    n, drawn, sampler = graph.num_vertices, {}, paths.PathSampler

    def spy(job, first_key):
        sample = sampler(job, first_key)

        def recorded(first, last):
            slots, counts = sample(first, last)
            drawn.setdefault(first_key, {})[last] = np.bincount(slots, counts, n)
            return slots, counts

        return recorded

    monkeypatch.setattr(paths, "PathSampler", spy)
    scores_of(graph, epsilon=epsilon, delta=delta, seed=seed)
    pilot, main = drawn.values()
    error = epsilon * (n - 1) * (n - 2) / n**2
    assert max(pilot) == math.ceil(max(200, 10 / error, 0.02 / error**2))
    samples, log_odds = allot_failure(sum(pilot.values()) / max(pilot), error, delta)
    for check in itertools.count(1):
        shares = sum(counts for last, counts in main.items() if last <= samples) / samples
        entropies = [
            rel_entr(shares, it) + rel_entr(1 - shares, 1 - it) for it in (shares - error, shares + error)
        ]
        may_stop = (samples * np.minimum(*entropies) >= log_odds + check * math.log(2)).all()
        assert samples in main and may_stop == (samples == max(main))
        if may_stop:
            break
        samples = math.ceil(1.2 * samples)


def test_the_guarantee_holds():
    assert failures(random_graph(300, 700, True), 0.02, 0.1, range(50)) <= 5


@pytest.mark.parametrize(("name", "directed"), [("snap/wiki-Vote.txt", True), ("snap/CA-HepTh.txt", False)])
def test_the_guarantee_holds_on_real_graphs(data, name, directed):
    assert failures(mpigraph.read(data / name, directed=directed), 0.01, 0.1, range(50)) <= 5
