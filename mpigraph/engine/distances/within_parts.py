"""Totals of distances within a part of a graph, which local efficiency and the diameter both need."""

from fractions import Fraction

import numpy as np

from mpigraph.core.csr import Array, Csr
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.options import LengthOptions
from mpigraph.engine import Question, plan
from mpigraph.engine.distances import GRAVITY
from mpigraph.engine.distances.totals import Totals
from mpigraph.parallel.driver import Driver
from mpigraph.parallel.ledger import Ledger
from mpigraph.parallel.sinks import RowSink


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
