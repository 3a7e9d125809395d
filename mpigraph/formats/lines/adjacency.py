"""Adjacency CSV: `id;dest;weight;dest;weight...`, a vertex a line."""

from mpigraph.columns.names import WEIGHTS, plain
from mpigraph.columns.table import is_number
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.errors import Guess
from mpigraph.formats.listing import (
    Listing,
    Request,
    checked_weights,
    neighbour_listing,
    row_finder,
    weight_role,
)
from mpigraph.formats.options import Output
from mpigraph.formats.rows.doubts import label_notes
from mpigraph.formats.rows.header import check_first_rows
from mpigraph.formats.signatures import ADJACENCY_SIGNATURE
from mpigraph.formats.text.full_scan import Layout, Rows
from mpigraph.formats.text.graph_lines import vertex_rows
from mpigraph.formats.text.preview import Text


def is_adjacency_header(cells: list[str]) -> bool:
    """Such as `id;dest;weight;dest;weight`."""
    if len(cells) < 3 or any(map(is_number, cells)) or plain(cells[2]).rstrip("1") not in WEIGHTS:
        return False
    names = [plain(cell).rstrip("0123456789") for cell in cells if plain(cell)]
    repeating = len(names) > 3 and names[3:] == names[1:-2]
    return repeating or (len(names) == 3 and names[0] in ("id", "node", "vertex"))


def read(text: Text, request: Request) -> Listing:
    signed = text.opening().startswith(f"# {ADJACENCY_SIGNATURE}")
    splitting = (mark for mark in ";\t, " if any(len(row.cells) > 2 for row in text.sample(mark)))
    separator = ";" if signed else next(splitting, ";")
    for first in text.sample(separator)[:1]:
        if not signed and is_adjacency_header(first.cells):
            text = text.below(first)
    sample = text.sample(separator)
    guessed = request.options.format is None and not signed
    if guessed:
        check_first_rows(text, sample, (0,), "adjacency", False)
    expected = "a vertex, then a neighbour and a weight for each edge"
    rows = Rows(text, Layout(separator, "ll" + weight_role(request, True), 1, expected, 2, ragged=True))
    if not (odd := rows.widths & 1).all():
        raise rows.error(f"expected {expected}, but the last neighbour has no weight", int(odd.argmin()))
    degrees = rows.widths >> 1
    listing = neighbour_listing("adjacency CSV", rows, degrees)
    labels, tails, heads = listing.labels, listing.tails, listing.heads
    notes = tuple(label_notes(rows, labels, sample, (0,), not guessed))
    if guessed and labels.dtype == object and degrees[0] == 0 and rows.ids[0] not in heads:
        line = sample[0].line
        notes += (Guess(f"line {line} is read as a vertex; if it is a title, pass --skip-rows {line}"),)
    listing = listing.noting(*notes)
    if not request.wants_weights:
        return listing._replace(unused="weights")
    weights, decimals = checked_weights(rows, tails, heads, request.use, row_finder(degrees))
    return listing._replace(weights=weights, decimals=decimals)


def write(graph: GraphArrays, output: Output) -> GraphArrays:
    graph = output.as_arcs(graph).with_weights_or_ones()
    if graph.labels.dtype == object or (graph.num_vertices and not graph.csr.offsets[:50].any()):
        output.line(f"# {ADJACENCY_SIGNATURE}")
    output.file.writelines(vertex_rows(graph, ";", own=True))
    return graph
