"""A job in which no shortest path has two edges scores nothing, which usually means a misread graph."""

import numpy as np

from mpigraph.brandes.options import BetweennessOptions
from mpigraph.core.csr import Array
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.rearrange import has_two_arcs_in_a_row


def pathless_warning(
    graph: GraphArrays, options: BetweennessOptions, scores: Array, is_command: bool
) -> str | None:
    """Names the likely flag or, for the library, the keyword."""
    counts_ends = options.edges or options.endpoints
    if graph.num_edges < 2 or (not counts_ends and np.count_nonzero(scores)):
        return None
    if not has_two_arcs_in_a_row(graph.csr):
        has_shared_end = (
            graph.csr.heads.size > graph.num_vertices or graph.degrees("both", weighted=False).max() > 1
        )
        if has_shared_end:
            cause = "every edge leads from one set of vertices to another; if edges go both ways, pass"
            flag = "--undirected" if is_command else "directed=False when the graph is made"
        else:
            cause, flag = "no two edges meet; if the ends are other columns, pass", "--columns"
            flag = flag if is_command else "columns= when the graph is made"
    elif options.cutoff is not None and (
        (not options.uses_weights and options.cutoff < 2) or not counts_ends
    ):
        if not options.is_plain:
            return None
        cause, flag = "none is short enough; see", "--cutoff" if is_command else "cutoff="
    elif not options.uses_weights and _is_complete(graph):
        cause = "all vertices are neighbours; if the weights matter, pass"
        flag = "--weighted or --invert" if is_command else "weighted=True or invert=True"
    elif counts_ends or not options.is_plain:
        return None
    else:
        cause = (
            "every connected pair has an edge that is its shortest path; if the weights are strengths, pass"
        )
        flag = "--invert" if is_command else "invert=True"
    return f"no shortest path has two edges, so no vertex lies between others: {cause} {flag}"


def _is_complete(graph: GraphArrays) -> bool:
    return len(graph.csr.heads) == graph.num_vertices * (graph.num_vertices - 1)
