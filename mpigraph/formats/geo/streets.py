"""From features to edges: by the columns that name their ends, or else by where their lines meet."""

import io
import shlex
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from mpigraph.columns.names import plain, weight_columns
from mpigraph.columns.street_tags import BOTH_WAYS, has_ways, remarks_on_ways, senses
from mpigraph.columns.table import Table
from mpigraph.core.csr import Array
from mpigraph.core.rows import Entries
from mpigraph.errors import Guess, InputError
from mpigraph.formats.geo.features import read_features
from mpigraph.formats.geo.layer import Features
from mpigraph.formats.geo.named_ends import agrees_with_lines, coordinates_of, named_pairs
from mpigraph.formats.listing import Listing, Request, check_weights
from mpigraph.formats.options import ReadOptions, WeightUse
from mpigraph.formats.source.stream import Source
from mpigraph.formats.text.preview import Text
from mpigraph.interchange.frame import cell_text
from mpigraph.interchange.geometry.edges import edges_of_network, with_sense
from mpigraph.interchange.geometry.ground import geo_library
from mpigraph.interchange.geometry.junctions import Joining, component_remarks, height_warnings, network_of
from mpigraph.interchange.geometry.lines import Lines, lines_of, shapes_of_lines
from mpigraph.interchange.labels import as_column

TableReader = Callable[[Source, Request], Listing]
_FEW_REVERSES = 0.25  # of the rows


def check_options(options: ReadOptions) -> None:
    if options.label_column or options.skip_rows or options.decimal:
        raise InputError("a file of lines takes no --label-column, --skip-rows or --decimal")
    if options.oneway is not None and options.directed is False:
        raise InputError("--oneway makes a directed graph, so it does not go with --undirected")
    Joining(options.join, options.tolerance).check()
    if _goes_by_geometry(options) and options.columns:
        raise InputError(
            "--tolerance and --join crossings go by the geometry, so they do not go with --columns"
        )


def read(text: Text, request: Request) -> Listing:
    """GeoJSON of bare shapes, which shows only in its text. It has no columns to name ends."""
    source = Source(text.name, io.BytesIO(text.data[text.start :]), None, kind="geo")
    features = read_features(source, None, None)
    try:
        check_options(request.options)
        return listing_of(text.name, features, request, None)
    except InputError as error:
        raise text.error(str(error)) from None


def listing_of(name: str, features: Features, request: Request, read_table: TableReader | None) -> Listing:
    options, table = request.options, features.table
    lines, sense = lines_of(features.shapes, features.crs), None
    remarks = remarks_on_ways(table.column_names, lambda name: table[name].to_pylist())
    if options.oneway is not None:
        marks = list(map(cell_text, _column(features, options.oneway, "one-way column")))
        sense, on_senses = senses(marks, table.column_names, lambda name: table[name].to_pylist())
        remarks += on_senses
    pairs = [] if options.columns else named_pairs(table, options.directed is not False)
    pair = next((it for it in pairs if agrees_with_lines(table, it, lines)), None)
    if by_columns := bool(pair or options.columns) and not _goes_by_geometry(options):
        assert read_table
        columns = [table.column_names[it] for it in pair] if pair else options.columns
        asked = replace(
            options, columns=columns, format=None, directed=False if options.oneway else options.directed
        )
        listing = _by_columns(
            _as_table(name, features, options.oneway), lines, sense, Request(asked, request.use), read_table
        )._replace(features=features)
    else:
        listing = _by_geometry(features, lines, sense, request)
        if options.oneway is None and options.directed is not False:
            remarks += _on_lost_direction(features, None if options.directed else pair)
        for ends in [] if _goes_by_geometry(options) else pairs[:1]:
            shown = Table(table.column_names, []).shown(*ends)
            remarks.append(f"{shown} do not match the ends of the lines, and are unused; see --columns")
    if listing.weights is not None and options.weight_column is None:
        remarks += filter(None, [lines.ground.remark_on_units(lines.points)])
    joining = Joining(options.join, options.tolerance)
    on_parts = partial(
        component_remarks,
        lines=lines,
        joining=joining,
        by_columns=by_columns,
        has_bridges=has_ways(table.column_names),
        keeps_largest=options.largest_component,
    )
    listing = listing._replace(crs=lines.ground.wkt, remarks_on_parts=on_parts)
    return listing.noting(*remarks).warning(*features.warnings)


def _goes_by_geometry(options: ReadOptions) -> bool:
    """Even if columns name the ends."""
    return bool(options.tolerance) or options.join == "crossings"


def _on_lost_direction(features: Features, set_aside: tuple[int, int] | None) -> list[str]:
    """For a graph from the geometry without --oneway. Columns that name the ends would have directed it."""
    column = _one_way_column(features)
    flag = column and f"--oneway {shlex.quote(column)}"
    if set_aside is None:
        return [f"column {column!r} is unused; {flag} would follow its one-way streets"] if flag else []
    shown = Table(features.table.column_names, []).shown(*set_aside)
    fact = f"the lines are joined by their geometry, so {shown} are set aside and every street goes both ways"
    cure = f"{flag} keeps the directions" if flag else "--directed makes each line one arc, as it is drawn"
    return [Guess(f"{fact}; {cure}, and --undirected accepts this")]


def _one_way_column(features: Features) -> str | None:
    """One that --oneway would take, and that marks some street."""
    for name in features.table.column_names:
        if plain(name) in ("oneway", "isoneway", "othertags"):
            with suppress(InputError):
                marks = list(set(map(cell_text, _column(features, name, "one-way column"))))
                if (senses(marks, [], list)[0] != BOTH_WAYS).any():
                    return str(name)
    return None


def _column(features: Features, asked: object, what: str) -> Array:
    place = Table(features.table.column_names, []).find(asked, what)
    return as_column(features.table[place].to_pylist(), what)


def _as_table(name: str, features: Features, oneway: str | None) -> Source:
    table, stream = features.table, io.BytesIO()
    if oneway is not None:  # or it would be offered as a column of weights
        place = Table(table.column_names, []).find(oneway, "one-way column")
        table = table.set_column(
            place, table.column_names[place], geo_library("pyarrow").repeat("used", len(table))
        )
    geo_library("pyarrow.parquet").write_table(table, stream, compression="none")
    stream.seek(0)
    return Source(name, stream, None, kind="parquet")


def _by_geometry(features: Features, lines: Lines, sense: Array | None, request: Request) -> Listing:
    options, names = request.options, features.table.column_names
    weights = (
        None if options.weight_column is None else _column(features, options.weight_column, "weight column")
    )
    network = network_of(lines, joining := Joining(options.join, options.tolerance))
    edges = edges_of_network(network, weights, sense)
    listing = Listing("lines", edges.labels, edges.tails, edges.heads, directed=sense is not None)
    listing = listing._replace(entries=edges.entries, coordinates=network.coordinates, features=features)
    listing = listing._replace(polylines=network.lines.polylines)
    advice = "; for a score on each, give brandes or closeness --pieces"
    listing = listing.warning(*lines.warnings(advice, options.pieces), *height_warnings(network, joining))
    if options.pieces:
        listing = _with_a_row_for_each_piece(listing, network.lines)
    if weights is None and request.wants_weights and (unused := weight_columns(names)):
        listing = listing.noting(
            f"lengths come from the lines; --weight-column would take {names[unused[0]]!r}"
        )
    return _weighted(listing, edges.weights, request)


def _weighted(listing: Listing, values: Array, request: Request) -> Listing:
    if not request.wants_weights:
        return listing._replace(unused="lengths")
    return listing.weighing(values, request.use)


def _with_a_row_for_each_piece(listing: Listing, pieces: Lines) -> Listing:
    from mpigraph.formats.geo.geojson import with_stored_values

    assert listing.entries and listing.entries.line is not None
    notes, warnings = list[str](), list[str]()
    features = with_stored_values(listing.features, notes, warnings)
    shapes = shapes_of_lines(pieces.starts, pieces.points)
    piece = np.maximum(listing.entries.line, ~listing.entries.line)
    entries = listing.entries._replace(rows=len(shapes), row=piece, share=np.ones(len(piece)))
    listing = listing._replace(entries=entries, features=features.of_rows(pieces.row, shapes))
    return listing.noting(*notes).warning(*warnings)


def _by_columns(
    source: Source, lines: Lines, sense: Array | None, request: Request, read: TableReader
) -> Listing:
    """A table like any other, except that the lines give the lengths if no column does."""
    listing = read(source, request._replace(use=WeightUse.KEEP) if request.use.is_needed else request)
    row = listing.entries.row if listing.entries else np.arange(len(listing.tails))
    firsts = np.flatnonzero(np.diff(row, prepend=-1))
    if len(firsts) != lines.rows:
        raise InputError(
            "some rows have no ends in their columns; --tolerance joins the lines by their geometry"
        )
    coordinates = coordinates_of(len(listing.labels), listing.tails[firsts], listing.heads[firsts], lines)
    listing = _with_lines(listing, lines, coordinates)
    if listing.weights is None and listing.unused is None:
        notes = tuple(note for note in listing.notes if "has no weights" not in note)
        listing = _weighted(
            listing._replace(notes=notes), np.bincount(lines.row, lines.lengths, lines.rows)[row], request
        )
    check_weights(listing, request.use)
    if sense is not None and listing.polylines:
        listing = with_sense(listing, sense[row], listing.polylines)._replace(directed=True, symmetric=False)
    elif request.options.directed is None and listing.directed is None and _has_few_reverses(listing):
        cure = "if streets go both ways, pass --undirected or --oneway COLUMN; if not, --directed"
        listing = listing.warning(f"each row is read as one arc, and few have a reverse; {cure}")
    return listing._replace(format="lines", coordinates=coordinates)


def _with_lines(listing: Listing, lines: Lines, coordinates: Array) -> Listing:
    """Each row has one line here, through all its parts. It may be drawn against its columns."""
    starts = lines.starts[np.searchsorted(lines.row, np.arange(lines.rows + 1))]
    polylines = lines.polylines._replace(starts=starts)
    entries = listing.entries or Entries.one_each(lines.rows)
    line = polylines.oriented(entries.row, coordinates[np.column_stack([listing.tails, listing.heads])])
    ways_back = np.flatnonzero(np.diff(entries.row) == 0) + 1
    line[ways_back] = ~line[ways_back - 1]
    return listing._replace(entries=entries._replace(line=line), polylines=polylines)


def _has_few_reverses(listing: Listing) -> bool:
    tails, heads, size = listing.tails.astype(np.int64), listing.heads.astype(np.int64), len(listing.labels)
    return bool(np.isin(heads * size + tails, tails * size + heads).sum() < _FEW_REVERSES * len(tails))
