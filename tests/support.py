"""What the tests of several packages share."""

from fractions import Fraction
from pathlib import Path

from mpigraph.graph import arrays_of

STORED = Path(__file__).parent / "data"


def edges_of(graph):
    """Each edge with its exact weight, or None."""
    weights, scale = arrays_of(graph).edge_list()[2], 10 ** arrays_of(graph).csr.decimals
    values = [None] * graph.num_edges if weights is None else [Fraction(w) / scale for w in weights.tolist()]
    return dict(zip(map(tuple, graph.edges.tolist()), values, strict=True))
