"""From a path to a graph: checks the options, and picks the reader."""

import math
from dataclasses import replace
from numbers import Real

from mpigraph.columns.table import Doubt
from mpigraph.core.arguments import check_columns, whole_number
from mpigraph.core.assemble import check_rule
from mpigraph.core.host.files import FilePath
from mpigraph.errors import InputError, file_error
from mpigraph.formats.building import built, summary
from mpigraph.formats.catalog import FORMATS, extension, format_named
from mpigraph.formats.detect import candidates
from mpigraph.formats.listing import Listing, Request, first_unfit, objection_to
from mpigraph.formats.options import THOUSANDS_MARKS, Loaded, ReadOptions, WeightUse
from mpigraph.formats.signatures import streamed_format
from mpigraph.formats.source.opening import MPG_MAGIC, is_mpg, opened, shown_name, text_of
from mpigraph.formats.source.stream import Source
from mpigraph.formats.text.preview import Text, separator_named
from mpigraph.graph import arrays_of

_BINARY_TABLES = ("xlsx", "parquet", "npy", "mat")
_SEPARATED = ("edgelist", "counted", "adjacency", "adjlist", "matrix")
_COLUMN_OPTIONS = ("columns", "weight_column", "label_column")


def load(path: FilePath, options: ReadOptions, weights: WeightUse) -> Loaded:
    """Read a graph, with an account of what was understood."""
    request = _checked(options, weights)
    try:
        name, found = _read(path, request)
        use = weights if request.wants_weights else request.use
        loaded = found if isinstance(found, Loaded) else built(name, found, request.options, use)
        return _largest_component(loaded) if options.largest_component else loaded
    except MemoryError:
        raise file_error(shown_name(path), "there is not enough memory to read it") from None


def _largest_component(loaded: Loaded) -> Loaded:
    whole, kept = loaded.graph, loaded.graph.largest_component()
    note = "the graph is connected, so its largest component is all of it"
    if len(kept) < len(whole):
        edges = whole.num_edges - kept.num_edges
        dropped = f"{len(whole) - len(kept):,} of the vertices and {edges:,} of the edges"
        note = f"the largest component has {arrays_of(kept).description()}; {dropped} are dropped"
        note += ", the root among them" * (whole.root is not None and kept.root is None)
    return replace(loaded, graph=kept, notes=(*loaded.notes, note))


def _checked(options: ReadOptions, use: WeightUse) -> Request:
    check_rule(options.duplicates)
    whole_number("skip_rows", options.skip_rows, 0)
    if options.columns is not None:
        check_columns(options.columns)
    if not isinstance(options.encoding, str | None):
        raise InputError(f"encoding must be a name such as 'cp1252', not {options.encoding!r}")
    if options.decimal not in (None, *THOUSANDS_MARKS):
        raise InputError(f"decimal must be point or comma, not {options.decimal!r}")
    if options.format is not None:
        options = replace(options, format=format_named(options.format))
    if options.separator is not None:
        options = replace(options, separator=separator_named(options.separator))
    if options.above is not None:
        is_number = isinstance(options.above, Real) and not isinstance(options.above, bool)
        if not is_number or math.isnan(options.above):
            raise InputError(f"above must be a number, not {options.above!r}")
        use = WeightUse.PRESENT  # what the job asks of them is checked once the light edges are gone
    is_unweighted = str(options.weight_column).lower() == "none"  # as None prints, too
    if options.duplicates == "count":
        if not is_unweighted:
            raise InputError("--duplicates count makes the weights, so it takes no --weight-column; see sum")
        return Request(replace(options, weight_column=None), WeightUse.IGNORE)
    if is_unweighted and options.weight_column is not None:
        if use.is_needed:
            raise InputError("weights are needed, so --weight-column cannot be `none`")
        return Request(replace(options, weight_column=None), WeightUse.IGNORE)
    return Request(options, use)


def _read(path: FilePath, request: Request) -> tuple[str, Listing | Loaded]:
    """The text lives no longer than this call, so that building the graph can use its memory."""
    options = request.options
    if is_mpg(path):
        _refuse_options_of_lines(shown_name(path), options)
        return shown_name(path), _stored(shown_name(path), None, request)
    with opened(path, options.member) as source:
        found = _read_lines(source, request) or _read_source(source, request)
    return source.name, found.noting(*source.notes) if isinstance(found, Listing) else found


def _read_lines(source: Source, request: Request) -> Listing | None:
    """None if this is no file of lines."""
    options = request.options
    is_geo = source.kind == "geo" or (options.format == "geo" and source.kind == "bytes")
    is_table = options.format not in (None, "geo") or options.skip_rows or options.decimal
    if not is_geo and (source.kind != "parquet" or is_table):
        return None
    from mpigraph.formats.geo import features, streets

    found = (
        features.read_features(source, source.member, options.encoding)
        if is_geo
        else features.parquet_features(source)
    )
    if found is None:
        return None
    try:
        streets.check_options(options)
        return streets.listing_of(source.name, found, request, _read_sheet)
    except InputError as error:
        raise (error if str(error).startswith(source.name) else file_error(source.name, str(error))) from None


def _refuse_options_of_lines(name: str, options: ReadOptions) -> None:
    joins_otherwise = options.tolerance or options.join != "points"
    if options.oneway is not None or joins_otherwise or options.pieces or options.format == "geo":
        flags = "--oneway, --tolerance, --join, --pieces and --format geo need a file of lines (extra `geo`)"
        raise file_error(name, f"{flags}; in a table, a column `directed` gives each row its direction")


def _read_source(source: Source, request: Request) -> Listing | Loaded:
    name, options = source.name, request.options
    _refuse_options_of_lines(name, options)
    if options.format in _BINARY_TABLES:
        if options.format != source.kind:
            raise file_error(name, f"this is no {options.format} file; leave out --format")
        request = request._replace(options=replace(options, format=None))
    if source.kind != "bytes" and options.separator is not None:
        raise file_error(name, f"this is a .{source.kind} file, so --separator does not apply")
    if source.kind in ("npy", "mat"):
        return _read_array(source, request)
    if source.kind != "bytes":
        return _read_sheet(source, request)
    opening = source.opening()
    named_mpg = options.format is None and extension(name) == ".mpg"
    is_damaged_mpg = named_mpg and (len(opening) < len(MPG_MAGIC) or b"\0" in opening[:128])
    if opening.startswith(MPG_MAGIC) or options.format == "mpg" or is_damaged_mpg:
        return _stored(name, source.read(), request)
    if options.encoding is None and not options.skip_rows and (kind := streamed_format(opening)):
        if options.format in (None, kind):
            source.stream.seek(len(opening))
            return _read_as(kind, Text(name, opening, decimal=options.decimal, rest=source.stream), request)
    return _read_text(text_of(source, options.encoding), request)


def _read_array(source: Source, request: Request) -> Listing:
    from mpigraph.formats.arrays import read_array

    options = request.options
    if options.format not in (None, "matrix", "edgelist") or options.label_column or options.skip_rows:
        flags = "--label-column and --skip-rows do not apply, and --format may be matrix or edgelist"
        raise file_error(source.name, f"this is a .{source.kind} file; {flags}")
    return read_array(source, request)


def _read_sheet(source: Source, request: Request) -> Listing:
    text = text_of(source, None)
    try:
        listing = _read_text(text, request)
    except InputError as error:
        raise InputError("; ".join([str(error), *list(text.unfit_columns.values())[:1]])) from None
    reading = listing.reading
    for column, cause in text.unfit_columns.items():
        if reading is None or column in (*reading.ends, reading.weight):
            raise text.error(cause)
    return listing._replace(format=f"{listing.format} ({source.kind})")


def _read_text(text: Text, request: Request) -> Listing:
    options = request.options
    text.refuse_vast_fields()
    text = replace(text, decimal=options.decimal).without_lines(options.skip_rows).unwrapped()
    text = replace(text, separators=options.separator or text.separators)
    if options.format is not None and text.sample(" "):
        return _read_as(options.format, text, request)
    formats, blamed = candidates(text, options.columns is not None)
    complaints = {}
    for kind in ["edgelist"] if blamed == "edgelist" and options.weight_column else formats:
        try:
            return _read_as(kind, text, request)
        except InputError as error:
            complaints[kind] = str(error)
    raise InputError(complaints[blamed])


def _read_as(kind: str, text: Text, request: Request) -> Listing:
    format = FORMATS[kind]
    if text.decimal == "comma" and format.module.startswith("attributed"):
        raise text.error(f"the {kind} format has decimal points, so --decimal comma does not apply")
    if request.options.separator is not None and kind not in _SEPARATED:
        raise text.error(f"the {kind} format has its own separators, so --separator does not apply")
    for option in _COLUMN_OPTIONS:
        if getattr(request.options, option) is not None and option not in format.takes:
            lacking = "attributes of vertices" if option == "label_column" else "columns"
            raise text.error(
                f"the {kind} format has no {lacking} for --{option.replace('_', '-')}; see --format"
            )
    try:
        listing: Listing = format.code().read(text, request)
    except Doubt as doubt:
        raise text.error(str(doubt)) from None
    return listing


def _stored(name: str, data: bytes | None, request: Request) -> Listing | Loaded:
    from mpigraph.formats.mpg import MpgFile

    options = request.options
    names_a_part = any(getattr(options, option) is not None for option in _COLUMN_OPTIONS)
    names_a_member = data is None and options.member is not None
    if options.format not in (None, "mpg") or names_a_part or options.skip_rows or names_a_member:
        flags = "--format, --columns, --weight-column, --label-column, --member and --skip-rows"
        raise file_error(name, f"this is a .mpg file; {flags} do not apply")
    if options.rows:
        raise file_error(name, "a .mpg file keeps no rows; read the file that it was made from")
    file = MpgFile(name, data)
    graph = file.graph(request.wants_weights)
    csr, labels = arrays_of(graph).csr, graph.labels
    unused = "weights" if file.weighted and not graph.weighted else None
    if request.use.are_lengths and csr.weights is not None and csr.weights.min(initial=1) <= 0:
        if (arc := first_unfit(csr.weights, request.use, csr.tails(), csr.heads)) is not None:
            cause = objection_to(csr.weights.item(arc), csr.decimals)
            raise file_error(name, f"edge {labels[csr.tails()[arc]]} {labels[csr.heads[arc]]}: {cause}")
    is_as_asked = options.directed in (None, graph.directed) and options.duplicates != "count"
    if is_as_asked and options.above is None and (graph.weighted or not request.use.is_needed):
        return Loaded(graph, summary(name, ".mpg", graph, 0, 0, unused), has_unused_weights=bool(unused))
    edges = arrays_of(graph).edge_list()
    return Listing(
        ".mpg", labels, *edges, csr.decimals, unused, graph.directed, not graph.directed, file.root
    )
