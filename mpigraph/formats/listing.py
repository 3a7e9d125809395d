"""Edges as a file lists them: what every reader returns, and the checks that readers share."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from mpigraph.columns.direction import both_ways, mixed_note
from mpigraph.columns.outcome import Reading
from mpigraph.columns.roles import Asked
from mpigraph.columns.table import Doubt
from mpigraph.core.csr import Array, offsets_of
from mpigraph.core.host.memory import size_objection
from mpigraph.core.rows import Entries
from mpigraph.core.weights import weight_text
from mpigraph.formats.options import ReadOptions, WeightUse
from mpigraph.formats.text.full_scan import Rows
from mpigraph.formats.text.preview import Text

RowOf = Callable[[int], int]


class Request(NamedTuple):
    options: ReadOptions
    use: WeightUse

    @property
    def wants_weights(self) -> bool:
        return self.use is not WeightUse.IGNORE

    @property
    def asked(self) -> Asked:
        return Asked(
            ends=self.options.columns,
            weight=self.options.weight_column,
            is_edge_list=self.options.format == "edgelist",
            wants_weights=self.wants_weights,
            uses_weights=self.use is WeightUse.ANY or self.use.is_needed,
            needs_weights=self.use.is_needed,
        )


class Listing(NamedTuple):
    format: str  # as the summary names it
    labels: Array
    tails: Array
    heads: Array
    weights: Array | None = None
    decimals: int = 0
    unused: str | None = None  # weights that the file has and the graph does not
    directed: bool | None = None  # as the file states
    symmetric: bool = False  # read as directed, each entry is two arcs
    root: int | None = None
    notes: tuple[str, ...] = ()
    used: str | None = None  # the columns that were read, of a wide table
    reading: Reading | None = None  # of a table
    warnings: tuple[str, ...] = ()
    entries: Entries | None = None  # if the edges are not the rows
    zones: Array | None = None
    # Of a file of lines:
    features: Any = None
    coordinates: Array | None = None
    crs: str | None = None

    def noting(self, *notes: str) -> "Listing":
        return self._replace(notes=(*self.notes, *notes))

    def warning(self, *warnings: str) -> "Listing":
        return self._replace(warnings=(*self.warnings, *warnings))

    def mixed(self, is_two_way: Array, asked: bool | None) -> "Listing":
        """If any edge is directed, so is the graph, and each of the others is two arcs."""
        if asked is False or is_two_way.all():
            return self._replace(directed=not is_two_way.all(), symmetric=bool(is_two_way.all()))
        if not is_two_way.any():
            return self._replace(directed=True)
        tails, heads, weights = both_ways(self.tails, self.heads, self.weights, is_two_way)
        entries = Entries.one_each(len(is_two_way)).doubled(is_two_way)
        listing = self._replace(tails=tails, heads=heads, weights=weights, directed=True, entries=entries)
        return listing.noting(mixed_note(is_two_way))


def checked_weights(
    rows: Rows, tails: Array, heads: Array, use: WeightUse, row_of: RowOf = int
) -> tuple[Array, int]:
    """The numbers of `rows` as the weights of these edges, and their decimals. Loops' do not matter."""
    weights, decimals = rows.numbers, rows.decimals
    if weights.dtype.kind == "f" and (loops := tails == heads).any():
        again = Rows(rows.text, rows.layout, ignored=loops)  # a loop must not cost the others their exactness
        weights, decimals = again.numbers, again.decimals
    if (edge := first_unfit(weights, use, tails, heads)) is not None:
        raise rows.error(objection_to(weights.item(edge), decimals), row_of(edge))
    return weights, decimals


def check_weights(listing: Listing, use: WeightUse) -> None:
    """For a format that has no lines to name."""
    weights = listing.weights
    if weights is not None and (edge := first_unfit(weights, use, listing.tails, listing.heads)) is not None:
        ends = " ".join(str(listing.labels[end[edge]]) for end in (listing.tails, listing.heads))
        raise Doubt(f"edge {ends}: {objection_to(weights.item(edge), listing.decimals)}")


def first_unfit(weights: Array, use: WeightUse, tails: Array, heads: Array) -> int | None:
    """The first edge, loops aside, whose weight is of no use."""
    unfit = ~np.isfinite(weights) if weights.dtype.kind == "f" else None
    if use.is_needed and not weights.min(initial=1) > 0:
        is_short = weights <= 0 if use is WeightUse.POSITIVE else weights < 0
        unfit = is_short if unfit is None else unfit | is_short
    if unfit is None or not (unfit := unfit & (tails != heads)).any():
        return None
    return int(unfit.argmax())


def objection_to(weight: float, decimals: int) -> str:
    wanted = "above zero, as a length must be" if np.isfinite(weight) else "a finite number"
    advice = "; --allow-zero counts it as infinitely small" * (weight == 0)
    return f"weight {weight_text(weight, decimals)} is not {wanted}{advice}"


def check_promise(text: Text, line: int, vertices: int, edges: int) -> None:
    if objection := size_objection(vertices, edges):
        raise text.error(f"the header's {objection}", line)


def check_count(text: Text, line: int, declared: int, found: int, what: str = "edges") -> None:
    if declared != found:
        raise text.error(f"the header declares {declared} {what}, but the file has {found}", line)


def number_from(rows: Rows, base: int, vertices: int, row_of: RowOf = lambda place: place // 2) -> Array:
    """Check that the ids count from `base`, make them count from 0, and return the labels."""
    ids = rows.ids
    if len(ids) and not base <= int(ids.min()) <= int(ids.max()) < base + vertices:
        place = int(((ids < base) | (ids > base + vertices - 1)).argmax())
        span = f"the header declares {vertices} vertices, numbered from {base}"
        raise rows.error(f"vertex {ids[place]} is out of range: {span}", row_of(place))
    if base:
        ids -= base
    return np.arange(base, base + vertices, dtype=np.int64)


def edge_listing(name: str, rows: Rows, labels: Array, request: Request, has_weights: bool) -> Listing:
    """For rows that each hold a tail, a head and, if they were asked for, a weight."""
    listing = Listing(name, labels, rows.ids[::2], rows.ids[1::2])
    if "n" not in rows.layout.roles:
        return listing._replace(unused="weight column" if has_weights else None)
    weights, decimals = checked_weights(rows, listing.tails, listing.heads, request.use)
    return listing._replace(weights=weights, decimals=decimals)


def neighbour_listing(name: str, rows: Rows, degrees: Array) -> Listing:
    """For rows whose labels are a vertex and then so many neighbours."""
    labels = rows.number_labels()
    starts = offsets_of(degrees + 1)[:-1]
    is_head = np.ones(len(rows.ids), bool)
    is_head[starts] = False
    return Listing(name, labels, np.repeat(rows.ids[starts], degrees), rows.ids[is_head])


def weight_role(request: Request, has_weights: bool) -> str:
    return "" if not has_weights else "n" if request.wants_weights else "s"


def row_finder(per_row: Array) -> RowOf:
    """From an item's place in a flat array to its row, for rows with so many items each."""
    return lambda place: int(np.searchsorted(np.cumsum(per_row), place, "right"))
