"""Estimates every score to within epsilon by sampling paths until a confidence bound says to stop.

As in KADABRA, a pilot sample decides how much of the chance of failure each vertex may use. The bound is
Chernoff's in its relative-entropy form, at checks fixed in advance; docs/betweenness-method.md states it.
"""

import math
from collections import Counter
from functools import partial
from itertools import count

import numpy as np

from mpigraph.brandes.estimate.two_sided import PathJob, PathSampler
from mpigraph.brandes.options import BetweennessOptions
from mpigraph.brandes.pairs import Pairs
from mpigraph.core.csr import Array
from mpigraph.core.rearrange import transpose
from mpigraph.engine.memory import bytes_for_one_search
from mpigraph.errors import InputError
from mpigraph.parallel.driver import Driver, Work
from mpigraph.parallel.ledger import Ledger
from mpigraph.parallel.progress import in_units
from mpigraph.parallel.sums import ExactSums

_GROWTH = 1.2  # from one check to the next
_EVEN_SHARE = 0.2  # of the chance of failure goes to all slots alike, in case the pilot misjudged one
_TRIAL_PATHS, _TRIAL_SEARCHES = 64, 8  # a trial ends with these paths, or with the arcs of these searches
_A_PATH, _AN_ARC = 300, 10  # nanoseconds
_MOST_CHUNKS = 1 << 18
_MOST_PATHS = 2.0**52


def sampling_cost(job: PathJob) -> float:
    """In nanoseconds, by a count of what a few paths read and how often they pass the busiest slot."""
    if _has_no_paths(job):
        return 0
    sampler, passes, paths = PathSampler(job, 0), Counter[int](), 0
    while paths < _TRIAL_PATHS and sampler.arcs_read < _TRIAL_SEARCHES * len(job.forward.heads):
        passes.update(sampler(paths, paths + 1)[0].tolist())
        paths += 1
    share = min(max(passes.values(), default=0) / paths, 0.5)
    wanted = (
        _pilot_paths(job) + 2 * (share * (1 - share) + job.error) * math.log(16 / job.failure) / job.error**2
    )
    return float(wanted * (_A_PATH + _AN_ARC * sampler.arcs_read / paths))


def _has_no_paths(job: PathJob) -> bool:
    return not (len(job.forward.heads) and len(job.sources) and len(job.targets))


def _pilot_paths(job: PathJob) -> int:
    return math.ceil(max(200, 10 / job.error, 0.02 / job.error**2))


def estimate_totals(job: PathJob, driver: Driver) -> tuple[Array, int]:
    """The estimated sums over ordered pairs, by vertex or edge, and the paths sampled."""
    pilot, main = (driver.ledger(name, ExactSums(job.slots)) for name in ("pilot", "paths"))
    if done := pilot.count() + main.count():
        driver.note(f"resuming with {done:,} paths sampled")
    if _has_no_paths(job):
        return np.zeros(job.slots), 0

    def sample(ledger: Ledger[ExactSums], paths: int, key: int) -> Array:
        chunks = ledger.open_chunks(paths, max(256, paths // _MOST_CHUNKS))
        show = driver.progress if ledger is main else None
        work = Work(partial(PathSampler, first_key=key), job, chunks, 2 * bytes_for_one_search(job.forward))
        driver.add_up(work, ledger, show and in_units(show, chunks, paths))
        return ledger.results.floats() / paths

    pilot_paths = _pilot_paths(job)
    pilot_shares = sample(pilot, pilot_paths, 1)
    paths, log_odds = allot_failure(pilot_shares, job.error, job.failure)
    for check in count(1):
        if not main.has_passed(paths):  # a resumed job may be past this check already
            shares = sample(main, paths, 2)
            if (paths * divergence(shares, job.error) >= log_odds + check * math.log(2)).all():
                break
        paths = math.ceil(paths * _GROWTH)
    return shares * (len(job.sources) * len(job.targets)), pilot_paths + paths


def divergence(shares: Array, error: float) -> Array:
    """The least relative entropy from each observed share to a true one that is `error` away."""
    least = np.full(len(shares), np.inf)
    for truth in (shares - error, shares + error):
        possible = (truth > 0) & (truth < 1)
        seen, true = shares[possible], truth[possible]
        entropy = seen * np.log(np.where(seen > 0, seen / true, 1))
        entropy += (1 - seen) * np.log1p(np.where(seen < 1, (true - seen) / (1 - true), 0))
        least[possible] = np.minimum(least[possible], entropy)
    return least


def allot_failure(shares: Array, error: float, failure: float) -> tuple[int, Array]:
    """The paths at the first check, and -ln of each slot's part of the chance to err on one side."""
    values, slot_value, repeats = np.unique(shares, return_inverse=True, return_counts=True)
    rates = np.minimum(divergence(values, error), 1)
    budget = failure / 2  # for each side
    paths = 16.0
    # The first check has half of each chance.
    while (repeats * np.exp(-paths * rates)).sum() > (1 - _EVEN_SHARE) * budget / 2:
        paths *= 1.02
    wanted = np.exp(-paths * (rates - rates.min()))
    chances = budget * ((1 - _EVEN_SHARE) * wanted / (repeats * wanted).sum() + _EVEN_SHARE / len(shares))
    return math.ceil(paths), -np.log(chances)[slot_value]


def path_job(pairs: Pairs, options: BetweennessOptions) -> PathJob:
    assert options.epsilon is not None and options.seed is not None
    sources, targets = (
        np.flatnonzero(marks).astype(np.int32) for marks in (pairs.source_weights, pairs.target_weights)
    )
    backward, forward_slot = pairs.csr, np.zeros(1, np.int64)
    backward_slot = forward_slot
    if pairs.edges or not pairs.symmetric:
        backward, origin = transpose(pairs.csr, pairs.edges)
    if pairs.edges:
        forward_slot = pairs.edge_of_arc()
        backward_slot = forward_slot[origin]
    slots = pairs.scored
    error = min(
        options.epsilon
        * options.possible_pairs(pairs.csr.num_vertices)
        / max(len(sources) * len(targets), 1),
        0.5,
    )
    if error**2 * _MOST_PATHS < 1:
        raise InputError(f"epsilon {options.epsilon} could need over 2^52 paths: compute the exact scores")
    return PathJob(
        forward=pairs.csr,
        backward=backward,
        forward_slot=forward_slot,
        backward_slot=backward_slot,
        sources=sources,
        targets=targets,
        slots=slots,
        cutoff=pairs.cutoff,
        endpoints=pairs.endpoints,
        edges=pairs.edges,
        seed=options.seed,
        error=error,
        failure=options.delta,
    )
