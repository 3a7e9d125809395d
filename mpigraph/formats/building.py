"""From the edges that a file lists to a graph, with an account of what was understood."""

import math
from fractions import Fraction

import numpy as np

from mpigraph.columns.direction import with_reverses
from mpigraph.columns.outcome import direction_doubts, suspicions
from mpigraph.core.assemble import Assembled, assemble, caveat_for_strengths
from mpigraph.core.csr import Array, Csr
from mpigraph.core.graph_arrays import Extras
from mpigraph.core.rearrange import arcs_between
from mpigraph.core.rows import ListedRows, listed_rows, open_edges
from mpigraph.core.weights import fewest_decimals, real_weights
from mpigraph.errors import InputError, file_error
from mpigraph.formats.listing import Listing, check_weights
from mpigraph.formats.options import Loaded, ReadOptions, WeightUse
from mpigraph.graph import Graph, arrays_of

_COMBINING_RULES = ("sum", "mean", "count")  # under which only the merged edge has a weight to judge


def built(name: str, listing: Listing, options: ReadOptions, use: WeightUse) -> Loaded:
    """`use` is what the job does with the weights."""
    stated, asked = listing.directed, options.directed
    directed = stated is not False if asked is None else bool(asked)
    if directed and stated is False:
        reading = "two arcs" if listing.symmetric else "an arc as it is listed"
        listing = listing.noting(f"the file says that it is undirected; as asked, each edge is {reading}")
    try:
        listing = _with_weights_in_use(listing, options, use, directed)
        assembled = _assembled(listing, directed, options.duplicates)
    except InputError as error:
        raise file_error(name, str(error)) from None
    csr = fewest_decimals(assembled.csr)
    rows = _rows_of(listing, csr, directed, options.duplicates) if options.rows or listing.polylines else None
    caveat = caveat_for_strengths(assembled, options.duplicates, listing.infinite)
    extras = Extras(rows, listing.coordinates, listing.crs, listing.zones, caveat)
    extras = extras._replace(is_of_lines=bool(listing.features), polylines=listing.polylines)
    graph = Graph(listing.labels, csr, directed=directed, root=listing.root, extras=extras)
    if listing.remarks_on_parts:
        listing = listing.noting(*listing.remarks_on_parts(csr))
    return _account(name, graph, listing, assembled, options)


def summary(name: str, kind: str, graph: Graph, loops: int, repeats: int, unused: str | None) -> str:
    parts = [f"{name}: {kind}, {arrays_of(graph).description()}"]
    if loops or repeats:
        parts.append(
            f"dropped {loops:,} loop{'s' * (loops != 1)} and {repeats:,} repeat{'s' * (repeats != 1)}"
        )
    if unused:
        parts.append(f"{unused} unused")
    return "; ".join(parts)


def _with_weights_in_use(listing: Listing, options: ReadOptions, use: WeightUse, directed: bool) -> Listing:
    is_counted = options.duplicates == "count"
    if listing.weights is None and not is_counted and (use.is_needed or options.above is not None):
        if len(listing.tails):
            hint = "".join(f"; {note}" for note in listing.notes if "--weight-column" in note)
            raise InputError(f"weights are needed, but this {listing.format} file has none{hint}")
        listing = listing._replace(weights=np.empty(0, np.int64))
    if options.above is None:
        return listing
    is_light = _light_edges(listing, options.above, directed, options.duplicates)
    listing = listing.closing(is_light)
    listing = listing.noting(f"--above leaves out {is_light.sum():,} of the {len(is_light):,} listed edges")
    if use is WeightUse.IGNORE:
        return listing._replace(weights=None, decimals=0)
    check_weights(listing, use)
    return listing


def _light_edges(listing: Listing, above: float, directed: bool, duplicates: str) -> Array:
    """The listed edges that weigh no more than that."""
    if duplicates not in _COMBINING_RULES:
        return _at_most(listing.weights, listing.decimals, above)
    merged = _assembled(listing, directed, duplicates).csr
    is_light = np.append(_at_most(merged.weights, merged.decimals, above), False)
    return np.asarray(is_light[arcs_between(merged, listing.tails, listing.heads)])


def _at_most(weights: Array | None, decimals: int, limit: float) -> Array:
    """The limit is taken as the decimal that it prints as."""
    assert weights is not None
    if weights.dtype.kind == "f" or not math.isfinite(limit):
        return weights <= float(limit)
    return weights <= math.floor(Fraction(str(limit)) * 10**decimals)


def _assembled(listing: Listing, directed: bool, duplicates: str) -> Assembled:
    kept = open_edges(listing.entries)
    return assemble(
        len(listing.labels),
        listing.tails[kept],
        listing.heads[kept],
        None if listing.weights is None else listing.weights[kept],
        listing.decimals,
        directed=directed and not listing.symmetric,
        duplicates=duplicates,
    )


def _rows_of(listing: Listing, csr: Csr, directed: bool, duplicates: str) -> ListedRows:
    if directed and listing.symmetric:
        listing = with_reverses(listing, np.ones(len(listing.tails), bool))
    weights = None if listing.weights is None else real_weights(listing.weights, listing.decimals)
    return listed_rows(csr, directed, (listing.tails, listing.heads), weights, duplicates, listing.entries)


def _account(name: str, graph: Graph, listing: Listing, assembled: Assembled, options: ReadOptions) -> Loaded:
    arrays, notes, repeats = arrays_of(graph), list(listing.notes), assembled.repeats
    warnings = list(listing.warnings)
    if not listing.features:
        kept, cure = open_edges(listing.entries), f"if this is no {listing.format} file, name its --format"
        if graph.num_edges or options.above is None:
            warnings += suspicions(arrays, listing.tails[kept], listing.heads[kept], listing.reading, cure)
        else:
            warnings.append("the graph has no edges, since none weighs enough; choose a lower --above")
        if listing.directed is None and options.directed is None:
            warnings += direction_doubts(arrays)
    if listing.infinite:
        notes.append(f"an edge whose length is inf ({listing.infinite:,}) is closed")
    if graph.num_vertices == 0:
        notes.append(f"{name} holds no edges, so the graph is empty")
    if options.duplicates == "count":
        notes.append(f"an edge weighs the number of times that it is listed, {repeats:,} repeats in all")
        repeats = 0
    line = summary(name, listing.format, graph, assembled.loops, repeats, listing.unused)
    line += f"; read {listing.used}" if listing.used else ""
    named_warnings = tuple(f"{name}: {warning}" for warning in warnings)
    return Loaded(graph, line, tuple(notes), named_warnings, bool(listing.unused), listing.features)
