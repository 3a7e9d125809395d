"""The distances of listed pairs: one search for each different source, or target if those are fewer."""

from functools import partial

import numpy as np

from mpigraph.core.csr import Array
from mpigraph.core.options import LengthOptions
from mpigraph.engine import planner
from mpigraph.engine.distances.ends import Ends
from mpigraph.engine.distances.pair_picker import PairPicker
from mpigraph.parallel.driver import Driver
from mpigraph.parallel.ledger import Ledger
from mpigraph.parallel.sinks import RowSink

_FEWEST_WORTH_STOPPING = 1000  # vertices; in a smaller graph, finding out costs more than whole searches


def distances_of_pairs(ends: Ends, options: LengthOptions, driver: Driver) -> Array:
    ends.check_paired()
    ends = ends.around_zones(options).from_the_fewer()
    question = ends.question(options)
    if ends.graph.num_vertices >= _FEWEST_WORTH_STOPPING:
        question = question._replace(goals=ends.goals_by_start())
    plan, places, pairs = ends.pairs_by_search(planner.plan(question, driver))
    distances = np.where(ends.are_the_same(ends.starts, ends.goals), 0, np.inf)
    sink = RowSink(Ledger(distances[:, np.newaxis]), places, offsets=pairs.offsets)
    driver.do(plan, partial(PairPicker, pairs=pairs), sink)
    return distances
