"""Splits the runs among the workers, round by round.

A row's whole state is its ledger: which runs are done, and their exact sums. Where rounds end follows from
the options alone, so neither the result nor where `precision` stops depends on workers, chunks or kernels.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from mpigraph.montecarlo.estimate import SUMS, PathEstimate, estimate, terms
from mpigraph.montecarlo.experiment import Case, Experiment, checked_experiment
from mpigraph.montecarlo.kernels import best_kernel, check_memory
from mpigraph.parallel.driver import Driver, Work, Worker
from mpigraph.parallel.progress import in_units
from mpigraph.parallel.sums import ExactSums

# These two and `round_ends` decide where `precision` stops, so seeded results rely on them.
_ROUND = 1 << 18  # runs at most, which bounds the work queue's memory
_FEWEST_TO_STOP = 30  # runs with a connected pair; fewer give too poor a variance

_CHUNK_SECONDS = 0.02
_LONGEST_CHUNK = 4096


def opened(options: dict[str, Any], driver: Driver) -> Experiment:
    """Checks the options, and opens the checkpoint, whose seed stands if they have none."""
    experiment = checked_experiment(**options)
    if not driver.checkpoint:
        return experiment
    job = {
        "command": "montecarlo",
        "sizes": [case.size for case in experiment.cases],
        "edges": [case.edges for case in experiment.cases],
        "samples": [case.sources for case in experiment.cases],
        "weights": experiment.cases[0].weights,
        "runs": experiment.runs,
        "precision": experiment.precision,
        "seed": experiment.seed,
    }
    saved = driver.checkpoint.open(job, may_differ=("seed",) if options["seed"] is None else ())
    if done := sum(ledger.count() for ledger in driver.checkpoint.ledgers.values()):
        driver.note(f"resuming with {done:,} runs done")
    return replace(experiment, seed=saved["seed"])


def simulate(experiment: Experiment, driver: Driver) -> list[PathEstimate]:
    for case in experiment.cases:
        check_memory(case)
    costs = [best_kernel(case).seconds for case in experiment.cases]
    estimates = [_Row(experiment, row, costs, driver).finish() for row in range(len(costs))]
    driver.save()
    return estimates


def round_ends(runs: int) -> Iterator[int]:
    """Up to `runs` in whole rounds, and then, without end, a quarter more each time."""
    yield from range(_ROUND, runs, _ROUND)
    while True:
        yield runs
        runs += min(runs // 4 + 1, _ROUND)


class _Row:
    def __init__(self, experiment: Experiment, row: int, costs: list[float], driver: Driver) -> None:
        self.experiment, self.row, self.costs, self.driver = experiment, row, costs, driver
        self.ledger = driver.ledger(f"row {row}", ExactSums(SUMS))
        self.case = experiment.cases[row]
        self.expected_runs = experiment.runs

    def finish(self) -> PathEstimate:
        experiment = self.experiment
        ends = round_ends(experiment.runs)
        while True:
            end = next(ends)
            if self.ledger.has_passed(end):  # a resumed job has been here, and went on
                continue
            self._run_to(end)
            if end < experiment.runs:
                continue
            found = estimate(self.case, experiment.seed, end, self.ledger.results)
            if experiment.precision is None:
                return found
            if found.runs - found.empty_runs >= _FEWEST_TO_STOP:
                margin, allowed = (
                    found.distance_high - found.mean_distance,
                    experiment.precision * found.mean_distance,
                )
                if margin <= allowed:
                    return found
                self.expected_runs = int(min(end * (margin / allowed) * (margin / allowed), 2**62))

    def _run_to(self, end: int) -> None:
        driver = self.driver
        workers = driver.team.size * driver.thread_count()
        shares = (end - self.ledger.count()) // (8 * workers)
        per_chunk = max(min(int(_CHUNK_SECONDS / self.costs[self.row]), shares, _LONGEST_CHUNK), 1)
        chunks = self.ledger.open_chunks(end, per_chunk)
        work = Work(partial(_worker, self.experiment.seed), self.case, chunks, best_kernel(self.case).memory)
        driver.add_up(work, self.ledger, driver.progress and in_units(self._show_progress, chunks, end))

    def _show_progress(self, done: int, end: int) -> None:
        """Of the whole job, weighing rows by their cost and supposing that all need as many runs."""
        if self.driver.progress:
            runs = max(end, self.expected_runs)
            finished = sum(self.costs[: self.row]) * runs + self.costs[self.row] * done
            self.driver.progress(int(1e6 * finished / (sum(self.costs) * runs)), 10**6)


def _worker(seed: int, case: Case) -> Worker:
    runs = best_kernel(case).make(case, seed)
    return lambda first, last: terms(runs.values(first, last))
