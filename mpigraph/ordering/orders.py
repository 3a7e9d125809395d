"""Orders and fills by vertex index: what the library's functions and the command share."""

import numpy as np

from mpigraph.core.assemble import assemble
from mpigraph.core.csr import Array, Csr
from mpigraph.errors import InputError
from mpigraph.graph import Graph, arrays_of
from mpigraph.hierarchy.degree import degree_order
from mpigraph.hierarchy.fill import Elimination, eliminate, filled_graph
from mpigraph.ordering.lexp import lex_p_order
from mpigraph.ordering.pruning import needed_edges
from mpigraph.parallel.progress import Progress


def pattern_of(graph: Graph) -> Csr:
    """The graph without directions: the pattern of A + Aᵀ."""
    csr = arrays_of(graph).csr
    return assemble(csr.num_vertices, csr.tails(), csr.heads, directed=False).csr if graph.directed else csr


def checked_order(graph: Graph, indices: Array) -> Array:
    times = np.bincount(indices, minlength=graph.num_vertices)
    for faulty, fault in ((times > 1, "repeats"), (times == 0, "lacks")):
        if faulty.any():
            others = f" and {faulty.sum() - 1:,} more" if faulty.sum() > 1 else ""
            raise InputError(f"the order {fault} vertex {graph.labels.item(faulty.argmax())!r}{others}")
    return indices.astype(np.int32)


def fill_edges(elimination: Elimination) -> Csr:
    """The added edges, each under its first end, sorted."""
    filled, is_fill = filled_graph(elimination)
    ends = elimination.order[filled.tails()[is_fill]], elimination.order[filled.heads[is_fill]]
    del filled, is_fill
    return assemble(len(elimination.order), np.minimum(*ends), np.maximum(*ends), directed=True).csr


def minimal_within(csr: Csr, order: Array | None, progress: Progress | None = None) -> Array:
    """A minimal order whose fill lies within that of `order`, by default the better of two degree orders."""
    starts = [degree_order(csr, by_fill) for by_fill in (False, True)] if order is None else [order]
    elimination = min((eliminate(csr, start) for start in starts), key=Elimination.fill)
    share_left = 1.0  # nobody knows how many rounds there will be
    while elimination.fill():  # each round takes out at least one edge, and most take out many
        filled, is_fill = filled_graph(elimination)
        needed = needed_edges(filled, is_fill, elimination.parent)
        if needed.all():
            break
        if progress:
            progress(int(1000 * (1 - (share_left := 0.8 * share_left))), 1000)
        chordal = assemble(csr.num_vertices, filled.tails()[needed], filled.heads[needed], directed=False).csr
        elimination = eliminate(csr, elimination.order[lex_p_order(chordal)])
    best: Array = elimination.order
    return best
