"""What each method would cost, in nanoseconds.

Costs are counted, not timed, so every machine chooses alike. The constants are fitted to the benchmarks.
"""

import math
from typing import NamedTuple

import numpy as np

from mpigraph.core.csr import Array, Csr
from mpigraph.hierarchy.shortcuts import LANES, LONG, REAL, SHORT
from mpigraph.hierarchy.tree import Tree

ARCS_BEYOND_THE_CACHE = 1 << 22
SMALL_JOB = 40e6  # threads and a queue would gain nothing that a user notices
A_CHUNK = 5e6

# Preparing a graph, which a job must cost more than to be worth it.
PREPARING, PREPARING_FOR_LANES, PREPARING_AN_ITEM = 5e6, 10e6, 250  # the last for each vertex and arc
MOST_LANE_GAIN = 64
GAIN_OF_STOPPING = 2  # that searches to listed targets must promise, as the trials may miss a long one

# On a graph in the user's order: for each vertex and each arc of a visit, to count paths and for distances.
UNORDERED_BY_HOPS = ((16, 2.5), (6, 1.5))
UNORDERED_BY_LENGTHS = ((70, 4), (50, 3))
UNORDERED_IN_LANES = ((38, 5.5), (25, 3))
A_RELAXING_PASS = (20, 4)
A_PEELED_VERTEX = 8
SETTING_UP_LANES, SETTING_UP_RELAXING = 8e3, 32e3


class Rates(NamedTuple):
    """On a graph that is prepared."""

    vertex: float  # that a single search reaches
    arc: float  # that it reads
    swept_vertex: float  # for all lanes
    swept_shortcut: float
    triangle: float  # of the filled graph, when shortcuts are built
    filled_edge: float


# By hops far more shortcuts tie, and no detour spares any triangles.
_BY_HOPS = Rates(vertex=10, arc=1, swept_vertex=20, swept_shortcut=32, triangle=8, filled_edge=60)
_BY_LENGTHS = Rates(vertex=60, arc=2.4, swept_vertex=20, swept_shortcut=20, triangle=3, filled_edge=60)
_FILL_KEPT_BY_HOPS, _FILL_KEPT_BY_LENGTHS = 0.8, 1 / 8  # as shortcuts
_SWEPT_IF_HALVED = 0.6
A_BALL_ARC, A_ROUTE = 2.5, 2000  # in a search from both ends; to unpack one and hand it on
PASSING_A_PART, A_BOUNDARY_VERTEX = 1200, 140  # to sort a strip into classes, and to hand their flows back
SWEPT_FOR_EACH_REACHED = 3  # under a cutoff, since the lanes' balls do not coincide
_AN_ORDERING_STEP = 2
_STEPS_A_VERTEX, _STEPS_AN_ARC = 300, 10  # of an elimination order, at the least
_TRIAL_SHARE = 0.08  # of the searches' cost: all that may be lost on an elimination order
_A_FILLED_EDGE = 80  # at the least, to build and use it
_FREE_BYTES, _BYTES_AN_ITEM = 320 << 20, 150  # for shortcuts: always, and more for each vertex and arc
_BYTES_A_FILLED_EDGE, _BYTES_A_TRIANGLE = 24, 12


MARGIN = 0.8  # of the searches' cost; another method must promise less
_A_RELAXED_ARC = {SHORT: 2.4, LONG: 4, REAL: 4}
_A_PEELED_ROW, _A_COLLECTED_ROW = 260, 30


class Effort(NamedTuple):
    """What a job would take by single searches."""

    sources: int
    reach: float  # vertices that a search finds, on average
    cost: float


def _rates(csr: Csr) -> Rates:
    return _BY_HOPS if csr.weights is None else _BY_LENGTHS


def single_cost(csr: Csr, reach: float, arcs: float) -> float:
    rates = _rates(csr)
    return rates.vertex * reach + rates.arc * arcs


def relaxed_arc(kind: int) -> float:
    return _A_RELAXED_ARC[kind]


def relaxing_cost(kind: int, arcs: float, reach: int, counts_paths: bool) -> float:
    """For one batch, which relaxes so many arcs and reaches so many vertices."""
    return relaxed_arc(kind) * arcs + (_A_PEELED_ROW if counts_paths else _A_COLLECTED_ROW) * reach


def visit_cost(csr: Csr, shortcuts: float) -> float:
    """For one vertex in one sweep."""
    return _rates(csr).swept_vertex + _rates(csr).swept_shortcut * (shortcuts / csr.num_vertices)


def visits_cost(csr: Csr, vertices: Array, shortcuts: Array) -> Array:
    """For one strip through each of several sets of vertices."""
    return _rates(csr).swept_vertex * vertices + _rates(csr).swept_shortcut * shortcuts


def _shortcuts(csr: Csr, tree: Tree) -> float:
    if csr.weights is None:
        return _FILL_KEPT_BY_HOPS * tree.edges
    return min(tree.edges, len(csr.heads) + _FILL_KEPT_BY_LENGTHS * tree.edges)


def building_cost(csr: Csr, tree: Tree, symmetric: bool) -> float:
    """For the shortcuts."""
    rates = _rates(csr)
    return (1 if symmetric else 2) * (rates.triangle * tree.triangles + rates.filled_edge * tree.edges)


def query_cost(csr: Csr, tree: Tree) -> float:
    """For one route over shortcuts, whose two ends each read those of their ancestors."""
    filled_above = float(tree.size @ tree.elimination.later.astype(np.float64)) / csr.num_vertices
    return A_ROUTE + 2 * filled_above * _shortcuts(csr, tree) / max(tree.edges, 1)


def sweep_cost(
    csr: Csr, tree: Tree, effort: Effort, symmetric: bool, is_halved: bool, has_cutoff: bool
) -> float:
    """An estimate that needs the tree alone, and none of the fill."""
    shortcuts, to_build = _shortcuts(csr, tree), building_cost(csr, tree, symmetric)
    sizes = tree.size[tree.depth == 0].astype(np.float64)
    swept = float(np.square(sizes).sum() / sizes.sum()) * (_SWEPT_IF_HALVED if is_halved else 1)
    if has_cutoff:
        swept = min(swept, SWEPT_FOR_EACH_REACHED * effort.reach + 2 * float(tree.depth.mean()))
    return to_build + math.ceil(effort.sources / LANES) * swept * visit_cost(csr, shortcuts)


def ordering_budget(csr: Csr, effort: Effort) -> tuple[int, int] | None:
    """The steps and the filled edges that an elimination order may take, if it is worth a try."""
    steps = int(_TRIAL_SHARE * effort.cost / _AN_ORDERING_STEP)
    if steps <= _STEPS_A_VERTEX * csr.num_vertices + _STEPS_AN_ARC * len(csr.heads):
        return None
    return steps, min(spare_bytes(csr) // _BYTES_A_FILLED_EDGE, int(effort.cost / _A_FILLED_EDGE))


def spare_bytes(csr: Csr) -> int:
    return _FREE_BYTES + _BYTES_AN_ITEM * (csr.num_vertices + len(csr.heads))


def most_triangles(csr: Csr) -> int:
    return spare_bytes(csr) // _BYTES_A_TRIANGLE
