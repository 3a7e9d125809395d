"""Checks a result in linear time, in plain NumPy that shares no arithmetic with the searches.

If the parents form a tree of tight arcs, each distance is the length of a path. If also no arc improves a
distance, no path is shorter.
"""

from collections.abc import Iterator

import numpy as np

from mpigraph.core.csr import Array
from mpigraph.parallel.team import Team
from mpigraph.sssp.blocks import Block
from mpigraph.sssp.parents import parent_cycle
from mpigraph.sssp.solve import Solution, in_doubles

_ARCS_AT_ONCE = 1 << 17


def verify_solution(block: Block, team: Team, solution: Solution) -> None:
    """Collective. A failure is a fault of the program or the machine, so it raises `RuntimeError`."""
    distances, reached, parents = solution.distances, solution.reached, solution.parents
    counts = np.zeros(2, np.int64)
    for tails, heads, weights in _arcs(in_doubles(block) if solution.rounded else block):
        with np.errstate(all="ignore"):
            offers = distances[tails] + weights
        too_long = (weights > 0) & (offers < distances[tails])
        too_short = (weights < 0) & (offers > distances[tails])
        in_scope = True if solution.horizon is None else ~too_long & (offers <= solution.horizon)
        shorter = np.where(reached[heads], too_short | (~too_long & (offers < distances[heads])), in_scope)
        tight = reached[heads] & ~too_long & (offers == distances[heads]) & (parents[heads] == tails)
        counts += np.count_nonzero(reached[tails] & shorter), np.count_nonzero(reached[tails] & tight)
    improving, tight_parents = team.allreduce(counts).tolist()
    source = solution.source
    faults = {
        "the source is not the root, at 0": not reached[source] or distances[source] or parents[source] >= 0,
        f"{improving:,} arcs improve a distance": improving,
        "some parent arcs are not tight": tight_parents != np.count_nonzero(reached) - 1,
        "the parents form a cycle": parent_cycle(parents),
    }
    if found := [fault for fault, present in faults.items() if present]:
        raise RuntimeError(f"verification failed: {'; '.join(found)}")


def _arcs(block: Block) -> Iterator[tuple[Array, Array, Array]]:
    rows = block.rows
    for start in range(0, len(rows.heads), _ARCS_AT_ONCE):
        end = min(start + _ARCS_AT_ONCE, len(rows.heads))
        low, high = np.searchsorted(rows.offsets, [start, end - 1], side="right")
        tails = np.repeat(
            np.arange(low - 1, high), np.diff(rows.offsets[low - 1 : high + 1].clip(start, end))
        )
        weights = np.ones(end - start, np.int64) if rows.weights is None else rows.weights[start:end]
        yield tails + block.first, rows.heads[start:end], weights
