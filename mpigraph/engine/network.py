"""What follows from a graph's arcs alone: orders of its vertices, components, and the elimination tree."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from mpigraph.core.csr import Array, Csr
from mpigraph.core.derived import NOT_TRACED, UNCHANGED, Derived
from mpigraph.core.host.interrupts import InterruptCheck, OverBudget
from mpigraph.core.rearrange import around_hubs, in_balls, subgraph, transpose
from mpigraph.engine.keeping import kept
from mpigraph.hierarchy.tree import Tree, tree_of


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
    traces_arcs: bool  # weights or scores of arcs must be able to follow into a derived network
    memo: dict[Any, Any] | None = field(repr=False)
    origin: Derived = UNCHANGED  # to the network that it was made from

    def new_memo(self) -> dict[Any, Any] | None:
        return None if self.memo is None else {}

    def derived(
        self, csr: Csr, vertices: Array | None, arcs: Array, has_ways_back: bool = False
    ) -> "Network":
        origin = Derived(vertices, arcs if self.traces_arcs else NOT_TRACED)
        has_ways_back |= self.has_ways_back
        return Network(csr, self.is_two_way, has_ways_back, self.traces_arcs, self.new_memo(), origin)

    def in_order(self, vertices: Array) -> "Network":
        """On just these vertices, numbered as they are listed."""
        csr, arcs = subgraph(self.csr, vertices, self.traces_arcs)
        return self.derived(csr, vertices, arcs)

    @kept
    def turned_round(self) -> "Network":
        csr, arcs = transpose(self.csr, self.traces_arcs)
        return self.derived(csr, None, arcs)

    def by_head(self) -> Csr:
        return self.csr if self.is_two_way else self.turned_round().csr

    @kept
    def around_hubs(self) -> AroundHubs:
        return AroundHubs(*around_hubs(self.csr, np.flatnonzero(self.csr.degrees() > 0)))

    @kept
    def in_hub_order(self) -> tuple["Network", AroundHubs]:
        """Each component in one stretch, with neighbours near each other."""
        order, depth, component = self.around_hubs()
        return self.in_order(order), AroundHubs(order, depth[order], component[order])

    @kept
    def in_balls(self, size: int) -> "Network":
        """In runs of `size` vertices that lie together."""
        starts = around_hubs(self.csr, np.arange(self.csr.num_vertices))[0]
        return self.in_order(in_balls(self.csr, starts, size))

    def elimination_tree(self, steps: int, most_edges: int, interrupts: InterruptCheck) -> Tree | None:
        """None if it takes more steps to find, or if its filled graph would have more edges."""
        store = {} if self.memo is None else self.memo
        tree: Tree | None
        tree, known_steps, known_edges = store.get(Tree, (None, steps + 1, 0))
        if known_steps <= steps and known_edges <= most_edges:  # a fresh attempt would succeed too
            return tree
        started = interrupts.steps
        interrupts.budget = started + min(steps, 1 << 62)
        try:
            tree = tree_of(self.csr, self.is_two_way, interrupts, most_edges)
        except OverBudget:
            return None
        finally:
            interrupts.budget = 1 << 62
        store[Tree] = tree, interrupts.steps - started, most_edges
        return tree

    @kept
    def in_postorder(self, tree: Tree) -> "Network":
        return self.in_order(tree.elimination.order)
