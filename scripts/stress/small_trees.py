"""Trials of `shortest_paths` on small graphs, also with negative weights, that a team of ranks runs together.

Distances must equal those of a literal Bellman-Ford in Python's own numbers, and parents those of the serial
search. An input that fails is kept, with the command that repeats it.
"""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from mpigraph.core.csr import Array
from mpigraph.core.weights import weight_text
from mpigraph.graph import Graph, arrays_of
from mpigraph.parallel.team import Team
from mpigraph.sssp import NegativeCycleError, shortest_paths


class Trial(NamedTuple):
    graph: Graph
    source: int
    target: int | None


def random_trial(seed: int, number: int) -> Trial:
    rng = np.random.default_rng([seed, number])
    size = int(rng.choice([2, 4, 12, 60, 300]))
    chain = np.column_stack([np.arange(size - 1), np.arange(1, size)])
    edges = [
        rng.integers(0, size, (int(size * rng.uniform(0.5, 6)), 2)),
        (size * rng.random((4 * size, 2)) ** 3).astype(np.int64),  # hubs
        np.vstack([chain, chain[:-8] + np.array([0, 8])]),  # a deep strip
        rng.permutation(size)[np.vstack([chain, rng.integers(0, size, (3, 2))])],  # deep, across blocks
    ][rng.integers(4)]
    count, heights = len(edges), rng.integers(0, 50, size)
    slopes = heights[edges[:, 0]] - heights[edges[:, 1]]  # negative arcs, but no negative cycle
    kinds = [
        rng.integers(1, 256, count),
        rng.integers(1, 3, count),
        rng.integers(0, 2, count),
        rng.integers(0, 30, count) / 10,
        rng.random(count),
        10 ** rng.integers(0, 16, count),
        10.0 ** rng.uniform(-30, 30, count),
        rng.integers(-1, 30, count),
        rng.integers(0, 3, count) + slopes,
        rng.random(count) + slopes,
    ]
    kind = rng.integers(len(kinds))
    directed = bool(kind >= 7 or rng.integers(2))
    graph = Graph.from_edges(edges, kinds[kind], directed=directed, vertices=np.arange(size))
    return Trial(graph, int(edges[0, 0]), int(rng.integers(size)) if rng.random() < 0.3 else None)


def reference(graph: Graph, source: int) -> list[float] | None:
    """Distances by the definition, or None if the source reaches a negative cycle."""
    distances, arcs = [math.inf] * graph.num_vertices, list(_arcs(graph))
    distances[source] = 0
    for _ in distances:
        before = distances.copy()
        for tail, head, weight in arcs:
            distances[head] = min(distances[head], distances[tail] + weight)
        if distances == before:
            return [distance / 10 ** arrays_of(graph).csr.decimals for distance in distances]
    return None


def faults(trial: Trial, comm: Any) -> Iterator[tuple[str, str]]:
    """The methods that go wrong, and how. Collective."""
    graph, source, target = trial
    expected = reference(graph, source)
    weights = {(tail, head): weight for tail, head, weight in _arcs(graph)}
    negative = min(weights.values(), default=0) < 0
    for method in ("auto", "bellman-ford") if negative else ("delta", "dijkstra", "bellman-ford"):
        try:
            tree = shortest_paths(graph, source, target=target, method=method, verify=True, comm=comm)
            serial = shortest_paths(graph, source, method="auto" if negative else "dijkstra")
        except NegativeCycleError as error:
            arcs = zip(error.cycle, [*error.cycle[1:], error.cycle[0]], strict=True)
            if expected is not None or sum(weights.get(arc, math.inf) for arc in arcs) >= 0:  # type: ignore[arg-type]
                yield method, f"{error}, which is not one"
            continue
        except Exception as error:
            yield method, repr(error)
            continue
        known: Array = ~np.isnan(tree.distances)
        if expected is None:
            yield method, "missed a negative cycle"
        elif not np.allclose(tree.distances[known], np.array(expected)[known], rtol=1e-15, atol=0):
            yield method, "wrong distances"
        elif not (known.all() if target is None else known[target]):
            yield method, "stopped too early"
        elif (tree.parents != serial.parents)[known].any():
            yield method, "other parents than the serial search"


def keep(trial: Trial, path: Path) -> None:
    """Write the input in the layout `n m root undirected`."""
    graph = trial.graph
    lines = [f"{graph.num_vertices} {graph.num_edges} {trial.source} {int(not graph.directed)}"]
    lines += [
        f"{tail} {head} {weight_text(weight, arrays_of(graph).csr.decimals)}"
        for tail, head, weight in _arcs(graph)
        if graph.directed or tail < head
    ]
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("\n".join(lines) + "\n")


def _arcs(graph: Graph) -> Iterator[tuple[int, int, Any]]:
    csr = arrays_of(graph).csr
    assert csr.weights is not None
    return zip(csr.tails().tolist(), csr.heads.tolist(), csr.weights.tolist(), strict=True)


def run_trials(world: Team, trials: int, seed: int, folder: Path) -> int:
    """The number of failures. Each input is written first, so that a crash or a hang keeps it too."""
    failures = 0
    for number in range(trials):
        trial = random_trial(seed, number)
        path = folder / f"seed{seed}-trial{number}-ranks{world.size}.txt"
        if world.is_root:
            keep(trial, path)
        found = list(faults(trial, world.comm))
        for method, fault in found:
            flags = f"--method {method} --parents --verify" + f" --target {trial.target}" * (
                trial.target is not None
            )
            print(
                f"rank {world.rank}: {fault}: mpiexec -n {world.size} mpigraph sssp {path} - {flags}",
                flush=True,
            )
        if world.allreduce(np.array([len(found)])).item():
            failures += 1
        elif world.is_root:
            path.unlink()
    return failures
