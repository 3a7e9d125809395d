"""A graph as lines of text, an edge or a vertex each, for the writers."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from mpigraph.core.csr import Array
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.weights import weight_text
from mpigraph.formats.text.label_spelling import label_cells
from mpigraph.formats.text.line_printer import Cells, edge_lines, vertex_lines

Lines = Iterator[bytes | bytearray]
_PIECE = 1 << 16


def edge_rows(
    graph: GraphArrays, separator: str = " ", before: str = "", after: str = "", flipped: bool = False
) -> Lines:
    names = label_names(graph.labels, separator)
    tails, heads, weights = graph.edge_list()
    if flipped:
        tails, heads = heads, tails
    for start in range(0, len(tails), _PIECE):
        piece = slice(start, start + _PIECE)
        cells = _weights(graph, weights, piece)
        yield edge_lines(
            names, tails[piece], heads[piece], cells, ord(separator), before.encode(), f"{after}\n".encode()
        )


def vertex_rows(graph: GraphArrays, separator: str, own: bool) -> Lines:
    names, csr = label_names(graph.labels, separator), graph.csr
    cuts = np.searchsorted(csr.offsets, np.arange(_PIECE, len(csr.heads), _PIECE)).tolist()
    for first, last in pairwise([0, *cuts, csr.num_vertices]):
        offsets = csr.offsets[first : last + 1]
        piece = slice(offsets[0], offsets[-1])
        cells = _weights(graph, csr.weights, piece)
        yield vertex_lines(names, first, offsets - offsets[0], csr.heads[piece], cells, ord(separator), own)


def label_names(labels: Array, separator: str) -> Cells:
    return Cells(list(label_cells(labels, separator)) if labels.dtype == object else labels)


def _weights(graph: GraphArrays, weights: Array | None, piece: slice) -> Cells | None:
    if weights is None:
        return None
    if weights.dtype.kind == "f":
        return Cells([weight_text(weight, 0) for weight in weights[piece].tolist()])
    return Cells(weights[piece], graph.csr.decimals)
