"""Compares a graph with random ones that keep its degrees, or only its number of edges."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from mpigraph.core.arguments import seed_or_random, whole_number
from mpigraph.core.csr import Array, Csr
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.lengths import in_users_unit, metric_of
from mpigraph.core.options import LengthOptions
from mpigraph.core.random.rewiring import rewired, steps_to_mix
from mpigraph.core.random.sampler import scattered
from mpigraph.core.rearrange import is_symmetric
from mpigraph.engine.distances import FARNESS, HARMONIC, REACH
from mpigraph.engine.distances.jobs import totals_on
from mpigraph.errors import InputError
from mpigraph.montecarlo.clustering import mean_clustering
from mpigraph.parallel.checkpoint.identity import job_on
from mpigraph.parallel.driver import Driver, Work, within_a_worker
from mpigraph.parallel.progress import in_units
from mpigraph.parallel.sinks import RowSink

MEASURES = ("mean_distance", "efficiency", "clustering")
KEEPS = ("degrees", "edges")
_MOST_RUNS = 10**8
_ALIKE_CONNECTED = 0.2  # shares of connected pairs that differ by more get a warning
_EQUAL = 1e-12  # values that differ by this share tie

# Nanoseconds, roughly. They decide how the work is shared, and never a result.
_A_RUN, _A_STEP, _AN_ITEM = 3e5, 20, 100
_SEARCHING_AN_ITEM = {False: 0.05, True: 1}  # for each source, by hops and by lengths
_A_CHUNK, _A_LONG_RUN = 2e7, 2e9
_BYTES_AN_ITEM = 600


@dataclass(frozen=True, eq=False)
class RandomComparison:
    """What `compare_with_random` returns.

    Each mapping has the keys `mean_distance`, `efficiency` and `clustering`. A figure that the runs cannot
    give, such as the z-score of runs that are all alike, is `nan`.

    Attributes:
        observed: The graph's own values.
        samples: An array for each, with the value of every run.
        observed_connected: The share of the graph's pairs that have a path.
        connected: That share in every run. The mean distance is taken over those pairs alone.
        seed: The seed that repeats these runs.
        steps: The attempts to swap edges in each run, or 0 if only the number of edges is kept.

    Examples:
        >>> ring = [(v, (v + step) % 60) for v in range(60) for step in (1, 2)]
        >>> found = mpigraph.compare_with_random(mpigraph.Graph.from_edges(ring, directed=False), seed=1)
        >>> found.observed["clustering"], round(found.p_values["clustering"], 2)
        (0.5, 0.02)
    """

    observed: Mapping[str, float]
    samples: Mapping[str, Array] = field(repr=False)
    observed_connected: float
    connected: Array = field(repr=False)
    seed: int
    steps: int

    @property
    def means(self) -> Mapping[str, float]:
        """The mean over the runs."""
        return self._each(lambda _, runs: _quotient(math.fsum(runs), len(runs)))

    @property
    def spreads(self) -> Mapping[str, float]:
        """The standard deviation of one run."""
        return self._each(lambda _, runs: _spread(runs))

    @property
    def ratios(self) -> Mapping[str, float]:
        """The observed value over the mean."""
        return {name: _quotient(self.observed[name], mean) for name, mean in self.means.items()}

    @property
    def z_scores(self) -> Mapping[str, float]:
        """By how many standard deviations the observed value lies above the mean."""
        means, spreads = self.means, self.spreads
        return {name: _quotient(self.observed[name] - means[name], spreads[name]) for name in MEASURES}

    @property
    def p_values(self) -> Mapping[str, float]:
        """The two-sided p-value: 2 (r + 1) / (runs + 1), if r runs lie as far out on the observed side."""
        return self._each(_p_value)

    def _each(self, figure: Any) -> dict[str, float]:
        """A run without a connected pair has no mean distance."""
        return {name: figure(self.observed[name], it[~np.isnan(it)]) for name, it in self.samples.items()}


def _quotient(above: float, below: float) -> float:
    return above / below if below else math.nan


def _spread(runs: Array) -> float:
    if len(runs) < 2:
        return math.nan
    return 0.0 if np.ptp(runs) <= _EQUAL * runs.max() else float(runs.std(ddof=1))


def _p_value(observed: float, runs: Array) -> float:
    if math.isnan(observed) or not len(runs):
        return math.nan
    as_far_out = min(np.sum(runs >= observed * (1 - _EQUAL)), np.sum(runs <= observed * (1 + _EQUAL)))
    return min(2 * (int(as_far_out) + 1) / (len(runs) + 1), 1.0)


class _Model(NamedTuple):
    """What a rank needs to draw and measure a run."""

    csr: Csr  # with the lengths that kernels add
    directed: bool
    limit: float | None
    unit: Fraction
    steps: int  # 0 if only the number of edges is kept
    seed: int

    def drawn(self, run: int) -> Csr:
        if self.steps:
            return rewired(self.csr, self.directed, self.steps, self.seed, run)
        return scattered(self.csr, self.directed, self.seed, run)

    def measured(self, csr: Csr, driver: Driver) -> list[float]:
        """The `MEASURES`, and the share of pairs that are connected."""
        totals = totals_on(csr, self.directed, None, self.limit, driver)
        reach, farness, harmonic = (math.fsum(totals[:, it].tolist()) for it in (REACH, FARNESS, HARMONIC))
        pairs = csr.num_vertices * (csr.num_vertices - 1)
        return [
            _quotient(in_users_unit(farness, self.unit), reach),
            in_users_unit(harmonic, 1 / self.unit) / pairs,
            mean_clustering(csr, self.directed),
            reach / pairs,
        ]

    def rows(self, first: int, last: int) -> Array:
        return np.array([self.measured(self.drawn(run), within_a_worker()) for run in range(first, last)])

    @property
    def items(self) -> int:
        return self.csr.num_vertices + len(self.csr.heads)

    @property
    def cost(self) -> float:
        searching = _SEARCHING_AN_ITEM[self.csr.weights is not None] * self.csr.num_vertices
        return _A_RUN + _A_STEP * self.steps + (_AN_ITEM + searching) * self.items


def compare(
    graph: GraphArrays, options: LengthOptions, runs: Any, keep: Any, given_seed: Any, driver: Driver
) -> RandomComparison:
    if (runs := whole_number("runs", runs)) > _MOST_RUNS:
        raise InputError(f"runs must be at most {_MOST_RUNS:,}, as the value of each is kept, not {runs:,}")
    if not (isinstance(keep, str) and keep in KEEPS):
        raise InputError(f"keep must be 'degrees' or 'edges', not {keep!r}")
    if not graph.num_edges:
        raise InputError("the graph has no edge, so there is nothing to compare")
    metric, seed = metric_of(graph, options, counts_paths=False), seed_or_random(given_seed)
    steps = steps_to_mix(graph.csr, graph.directed) if keep == "degrees" else 0
    if driver.checkpoint:
        job = job_on("montecarlo --like", graph, options) | {
            "runs": runs,
            "keep": keep,
            "seed": seed,
            "steps": steps,
        }
        saved = driver.checkpoint.open(job, may_differ=("steps", *["seed"] * (given_seed is None)))
        seed, steps = saved["seed"], saved["steps"]
    model = _Model(metric.csr, graph.directed, metric.limit(options.exact_cutoff), metric.unit, steps, seed)
    with driver.aside():
        *observed, observed_connected = model.measured(model.csr, driver)
    *samples, connected = _sampled(model, runs, driver).T.copy()
    if (
        runs > 1
        and steps
        and all(np.allclose(it, own, rtol=_EQUAL, atol=0) for it, own in zip(samples, observed, strict=True))
    ):
        driver.note("every run has the graph's own values: its degrees may allow no other graph")
    by_name = partial(zip, MEASURES, strict=True)
    return RandomComparison(
        dict(by_name(observed)), dict(by_name(samples)), observed_connected, connected, seed, steps
    )


def doubt_of_direction(graph: GraphArrays) -> str | None:
    if graph.directed and graph.num_edges and is_symmetric(Csr(graph.csr.offsets, graph.csr.heads)):
        return "every arc has its reverse, but the graph is directed, so the random ones part the two"
    return None


def doubt_of_connection(found: RandomComparison, options: LengthOptions) -> str | None:
    own, theirs = found.observed_connected, float(found.connected.mean())
    if options.cutoff is not None or abs(own - theirs) <= _ALIKE_CONNECTED * max(own, theirs):
        return None
    return (
        f"the graph joins {own:.0%} of its pairs and the runs {theirs:.0%}, so their mean distances do not "
        "compare well; go by the efficiency, or take the largest component"
    )


def _sampled(model: _Model, runs: int, driver: Driver) -> Array:
    """Each worker does whole runs. But all share a long one, so that progress shows and no core waits."""
    ledger = driver.ledger("runs", np.zeros((runs, len(MEASURES) + 1)))
    if done := ledger.count():
        driver.note(f"resuming with {done:,} run{'s' * (done != 1)} done")
    if model.cost < _A_LONG_RUN:
        chunks = ledger.open_chunks(runs, max(int(_A_CHUNK / model.cost), 1))
        work = Work(_worker, model, chunks, _BYTES_AN_ITEM * model.items)
        sink = RowSink(ledger, np.arange(runs)).for_chunks(chunks)
        driver.run(work, sink, driver.progress and in_units(driver.progress, chunks, runs))
    else:
        for run in np.flatnonzero(~ledger.is_done(np.arange(runs))).tolist():
            with driver.aside():
                ledger.results[run] = model.measured(model.drawn(run), driver)
            ledger.tick(np.array([run]), np.array([run + 1]))
            if driver.progress:
                driver.progress(ledger.count(), runs)
            driver.save_if_due()
    driver.save()
    return ledger.results


def _worker(model: _Model) -> Any:
    return model.rows
