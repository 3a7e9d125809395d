"""Adjacency CSV: `id;dest;weight;dest;weight...`, a vertex a line."""

import numpy as np

from mpigraph.core.csr import offsets_of
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.formats.detect import ADJACENCY_SIGNATURE
from mpigraph.formats.listing import Listing, Request, checked_weights, row_finder, weight_role
from mpigraph.formats.options import Output
from mpigraph.formats.table.header import check_first_rows, is_adjacency_header
from mpigraph.formats.table.odd_labels import label_notes
from mpigraph.formats.text.full_scan import Layout, Rows
from mpigraph.formats.text.graph_lines import vertex_rows
from mpigraph.formats.text.preview import Text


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
    labels, degrees = rows.number_labels(), rows.widths >> 1
    starts = offsets_of(degrees + 1)[:-1]
    is_head = np.ones(len(rows.ids), bool)
    is_head[starts] = False
    tails, heads = np.repeat(rows.ids[starts], degrees), rows.ids[is_head]
    notes = tuple(label_notes(rows, labels, sample, (0,), not guessed))
    if guessed and labels.dtype == object and degrees[0] == 0 and rows.ids[0] not in heads:
        notes += (f"line {sample[0].line} is read as a vertex; if it is a title, pass --skip-rows",)
    listing = Listing("adjacency CSV", labels, tails, heads, notes=notes)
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
