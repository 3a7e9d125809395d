"""Edges as a file lists them: what every reader returns, and the checks that readers share."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from mpigraph.columns.direction import mixed_note, with_reverses
from mpigraph.columns.outcome import Reading
from mpigraph.columns.roles import Asked
from mpigraph.columns.table import Doubt
from mpigraph.core.csr import Array, Csr, offsets_of
from mpigraph.core.host.resources import size_objection
from mpigraph.core.rows import Entries, Polylines, closing, open_edges
from mpigraph.core.weights import exact_weights, weight_text, without_infinities
from mpigraph.errors import Guess
from mpigraph.formats.options import ReadOptions, WeightUse
from mpigraph.formats.text.full_scan import Rows
from mpigraph.formats.text.preview import Text
from mpigraph.interchange.matrices import stored_zeros_warning

RowOf = Callable[[int], int]


class Request(NamedTuple):
    options: ReadOptions
    use: WeightUse

    @property
    def wants_weights(self) -> bool:
        return self.use is not WeightUse.IGNORE

    def stored_zeros_warning(self, entries: Any) -> str | None:
        """For a sparse matrix, unless a flag says what a zero means."""
        if self.options.above is not None or self.use is WeightUse.NOT_NEGATIVE:
            return None
        return stored_zeros_warning(entries, "--above 0 leaves them out, and --above=-inf keeps them")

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
    infinite: int = 0  # edges that their weight has closed
    zones: Array | None = None
    # Of a file of lines:
    features: Any = None
    coordinates: Array | None = None
    crs: str | None = None
    polylines: Polylines | None = None
    remarks_on_parts: Callable[[Csr], list[str]] | None = None  # for the finished graph

    def noting(self, *remarks: str) -> "Listing":
        """A `Guess` among them becomes a warning."""
        notes = [remark for remark in remarks if not isinstance(remark, Guess)]
        guesses = [remark for remark in remarks if isinstance(remark, Guess)]
        return self._replace(notes=(*self.notes, *notes)).warning(*guesses)

    def closing(self, marked: Array) -> "Listing":
        return self._replace(entries=closing(self.entries, marked))

    def weighing(self, values: Array, use: WeightUse) -> "Listing":
        """With these numbers as its weights, for a format that has no lines to name. `inf` closes an edge."""
        is_loop = self.tails == self.heads
        values, is_infinite = without_infinities(np.where(is_loop, 1, values) if is_loop.any() else values)
        weights, decimals = exact_weights(values)
        listing = self._replace(weights=weights, decimals=decimals, infinite=int(is_infinite.sum()))
        check_weights(listing := listing.closing(is_infinite), use)
        return listing

    def warning(self, *warnings: str) -> "Listing":
        return self._replace(warnings=(*self.warnings, *warnings))

    def mixed(self, is_two_way: Array, asked: bool | None) -> "Listing":
        """If any edge is directed, so is the graph, and each of the others is two arcs."""
        if asked is False or is_two_way.all():
            return self._replace(directed=not is_two_way.all(), symmetric=bool(is_two_way.all()))
        if not is_two_way.any():
            return self._replace(directed=True)
        return with_reverses(self, is_two_way)._replace(directed=True).noting(mixed_note(is_two_way))


def checked_weights(
    rows: Rows, tails: Array, heads: Array, use: WeightUse, row_of: RowOf = int, is_closed: Any = False
) -> tuple[Array, int]:
    """The numbers of `rows` as the weights of these edges, and their decimals.

    Those of loops and of closed edges do not matter, and must not cost the others their exactness.
    """
    weights, decimals = rows.numbers, rows.decimals
    if weights.dtype.kind == "f" and (ignored := (tails == heads) | is_closed).any():
        again = Rows(rows.text, rows.layout, ignored=ignored)
        weights, decimals = again.numbers, again.decimals
    if (edge := first_unfit(weights, use, tails, heads, is_closed)) is not None:
        raise rows.error(objection_to(weights.item(edge), decimals), row_of(edge))
    return weights, decimals


def check_weights(listing: Listing, use: WeightUse) -> None:
    """For a format that has no lines to name."""
    if (weights := listing.weights) is None:
        return
    is_closed = np.ones(len(weights), bool)
    is_closed[open_edges(listing.entries)] = False
    if (edge := first_unfit(weights, use, listing.tails, listing.heads, is_closed)) is not None:
        ends = " ".join(str(listing.labels[end[edge]]) for end in (listing.tails, listing.heads))
        raise Doubt(f"edge {ends}: {objection_to(weights.item(edge), listing.decimals)}")


def first_unfit(
    weights: Array, use: WeightUse, tails: Array, heads: Array, is_closed: Any = False
) -> int | None:
    """The first edge, loops and closed ones aside, whose weight is of no use."""
    unfit = ~np.isfinite(weights) if weights.dtype.kind == "f" else None
    if use.are_lengths and not weights.min(initial=1) > 0:
        is_short = weights <= 0 if use is WeightUse.POSITIVE else weights < 0
        unfit = is_short if unfit is None else unfit | is_short
    if unfit is None:
        return None
    unfit &= (tails != heads) & np.logical_not(is_closed)
    return int(unfit.argmax()) if unfit.any() else None


def objection_to(weight: float, decimals: int) -> str:
    wanted = "above zero, as a length must be" if np.isfinite(weight) else "a finite number"
    advice = "; --allow-zero counts it as infinitely small, and --above 0 as no edge" * (weight == 0)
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
    if "n" not in rows.layout.roles.lower():
        return listing._replace(unused="weight column" if has_weights else None)
    is_infinite: Any = False
    if rows.numbers.dtype.kind == "f":
        is_infinite = (rows.numbers == np.inf) & (listing.tails != listing.heads)
        listing = listing.closing(is_infinite)._replace(infinite=int(is_infinite.sum()))
    weights, decimals = checked_weights(
        rows, listing.tails, listing.heads, request.use, is_closed=is_infinite
    )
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
