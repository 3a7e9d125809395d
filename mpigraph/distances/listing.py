"""The connected pairs with their distances, by source and then by target in the order given.

Searches end in any order, so the sources are cut into *bands* whose pairs fit in memory and can be sorted.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mpigraph import engine
from mpigraph.core.csr import Array, Csr, offsets_of, ranges
from mpigraph.core.options import LengthOptions
from mpigraph.core.parts.components import strong_components, weak_components
from mpigraph.core.rearrange import inverse, places_of
from mpigraph.distances.listing_kernel import Lister
from mpigraph.engine import Plan
from mpigraph.engine.distances.ends import Ends
from mpigraph.parallel.driver import Driver, Work
from mpigraph.parallel.ledger import Ledger
from mpigraph.parallel.sinks import PileSink, RowSink

PAIRS_A_BAND = 1 << 21
_MOST_PAIRS_BACKWARDS = 1 << 24  # searches from the targets serve all the sources at once, as one band


class PairList(NamedTuple):
    """An entry for each connected pair."""

    rows: Array  # places among the sources
    columns: Array  # and among the targets
    distances: Array


def connected_pairs(
    ends: Ends, options: LengthOptions, driver: Driver, check_size: Callable[[int], None] = lambda _: None
) -> Iterator[PairList]:
    """`check_size` is told, as early as it is known, how many pairs there are at least."""
    ends = ends.around_zones(options)
    graph = ends.graph
    if options.exact_cutoff is None:
        check_size(int(_in_same_part(strong_components(graph.csr), ends.sources, ends.targets).sum()))
    parts = weak_components(graph.csr)
    most_pairs = int(_in_same_part(parts, ends.sources, ends.targets).sum())
    ends = ends.from_the_fewer() if most_pairs <= _MOST_PAIRS_BACKWARDS else ends
    plan = engine.plan(ends.question(options), driver)
    most = _in_same_part(parts, np.arange(graph.num_vertices), ends.goals)
    is_exact = not graph.directed and options.exact_cutoff is None
    must_count = most_pairs > PAIRS_A_BAND and not (is_exact or ends.is_backwards)
    if must_count:
        with driver.part_of_job(0, 2):
            most = _counted(ends, plan, driver)
        check_size(int(most[ends.sources].sum()))
    else:
        driver.tell_plan(plan)
    with driver.part_of_job(must_count, 1 + must_count):
        if ends.is_backwards:
            (by_target,) = _in_bands(ends, plan, most, np.array([0, len(ends.starts)]), driver)
            order = np.argsort(by_target.columns, kind="stable")
            yield PairList(by_target.columns[order], by_target.rows[order], by_target.distances[order])
        else:
            band_of = offsets_of(most[ends.starts])[:-1] // PAIRS_A_BAND
            bounds = np.append(np.flatnonzero(np.diff(band_of, prepend=-1)), len(band_of))
            yield from _in_bands(ends, plan, most, bounds, driver)


def _in_same_part(part_of: Array, vertices: Array, others: Array) -> Array:
    """For each of the vertices, how many of the others share its part."""
    counts: Array = np.bincount(part_of[others], minlength=len(part_of))[part_of[vertices]]
    return counts


def _columns_of(ends: Ends, plan: Plan) -> Csr:
    """By vertex of the plan. The goals that it leaves out get one more row."""
    size, goals = plan.csr.num_vertices, ends.goals_in(plan)
    return places_of(np.where(goals < 0, size, goals), size + 1)


def _counted(ends: Ends, plan: Plan, driver: Driver) -> Array:
    """For each start, by vertex, how many goals it reaches."""
    counts = np.bincount(ends.goals, minlength=ends.graph.num_vertices).astype(np.float64)  # itself, at least
    lister = partial(Lister, columns_of=_columns_of(ends, plan))
    driver.do(plan, lister, RowSink(Ledger(counts[:, np.newaxis]), plan.searched))
    return counts.astype(np.int64)


def _in_bands(ends: Ends, whole: Plan, most: Array, bounds: Array, driver: Driver) -> Iterator[PairList]:
    """`bounds` cut the starts into bands, and `most` bounds each vertex's number of pairs.

    All bands are steps of one plan, which the ranks then get only once.
    """
    bands, search_of = [slice(*it) for it in pairwise(bounds.tolist())], inverse(whole.searched, len(most))
    plan, first_chunks = _band_by_band(whole, [search_of[ends.starts[band]] for band in bands])
    lister = partial(Lister, columns_of=_columns_of(ends, plan), most=most[plan.searched])
    chunks, own_columns = plan.chunks, places_of(ends.origin.earlier(ends.goals), len(most))
    for number, band in enumerate(bands):
        pile, of_band = PileSink(3), chunks[first_chunks[number] : first_chunks[number + 1]]
        with driver.part_of_job(number, len(bands)):
            driver.run(Work(lister, plan, of_band, plan.bytes_a_thread), pile, driver.progress)
        searched, columns, distances = np.concatenate(pile.blocks).T
        found = PairList(plan.origin.earlier(searched.astype(np.int64)), columns.astype(np.int64), distances)
        starts = ends.starts[band]
        unknown = starts if ends.has_zones else starts[search_of[starts] < 0]
        found = _with_selves(found, ends, np.unique(unknown), own_columns)
        yield _in_order(found, starts, band.start, len(ends.goals))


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


def _with_selves(found: PairList, ends: Ends, starts: Array, columns_of: Csr) -> PairList:
    """With each of these starts at 0 from itself, in place of anything that a search has found."""
    if not len(starts):
        return found
    if ends.has_zones:
        is_other = ~ends.are_the_same(found.rows, ends.goals[found.columns])
        found = PairList(*(it[is_other] for it in found))
    selves = ends.origin.earlier(starts)
    counts = columns_of.offsets[selves + 1] - columns_of.offsets[selves]
    columns = columns_of.heads[ranges(columns_of.offsets[selves], counts)]
    return PairList(*map(np.append, found, (np.repeat(starts, counts), columns, np.zeros(len(columns)))))


def _in_order(by_vertex: PairList, starts: Array, first_row: int, width: int) -> PairList:
    """From entries whose rows are vertices, to those of each place that lists such a vertex."""
    order = np.argsort(by_vertex.rows.astype(np.int64) * width + by_vertex.columns)
    vertices = by_vertex.rows[order]
    firsts = np.searchsorted(vertices, starts)
    counts = np.searchsorted(vertices, starts, "right") - firsts
    picks = order[ranges(firsts, counts)]
    rows = np.repeat(np.arange(first_row, first_row + len(starts)), counts)
    return PairList(rows, by_vertex.columns[picks], by_vertex.distances[picks])
