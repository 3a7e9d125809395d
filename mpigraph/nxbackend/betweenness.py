"""NetworkX's four betweenness functions, with its signatures and its scaling."""

from collections import Counter
from collections.abc import Hashable, Iterable
from functools import partial
from typing import Any

import numpy as np

from mpigraph.brandes import library_scores
from mpigraph.core.csr import Array
from mpigraph.nxbackend.arguments import dispatched
from mpigraph.nxbackend.snapshot import Snapshot, declined

Scores = dict[Hashable, float]
# NetworkX's users expect no warning about a graph in which no vertex lies between others.
_of_vertices = partial(library_scores, edges=False, warns=False)
_of_edges = partial(library_scores, edges=True, warns=False)


@dispatched
def betweenness_centrality(
    G: Any,
    k: int | None = None,
    normalized: bool = True,
    weight: Hashable = None,
    endpoints: bool = False,
    seed: Any = None,
    **team: Any,
) -> Scores:
    G = Snapshot(G, weight, allows_zero=False)
    n = len(G.nodes)
    sample = _sample(G, None if k == n else k, seed, team)
    options = {"normalized": normalized, "endpoints": endpoints, "weighted": weight is not None, **team}
    scores = _of_vertices(G.graph, sources=sample, **options)
    if sample is not None and n > 2 - endpoints:
        used = np.full(n, float(len(sample)))
        used[sample] -= not endpoints
        # NetworkX defines the score of a lone source as NaN.
        scores = scores * (n - (not endpoints)) / np.where(used > 0, used, np.nan)
    return dict(zip(G.nodes, scores.tolist(), strict=True))


@dispatched
def edge_betweenness_centrality(
    G: Any,
    k: int | None = None,
    normalized: bool = True,
    weight: Hashable = None,
    seed: Any = None,
    **team: Any,
) -> Scores:
    G = Snapshot(G, weight, allows_zero=False)
    sample = _sample(G, k, seed, team)
    options = {"normalized": normalized, "weighted": weight is not None, **team}
    scores = _of_edges(G.graph, sources=sample, **options)
    return _by_edge(G, weight, scores if sample is None else scores * (len(G.nodes) / len(sample)))


@dispatched
def betweenness_centrality_subset(
    G: Any, sources: Any, targets: Any, normalized: bool = False, weight: Hashable = None, **team: Any
) -> Scores:
    G = Snapshot(G, weight, allows_zero=False)
    scores = _subset(_of_vertices, G, sources, targets, normalized, weight, team)
    return dict(zip(G.nodes, scores.tolist(), strict=True))


@dispatched
def edge_betweenness_centrality_subset(
    G: Any, sources: Any, targets: Any, normalized: bool = False, weight: Hashable = None, **team: Any
) -> Scores:
    G = Snapshot(G, weight, allows_zero=False)
    return _by_edge(G, weight, _subset(_of_edges, G, sources, targets, normalized, weight, team))


def _sample(G: Snapshot, k: int | None, seed: Any, team: dict[str, Any]) -> list[int] | None:
    """The very sources that NetworkX would draw; rank 0's, if the ranks' seeds differ."""
    if k is None:
        return None
    if k == 0:
        raise declined("a sample needs at least one source")
    sample = G.numbers(seed.sample(G.nodes, k))
    return sample if team.get("comm") is None else list(team["comm"].bcast(sample))


def _subset(
    score: Any,
    G: Snapshot,
    sources: Iterable[Hashable],
    targets: Iterable[Hashable],
    normalized: bool,
    weight: Hashable,
    team: dict[str, Any],
) -> Array:
    """As in NetworkX, a repeated source counts each time and an unknown target is passed over."""
    repeats = Counter(G.numbers(sources))
    known = G.numbers(target for target in targets if target in G.number)
    options = {"targets": known, "normalized": normalized, "weighted": weight is not None, **team}
    rounds = [
        score(G.graph, sources=[source for source, times in repeats.items() if times > done], **options)
        for done in range(max(repeats.values(), default=1))
    ]
    total: Array = np.sum(rounds, axis=0)
    return total


def _by_edge(G: Snapshot, weight: Hashable, scores: Array) -> Scores:
    by_pair = dict(zip(map(tuple, G.graph.edges.tolist()), scores.tolist(), strict=True))

    def score_of(u: Hashable, v: Hashable) -> float:
        pair = G.number[u], G.number[v]
        return float(by_pair.get(pair if G.graph.directed else tuple(sorted(pair)), 0))

    if not G.original.is_multigraph():
        return {(u, v): score_of(u, v) for u, v in G.original.edges}
    shared: Scores = {}
    for u, v, key in G.original.edges:  # the lightest of parallel edges share their score
        lengths = {k: 1 if weight is None else data.get(weight, 1) for k, data in G.original[u][v].items()}
        lightest = [k for k, length in lengths.items() if length == min(lengths.values())]
        shared[u, v, key] = score_of(u, v) / len(lightest) if key in lightest else 0.0
    return shared
