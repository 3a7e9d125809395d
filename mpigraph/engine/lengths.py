"""What follows from a graph's weights too: its lengths in each order, and the shortcuts of a sweep."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from mpigraph.core.csr import Csr
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.host.interrupts import InterruptCheck, OverBudget
from mpigraph.core.lengths import Metric
from mpigraph.core.options import LengthOptions
from mpigraph.core.rearrange import is_symmetric
from mpigraph.engine.costs import most_triangles
from mpigraph.engine.keeping import kept, memo_of
from mpigraph.engine.network import Network
from mpigraph.hierarchy.shortcuts import Hierarchy, hierarchy_of
from mpigraph.hierarchy.tree import Tree
from mpigraph.hierarchy.unpacking import Contents, contents_of


class Shortcuts(NamedTuple):
    hierarchy: Hierarchy
    contents: Contents | None  # if paths are counted

    @property
    def nbytes(self) -> int:
        return 32 * len(self.hierarchy.upper) + (self.contents.triangles.nbytes if self.contents else 0)


@dataclass(frozen=True, eq=False)
class Lengths:
    network: Network
    metric: Metric
    is_symmetric: bool  # every arc has a reverse of the same length
    memo: dict[Any, Any] | None = field(repr=False)

    @property
    def csr(self) -> Csr:
        return self.metric.csr

    @kept
    def on(self, derived: Network) -> "Lengths":
        """For a network that was made from this one's."""
        assert derived.origin.arcs is not None
        metric = self.metric._replace(csr=derived.csr.weighted_like(self.csr, derived.origin.arcs))
        return Lengths(derived, metric, self.is_symmetric, derived.new_memo())

    @kept
    def spelled_out(self) -> "Lengths":
        """With a length of 1 on each arc in place of none, for the kernels that keep distances."""
        metric = self.metric._replace(csr=self.csr.with_weights_or_ones())
        return Lengths(self.network, metric, self.is_symmetric, self.network.new_memo())

    def turned_round(self) -> "Lengths":
        return self.on(self.network.turned_round())

    @kept
    def shortcuts(
        self,
        tree: Tree,
        mirrored: bool,
        cutoff: float | None,
        counts_paths: bool,
        *,
        interrupts: InterruptCheck,
    ) -> Shortcuts | None:
        """For lengths in the tree's order. None if the paths of the shortcuts cannot be counted."""
        try:
            hierarchy = hierarchy_of(self.csr, tree, mirrored, cutoff, interrupts)
            if not counts_paths:
                return Shortcuts(hierarchy, None)
            return Shortcuts(
                hierarchy, contents_of(hierarchy, self.csr, interrupts, most_triangles(self.csr))
            )
        except OverBudget:
            return None


def lengths_of(graph: GraphArrays, options: LengthOptions, metric: Metric, traces_arcs: bool) -> Lengths:
    """The graph's own memo holds them and their network, so that neither has to point at the other's."""
    memo, traces_arcs = memo_of(graph), traces_arcs or options.uses_weights
    known = {} if memo is None else memo
    if traces_arcs not in known:
        arcs = Csr(graph.csr.offsets, graph.csr.heads)
        is_two_way = not graph.directed or is_symmetric(arcs)
        known[traces_arcs] = Network(arcs, is_two_way, is_two_way, traces_arcs, None if memo is None else {})
    network = known[traces_arcs]
    kind = traces_arcs, options.uses_weights, options.invert, metric.stretch, metric.is_real
    if kind not in known:
        has_same_lengths = not graph.directed or metric.csr.weights is None
        symmetric = network.is_two_way and (has_same_lengths or is_symmetric(metric.csr))
        known[kind] = Lengths(network, metric, symmetric, network.new_memo())
    lengths: Lengths = known[kind]
    return lengths
