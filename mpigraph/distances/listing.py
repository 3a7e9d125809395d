"""The connected pairs with their distances, by source and then by target in the order given.

Searches end in any order, so the sources are cut into *bands* whose pairs fit in memory and can be sorted.
"""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mpigraph.core.csr import Array, Csr, offsets_of, ranges
from mpigraph.core.metric import LengthOptions
from mpigraph.core.parts.components import strong_components, weak_components
from mpigraph.core.rearrange import inverse, places_of
from mpigraph.engine.distances.ends import Ends, Searches
from mpigraph.engine.distances.job import Collecting
from mpigraph.engine.plan import Plan
from mpigraph.engine.run import Driver
from mpigraph.engine.sinks import Pile, Rows
from mpigraph.parallel.ledger import Ledger

PAIRS_A_BAND = 1 << 21
_MOST_PAIRS_BACKWARDS = 1 << 24  # searches from the targets serve all the sources at once, as one band
_LISTER = ("mpigraph.distances.listing_kernel", "Lister")


class Found(NamedTuple):
    """An entry for each connected pair."""

    rows: Array  # places among the sources
    columns: Array  # and among the targets
    distances: Array


def connected_pairs(
    ends: Ends, options: LengthOptions, driver: Driver, check_size: Callable[[int], None] = lambda _: None
) -> Iterator[Found]:
    """`check_size` is told, as early as it is known, how many pairs there are at least."""
    graph = ends.graph
    if options.exact_cutoff is None:
        check_size(int(_in_same_part(strong_components(graph.csr), ends.sources, ends.targets).sum()))
    parts = weak_components(graph.csr)
    most_pairs = int(_in_same_part(parts, ends.sources, ends.targets).sum())
    backwards = most_pairs <= _MOST_PAIRS_BACKWARDS and ends.has_few_targets()
    searches = ends.searches(options, backwards, driver)
    most = _in_same_part(parts, np.arange(graph.num_vertices), searches.goals)
    is_exact = not graph.directed and options.exact_cutoff is None
    must_count = most_pairs > PAIRS_A_BAND and not (is_exact or backwards)
    if must_count:
        with driver.part_of_job(0, 2):
            most = _counted(searches, graph.num_vertices, driver)
        check_size(int(most[ends.sources].sum()))
    with driver.part_of_job(must_count, 1 + must_count):
        if backwards:
            (by_target,) = _in_bands(searches, most, np.array([0, len(searches.starts)]), driver)
            order = np.argsort(by_target.columns, kind="stable")
            yield Found(by_target.columns[order], by_target.rows[order], by_target.distances[order])
        else:
            band_of = offsets_of(most[searches.starts])[:-1] // PAIRS_A_BAND
            bounds = np.append(np.flatnonzero(np.diff(band_of, prepend=-1)), len(band_of))
            yield from _in_bands(searches, most, bounds, driver)


def _in_same_part(part_of: Array, vertices: Array, others: Array) -> Array:
    """For each of the vertices, how many of the others share its part."""
    counts: Array = np.bincount(part_of[others], minlength=len(part_of))[part_of[vertices]]
    return counts


def _columns_of(searches: Searches) -> Csr:
    """By vertex of the plan. The goals that it leaves out get one more row."""
    size, goals = searches.planned.plan.csr.vertices, searches.planned_goals()
    return places_of(np.where(goals < 0, size, goals), size + 1)


def _counted(searches: Searches, vertices: int, driver: Driver) -> Array:
    """For each start, by vertex, how many goals it reaches."""
    planned = searches.planned
    counts = np.bincount(searches.goals, minlength=vertices).astype(np.float64)  # each reaches itself
    lister = Collecting(*_LISTER, (planned.plan, planned.unit, _columns_of(searches)))
    sink = Rows(Ledger(counts[:, np.newaxis]), planned.plan.chunks, planned.sources)
    driver.run(lister.work(planned.plan.chunks), sink, driver.progress)
    return counts.astype(np.int64)


def _in_bands(searches: Searches, most: Array, bounds: Array, driver: Driver) -> Iterator[Found]:
    """`bounds` cut the starts into bands, and `most` bounds each vertex's number of pairs."""
    planned, bands = searches.planned, [slice(*it) for it in pairwise(bounds.tolist())]
    search_of = inverse(planned.sources, len(most))
    plan, first_chunks = _band_by_band(planned.plan, [search_of[searches.starts[band]] for band in bands])
    inputs = plan, planned.unit, _columns_of(searches), most[planned.vertices[plan.sources]]
    lister, chunks, own_columns = (
        Collecting(*_LISTER, inputs),
        plan.chunks,
        places_of(searches.goals, len(most)),
    )
    for number, band in enumerate(bands):
        pile = Pile(3)
        with driver.part_of_job(number, len(bands)):
            driver.run(
                lister.work(chunks[first_chunks[number] : first_chunks[number + 1]]), pile, driver.progress
            )
        planned_starts, columns, distances = np.concatenate(pile.blocks).T
        found = Found(planned.vertices[planned_starts.astype(np.int64)], columns.astype(np.int64), distances)
        starts = searches.starts[band]
        lone = np.unique(starts[search_of[starts] < 0])
        yield _in_order(_with_lone_starts(found, lone, own_columns), starts, band.start, len(searches.goals))


def _band_by_band(plan: Plan, bands: list[Array]) -> tuple[Plan, Array]:
    """A plan that takes these of its searches, a band after the other; and each band's first chunk."""
    step = max(plan.largest_chunk, 1)
    sources = [plan.sources[np.unique(band[band >= 0])] for band in bands]
    firsts = offsets_of(np.array([len(it) for it in sources], np.int64))
    cuts = [np.arange(first, last, step) for first, last in pairwise(firsts)]
    banded = plan._replace(
        sources=np.concatenate([plan.sources[:0], *sources]), bounds=np.concatenate([*cuts, firsts[-1:]])
    )
    return banded, offsets_of(np.array([len(it) for it in cuts], np.int64))


def _with_lone_starts(found: Found, lone: Array, columns_of: Csr) -> Found:
    """A start with no arc to follow was not searched from. It reaches itself alone."""
    counts = columns_of.offsets[lone + 1] - columns_of.offsets[lone]
    own = (
        np.repeat(lone, counts),
        columns_of.heads[ranges(columns_of.offsets[lone], counts)],
        np.zeros(counts.sum()),
    )
    return Found(*map(np.append, found, own)) if len(lone) else found


def _in_order(by_vertex: Found, starts: Array, first_row: int, width: int) -> Found:
    """From entries whose rows are vertices, to those of each place that lists such a vertex."""
    order = np.argsort(by_vertex.rows.astype(np.int64) * width + by_vertex.columns)
    vertices = by_vertex.rows[order]
    firsts = np.searchsorted(vertices, starts)
    counts = np.searchsorted(vertices, starts, "right") - firsts
    picks = order[ranges(firsts, counts)]
    rows = np.repeat(np.arange(first_row, first_row + len(starts)), counts)
    return Found(rows, by_vertex.columns[picks], by_vertex.distances[picks])
