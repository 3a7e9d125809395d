"""Lays a reduced question out for the kernels: vertex order, batches, the choice of kernel, and chunks.

A plan depends on the graph and the options alone, never on the team, the CPU or a timing. That is why the
result is the same bytes for any number of workers, and after a resume.
"""

from dataclasses import dataclass, replace

import numpy as np

from mpigraph.brandes.grouping import group_sources
from mpigraph.brandes.problem import Problem
from mpigraph.brandes.rearrange import breadth_first, subgraph
from mpigraph.brandes.reduction import Question, Reduced, Terms, Units
from mpigraph.brandes.tally import Tally
from mpigraph.core.csr import Array
from mpigraph.core.vectors import vector_kernel
from mpigraph.parallel.sums import ExactSums

_MOST_VERTICES = {32: 1 << 19, 16: 1 << 22}  # by lanes; keeps a worker's rows within a few GB
_BATCHES_WORTH_GROUPING = 8
_SHALLOW = 8  # the median depth up to which a batch pays even if its sources lie far apart
_LANES_WORTH_A_VISIT = 4.5  # a visit costs as much as this many in the one-source kernel
_VERTEX_COST = 8.0  # in arcs
_CHUNK_COST = 1 << 18  # in arcs searched; a few milliseconds
_MOST_CHUNKS = 1 << 20


@dataclass(frozen=True, eq=False)
class Plan:
    """A problem and, for rank 0, how its sums map back to the units and the places of the question."""

    problem: Problem
    units: Units
    unit_source: Array  # by unit: an index into problem.sources, or -1 if it needs no search
    is_open: Array  # by unit: whether it is still to do
    terms: Terms
    place: Array
    slot: Array

    def without(self, is_done: Array) -> "Plan":
        """The plan for what is left. Chunks that were not touched stay exactly as they are."""
        problem, units = self.problem, self.units
        counted = ~is_done & (self.unit_source >= 0)
        weight, credit = (
            np.bincount(self.unit_source[counted], values[counted], len(problem.sources)).astype(np.float64)
            for values in (units.weight, units.credit)
        )
        is_left = weight > 0
        before = np.concatenate([[0], np.cumsum(is_left)])
        problem = replace(
            problem,
            sources=problem.sources[is_left],
            weight=weight[is_left],
            credit=credit[is_left],
            chunks=_distinct(before[problem.chunks]),
        )
        unit_source = np.where(counted, before[self.unit_source], -1)
        return replace(self, problem=problem, unit_source=unit_source, is_open=~is_done)

    def collect(self, chunk_is_done: Array, sums: ExactSums, into: ExactSums) -> Array:
        """Add these chunks' work to the question's sums. Returns the names of the units it completes."""
        source_is_done = np.append(np.repeat(chunk_is_done, np.diff(self.problem.chunks)), True)
        is_done = self.is_open & source_is_done[self.unit_source]
        counted = is_done[self.terms.unit]
        sums = sums.copy()
        sums.add(self.terms.slot[counted], self.terms.value[counted])
        into.merge(sums, self.place, self.slot)
        names: Array = self.units.name[is_done]
        return names


def make_plan(question: Question, reduced: Reduced) -> Plan:
    # Breadth first from the largest hub: neighbours get near numbers, and each block a range of its own.
    degrees = reduced.csr.degrees()
    needed = degrees > 0
    needed[reduced.terms.slot] = True
    hubs = np.flatnonzero(needed)[np.argsort(-degrees[needed], kind="stable")].astype(np.int32)
    order, depth, component = breadth_first(reduced.csr, hubs)
    csr, arcs = subgraph(reduced.csr, order)
    if reduced.csr.weights is not None:
        csr = replace(csr, weights=reduced.csr.weights[arcs])
    number = _inverse(order, reduced.csr.vertices)

    is_source = np.zeros(reduced.csr.vertices, bool)
    is_source[reduced.units.vertex] = True
    sources = np.flatnonzero((is_source & (degrees > 0))[order]).astype(np.int32)
    # What a search may have to read: its block, or all of a directed graph.
    if question.symmetric or reduced.units.by_block:
        cost = np.bincount(component[order], degrees[order] + _VERTEX_COST)[component[order]]
    else:
        cost = np.full(csr.vertices, len(csr.heads) + _VERTEX_COST * csr.vertices)
    ones = np.ones(len(sources))
    problem = Problem(
        csr, reduced.copies[order], reduced.demand[order], reduced.arrival[order],
        sources, ones, ones, np.zeros(1, np.int64), 1, question.cutoff, question.edges,
    )  # fmt: skip
    if csr.weights is None and len(sources) > 2:
        problem = _batched_if_it_pays(problem, question.symmetric, cost, depth[order])
    if question.cutoff is not None and problem.lanes == 1:  # a search may read far less
        cost = np.minimum(cost, _CHUNK_COST // 2)
    problem = replace(problem, chunks=_chunks(cost[problem.sources], problem.lanes))

    slot = (_inverse(arcs, len(arcs)) if question.edges else number)[reduced.slot]
    unit_source = _inverse(order[problem.sources], reduced.csr.vertices)[reduced.units.vertex]
    terms = replace(reduced.terms, slot=number[reduced.terms.slot])
    is_open = np.ones(len(unit_source), bool)
    plan = Plan(
        problem, reduced.units, unit_source, is_open, terms, reduced.place[slot >= 0], slot[slot >= 0]
    )
    return plan.without(~is_open)


def _batched_if_it_pays(problem: Problem, symmetric: bool, cost: Array, depth: Array) -> Problem:
    lanes = next((lanes for lanes, most in _MOST_VERTICES.items() if problem.csr.vertices <= most), 1)
    if lanes == 1:
        return problem
    batched = replace(problem, lanes=lanes)
    batches = len(problem.sources) // lanes
    is_shallow = 2 * np.count_nonzero(depth <= _SHALLOW) > len(depth)
    if batches < _BATCHES_WORTH_GROUPING:
        return batched if is_shallow else problem
    is_bipartite = symmetric and bool(
        (depth[problem.csr.heads] != np.repeat(depth, problem.csr.degrees())).all()
    )
    sources = problem.sources[group_sources(problem.csr, symmetric, is_bipartite, problem.sources, lanes)]
    batched = replace(batched, sources=sources)
    if is_shallow and symmetric and problem.cutoff is None:
        return batched

    # Search a few batches, spread evenly over the work, and count how well their lanes keep in step.
    kernel = vector_kernel("mpigraph.brandes.batch").BatchKernel(batched, Tally(0))
    work = np.cumsum(cost[sources[: batches * lanes : lanes]])
    probes = min(batches // _BATCHES_WORTH_GROUPING, 4)
    firsts = np.searchsorted(work, work[-1] * (np.arange(probes) + 0.5) / probes) * lanes
    visits, alone, wide = np.sum([kernel.probe(first, first + lanes) for first in firsts], axis=0)
    if alone < _LANES_WORTH_A_VISIT * visits:
        return problem
    if wide and lanes == 32 and alone < 2 * _LANES_WORTH_A_VISIT * visits:  # long rows, mostly empty
        order = group_sources(problem.csr, symmetric, is_bipartite, problem.sources, 16)
        return replace(problem, lanes=16, sources=problem.sources[order])
    return batched


def _chunks(cost: Array, lanes: int) -> Array:
    """Whole batches, as few to a chunk as make its Python call and its sums cheap."""
    firsts = np.arange(0, len(cost), lanes)
    work = np.cumsum(cost[firsts]) - cost[firsts]
    labels = work // max(_CHUNK_COST * (1 if lanes > 1 else 8), cost[firsts].sum() / _MOST_CHUNKS)
    return np.append(firsts[np.diff(labels, prepend=-1) > 0], len(cost))


def _inverse(items: Array, size: int) -> Array:
    places = np.full(size, -1, np.int64)
    places[items] = np.arange(len(items))
    return places


def _distinct(ascending: Array) -> Array:
    kept: Array = ascending[np.diff(ascending, prepend=-1) > 0]
    return kept
