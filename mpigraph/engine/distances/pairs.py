"""The distances of listed pairs: one search for each different source, or target if those are fewer."""

import numpy as np

from mpigraph.core.csr import Array, Csr
from mpigraph.core.metric import LengthOptions
from mpigraph.core.rearrange import inverse, places_of
from mpigraph.engine.distances.ends import Ends
from mpigraph.engine.distances.job import Collecting
from mpigraph.engine.run import Driver
from mpigraph.engine.sinks import Rows
from mpigraph.errors import InputError
from mpigraph.parallel.ledger import Ledger


def distances_of_pairs(ends: Ends, options: LengthOptions, driver: Driver) -> Array:
    if len(ends.sources) != len(ends.targets):
        counts = f"{len(ends.sources):,} and {len(ends.targets):,}"
        raise InputError(f"sources and targets must be equally long, not {counts}; or see distance_matrix")
    searches = ends.searches(options, ends.has_few_targets(), driver)
    (planned, _, starts, goals), planned_goals = searches, searches.planned_goals()
    search_of = inverse(planned.sources, ends.graph.num_vertices)[starts]
    possible = np.flatnonzero((search_of >= 0) & (planned_goals >= 0))
    by_search = places_of(search_of[possible], len(planned.sources))
    pairs = possible[by_search.heads]

    has_pairs = by_search.degrees() > 0
    plan, offsets = planned.plan.only(has_pairs), by_search.offsets[np.append(has_pairs, True)]
    picker = Collecting(
        "mpigraph.engine.distances.pair_picker",
        "PairPicker",
        (plan, planned.unit, Csr(offsets, planned_goals[pairs])),
    )
    distances = np.where(starts == goals, 0, np.inf)
    if plan.is_small:
        distances[pairs] = picker.worker()(0, len(plan.sources))[:, 0]
    else:
        sink = Rows(Ledger(distances[:, np.newaxis]), offsets[plan.chunks], pairs)
        driver.run(picker.work(plan.chunks), sink, driver.progress)
    return distances
