"""Kernels that find one shortest path for each of some pairs."""

from mpigraph.core.csr import Csr
from mpigraph.engine.plans import Plan
from mpigraph.engine.routes.by_hops import HopRouter
from mpigraph.engine.routes.by_lengths import LengthRouter
from mpigraph.engine.routes.by_shortcuts import ShortcutRouter
from mpigraph.engine.routes.router import Router


def router_for(plan: Plan, pairs: Csr) -> Router:
    """`pairs` has a row of goals for each of the plan's sources."""
    kind = ShortcutRouter if plan.shortcuts else HopRouter if plan.csr.weights is None else LengthRouter
    return kind(plan, pairs)
