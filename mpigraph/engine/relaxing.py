"""Prepares a graph for a `Relaxation`: chooses its rows, and drops its long arcs."""

from typing import Any

import numpy as np

from mpigraph.core.csr import Array, Csr
from mpigraph.core.extremes import extremes_of
from mpigraph.core.rearrange import reversed_graph, transpose
from mpigraph.engine.plans import FORCED, RELAX_LANES, Relaxing
from mpigraph.engine.search.relaxation import Relaxation, mark_long_arcs
from mpigraph.hierarchy.shortcuts import FINEST_SHARE, REAL, kind_of_row

_HUBS = 2 * RELAX_LANES
_FEW_DROPPED = 0.05  # of the arcs by the first hubs; more hubs will not pay then


def relaxing_on(
    csr: Csr, symmetric: bool, cutoff: Any, counts_paths: bool, scores_arcs: bool, farthest: float = np.inf
) -> Relaxing | None:
    """None if lanes cannot hold these lengths. `farthest` is any known bound on the distances."""
    assert csr.weights is not None
    extremes, is_real = extremes_of(csr.offsets, csr.weights), csr.weights.dtype.kind == "f"
    farthest = min(farthest, extremes.longest_path) * (1 + 1e-9)
    limit = farthest if cutoff is None else min(cutoff, farthest)
    kind = kind_of_row(is_real, max(limit, extremes.most))
    if kind is None or (counts_paths and extremes.zeros) or len(csr.heads) + csr.num_vertices >= 2**31 - 64:
        return None
    too_far = extremes.least / FINEST_SHARE if is_real and counts_paths else np.inf
    inputs = Relaxing(csr, csr, kind, limit if is_real else int(limit), too_far if too_far <= limit else 0)
    return _on_arcs(
        inputs, csr, symmetric, np.arange(len(csr.heads), dtype=np.int32) if scores_arcs else None
    )


def without_long_arcs(inputs: Relaxing, symmetric: bool, budget: float) -> Relaxing | None:
    """An arc that is longer than the way round by some hub lies on no shortest path. None over the budget."""
    hubs = np.argsort(-(inputs.forward.degrees() + inputs.backward.degrees()), kind="stable").astype(np.int32)
    # A tie is within 2^-40 of a whole path, so an arc that is longer by this much cannot tie.
    margin = FINEST_SHARE * inputs.limit if inputs.kind == REAL else 0
    numbers = None if inputs.arcs is None else np.arange(len(inputs.arcs), dtype=np.int32)
    for first in range(0, min(_HUBS, len(hubs)), RELAX_LANES):
        turned = inputs._replace(forward=inputs.backward, backward=inputs.forward)
        searches = [Relaxation(it) for it in ([inputs] if symmetric else [inputs, turned])]
        for search in searches:
            search.budget = budget
            if not search.trial(hubs[first : first + RELAX_LANES]):
                return None
        is_long = np.zeros(len(inputs.forward.heads), np.uint8)
        mark_long_arcs(searches[-1], searches[0], margin, is_long)
        if is_long.mean() < _FEW_DROPPED and not FORCED.method:
            break
        numbers = None if numbers is None else numbers[is_long == 0]
        inputs = _on_arcs(inputs, inputs.forward.with_arcs(is_long == 0), symmetric, numbers)
    return inputs


def _on_arcs(inputs: Relaxing, forward: Csr, symmetric: bool, numbers: Array | None) -> Relaxing:
    """`numbers` are those that the arcs have in the plan, if they are scored."""
    if numbers is None:
        return inputs._replace(forward=forward, backward=forward if symmetric else reversed_graph(forward))
    turned, origin = transpose(forward)
    return inputs._replace(
        forward=forward, backward=turned.weighted_like(forward, origin), arcs=numbers[origin]
    )
