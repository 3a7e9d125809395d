"""What follows from a graph's weights too: the lengths that kernels add, and the shortcuts of a sweep.

Lengths are hops, exact whole units, or doubles where no unit fits 64 bits.
"""

import math
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from mpigraph.core.csr import Array, Csr
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.metric import LengthOptions, longest_path
from mpigraph.core.pulse import OverBudget, Pulse
from mpigraph.core.rearrange import is_symmetric
from mpigraph.core.weights import real_weights, weight_text
from mpigraph.engine.costs import most_triangles
from mpigraph.engine.keeping import kept
from mpigraph.engine.network import Network, Part, network_of
from mpigraph.errors import InputError
from mpigraph.hierarchy.shortcuts import Hierarchy, hierarchy_of
from mpigraph.hierarchy.tree import Tree
from mpigraph.hierarchy.unpacking import Contents, contents_of

_LONGEST_WHOLE = 0.999 * 2**63


class Shortcuts(NamedTuple):
    hierarchy: Hierarchy
    contents: Contents | None  # if paths are counted

    @property
    def nbytes(self) -> int:
        return 32 * len(self.hierarchy.upper) + (self.contents.triangles.nbytes if self.contents else 0)


@dataclass(frozen=True, eq=False)
class Lengths:
    network: Network
    csr: Csr  # without weights if all lengths are equal
    is_symmetric: bool  # every arc has a reverse of the same length
    unit: Fraction  # what a length of 1 is to the user
    stretch: int  # whole lengths were multiplied by this, so that a zero could become a harmless 1
    memo: dict[Any, Any] | None = field(repr=False)

    @property
    def is_real(self) -> bool:
        return self.csr.weights is not None and self.csr.weights.dtype == np.float64

    def limit(self, cutoff: Fraction | None) -> int | float | None:
        """The user's cutoff in these lengths."""
        if cutoff is None:
            return None
        if self.is_real:
            return float(min(cutoff, Fraction(longest_path(self.csr))))
        return min((math.floor(cutoff / (self.unit * self.stretch)) + 1) * self.stretch - 1, 2**63 - 2)

    @kept
    def on(self, part: Part) -> "Lengths":
        csr = part.network.csr if part.arcs is None else part.network.csr.weighted_like(self.csr, part.arcs)
        return replace(self, network=part.network, csr=csr, memo=None if self.memo is None else {})

    @kept
    def shortcuts(
        self, tree: Tree, mirrored: bool, cutoff: float | None, counts_paths: bool, *, pulse: Pulse
    ) -> Shortcuts | None:
        """For lengths in the tree's order. None if the paths of the shortcuts cannot be counted."""
        try:
            hierarchy = hierarchy_of(self.csr, tree, mirrored, cutoff, pulse)
            if not counts_paths:
                return Shortcuts(hierarchy, None)
            return Shortcuts(hierarchy, contents_of(hierarchy, self.csr, pulse, most_triangles(self.csr)))
        except OverBudget:
            return None


def lengths_of(
    graph: GraphArrays, options: LengthOptions, counts_paths: bool = False, traces_arcs: bool = False
) -> Lengths:
    """To count paths, a zero must become a step too small to matter, or a cycle could be of no length."""
    is_weighted = options.uses_weights and len(graph.csr.heads) > 0
    network = network_of(graph, traces_arcs or is_weighted)
    if not is_weighted:
        return _in_hops(network)
    return _by_weight(
        network, options.invert, options.allow_zero, options.allow_zero and counts_paths, graph=graph
    )


@kept
def _in_hops(network: Network, unit: Fraction = Fraction(1), stretch: int = 1) -> Lengths:
    return Lengths(
        network, network.csr, network.is_two_way, unit, stretch, None if network.memo is None else {}
    )


@kept
def _by_weight(
    network: Network, invert: bool, allow_zero: bool, parts_zeros: bool, *, graph: GraphArrays
) -> Lengths:
    weights = _checked_weights(graph, invert, allow_zero)
    lengths, unit, stretch = _whole(graph.csr, weights, invert, parts_zeros) or _real(
        graph.csr, weights, invert
    )
    if lengths.dtype.kind == "i" and 0 < lengths.min() == lengths.max():
        return _in_hops(network, unit * lengths.item(0), stretch)
    csr = replace(network.csr, weights=lengths)
    symmetric = network.is_two_way and (not graph.directed or is_symmetric(csr))
    return Lengths(network, csr, symmetric, unit, stretch, None if network.memo is None else {})


def _whole(csr: Csr, weights: Array, invert: bool, parts_zeros: bool) -> tuple[Array, Fraction, int] | None:
    if weights.dtype.kind != "i":
        return None
    lengths, unit = _inverses(weights, csr.decimals) if invert else (weights, Fraction(1, 10**csr.decimals))
    stretch = 1 + min(int(np.count_nonzero(weights == 0)), csr.vertices) if parts_zeros else 1
    if lengths is None or longest_path(replace(csr, weights=lengths)) * stretch >= _LONGEST_WHOLE:
        return None
    return np.maximum(lengths * stretch, 1) if stretch > 1 else lengths, unit / stretch, stretch


def _real(csr: Csr, weights: Array, invert: bool) -> tuple[Array, Fraction, int]:
    reals = real_weights(weights, csr.decimals).astype(np.float64) + 0.0  # no negative zero
    with np.errstate(over="ignore"):
        lengths = 1 / reals if invert else reals
        if not math.isfinite(longest_path(replace(csr, weights=lengths))):
            size, way = ("small", "up") if invert else ("large", "down")
            raise InputError(
                f"the weights are so {size} that a path's length could overflow: scale them {way}"
            )
    return lengths, Fraction(1), 1


def _inverses(weights: Array, decimals: int) -> tuple[Array | None, Fraction]:
    """In whole units, if the weights have a common multiple of 64 bits."""
    multiple = 1
    for part in (weights[:256], weights):
        for weight in np.unique(part).tolist():
            if (multiple := math.lcm(multiple, weight)) >= _LONGEST_WHOLE:
                return None, Fraction(1)
    return multiple // weights, Fraction(10**decimals, multiple)


def _checked_weights(graph: GraphArrays, invert: bool, allow_zero: bool) -> Array:
    csr = graph.csr
    if csr.weights is None:
        raise InputError("weighted paths were asked for, but the graph has no weights")
    arc = int(csr.weights.argmin())
    if (least := csr.weights.item(arc)) < 0 or (least == 0 and (invert or not allow_zero)):
        ends = " ".join(map(str, graph.labels[[csr.tails()[arc], csr.heads[arc]]]))
        cause = f"edge {ends} has weight {weight_text(least, csr.decimals)}"
        if invert:
            raise InputError(f"{cause}, but only a strength above zero can be inverted: leave that edge out")
        advice = "; --allow-zero (allow_zero=True) counts a zero as infinitely small" * (least == 0)
        raise InputError(f"{cause}, but a length must be above zero{advice}")
    return csr.weights
