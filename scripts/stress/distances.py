"""Checks the measures that need distances alone."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
from scipy import sparse

import mpigraph
from mpigraph.core.csr import Array
from scripts.stress.cases import Case
from scripts.stress.checks import Check, compare, require

_LARGEST_EXACT_DOUBLE = 2**53
_DECAYED_AWAY = 1e-290


def _rows(case: Case, sources: Any, options: dict[str, Any]) -> Iterator[Array]:
    """The literal distances from each source."""
    search = case.search(options.get("no_through"))
    return (case.in_users_unit(search.distances_from(source), options.get("cutoff")) for source in sources)


def closeness(check: Check) -> None:
    case, options, n = check.case, check.options, check.case.vertices
    check.add_lengths()
    options["outgoing"] = check.chance(0.5)
    if check.chance(0.6):
        check.add_zones()
        check.add_radii_and_decay()
        if check.chance(0.5):
            options["vertex_weights"] = check.amounts(n)
    found = check.call(mpigraph.distance_stats)

    search = (case if options["outgoing"] else case.turned_round()).search(options.get("no_through"))
    totals, others = np.zeros((5, len(check.cutoffs), n)), np.zeros(n)
    for v in range(n):
        distances = search.distances_from(v)
        weights = np.where(np.arange(n) == v, 0, options.get("vertex_weights", 1))
        others[v] = weights.sum()
        for row, cutoff in enumerate(check.cutoffs):
            totals[:, row, v] = _totals(
                case.in_users_unit(distances, cutoff), weights, options.get("decay", 0)
            )
    reach, farness, harmonic, eccentricity, gravity = totals if "radii" in options else totals[:, 0]
    with np.errstate(invalid="ignore", divide="ignore"):
        expected = {
            "reach": reach,
            "farness": farness,
            "harmonic": harmonic,
            "eccentricity": eccentricity,
            "gravity": gravity,
            "closeness": np.where(farness > 0, reach / farness * reach / others, 0),
            "mean_distance": farness.sum(axis=-1) / reach.sum(axis=-1),
            "diameter": eccentricity.max(axis=-1),
            "efficiency": harmonic.sum(axis=-1) / others.sum(),
        }
    for name, values in expected.items():
        compare(name, getattr(found, name), values, _DECAYED_AWAY)


def _totals(distances: Array, weights: Array, decay: float) -> list[float]:
    """Reach, farness, harmonic sum, eccentricity and gravity."""
    counts = np.isfinite(distances) & (weights > 0)
    distances, weights = distances[counts], weights[counts]
    return [
        weights.sum(),
        (weights * distances).sum(),
        (weights[distances > 0] / distances[distances > 0]).sum(),
        distances.max(initial=0),
        (weights * np.exp(-decay * distances)).sum(),
    ]


def local_efficiency(check: Check) -> None:
    case, n = check.case, check.case.vertices
    check.add_lengths()
    found = check.call(mpigraph.local_efficiency)
    numbers = sparse.csr_array((np.arange(1, len(case.edges) + 1), tuple(case.edges.T)), (n, n))
    adjacent, expected = (numbers + numbers.T).tocsr(), np.zeros(n)
    for v in np.flatnonzero(np.diff(adjacent.indptr) > 1):
        neighbours = adjacent.indices[adjacent.indptr[v] : adjacent.indptr[v + 1]]
        among = numbers[neighbours][:, neighbours].tocoo()
        part = replace(
            case.with_only(among.data - 1),
            vertices=len(neighbours),
            edges=np.column_stack([among.row, among.col]),
        )
        harmonic = sum((1 / row[row > 0]).sum() for row in _rows(part, np.unique(part.edges), check.options))
        expected[v] = harmonic / (len(neighbours) * (len(neighbours) - 1))
    compare("the efficiency", found, expected)


def matrix(check: Check) -> None:
    case, options, everyone = check.case, check.options, np.arange(check.case.vertices)
    check.add_lengths()
    check.add_zones()
    for name in ("sources", "targets"):
        if check.chance(0.5):
            chosen = case.some_vertices(check.random)
            options[name] = np.append(chosen, chosen[:2])
    found = check.call(mpigraph.distance_matrix)
    sources, targets = options.get("sources", everyone), options.get("targets", everyone)
    for source, row, expected in zip(sources, found, _rows(case, sources, options), strict=True):
        compare(f"the row of {source}", row, expected[targets])


def pairs(check: Check) -> None:
    case, random = check.case, check.random
    check.add_lengths()
    check.add_zones()
    count = int(20_000 ** random.random())
    sources, targets = (random.choice(case.some_vertices(random), count) for _ in range(2))
    found, expected = check.call(mpigraph.pair_distances, sources, targets), np.zeros(count)
    for source, row in zip(np.unique(sources), _rows(case, np.unique(sources), check.options), strict=True):
        expected[sources == source] = row[targets[sources == source]]
    compare("the distance", found, expected)


def nearest(check: Check) -> None:
    case, options = check.case, check.options
    check.add_lengths()
    check.add_zones()
    targets = case.some_vertices(check.random, 0.3)
    options["k"] = k = int(check.random.choice([1, 2, 5, 40]))
    found, targets = check.call(mpigraph.nearest, targets), np.sort(targets)

    missing = [np.full(case.vertices, np.inf)] * k  # the place -1 finds the last of these
    table = np.array([*_rows(case.turned_round(), targets, options), *missing]).T
    best = np.argsort(table, axis=1, kind="stable")[:, :k]
    distances = np.take_along_axis(table, best, axis=1)
    compare("the distance", found.distances, distances)
    columns = np.where(found.places < 0, -1, np.searchsorted(targets, found.places))
    compare("the distance of the place", np.take_along_axis(table, columns, axis=1), distances)
    if case.lengths.adds_exactly and table[np.isfinite(table)].max() < _LARGEST_EXACT_DOUBLE:
        compare("the place", found.places, np.where(distances < np.inf, targets.take(best, mode="clip"), -1))


def diameter(check: Check) -> None:
    check.add_lengths()
    found = check.call(mpigraph.diameter)
    rows = _rows(check.case, range(check.case.vertices), check.options)
    compare("the diameter", found, max(row[np.isfinite(row)].max() for row in rows))


def shortest_paths(check: Check) -> None:
    """The tree of one source by some method, and single paths from it."""
    case, random = check.case, check.random
    if case.lengths.flag == "invert":
        return
    source = int(random.choice(case.edges[:, 0]))
    (expected,) = _rows(case, [source], {})
    check.options = {"weighted": bool(case.lengths.flag)}
    for target in random.integers(0, case.vertices, 3).tolist():
        path = check.call(mpigraph.shortest_path, source, target)
        compare(f"the total to {target}", path.total if path else np.inf, expected[target])
        _check_path(case, list(path.vertices) if path else [], source, target, expected[target])
    check.options |= {"method": str(random.choice(["auto", "delta", "dijkstra", "bellman-ford"]))}
    tree = check.call(mpigraph.shortest_paths, source)
    compare("the distance", tree.distances, expected)
    for target in random.integers(0, case.vertices, 10).tolist():
        _check_path(case, tree.path_to(target), source, target, expected[target])


def _check_path(case: Case, path: list[Any], source: int, target: int, distance: float) -> None:
    require(path[:1] + path[-1:] == [source, target] * bool(distance < np.inf), f"no right path to {target}")
    tails, heads, edges = case.arcs
    steps = [edges[(tails == tail) & (heads == head)] for tail, head in pairwise(path)]
    require(all(map(len, steps)), f"the path to {target} takes an arc that does not exist")
    length = sum(float(case.lengths.in_units[step[0]]) for step in steps) * case.lengths.unit
    compare(f"the length of the path to {target}", length if path else np.inf, distance)
