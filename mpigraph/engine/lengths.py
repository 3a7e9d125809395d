"""What follows from a graph's weights too: its lengths in each order, and the shortcuts of a sweep."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from mpigraph.core.csr import Csr
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.metric import LengthOptions
from mpigraph.core.pulse import OverBudget, Pulse
from mpigraph.core.rearrange import is_symmetric
from mpigraph.engine.costs import most_triangles
from mpigraph.engine.keeping import kept
from mpigraph.engine.network import Network, Part, network_of
from mpigraph.engine.units import Metric, metric_of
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
    def on(self, part: Part) -> "Lengths":
        csr = part.network.csr if part.arcs is None else part.network.csr.weighted_like(self.csr, part.arcs)
        return Lengths(
            part.network, self.metric._replace(csr=csr), self.is_symmetric, part.network.new_memo()
        )

    @kept
    def spelled_out(self) -> "Lengths":
        """With a length of 1 on each arc in place of none, for the kernels that keep distances."""
        metric = self.metric._replace(csr=self.csr.with_weights_or_ones())
        return Lengths(self.network, metric, self.is_symmetric, self.network.new_memo())

    def turned_round(self) -> "Lengths":
        return self.on(self.network.turned_round())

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
    network = network_of(graph, traces_arcs or options.uses_weights)
    kind = options.uses_weights, options.invert, options.allow_zero, options.allow_zero and counts_paths
    return _lengths(network, kind, graph=graph, options=options, counts_paths=counts_paths)


@kept
def _lengths(
    network: Network, _: object, *, graph: GraphArrays, options: LengthOptions, counts_paths: bool
) -> Lengths:
    metric = metric_of(graph, options, counts_paths)
    has_same_lengths = not graph.directed or metric.csr.weights is None
    symmetric = network.is_two_way and (has_same_lengths or is_symmetric(metric.csr))
    return Lengths(network, metric, symmetric, network.new_memo())
