"""What follows from a graph's arcs alone: orders of its vertices, components, and the elimination tree."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from mpigraph.core.csr import Array, Csr
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.pulse import OverBudget, Pulse
from mpigraph.core.rearrange import around_hubs, in_balls, is_symmetric, subgraph, transpose
from mpigraph.engine.keeping import kept
from mpigraph.hierarchy.tree import Tree, tree_of

_LARGEST_KEPT = 1 << 20  # vertices and arcs; beside a larger graph's searches, preparing is cheap
_NETWORKS: WeakKeyDictionary[GraphArrays, dict[bool, "Network"]] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Part:
    """A network that was made from another, and which vertex and arc of that one each of its own is."""

    network: "Network"
    vertices: Array
    arcs: Array | None  # if the network traces arcs


class AroundHubs(NamedTuple):
    """A breadth-first search from the largest hub of each component. It leaves out isolated vertices."""

    order: Array
    depth: Array  # by vertex
    component: Array


@dataclass(frozen=True, eq=False)
class Network:
    csr: Csr  # without weights
    is_two_way: bool  # every arc has a reverse
    has_ways_back: bool  # every arc is known to lie on a cycle, so a search fills its component
    traces_arcs: bool  # weights or scores of arcs must be able to follow into a `Part`
    memo: dict[Any, Any] | None = field(repr=False)

    def new_memo(self) -> dict[Any, Any] | None:
        return None if self.memo is None else {}

    def part(self, csr: Csr, vertices: Array, arcs: Array, has_ways_back: bool = False) -> Part:
        has_ways_back |= self.has_ways_back
        network = Network(csr, self.is_two_way, has_ways_back, self.traces_arcs, self.new_memo())
        return Part(network, vertices, arcs if self.traces_arcs else None)

    def in_order(self, vertices: Array) -> Part:
        """On just these vertices, numbered as they are listed."""
        csr, arcs = subgraph(self.csr, vertices, self.traces_arcs)
        return self.part(csr, vertices, arcs)

    @kept
    def turned_round(self) -> Part:
        csr, arcs = transpose(self.csr, self.traces_arcs)
        return self.part(csr, np.arange(csr.vertices), arcs)

    def by_head(self) -> Csr:
        return self.csr if self.is_two_way else self.turned_round().network.csr

    @kept
    def around_hubs(self) -> AroundHubs:
        return AroundHubs(*around_hubs(self.csr, np.flatnonzero(self.csr.degrees() > 0)))

    @kept
    def in_hub_order(self, by_degree: bool) -> tuple[Part, AroundHubs]:
        """Each component in one stretch: neighbours near each other, or else the largest degrees first."""
        order, depth, component = self.around_hubs()
        if by_degree:
            order = order[np.lexsort((-self.csr.degrees()[order], component[order]))]
        return self.in_order(order), AroundHubs(order, depth[order], component[order])

    @kept
    def in_balls(self, size: int) -> Part:
        """In runs of `size` vertices that lie together."""
        starts = around_hubs(self.csr, np.arange(self.csr.vertices))[0]
        return self.in_order(in_balls(self.csr, starts, size))

    def elimination_tree(self, steps: int, most_edges: int, pulse: Pulse) -> Tree | None:
        """None if it takes more steps to find, or if its filled graph would have more edges."""
        store = {} if self.memo is None else self.memo
        tree: Tree | None
        tree, known_steps, known_edges = store.get(Tree, (None, steps + 1, 0))
        if known_steps <= steps and known_edges <= most_edges:  # a fresh attempt would succeed too
            return tree
        started = pulse.steps
        pulse.budget = started + min(steps, 1 << 62)
        try:
            tree = tree_of(self.csr, self.is_two_way, pulse, most_edges)
        except OverBudget:
            return None
        finally:
            pulse.budget = 1 << 62
        store[Tree] = tree, pulse.steps - started, most_edges
        return tree

    @kept
    def in_postorder(self, tree: Tree) -> Part:
        return self.in_order(tree.elimination.order)


def network_of(graph: GraphArrays, traces_arcs: bool) -> Network:
    keeps = graph.num_vertices + len(graph.csr.heads) <= _LARGEST_KEPT
    known = _NETWORKS.setdefault(graph, {}) if keeps else {}
    if traces_arcs not in known:
        csr = Csr(graph.csr.offsets, graph.csr.heads)
        is_two_way = not graph.directed or is_symmetric(csr)
        known[traces_arcs] = Network(csr, is_two_way, is_two_way, traces_arcs, {} if keeps else None)
    return known[traces_arcs]
