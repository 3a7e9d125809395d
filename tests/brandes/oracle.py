"""Betweenness by its definition, in exact fractions, and by igraph."""

from collections import defaultdict
from fractions import Fraction

import igraph
import numpy as np


def simple_paths(arcs, path, length):
    yield path, length
    for head, step in arcs[path[-1]]:
        if head not in path:
            yield from simple_paths(arcs, [*path, head], length + step)


def by_definition(
    graph,
    weighted=False,
    edges=False,
    normalized=False,
    endpoints=False,
    cutoff=None,
    sources=None,
    targets=None,
):
    labels, pairs = graph.labels.tolist(), list(map(tuple, graph.edges.tolist()))
    lengths = [Fraction(str(weight)) for weight in graph.weights.tolist()] if weighted else [1] * len(pairs)
    arcs, edge_of = defaultdict(list), {}
    for (u, v), length in zip(pairs, lengths, strict=True):
        for tail, head in [(u, v)] if graph.directed else [(u, v), (v, u)]:
            arcs[tail].append((head, length))
            edge_of[tail, head] = u, v
    scores = dict.fromkeys(pairs if edges else labels, Fraction(0))
    for source in set(labels if sources is None else sources):
        found = defaultdict(list)
        for path, length in simple_paths(arcs, [source], 0):
            found[path[-1]].append((length, path))
        for target in set(labels if targets is None else targets) & set(found) - {source}:
            least = min(found[target])[0]
            shortest = [path for length, path in found[target] if length == least]
            for path in shortest if cutoff is None or least <= Fraction(str(cutoff)) else []:
                steps = [edge_of[path[i], path[i + 1]] for i in range(len(path) - 1)]
                for item in steps if edges else path if endpoints else path[1:-1]:
                    scores[item] += Fraction(1, len(shortest))
    others = len(labels) - (0 if edges or endpoints else 1)
    divisor = max(others * (others - 1), 1) if normalized else 1 if graph.directed else 2
    return [float(score / divisor) for score in scores.values()]


def by_igraph(graph, weighted=False, edges=False):
    peer = igraph.Graph(
        graph.num_vertices, np.searchsorted(graph.labels, graph.edges).tolist(), graph.directed
    )
    return (peer.edge_betweenness if edges else peer.betweenness)(weights=graph.weights if weighted else None)
