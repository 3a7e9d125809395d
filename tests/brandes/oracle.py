"""Betweenness by its definition, with exact lengths, and by igraph."""

import math
from collections import defaultdict
from fractions import Fraction

import igraph
import networkx as nx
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


def exact_lengths(graph):
    """A double that is no short decimal stands for the simple fraction beside it."""
    weights = graph.weights.tolist()
    return [Fraction(it) if isinstance(it, int) else Fraction(it).limit_denominator(1000) for it in weights]


def by_counting(
    graph, weighted, edges=False, endpoints=False, cutoff=None, sources=None, targets=None, **more
):
    """For graphs with too many paths to list: v has σ(s, v) σ(v, t) / σ(s, t) if it lies between s and t."""
    labels, pairs = graph.labels.tolist(), list(map(tuple, graph.edges.tolist()))
    lengths = exact_lengths(graph) if weighted else [1] * len(pairs)
    if more.get("invert"):
        lengths = [1 / length for length in lengths]
    tiny = Fraction(1, 10**30)
    lengths = [length or tiny for length in lengths]
    supply, demand = (
        dict(zip(labels, map(float, more.get(name, [1] * len(labels))), strict=True))
        for name in ("source_weights", "target_weights")
    )
    unit = math.lcm(*(length.denominator for length in lengths))
    peer = nx.DiGraph() if graph.directed else nx.Graph()
    peer.add_nodes_from(labels)
    peer.add_weighted_edges_from((*pair, int(it * unit)) for pair, it in zip(pairs, lengths, strict=True))
    far, count = {}, {}
    for s in labels:
        before, far[s] = nx.dijkstra_predecessor_and_distance(peer, s)
        count[s] = {}
        for v in sorted(far[s], key=far[s].get):
            count[s][v] = sum(count[s][u] for u in before[v]) or 1
    # A vertex is an arc of no length to itself.
    steps = [(i, v, v, 0) for i, v in enumerate(labels)]
    if edges:
        steps = [(i, u, v, peer[u][v]["weight"]) for i, (u, v) in enumerate(pairs)]
        steps += [] if graph.directed else [(i, v, u, length) for i, u, v, length in steps]
    limit = math.inf if cutoff is None else (Fraction(str(cutoff)) + 1000 * tiny) * unit
    terms = [[] for _ in (pairs if edges else labels)]  # each is rounded once, and none is negative
    for s in set(labels if sources is None else sources):
        wanted = set(labels if targets is None else targets) - {s}
        ends = {t for t, distance in far[s].items() if t in wanted and distance <= limit}
        for i, u, v, length in steps:
            if u not in far[s] or far[s][u] + length != far[s].get(v):
                continue
            from_s, to_v = far[s], far[s][v]
            beyond = [t for t, rest in far[v].items() if to_v + rest == from_s[t] and t in ends]
            terms[i] += [
                supply[s] * demand[t] * (count[s][u] * count[v][t] / count[s][t])
                for t in beyond
                if edges or endpoints or u not in (s, t)
            ]
    return [math.fsum(it) / (2 - graph.directed) for it in terms]


def by_igraph(graph, weighted=False, edges=False, sources=None):
    peer = igraph.Graph(
        graph.num_vertices, np.searchsorted(graph.labels, graph.edges).tolist(), graph.directed
    )
    options = {
        "weights": graph.weights if weighted else None,
        "sources": None if sources is None else sources.tolist(),
    }
    return (peer.edge_betweenness if edges else peer.betweenness)(**options)
