"""Builds a hierarchy if, by estimates made before any fill exists, sweeping it beats searching.

Costs are in steps of a nanosecond or two. They are counted, not timed, so every machine chooses alike.
"""

from typing import NamedTuple

import numpy as np

from mpigraph.core.csr import Array, Csr
from mpigraph.core.pulse import OverBudget, Pulse
from mpigraph.hierarchy.shortcuts import LANES, fits_in_lanes
from mpigraph.hierarchy.tree import Tree, tree_of

_TRIAL_SHARE = 0.08  # of the searches' cost; all that may be lost on an order
_STEPS_TO_ORDER = 300  # for each vertex, at the least
_MOST_PROBES = 12
_FREE_BYTES = 320 << 20
_BYTES_AN_ITEM = 150  # more, for each vertex and arc


class Searches(NamedTuple):
    """What the job would take without a hierarchy."""

    sources: int
    reach: float  # vertices that a search finds, on average
    steps: float
    is_halved: bool = False  # each pair needs only one of its two searches


def probed_sources(sources: Array) -> Array:
    """A few, evenly spread, to learn what a search reaches. None if the job is too small to prepare for."""
    probes = min(len(sources) // LANES, _MOST_PROBES)
    spread: Array = sources[(2 * np.arange(probes) + 1) * len(sources) // max(2 * probes, 1)]
    return spread


def search_steps(reach: float, arcs: float, has_lengths: bool) -> float:
    return 30 * reach + 1.2 * arcs if has_lengths else 5 * reach + 0.5 * arcs


def visit_steps(shortcuts_a_vertex: float, has_lengths: bool) -> float:
    """For one vertex in one sweep. Without lengths, far more shortcuts tie."""
    return 10 + (10 if has_lengths else 16) * shortcuts_a_vertex


def spare_bytes(csr: Csr) -> int:
    return _FREE_BYTES + _BYTES_AN_ITEM * (csr.vertices + len(csr.heads))


def tree_if_it_pays(
    csr: Csr, symmetric: bool, has_cutoff: bool, searches: Searches, pulse: Pulse
) -> Tree | None:
    budget = int(_TRIAL_SHARE * searches.steps)
    if budget <= _STEPS_TO_ORDER * csr.vertices + 10 * len(csr.heads) or not fits_in_lanes(csr):
        return None
    pulse.budget = pulse.steps + min(budget, 1 << 62)
    try:
        tree = tree_of(csr, symmetric, pulse, min(spare_bytes(csr) // 24, int(searches.steps / 40)))
    except OverBudget:
        return None
    finally:
        pulse.budget = 1 << 62
    is_cheaper = _steps_by_sweeps(csr, tree, symmetric, has_cutoff, searches) < 0.8 * searches.steps
    return tree if is_cheaper and tree.bytes_to_build(symmetric) <= spare_bytes(csr) else None


def _steps_by_sweeps(csr: Csr, tree: Tree, symmetric: bool, has_cutoff: bool, searches: Searches) -> float:
    """With lengths, detours beat most of a dense core. Without, most of the fill ties."""
    has_lengths = csr.weights is not None
    shortcuts = min(tree.edges, len(csr.heads) + tree.edges / 8) if has_lengths else 0.8 * tree.edges
    to_build = (1 if symmetric else 2) * ((1.5 if has_lengths else 4) * tree.triangles + 30 * tree.edges)
    sizes = tree.size[tree.depth == 0].astype(np.float64)
    swept = float(np.square(sizes).sum() / sizes.sum()) * (0.6 if searches.is_halved else 1)
    if has_cutoff:
        swept = min(swept, 3 * searches.reach + 2 * float(tree.depth.mean()))
    return to_build + -(-searches.sources // LANES) * swept * visit_steps(
        shortcuts / csr.vertices, has_lengths
    )
