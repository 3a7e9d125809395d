"""The stress run itself: its literal search is right, and it reports wrong answers, crashes and hangs."""

import os
import signal
import time
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose

import mpigraph
from scripts.stress import betweenness, distances
from scripts.stress.__main__ import report_faults
from scripts.stress.cases import Case
from scripts.stress.checks import Check, Mismatch
from scripts.stress.lengths import EdgeLengths
from scripts.stress.worker import Worker
from tests.brandes.oracle import by_counting


def small_case(seed, directed=False, least=1):
    random = np.random.default_rng(seed)
    edges = mpigraph.Graph.from_edges(random.integers(0, 14, (40, 2)), directed=directed).edges
    lengths = random.integers(least, 4, len(edges))
    flag = "weighted" if least else "allow_zero"
    return Case("small", 14, edges, directed, EdgeLengths(lengths, lengths, Fraction(1), flag))


@pytest.mark.parametrize("seed", range(8))
def test_the_literal_sums_are_those_of_the_oracle_in_fractions(seed):
    case, edges = small_case(seed, directed=bool(seed & 1), least=seed >> 1 & 1), seed > 3
    sums, in_doubt, _ = betweenness.literal_sums(case, edges, [None, 3], {})
    expected = [by_counting(case.graph, True, edges, cutoff=cutoff) for cutoff in (None, 3)]
    assert_allclose(sums / (2 - case.directed), expected, rtol=1e-12)
    assert not in_doubt


@pytest.mark.parametrize(("gap", "doubtful_pairs"), [(1e-13, 2), (1e-10, 0)])
def test_only_paths_that_nearly_tie_are_in_doubt(gap, doubtful_pairs):
    lengths, edges = np.array([0.3, 0.7 + gap, 0.4, 1]), np.array([(0, 1), (0, 2), (1, 2), (2, 3)])
    case = Case("triangle with a tail", 4, edges, True, EdgeLengths(lengths, lengths))
    assert betweenness.literal_sums(case, False, [None], {})[1] == doubtful_pairs


@pytest.mark.parametrize(
    "measure",
    [
        betweenness.vertex_scores,
        betweenness.edge_scores,
        betweenness.communities,
        distances.closeness,
        distances.local_efficiency,
        distances.matrix,
        distances.pairs,
        distances.nearest,
        distances.diameter,
        distances.shortest_paths,
    ],
)
def test_each_check_notices_an_answer_for_other_lengths(measure):
    def run(case):
        for seed in range(4):
            measure(Check(case, np.random.default_rng(seed), lambda *_: None))

    run(case := small_case(0))
    with pytest.raises(Mismatch):
        run(replace(case, lengths=case.lengths._replace(weights=case.lengths.weights[::-1] ** 2)))


def failing_runner(tell):
    def run(number):
        tell("call", f"measure({number})")
        if number == 0:
            os.kill(os.getpid(), signal.SIGKILL)
        time.sleep(600 * (number == 1))

    return run


def test_a_run_goes_on_after_a_crash_and_a_hang(capsys):
    worker = Worker(failing_runner, patience=60)
    report_faults(worker.run(0), seed=7, number=0, verbose=False)
    assert list(worker.run(2)) == [("call", "measure(2)")]
    worker.patience = 0.5
    report_faults(worker.run(1), seed=7, number=1, verbose=False)
    worker.patience = 60
    assert list(worker.run(3)) == [("call", "measure(3)")]
    worker.stop()
    crash, hang = capsys.readouterr().out.split("FAILED")[1:]
    assert all(it in crash for it in ("crashes: SIGKILL", "measure(0)", "make stress SEED=7 ONLY=0"))
    assert all(it in hang for it in ("hangs", "make stress SEED=7 ONLY=1"))
