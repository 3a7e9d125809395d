"""The heaviest simple path between two vertices of bare arrays, with a bound if time runs out."""

import math
import time
from collections.abc import Iterator
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from mpigraph.core.csr import Array, Csr
from mpigraph.core.dijkstra import dijkstra
from mpigraph.core.rearrange import arcs_between, reversed_graph
from mpigraph.errors import InputError
from mpigraph.parallel.progress import Progress
from mpigraph.paths.branching import Problem, Solver
from mpigraph.paths.corridor import Corridor, corridor, in_order

TIME_LIMIT = 10.0
_PRECISION = 1e-12  # to which a path of double weights counts as proven


class Heaviest(NamedTuple):
    paths: list[Array]  # the best first, then any tied ones
    total: Any  # in the units of the weights
    upper_bound: Any
    proven: bool
    all_ties: bool


def deadline_after(seconds: Any) -> float:
    """When a time limit that starts now ends, on the clock of `time.monotonic`."""
    if seconds is None:
        return math.inf
    if isinstance(seconds, bool) or not isinstance(seconds, Real) or not float(seconds) >= 0:
        raise InputError(f"the time limit must be a number of seconds from 0 on, not {seconds!r}")
    return time.monotonic() + float(seconds)


def heaviest(
    csr: Csr, source: int, target: int, deadline: float, most_paths: int = 1, progress: Progress | None = None
) -> Heaviest | None:
    """The graph has weights. None if there is no path. Progress counts milliseconds to the deadline."""
    started = time.monotonic()

    def tick() -> None:
        if progress:
            allowed = int(1000 * (deadline - started)) if deadline < math.inf else 0
            progress(min(int(1000 * (time.monotonic() - started)), allowed), allowed)

    part = corridor(csr, source, target)
    if part is None:
        return None
    assert part.csr.weights is not None
    weights, exponent = _as_integers(part.csr.weights)
    solver = Solver(_problem(part, Csr(part.csr.offsets, part.csr.heads, weights)), deadline, tick)
    solver.solve()
    total, upper = solver.range_of(part.source)
    paths, proven, all_ties = [solver.best_path(part.source)], total == upper, False
    if most_paths > 1 and solver.finished:
        others = (path for path in _ties(solver, part, most_paths + 1) if path != paths[0])
        while (path := next(others, None)) and len(paths) < most_paths and time.monotonic() < deadline:
            paths.append(path)
        all_ties = path is None and solver.finished
    if part.csr.weights.dtype.kind == "f":
        total, upper, proven = _in_doubles(part.csr, paths[0], upper, weights, exponent)
    return Heaviest([part.vertices[path] for path in paths], total, upper, proven, all_ties and proven)


def _as_integers(weights: Array) -> tuple[Array, int]:
    """Doubles are rounded up to multiples of 2^exponent, so that a bound stays one."""
    if weights.dtype.kind != "f":
        return weights, 0
    exponent = math.frexp(np.abs(weights).max(initial=0))[1] - 62
    scaled = np.ceil(np.ldexp(weights, -exponent))
    return np.maximum(scaled, weights > 0, where=weights > 0, out=scaled).astype(np.int64), exponent


def _in_doubles(
    csr: Csr, path: list[int], upper: int, scaled: Array, exponent: int
) -> tuple[float, float, bool]:
    assert csr.weights is not None
    steps = np.array(path, np.int64)
    arcs = arcs_between(csr, steps[:-1], steps[1:])
    try:
        total, bound = math.fsum(csr.weights[arcs]), math.ldexp(upper, exponent)
    except OverflowError:
        raise InputError("a path's total does not fit in a double: scale the weights down") from None
    proven = sum(scaled[arcs].tolist()) == upper and bound - total <= _PRECISION * abs(total)
    return total, total if proven else max(bound, total), proven


def _problem(part: Corridor, csr: Csr) -> Problem:
    assert csr.weights is not None
    size, groups = csr.num_vertices, part.components
    if part.acyclic:  # only the groups and their order matter
        none = Csr(np.zeros(size + 1, np.int64), csr.heads[:0], csr.weights[:0])
        order, fallback = np.argsort(groups).astype(np.int32), np.full(size, -1, np.int32)
        return Problem(csr, groups, order, np.ones(size, bool), none, none, fallback, 2**100, none.offsets, 0)
    # The source joins the component after it, so that one search serves all the ways into that.
    if np.count_nonzero(groups == groups[part.source] - 1) > 1:
        groups = np.minimum(groups, groups[part.source] - 1)
    inside = groups[csr.tails()] == groups[csr.heads]
    entries = np.zeros(size, bool)
    entries[csr.heads[~inside]] = entries[part.source] = True
    inner = csr.with_arcs(inside)
    outs, ins = (in_order(rows, ~np.asarray(rows.weights)) for rows in (inner, reversed_graph(inner)))
    # A path gains at most the heaviest arc into each vertex, and pays for the unavoidable negative arcs.
    gains = np.zeros(size, np.int64)
    np.maximum.at(gains, csr.heads, csr.weights)
    tolls = (-np.minimum(csr.weights, 0)).view(np.uint64)
    shift = max((int(tolls.max()) * size).bit_length() - 63, 0)
    cheapest = dijkstra(
        reversed_graph(Csr(csr.offsets, csr.heads, (tolls >> shift).view(np.int64))), part.target
    )
    order = cheapest.order[np.argsort(groups[cheapest.order], kind="stable")]
    gain = sum(gains.tolist())
    return Problem(csr, groups, order, entries, outs, ins, cheapest.parents, gain, cheapest.distances, shift)


def _ties(solver: Solver, part: Corridor, limit: int) -> Iterator[list[int]]:
    """Every heaviest path is a chain of best stretches through groups."""
    known: dict[int, list[tuple[list[int], int]]] = {}
    path: list[int] = []
    pending = [(0, iter([(list[int](), part.source)]))]
    while pending and solver.finished:
        length, ways = pending[-1]
        if (way := next(ways, None)) is None:
            pending.pop()
            continue
        path[length:], entry = way
        if entry == part.target:
            yield [*path, entry]
        else:
            if entry not in known:
                known[entry] = solver.best_stretches(entry, limit)
            pending.append((len(path), iter(known[entry])))
