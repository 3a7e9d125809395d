"""The distances of listed pairs: one search for each different source, or target if those are fewer."""

from functools import partial

import numpy as np

from mpigraph.core.csr import Array, Csr
from mpigraph.core.options import LengthOptions
from mpigraph.core.rearrange import inverse, places_of
from mpigraph.engine import planner
from mpigraph.engine.distances.ends import Ends
from mpigraph.engine.distances.pair_picker import PairPicker
from mpigraph.errors import InputError
from mpigraph.parallel.driver import Driver
from mpigraph.parallel.ledger import Ledger
from mpigraph.parallel.sinks import RowSink

_FEWEST_WORTH_STOPPING = 1000  # vertices; in a smaller graph, finding out costs more than whole searches


def distances_of_pairs(ends: Ends, options: LengthOptions, driver: Driver) -> Array:
    if len(ends.sources) != len(ends.targets):
        counts = f"{len(ends.sources):,} and {len(ends.targets):,}"
        raise InputError(f"sources and targets must be equally long, not {counts}; or see distance_matrix")
    ends = ends.around_zones(options).from_the_fewer()
    question, vertices = ends.question(options), ends.graph.num_vertices
    if vertices >= _FEWEST_WORTH_STOPPING:
        by_start = places_of(ends.starts, vertices)
        question = question._replace(goals=Csr(by_start.offsets, ends.goals[by_start.heads].astype(np.int32)))
    plan = planner.plan(question, driver)

    is_same = ends.are_the_same(ends.starts, ends.goals)
    search_of, goals = inverse(plan.searched, vertices)[ends.starts], ends.goals_in(plan)
    open_pairs = np.flatnonzero((search_of >= 0) & (goals >= 0) & ~is_same)
    by_search = places_of(search_of[open_pairs], len(plan.sources))
    pairs, has_pairs = open_pairs[by_search.heads], by_search.degrees() > 0
    offsets = by_search.offsets[np.append(has_pairs, True)]

    distances = np.where(is_same, 0, np.inf)
    sink = RowSink(Ledger(distances[:, np.newaxis]), pairs, offsets=offsets)
    driver.do(plan.only(has_pairs), partial(PairPicker, pairs=Csr(offsets, goals[pairs])), sink)
    return distances
