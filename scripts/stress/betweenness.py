"""Checks betweenness with all its options, and the communities that follow from it."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

import mpigraph
from mpigraph.core.csr import Array
from scripts.stress.cases import Case
from scripts.stress.checks import Check, compare, require

_DECAYED_AWAY = 1e-30  # of the pairs' total weight; mpigraph may count less as nothing
_TIE_OF_SCORES = 1e-10
_MOST_FOR_COMMUNITIES = 700  # vertices, since a split may take thousands of removals


def vertex_scores(check: Check) -> None:
    _check_scores(check, edges=False)


def edge_scores(check: Check) -> None:
    _check_scores(check, edges=True)


def _check_scores(check: Check, edges: bool) -> None:
    case, options = check.case, check.options
    _add_options(check, edges)
    found = check.call(mpigraph.edge_betweenness if edges else mpigraph.betweenness)
    sums, in_doubt, total = literal_sums(case, edges, check.cutoffs, options)
    check.is_loose = in_doubt > 0
    margin = in_doubt + _DECAYED_AWAY * total * ("decay" in options)
    divisor = _divisor(case, edges, options)
    if "epsilon" in options:
        margin += options["epsilon"] * _divisor(case, edges, options | {"normalized": True})
    expected = sums / divisor
    compare("the score", found, expected if "radii" in options else expected[0], margin / divisor)


def _add_options(check: Check, edges: bool) -> None:
    case, options, random, n = check.case, check.options, check.random, check.case.vertices
    if check.chance(0.25):
        check.add_lengths(cutoff=0)  # the plain job has ways of its own
        return
    check.add_lengths(cutoff=0.2)
    options["normalized"] = check.chance(0.2)
    for name in ("sources", "targets"):
        if check.chance(0.25):
            options[name] = case.some_vertices(random)
    if not case.lengths.flag and check.chance(0.15):
        options |= {"epsilon": random.uniform(0.005, 0.05), "delta": 1e-9, "seed": int(random.integers(99))}
    else:
        check.add_zones()
        check.add_radii_and_decay()
        if check.chance(0.12):
            origins = random.choice(case.some_vertices(random), 20 * n)
            trips = check.amounts(len(origins)), (origins, random.integers(0, n, len(origins)))
            options["trips"] = sparse.csr_array(trips, (n, n))
        for name in ("source_weights", "target_weights"):
            if "trips" not in options and check.chance(0.25):
                options[name] = check.amounts(n)
    if not edges and ("trips" in options or "no_through" not in options):
        options["endpoints"] = check.chance(0.3)


def literal_sums(case: Case, edges: bool, cutoffs: list[Any], options: Any) -> tuple[Array, float, float]:
    """Over ordered pairs, with a row for each cutoff; the weight of the doubtful pairs; and that of all."""
    n, search = case.vertices, case.search(options.get("no_through"))
    by_vertex = np.zeros((len(cutoffs), n), np.longdouble)
    by_arc = np.zeros((len(cutoffs), case.arcs.shape[1]), np.longdouble)
    is_target = np.isin(np.arange(n), options.get("targets", np.arange(n)))
    in_doubt = total = 0.0
    for source, weights in _pair_weights(options, options.get("sources", range(n)), n):
        distances, is_doubtful = search.distances_from(source), search.count_paths()
        total += weights.sum()
        for row, cutoff in enumerate(cutoffs):
            within = case.in_users_unit(distances, cutoff)
            counts = is_target & np.isfinite(within)
            worth = np.zeros(n, np.longdouble)
            worth[counts] = weights[counts] * np.exp(-options.get("decay", 0) * within[counts])
            by_vertex[row] += search.dependencies(worth, by_arc[row])
            if options.get("endpoints"):
                by_vertex[row] += worth
                by_vertex[row, source] += worth.sum()
            in_doubt += float(worth[is_doubtful].sum())
    if edges:
        return np.array([np.bincount(case.arcs[2], row) for row in by_arc.astype(float)]), in_doubt, total
    return by_vertex.astype(float), in_doubt, total


def _pair_weights(options: Any, sources: Any, n: int) -> Iterator[tuple[int, Array]]:
    """Each source that counts, with the weights of its pairs."""
    supply, demand = (options.get(name, np.ones(n)) for name in ("source_weights", "target_weights"))
    for source in sources:
        weights = options["trips"][[source]].toarray()[0] if "trips" in options else supply[source] * demand
        weights[source] = 0
        if weights.any():
            yield source, weights


def _divisor(case: Case, edges: bool, options: Any) -> Any:
    if not options.get("normalized"):
        return 1 if case.directed or "trips" in options else 2
    n = case.vertices
    between_others = np.zeros(n, np.longdouble)
    total = np.longdouble(0)
    for source, weights in _pair_weights(options, range(n), n):
        from_source = weights.sum(dtype=np.longdouble)
        total += from_source
        between_others += np.where(np.arange(n) == source, 0, from_source - weights)
    divisor = total if edges or options.get("endpoints") else between_others
    return np.where(divisor > 0, divisor, 1).astype(float)


def communities(check: Check) -> None:
    """The first removals, the last, and one between: each must take the first of the busiest edges."""
    case = check.case.with_only(check.case.edges.max(axis=1) < _MOST_FOR_COMMUNITIES)
    if case.lengths.flag == "allow_zero" or not len(case.edges):
        return
    check.add_lengths(cutoff=0)
    check.options["count"] = count = min(
        _components(case)[0] + int(check.random.integers(1, 4)), case.vertices
    )
    found = check.call(mpigraph.girvan_newman, graph=case.graph)
    number_of = {pair: number for number, pair in enumerate(map(tuple, case.edges.tolist()))}
    removed = [number_of[tail, head] for tail, head in found.removed.tolist()]
    for step in sorted({0, 1, int(check.random.integers(len(removed))), len(removed) - 1} - {len(removed)}):
        left = np.delete(np.arange(len(case.edges)), removed[:step])
        (scores,), in_doubt, _ = literal_sums(case.with_only(left), True, [None], {})
        check.is_loose |= in_doubt > 0
        busiest = left[scores >= scores.max() * (1 - _TIE_OF_SCORES) - 2 * in_doubt]
        is_right = removed[step] in (busiest if in_doubt else busiest[:1])
        require(is_right, f"removal {step} takes edge {removed[step]}, not edge {busiest[0]}")
    parts, part = _components(case.with_only(np.delete(np.arange(len(case.edges)), removed)))
    matches = len(set(zip(part.tolist(), found.membership.tolist(), strict=True)))
    require(parts == matches == count == found.membership.max() + 1, "the communities are not what is left")


def _components(case: Case) -> tuple[int, Array]:
    matrix = sparse.csr_array((np.ones(len(case.edges)), tuple(case.edges.T)), (case.vertices,) * 2)
    count, component = connected_components(matrix, directed=False)
    return int(count), component
