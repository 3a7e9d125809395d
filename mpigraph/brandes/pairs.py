"""A user's options, checked against the graph and turned into arrays."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from mpigraph.brandes.options import Options
from mpigraph.core.csr import Array, Csr
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.rearrange import transpose
from mpigraph.core.weights import real_weights, weight_text
from mpigraph.errors import InputError
from mpigraph.parallel.checkpoint import fingerprint
from mpigraph.parallel.context import Context


@dataclass(frozen=True, eq=False, kw_only=True)
class Pairs:
    """The ordered pairs whose shortest paths count, the arcs that those run on, and what they count for."""

    csr: Csr  # with weights only if they are lengths
    directed: bool
    symmetric: bool  # every arc has a reverse of the same length
    is_source: Array
    is_target: Array
    cutoff: int | float | None
    endpoints: bool
    edges: bool

    @property
    def scored(self) -> int:
        """How many vertices or edges get a score."""
        return len(self.csr.heads) // (2 - self.directed) if self.edges else self.csr.vertices

    @property
    def possible(self) -> int:
        """The pairs that could count for one vertex or edge: what normalising divides by."""
        others = self.csr.vertices - (0 if self.edges or self.endpoints else 1)
        return max(others * (others - 1), 1)

    def edge_of_arc(self) -> Array:
        """For each arc, its edge's place in `Graph.edges`."""
        csr = self.csr
        if self.directed:
            return np.arange(len(csr.heads))
        is_first = csr.tails() < csr.heads
        numbers = np.cumsum(is_first) - 1
        return np.where(is_first, numbers, numbers[transpose(csr)[1]])


def pairs_of(graph: GraphArrays, options: Options, context: Context) -> Pairs:
    options.check()
    csr, cutoff = _lengths(graph, options, context)
    return Pairs(
        csr=csr,
        directed=graph.directed,
        symmetric=not graph.directed or _is_symmetric(csr),
        is_source=_marks(options.sources, graph.num_vertices),
        is_target=_marks(options.targets, graph.num_vertices),
        cutoff=cutoff,
        endpoints=bool(options.endpoints),
        edges=bool(options.edges),
    )


def job_identity(graph: GraphArrays, options: Options, pairs: Pairs, seed: int | None) -> dict[str, Any]:
    """All that the sums depend on. Scaling and the layout of the output may change between runs."""
    csr = graph.csr
    lengths = [csr.weights, np.array([csr.decimals])] if options.weighted and csr.weights is not None else []
    cutoff = options.exact_cutoff
    return {
        "command": "brandes",
        "directed": graph.directed,
        "weighted": bool(options.weighted),
        "graph": fingerprint(csr.offsets, csr.heads, *lengths),
        "edges": pairs.edges,
        "endpoints": pairs.endpoints,
        "cutoff": None if cutoff is None else str(cutoff),
        "sources": fingerprint(np.flatnonzero(pairs.is_source)),
        "targets": fingerprint(np.flatnonzero(pairs.is_target)),
        "samples": options.samples and int(options.samples),
        "epsilon": options.epsilon and float(options.epsilon),
        "delta": options.epsilon and float(options.delta),
        "seed": seed,
    }


def _marks(indices: Array | None, size: int) -> Array:
    marks = np.full(size, indices is None)
    if indices is not None:
        marks[indices] = True
    return marks


def _is_symmetric(csr: Csr) -> bool:
    if not np.array_equal(csr.degrees(), np.bincount(csr.heads, minlength=csr.vertices)):
        return False
    turned, origin = transpose(csr)
    same_lengths = csr.weights is None or np.array_equal(csr.weights, csr.weights[origin])
    return same_lengths and np.array_equal(turned.heads, csr.heads)


def _lengths(graph: GraphArrays, options: Options, context: Context) -> tuple[Csr, int | float | None]:
    """The arcs with the lengths that the kernels add, if they need any, and the cutoff in that unit."""
    csr, cutoff = graph.csr, options.exact_cutoff
    unit = Fraction(1)
    if options.weighted and len(csr.heads):
        if csr.weights is None:
            raise InputError("weighted paths were asked for, but the graph has no weights")
        arc = int(csr.weights.argmin())
        if csr.weights[arc] <= 0:
            ends = " ".join(map(str, graph.labels[[csr.tails()[arc], csr.heads[arc]]]))
            weight = weight_text(csr.weights.item(arc), csr.decimals)
            raise InputError(f"edge {ends} has weight {weight}, but a length must be above zero")
        # No path leaves a vertex twice, and a search looks one arc further.
        longest_arcs = np.maximum.reduceat(csr.weights, csr.offsets[:-1][csr.degrees() > 0])
        with np.errstate(over="ignore"):
            longest_path = longest_arcs.sum(dtype=np.float64) + longest_arcs.max()
        if not np.isfinite(longest_path):
            raise InputError("the weights are so large that a path's length could overflow: scale them down")
        if csr.weights.dtype == np.float64 or longest_path > 0.999 * 2**63:
            context.note(
                "the weights do not add exactly in 64 bits, so lengths within about 1e-12 of each other tie"
            )
            floats = real_weights(csr.weights, csr.decimals).astype(np.float64)
            return Csr(csr.offsets, csr.heads, floats), None if cutoff is None else float(
                min(cutoff, longest_path)
            )
        unit = Fraction(1, 10**csr.decimals)
        if longest_arcs.max() > csr.weights[arc]:
            return csr, None if cutoff is None else math.floor(cutoff / unit)
        unit *= csr.weights.item(arc)  # equal lengths: count hops
    return Csr(csr.offsets, csr.heads), None if cutoff is None else math.floor(cutoff / unit)
