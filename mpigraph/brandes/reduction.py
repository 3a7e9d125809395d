"""Turns a betweenness question into a smaller one with exactly the same answer."""

from dataclasses import dataclass, field, replace

import numpy as np

from mpigraph.brandes.blocks import split_blocks, weights_behind
from mpigraph.brandes.rearrange import breadth_first, group_arcs, subgraph, transpose
from mpigraph.brandes.twins import find_twins
from mpigraph.core.csr import Array, Csr


@dataclass(frozen=True, eq=False)
class Question:
    """Betweenness over ordered pairs, before any scaling."""

    csr: Csr  # with weights only if they are lengths
    symmetric: bool  # every arc has a reverse of the same length
    is_source: Array
    is_target: Array
    cutoff: int | float | None = None
    endpoints: bool = False
    edges: bool = False


@dataclass(frozen=True, eq=False)
class Units:
    """The pieces of work that a checkpoint ticks off. Their names do not depend on any tuning.

    Either each is a source, named by its index; or each is a vertex as the way into one biconnected block,
    named by the index of its first arc in that block.
    """

    by_block: bool
    name: Array
    vertex: Array  # the vertex of the reduced graph whose search does this unit's work
    weight: Array
    credit: Array


@dataclass(frozen=True, eq=False)
class Terms:
    """Scores of the reduced graph that need no search: unit[i] adds value[i] at slot[i]."""

    unit: Array = field(default_factory=lambda: np.empty(0, np.int64))
    slot: Array = field(default_factory=lambda: np.empty(0, np.int64))
    value: Array = field(default_factory=lambda: np.empty(0))


@dataclass(frozen=True, eq=False)
class Reduced:
    """The arrays of a `Problem`, and the way back: the score at slot[i] counts for the user's place[i]."""

    csr: Csr
    copies: Array
    demand: Array
    arrival: Array
    units: Units
    place: Array
    slot: Array
    terms: Terms = field(default_factory=Terms)
    between_blocks: Array | None = None  # by the user's vertex; belongs to no unit


def reduce(question: Question, by_block: bool | None = None) -> Reduced:
    """The smallest exact form. A resumed job passes the kind of unit that its checkpoint has."""
    if by_block is None:
        by_block = question.cutoff is None and (question.symmetric or _has_a_way_back(question.csr))
    if by_block:
        return _split_into_blocks(question)
    if question.cutoff is None and not question.endpoints and not question.edges:
        return _fold_pendants(question)
    return unreduced(question)


def unreduced(question: Question) -> Reduced:
    csr = question.csr
    sources = np.flatnonzero(question.is_source)
    demand = question.is_target.astype(np.float64)
    ends = float(question.endpoints)
    units = Units(False, sources, sources, np.ones(len(sources)), np.full(len(sources), ends))
    slots = np.arange(len(csr.heads) if question.edges else csr.vertices)
    return Reduced(csr, np.ones(csr.vertices), demand, demand * ends, units, slots, slots)


def _has_a_way_back(csr: Csr) -> bool:
    """Whether every arc lies on a cycle, as on a road map. Then all behind a cut vertex reach it."""
    if not np.array_equal(csr.degrees() > 0, np.bincount(csr.heads, minlength=csr.vertices) > 0):
        return False
    starts = np.arange(csr.vertices, dtype=np.int32)
    forward, backward = (breadth_first(arcs, starts)[2] for arcs in (csr, transpose(csr)[0]))
    return np.array_equal(forward, backward) and np.array_equal(forward[csr.tails()], forward[csr.heads])


def _fold_pendants(question: Question) -> Reduced:
    """Directed: a vertex whose only arc leads out, or in, needs no place in the searches."""
    csr, whole = question.csr, unreduced(question)
    n, tails = csr.vertices, csr.tails()
    outgoing, incoming = csr.degrees(), np.bincount(csr.heads, minlength=n)
    is_pendant = outgoing + incoming == 1
    feeds = is_pendant[tails] & ~is_pendant[csr.heads]
    drains = is_pendant[csr.heads] & ~is_pendant[tails]
    # A pendant target is reached by whoever reaches its neighbour, and always through that neighbour.
    arrival = np.bincount(tails[drains], whole.demand[csr.heads[drains]], n).astype(np.float64)
    # A pendant source sees what its neighbour sees, and all of it through that neighbour.
    searched_from = np.arange(n)
    searched_from[tails[feeds]] = csr.heads[feeds]
    vertex = searched_from[whole.units.name]
    is_folded = vertex != whole.units.name
    folded = np.flatnonzero(is_folded)
    kept = ~(is_pendant[tails] | is_pendant[csr.heads])
    return replace(
        whole,
        csr=_with_weights(*group_arcs(n, tails[kept], csr.heads[kept]), csr, np.flatnonzero(kept)),
        demand=whole.demand + arrival,
        arrival=arrival,
        units=replace(whole.units, vertex=vertex, credit=is_folded.astype(np.float64)),
        terms=Terms(folded, vertex[folded], arrival[vertex[folded]]),
    )


def _split_into_blocks(question: Question) -> Reduced:
    """A shortest path crosses each block by a shortest path, so blocks are solved apart."""
    both_ways = question.csr
    if not question.symmetric:
        ends = [both_ways.tails(), both_ways.heads]
        both_ways, _ = group_arcs(both_ways.vertices, np.concatenate(ends), np.concatenate(ends[::-1]))
    blocks = split_blocks(question.csr, both_ways)
    csr, arcs = group_arcs(len(blocks.vertex), blocks.arc_tail, blocks.arc_head)
    sources, all_sources = weights_behind(blocks, question.is_source)
    targets, all_targets = weights_behind(blocks, question.is_target)
    ways_in = np.flatnonzero((sources > 0) & (csr.degrees() > 0))
    none = np.zeros(csr.vertices)
    units = Units(
        True, arcs[csr.offsets[ways_in]], ways_in, sources[ways_in].astype(np.float64), none[ways_in]
    )
    place = arcs if question.edges else blocks.vertex
    csr = _with_weights(csr, arcs, question.csr)
    split = Reduced(csr, none + 1, targets.astype(np.float64), none, units, place, np.arange(len(place)))
    if question.edges:
        return split

    # Of the pairs in a vertex's component, those on one side of it never have to cross from block to block.
    n = question.csr.vertices
    other_sources, other_targets = all_sources[:n] - question.is_source, all_targets[:n] - question.is_target
    crossing = other_sources * other_targets
    np.subtract.at(crossing, blocks.vertex, (all_sources - sources) * (all_targets - targets))
    if question.endpoints:
        crossing += question.is_source * other_targets + question.is_target * other_sources
    split = replace(split, between_blocks=crossing)
    return _merge_twins(split) if question.symmetric and csr.weights is None else split


def _merge_twins(split: Reduced) -> Reduced:
    """Unweighted: twins lie on the same paths, bar those between them, so one vertex stands for all."""
    leader, is_apart = find_twins(split.csr)
    leaders = np.flatnonzero(leader == np.arange(len(leader))).astype(np.int32)
    number = np.empty(len(leader), np.int64)
    number[leaders] = np.arange(len(leaders))
    merged = number[leader]
    csr, _ = subgraph(split.csr, leaders)
    demand = np.bincount(merged, split.demand, len(leaders)).astype(np.float64)
    units = replace(split.units, vertex=merged[split.units.vertex])

    # Twins that are not joined are two steps apart, and their neighbours share those paths equally.
    is_apart[leader[is_apart]] = True
    apart = np.flatnonzero(is_apart[split.units.vertex])
    copy, vertex = split.units.vertex[apart], units.vertex[apart]
    share = units.weight[apart] * (demand[vertex] - split.demand[copy]) / split.csr.degrees()[copy]
    counts = csr.degrees()[vertex]
    arcs = np.repeat(csr.offsets[vertex + 1] - np.cumsum(counts), counts) + np.arange(counts.sum())
    return replace(
        split,
        csr=csr,
        copies=np.bincount(merged, minlength=len(leaders)).astype(np.float64),
        demand=demand,
        arrival=np.zeros(len(leaders)),
        units=units,
        slot=merged,
        terms=Terms(np.repeat(apart, counts), csr.heads[arcs].astype(np.int64), np.repeat(share, counts)),
    )


def _with_weights(csr: Csr, origin: Array, source: Csr, among: Array | None = None) -> Csr:
    if source.weights is None:
        return csr
    return replace(csr, weights=source.weights[origin if among is None else among[origin]])
