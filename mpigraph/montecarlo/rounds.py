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
from mpigraph.montecarlo.kernels import best_kernel, threads_that_fit
from mpigraph.parallel.context import Context, RangeWorker

# These two and `round_ends` decide where `precision` stops, so seeded results rely on them.
_ROUND = 1 << 18  # runs at most, which bounds the work queue's memory
_FEWEST_TO_STOP = 30  # runs with a connected pair; fewer give too poor a variance

_CHUNK_SECONDS = 0.02
_LONGEST_CHUNK = 4096


def opened(options: tuple[Any, ...], context: Context) -> Experiment:
    """Collective. Checks rank 0's options, and opens the checkpoint, whose seed stands if they have none."""

    def prepare() -> Experiment:
        experiment = checked_experiment(*options)
        if not context.checkpoint:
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
        saved = context.checkpoint.open(job, may_differ=("seed",) if options[-1] is None else ())
        if done := sum(ledger.count() for ledger in context.checkpoint.ledgers.values()):
            context.note(f"resuming with {done:,} runs done")
        return replace(experiment, seed=saved["seed"])

    return context.team.from_root(prepare)


def simulate(experiment: Experiment, context: Context) -> list[PathEstimate]:
    """Collective."""
    cases, team = experiment.cases, context.team
    threads = team.everywhere(lambda: [threads_that_fit(case, context.threads) for case in cases])
    costs = [best_kernel(case).seconds for case in cases]
    estimates = [
        _Row(experiment, row, costs, replace(context, threads=threads[row])).finish()
        for row in range(len(cases))
    ]
    context.save()
    return estimates


def round_ends(runs: int) -> Iterator[int]:
    """Up to `runs` in whole rounds, and then, without end, a quarter more each time."""
    yield from range(_ROUND, runs, _ROUND)
    while True:
        yield runs
        runs += min(runs // 4 + 1, _ROUND)


class _Row:
    def __init__(self, experiment: Experiment, row: int, costs: list[float], context: Context) -> None:
        self.experiment, self.row, self.costs, self.context = experiment, row, costs, context
        self.name = f"row {row}"
        self.ledger = context.team.from_root(lambda: context.ledger(self.name, SUMS))
        self.case = experiment.cases[row]
        self.expected_runs = experiment.runs

    def finish(self) -> PathEstimate:
        experiment, team = self.experiment, self.context.team
        ends = round_ends(experiment.runs)
        while True:
            end = next(ends)
            if self.ledger.has_passed(end):  # a resumed job has been here, and went on
                continue
            self._run_to(end)
            if end < experiment.runs:
                continue
            found = team.from_root(partial(estimate, self.case, experiment.seed, end, self.ledger.sums))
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
        context = self.context
        workers = context.team.size * context.threads
        shares = (end - self.ledger.count()) // (8 * workers)
        wanted = max(min(int(_CHUNK_SECONDS / self.costs[self.row]), shares, _LONGEST_CHUNK), 1)
        per_chunk = context.team.broadcast(wanted)  # ranks may differ in processor and threads
        make_worker = partial(_worker, self.case, self.experiment.seed)
        context.sum_units(self.name, self.ledger, end, per_chunk, make_worker, self._show_progress)

    def _show_progress(self, done: int, end: int) -> None:
        """Of the whole job, weighing rows by their cost and supposing that all need as many runs."""
        if self.context.progress:
            runs = max(end, self.expected_runs)
            finished = sum(self.costs[: self.row]) * runs + self.costs[self.row] * done
            self.context.progress(int(1e6 * finished / (sum(self.costs) * runs)), 10**6)


def _worker(case: Case, seed: int) -> RangeWorker:
    runs = best_kernel(case).make(case, seed)
    return lambda first, last: terms(runs.values(first, last))
