"""Jobs that several measures need: the distances of listed pairs, and totals within a part of a graph."""

from fractions import Fraction
from functools import partial

import numpy as np

from mpigraph.core.csr import Array, Csr
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.options import LengthOptions
from mpigraph.engine import Question, plan, planner
from mpigraph.engine.distances import GRAVITY
from mpigraph.engine.distances.ends import Ends
from mpigraph.engine.distances.pair_picker import PairPicker
from mpigraph.engine.distances.totals import Totals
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


def totals_on(
    csr: Csr, directed: bool, is_source: Array | None, limit: float | None, driver: Driver
) -> Array:
    """A row for each vertex of a part of a graph, whose lengths and limit are a `Metric`'s."""
    graph = GraphArrays(np.arange(csr.num_vertices), csr, directed)
    question = Question.of(graph, LengthOptions(allow_zero=csr.weights is not None), is_source=is_source)
    if limit is not None:  # the part's lengths may turn out whole, or all equal
        limit = limit if question.metric.is_real else question.metric.limit(Fraction(limit))
    planned = plan(question._replace(cutoff=limit), driver)
    ledger = Ledger(np.zeros((csr.num_vertices, GRAVITY)))
    driver.do(planned, Totals, RowSink(ledger, planned.searched))
    return ledger.results
