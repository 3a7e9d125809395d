"""Roughly how many bytes a thread holds for a plan, so that the driver starts no more threads than fit.

The figures are those of the kernels' arrays. A tuple has the bytes for each vertex and for each arc.
"""

from mpigraph.core.csr import Csr
from mpigraph.engine.plans import Method, Plan

_TALLY_SLOT = 24
_TO_COUNT = {
    Method.SINGLE: (94, 36),
    Method.LEVELS: (120, 8),
    Method.RELAX: (480, 12),
    Method.SWEEP: (36, 0),
}
_FOR_DISTANCES = {
    Method.SINGLE: (50, 8),
    Method.MASKS: (210, 0),
    Method.RELAX: (300, 0),
    Method.SWEEP: (12, 0),
}
_LEVELS_A_LANE = 10  # for each vertex
_ARC_SCORES = 28  # for each arc, beside its slot in the tally
_A_SHORTCUT = 20  # its flow, and an offer along it
TAPE_AT_ALL, _TAPE_A_VERTEX, _LONGEST_TAPE = 64 << 20, 256, 1 << 30
_ROUTING_A_VERTEX, _ROUTING_A_SHORTCUT = 76, 16
_COUNTING_ROW, _DISTANCE_ROW = 1600, 512


def bytes_to_count_paths(plan: Plan) -> int:
    vertices, arcs = plan.csr.num_vertices, len(plan.csr.heads)
    a_vertex, an_arc = _TO_COUNT[plan.method]
    size = a_vertex * vertices + an_arc * arcs
    size += _TALLY_SLOT * plan.columns * plan.slots
    if plan.scores_arcs:
        size += _ARC_SCORES * arcs
    if plan.method is Method.LEVELS:
        size += _LEVELS_A_LANE * plan.lanes * vertices
    if plan.shortcuts:
        size += _A_SHORTCUT * len(plan.shortcuts.hierarchy.upper) + _COUNTING_ROW * _sweep_rows(plan)
    return size + bytes_of_tape(plan)


def bytes_for_distances(plan: Plan) -> int:
    a_vertex, an_arc = _FOR_DISTANCES[plan.method]
    size = a_vertex * plan.csr.num_vertices + an_arc * len(plan.csr.heads)
    if plan.shortcuts:
        size += _DISTANCE_ROW * _sweep_rows(plan)
    return size


def bytes_to_route(plan: Plan) -> int:
    shortcuts = len(plan.shortcuts.hierarchy.upper) if plan.shortcuts else 0
    return _ROUTING_A_VERTEX * plan.csr.num_vertices + _ROUTING_A_SHORTCUT * shortcuts


def bytes_for_one_search(csr: Csr) -> int:
    """For a kernel that has no plan, and searches from one source at a time."""
    a_vertex, an_arc = _FOR_DISTANCES[Method.SINGLE]
    return a_vertex * csr.num_vertices + an_arc * len(csr.heads)


def _sweep_rows(plan: Plan) -> int:
    """A row for each depth, and for the ancestors of a batch, which its sources mostly share."""
    assert plan.shortcuts
    return min(4 * plan.shortcuts.hierarchy.height, plan.csr.num_vertices) + plan.lanes


def bytes_of_tape(plan: Plan) -> int:
    """The most that a sweep over classes records. It takes fewer sources together if they would need more."""
    return min(TAPE_AT_ALL + _TAPE_A_VERTEX * plan.csr.num_vertices, _LONGEST_TAPE) if plan.cuts else 0
