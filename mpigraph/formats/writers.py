"""A graph as the lines of each text format. The graph already has the shape that the format can hold."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from mpigraph.core.csr import Array
from mpigraph.core.weights import weight_text
from mpigraph.formats.detect import ADJACENCY_SIGNATURE, EDGE_LIST_SIGNATURE
from mpigraph.formats.printer import Cells, edge_lines, vertex_lines
from mpigraph.formats.tables import label_cells
from mpigraph.graph import Graph

Lines = Iterator[bytes | bytearray]
_PIECE = 1 << 16


def edgelist(graph: Graph, separator: str = " ") -> Lines:
    """With a separator other than a space, a table with a header."""
    marks_type = separator != " " and not graph.directed
    if separator != " ":
        taken = set(graph.labels.tolist()) if graph.labels.dtype == object else ()
        names = ["source", "target"]
        while any(name in taken for name in names):  # the header must not look like an edge
            names = [f"{name}_id" for name in names]
        yield f"{separator.join(names + ['weight'] * graph.weighted + ['type'] * marks_type)}\n".encode()
    elif not graph.directed or graph.labels.dtype == object:
        yield f"# {'Directed' if graph.directed else 'Undirected'} {EDGE_LIST_SIGNATURE}\n".encode()
    yield from edge_rows(graph, separator, after=f"{separator}Undirected" * marks_type)


def counted(graph: Graph) -> Lines:
    yield f"{graph.num_vertices} {graph.num_edges} {graph._root or 0} {int(not graph.directed)}\n".encode()
    yield from edge_rows(graph)


def adjacency(graph: Graph) -> Lines:
    if graph.labels.dtype == object or (graph.num_vertices and not graph._csr.offsets[:50].any()):
        yield f"# {ADJACENCY_SIGNATURE}\n".encode()
    yield from _vertices(graph, ";", own=True)


def mtx(graph: Graph) -> Lines:
    field = "integer" if has_whole_weights(graph) else "real" if graph.weighted else "pattern"
    symmetry = "general" if graph.directed else "symmetric"
    yield f"%%MatrixMarket matrix coordinate {field} {symmetry}\n".encode()
    yield f"{graph.num_vertices} {graph.num_vertices} {graph.num_edges}\n".encode()
    yield from edge_rows(graph, flipped=not graph.directed)  # the lower triangle


def metis(graph: Graph) -> Lines:
    yield f"{graph.num_vertices} {graph.num_edges}{' 1' * graph.weighted}\n".encode()
    yield from _vertices(graph, " ", own=False)


def dimacs(graph: Graph) -> Lines:
    yield f"p {'sp' if graph.directed else 'edge'} {graph.num_vertices} {graph.num_edges}\n".encode()
    yield from edge_rows(graph, before="a " if graph.directed else "e ")


def has_whole_weights(graph: Graph) -> bool:
    weights = graph._csr.weights
    return weights is not None and weights.dtype.kind == "i" and graph._csr.decimals == 0


def edge_rows(
    graph: Graph, separator: str = " ", before: str = "", after: str = "", flipped: bool = False
) -> Lines:
    names = _names(graph, separator)
    tails, heads, weights = graph._edge_indices()
    if flipped:
        tails, heads = heads, tails
    for start in range(0, len(tails), _PIECE):
        piece = slice(start, start + _PIECE)
        cells = _weights(graph, weights, piece)
        yield edge_lines(
            names, tails[piece], heads[piece], cells, ord(separator), before.encode(), f"{after}\n".encode()
        )


def _vertices(graph: Graph, separator: str, own: bool) -> Lines:
    names, csr = _names(graph, separator), graph._csr
    cuts = np.searchsorted(csr.offsets, np.arange(_PIECE, len(csr.heads), _PIECE)).tolist()
    for first, last in pairwise([0, *cuts, csr.vertices]):
        offsets = csr.offsets[first : last + 1]
        piece = slice(offsets[0], offsets[-1])
        cells = _weights(graph, csr.weights, piece)
        yield vertex_lines(names, first, offsets - offsets[0], csr.heads[piece], cells, ord(separator), own)


def _names(graph: Graph, separator: str) -> Cells:
    labels = graph.labels
    return Cells(list(label_cells(labels, separator)) if labels.dtype == object else labels)


def _weights(graph: Graph, weights: Array | None, piece: slice) -> Cells | None:
    if weights is None:
        return None
    if weights.dtype.kind == "f":
        return Cells([weight_text(weight, 0) for weight in weights[piece].tolist()])
    return Cells(weights[piece], graph._csr.decimals)
