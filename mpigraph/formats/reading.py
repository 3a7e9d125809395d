"""From a path to a graph: picks the reader, builds the arrays and says what was understood."""

from dataclasses import replace

import numpy as np

from mpigraph.core.arguments import whole_number
from mpigraph.core.assemble import assemble, check_rule
from mpigraph.core.files import FilePath
from mpigraph.core.weights import fewest_decimals
from mpigraph.errors import InputError, file_error
from mpigraph.formats.catalog import FORMATS, format_named
from mpigraph.formats.detect import candidates
from mpigraph.formats.listing import Listing, Request, first_unfit, objection_to
from mpigraph.formats.options import THOUSANDS_MARKS, Loaded, ReadOptions, WeightUse
from mpigraph.formats.text.input_bytes import MPG_MAGIC, as_utf8, extension, is_mpg, read_bytes, shown_name
from mpigraph.formats.text.preview import Text
from mpigraph.graph import Graph, arrays_of


def load(path: FilePath, options: ReadOptions, weights: WeightUse) -> Loaded:
    """Read a graph, with an account of what was understood."""
    request = _checked(options, weights)
    try:
        found = _read(path, request)
        return found if isinstance(found, Loaded) else _built(shown_name(path), found, request)
    except MemoryError:
        raise file_error(shown_name(path), "there is not enough memory to read it") from None


def _checked(options: ReadOptions, use: WeightUse) -> Request:
    check_rule(options.duplicates)
    whole_number("skip_rows", options.skip_rows, 0)
    if options.decimal not in (None, *THOUSANDS_MARKS):
        raise InputError(f"decimal must be point or comma, not {options.decimal!r}")
    if options.format is not None:
        options = replace(options, format=format_named(options.format))
    if str(options.weight_column).lower() == "none" and options.weight_column is not None:
        if use is WeightUse.POSITIVE:
            raise InputError("weights are needed, so --weight-column cannot be `none`")
        return Request(replace(options, weight_column=None), WeightUse.IGNORE)
    return Request(options, use)


def _read(path: FilePath, request: Request) -> Listing | Loaded:
    """The text lives no longer than this call, so that building the graph can use its memory."""
    name, options = shown_name(path), request.options
    data = None if is_mpg(path) else read_bytes(path)
    named_mpg = options.format == "mpg" or (options.format is None and extension(name) == ".mpg")
    if data is None or data.startswith(MPG_MAGIC) or options.format == "mpg":
        return _stored(name, data, request)
    if named_mpg and (len(data) < len(MPG_MAGIC) or b"\0" in data[:128]):
        return _stored(name, data, request)  # which says what is wrong with it
    text = Text(name, as_utf8(name, data, options.encoding), decimal=options.decimal)
    text = text.without_lines(options.skip_rows).unwrapped()
    del data
    if options.format is not None and text.sample(" "):
        return _read_as(options.format, text, request)
    formats, blamed = candidates(text)
    complaints = {}
    for kind in ["edgelist"] if blamed == "edgelist" and options.weight_column else formats:
        try:
            return _read_as(kind, text, request)
        except InputError as error:
            complaints[kind] = str(error)
    raise InputError(complaints[blamed])


def _read_as(kind: str, text: Text, request: Request) -> Listing:
    if FORMATS[kind].module == "markup":
        from mpigraph.formats import markup

        if text.decimal == "comma":
            raise text.error(f"the {kind} format has decimal points, so --decimal comma does not apply")
        return markup.read(text, request, kind)
    if kind != "edgelist" and request.options.weight_column is not None:
        raise text.error(f"the {kind} format has no columns for --weight-column; see --format")
    listing: Listing = FORMATS[kind].code().read(text, request)
    return listing


def _stored(name: str, data: bytes | None, request: Request) -> Listing | Loaded:
    from mpigraph.formats.mpg import MpgFile

    options = request.options
    if options.format not in (None, "mpg") or options.weight_column is not None or options.skip_rows:
        raise file_error(name, "this is a .mpg file; --format, --weight-column and --skip-rows do not apply")
    file = MpgFile(name, data)
    graph = file.graph(request.wants_weights)
    csr, labels = arrays_of(graph).csr, graph.labels
    unused = "weights" if file.weighted and not graph.weighted else None
    if request.use is WeightUse.POSITIVE and csr.weights is not None and csr.weights.min(initial=1) <= 0:
        arc = first_unfit(csr.weights, request.use, csr.tails(), csr.heads) or 0
        cause = objection_to(csr.weights.item(arc), csr.decimals)
        raise file_error(name, f"edge {labels[csr.tails()[arc]]} {labels[csr.heads[arc]]}: {cause}")
    if options.directed in (None, graph.directed) and (
        graph.weighted or request.use is not WeightUse.POSITIVE
    ):
        return Loaded(graph, _summary(name, ".mpg", graph, 0, 0, unused))
    edges = arrays_of(graph).edge_list()
    return Listing(
        ".mpg", labels, *edges, csr.decimals, unused, graph.directed, not graph.directed, file.root
    )


def _built(name: str, listing: Listing, request: Request) -> Loaded:
    tails, heads, weights, notes = listing.tails, listing.heads, listing.weights, list(listing.notes)
    if weights is None and request.use is WeightUse.POSITIVE:
        if len(tails):
            raise file_error(name, f"weights are needed, but this {listing.format} file has none")
        weights = np.empty(0, np.int64)
    stated, asked = listing.directed, request.options.directed
    directed = stated is not False if asked is None else bool(asked)
    if directed and stated is False:
        reading = "two arcs" if listing.symmetric else "an arc as it is listed"
        notes.append(f"the file says that it is undirected; as asked, each edge is {reading}")
    try:
        csr, loops, repeats = assemble(
            len(listing.labels),
            tails,
            heads,
            weights,
            listing.decimals,
            directed=directed and not listing.symmetric,
            duplicates=request.options.duplicates,
        )
    except InputError as error:
        raise file_error(name, str(error)) from None
    graph = Graph(listing.labels, fewest_decimals(csr), directed=directed, root=listing.root)
    if graph.num_vertices == 0:
        notes.append(f"{name} holds no edges, so the graph is empty")
    return Loaded(graph, _summary(name, listing.format, graph, loops, repeats, listing.unused), tuple(notes))


def _summary(name: str, kind: str, graph: Graph, loops: int, repeats: int, unused: str | None) -> str:
    parts = [f"{name}: {kind}, {arrays_of(graph).description()}"]
    if loops or repeats:
        parts.append(
            f"dropped {loops:,} loop{'s' * (loops != 1)} and {repeats:,} repeat{'s' * (repeats != 1)}"
        )
    if unused:
        parts.append(f"{unused} unused")
    return "; ".join(parts)
