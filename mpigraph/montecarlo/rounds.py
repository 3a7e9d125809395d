"""Splits the runs among the workers, round by round, each with the fastest kernel for its case.

A row's whole state is its ledger: which runs are done, and their exact sums. Where rounds end follows from
the options alone, so neither the result nor where `precision` stops depends on workers, chunks or kernels.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from mpigraph.core.host.resources import usable_memory
from mpigraph.core.host.vectors import vector_path
from mpigraph.engine.plans import MASK_LANES, RELAX_LANES
from mpigraph.errors import InputError, size_text
from mpigraph.montecarlo.estimate import SUMS, PathEstimate, estimate, terms
from mpigraph.montecarlo.experiment import Case, Experiment, checked_experiment
from mpigraph.montecarlo.floyd import FloydRuns
from mpigraph.montecarlo.on_engine import EngineRuns
from mpigraph.montecarlo.runs import MOST_HOP_BITS
from mpigraph.montecarlo.searches import DijkstraRuns
from mpigraph.parallel.driver import Driver, Work, Worker
from mpigraph.parallel.progress import in_units
from mpigraph.parallel.sums import ExactSums

_LARGEST_MATRIX = 4095  # beyond it a path's key may not fit a double
_MATRIX_IN_CACHE = 1500
_FLOYD_NANOSECONDS = {"portable": 0.13, "avx2": 0.065, "avx512": 0.045}  # times n^3
# These two and `round_ends` decide where `precision` stops, so seeded results rely on them.
_ROUND = 1 << 18  # runs at most, which bounds the work queue's memory
_FEWEST_TO_STOP = 30  # runs with a connected pair; fewer give too poor a variance

_CHUNK_SECONDS = 0.02
_LONGEST_CHUNK = 4096


class Kernel(NamedTuple):
    make: Callable[[Case, int], Any]  # a `Runs`
    seconds: float  # roughly, for one run
    memory: int  # bytes, for one worker


def floyd_kernel(case: Case) -> Kernel:
    size = case.size
    closing = size**3 * _FLOYD_NANOSECONDS[vector_path()] * (1.5 if size > _MATRIX_IN_CACHE else 1)
    nanoseconds = 200 + closing + 4 * size**2 + 20 * case.edges
    return Kernel(FloydRuns, nanoseconds / 1e9, 8 * size**2 + 17 * case.edges)


def dijkstra_kernel(case: Case) -> Kernel:
    degree = 2 * case.edges / case.size
    giant = 1 - 1 / max(degree, 1) ** 2  # about the share of vertices in the largest component
    search = 100 + giant**2 * (70 * case.size + 6 * case.edges)
    nanoseconds = 200 + case.sources * search + 5 * case.size + 40 * case.edges
    return Kernel(DijkstraRuns, nanoseconds / 1e9, 44 * case.size + 64 * case.edges)


def engine_kernel(case: Case) -> Kernel:
    items, low, high = case.size + 2 * case.edges, *case.weights
    if low == high:
        nanoseconds = 3e5 + (15 * items + 400 * case.size) * (1 + math.ceil(case.sources / MASK_LANES) / 2)
    else:
        nanoseconds = 3e5 + 100 * items + max(case.sources, RELAX_LANES) * (16 * case.size + 0.3 * items)
    return Kernel(EngineRuns, nanoseconds / 1e9, 700 * case.size + 150 * case.edges)


def best_kernel(case: Case) -> Kernel:
    kernels = [dijkstra_kernel(case), *([floyd_kernel(case)] if case.size <= _LARGEST_MATRIX else [])]
    if case.size < 2**MOST_HOP_BITS:  # or only Dijkstra's search can tell that a path has too many edges
        kernels.append(engine_kernel(case))
    return min(kernels, key=lambda kernel: kernel.seconds)


def check_memory(case: Case) -> None:
    """Each thread holds a graph of its own, so there must be room for one."""
    needed, usable = best_kernel(case).memory, usable_memory()
    if needed > usable:
        raise InputError(
            f"size {case.size} at density {case.density} has {case.edges:,} edges, and one run needs about "
            f"{size_text(needed)} of memory; there are {size_text(usable)}"
        )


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
        driver.note(f"resuming with {done:,} run{'s' * (done != 1)} done")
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
                margin = found.distance_high - found.mean_distance
                allowed = experiment.precision * found.mean_distance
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
