"""Picks the kernel for a graph's distances, and lays the graph out for it."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mpigraph.closeness import one_source
from mpigraph.core.csr import Array, Csr
from mpigraph.core.host.vectors import vector_kernel
from mpigraph.core.metric import Metric
from mpigraph.core.pulse import Pulse
from mpigraph.core.rearrange import around_hubs, in_balls, reordered, reversed_graph
from mpigraph.hierarchy.choice import Searches, probed_sources, search_steps, tree_if_it_pays
from mpigraph.hierarchy.shortcuts import LANES, Hierarchy, hierarchy_of

_MASK_LANES = 512
_CHUNK_ARCS = 1 << 19  # a few milliseconds


@dataclass(frozen=True, eq=False, kw_only=True)
class Plan:
    """Every vertex is a source, in the order of its number. Rank 0 broadcasts this."""

    csr: Csr
    cutoff: int | float | None
    turned: Csr | None = None  # for searches by hops
    hierarchy: Hierarchy | None = None

    @property
    def lanes(self) -> int:
        return LANES if self.hierarchy else _MASK_LANES if self.csr.weights is None else 1

    @property
    def sources_a_chunk(self) -> int:
        size = len(self.csr.heads) + 8 * self.csr.vertices + 1
        fewest = 1 if self.cutoff is None else -(-256 // self.lanes)
        return self.lanes * max(_CHUNK_ARCS // size, fewest)

    def kernel(self) -> Any:
        if self.lanes == 1:
            return one_source.Kernel(self)
        return vector_kernel(f"mpigraph.closeness.{'sweep' if self.hierarchy else 'masks'}").Kernel(self)


def plan_of(metric: Metric, symmetric: bool, pulse: Pulse) -> tuple[Plan, Array]:
    """The plan, and which of the user's vertices each of its own is."""
    order = around_hubs(metric.csr, np.arange(metric.csr.vertices))[0]
    if metric.csr.weights is None:
        order = in_balls(metric.csr, order, _MASK_LANES)
    plan = Plan(csr=reordered(metric.csr, order), cutoff=metric.cutoff)
    if plan.lanes > 1:
        return replace(plan, turned=plan.csr if symmetric else reversed_graph(plan.csr)), order
    if tree := tree_if_it_pays(plan.csr, symmetric, plan.cutoff is not None, _searches(plan), pulse):
        csr = reordered(plan.csr, tree.elimination.order)
        hierarchy = hierarchy_of(csr, tree, symmetric, plan.cutoff, pulse)
        return replace(plan, csr=csr, hierarchy=hierarchy), order[tree.elimination.order]
    return plan, order


def _searches(plan: Plan) -> Searches:
    n = plan.csr.vertices
    probes = probed_sources(np.arange(n, dtype=np.int32))
    reach = 1 + float(plan.kernel().run(probes)[0].mean()) if len(probes) else 0
    return Searches(n, reach, n * search_steps(reach, reach * len(plan.csr.heads) / n, True))
