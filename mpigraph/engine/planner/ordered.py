"""Puts a question's graph in an order, and tells what kind of graph it is."""

from typing import NamedTuple

import numpy as np

from mpigraph.core.derived import Derived
from mpigraph.engine import costs
from mpigraph.engine.keeping import kept
from mpigraph.engine.lengths import Lengths
from mpigraph.engine.network import AroundHubs, Network
from mpigraph.engine.plans import Plan, Question
from mpigraph.engine.search.single import SingleSearch
from mpigraph.hierarchy.shortcuts import LANES

PROBED_BATCHES = (0.375, 0.875, 0.125, 0.625)  # where trial batches are taken, as shares of the work
_MOST_PROBES = 12  # single searches
_SHALLOW = 8  # the median depth up to which a batch pays even if its sources lie far apart
_SMALL_WORLD = 6  # hops from a hub


class Ordered(NamedTuple):
    """A question's graph with its vertices in another order, and the plainest plan for that."""

    question: Question
    lengths: Lengths
    plan: Plan

    @classmethod
    def of(cls, question: Question, network: Network, earlier: "Ordered | None" = None) -> "Ordered":
        """`network` is made from the question's network, or else from that of an `earlier` order."""
        origin = network.origin if question.scores_arcs else Derived(network.origin.vertices)
        origin = origin.of(earlier.plan.origin) if earlier else origin
        lengths = (earlier.lengths if earlier else question.lengths()).on(network)
        is_source = True if question.is_source is None else origin.carried(question.is_source)
        plan = Plan(
            csr=lengths.csr,
            sources=np.flatnonzero(is_source & (lengths.csr.degrees() > 0)).astype(np.int32),
            cutoff=question.cutoff,
            scores_arcs=question.scores_arcs,
            columns=question.columns,
            unit=lengths.metric.unit,
            origin=origin,
        )
        return cls(question, lengths, plan)


@kept
def is_small_world(network: Network) -> bool:
    """Whether most of the work lies near a hub."""
    order, depth, component = network.around_hubs()
    work = np.bincount(component[order])[component[order]]
    return bool(2 * work[depth[order] <= _SMALL_WORLD].sum() > work.sum())


def around_hubs(question: Question) -> tuple[Ordered, AroundHubs]:
    in_order, hubs = question.lengths().network.in_hub_order()
    return Ordered.of(question, in_order), hubs


def is_shallow(hubs: AroundHubs) -> bool:
    return bool(2 * np.count_nonzero(hubs.depth <= _SHALLOW) > len(hubs.depth))


def single_effort(ordered: Ordered, hubs: AroundHubs) -> costs.Effort:
    csr, sources = ordered.plan.csr, ordered.plan.sources
    if not (probes := min(len(sources) // LANES, _MOST_PROBES)):  # too small a job to prepare for
        return costs.Effort(len(sources), csr.num_vertices, 0)
    if ordered.plan.cutoff is None and ordered.lengths.network.has_ways_back:
        sizes = (np.bincount(hubs.component, by) for by in (None, csr.degrees()))
        reach, arcs = (size[hubs.component[sources]].mean() for size in sizes)
    else:
        evenly_spread = sources[(2 * np.arange(probes) + 1) * len(sources) // (2 * probes)]
        reach, arcs = np.mean(list(map(SingleSearch(ordered.plan).reach_of, evenly_spread)), axis=0)
    return costs.Effort(len(sources), float(reach), costs.single_cost(csr, reach, arcs) * len(sources))
