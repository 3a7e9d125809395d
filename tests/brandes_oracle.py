"""Betweenness by its definition, in exact fractions, and random graphs that stress the reductions."""

from collections import defaultdict
from fractions import Fraction

import numpy as np

from mpigraph import Graph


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


def knotty_edges(random, steps):
    """Grown by pendant chains, cycles, cliques, twins of both kinds, chords and new components."""
    edges, n = [(0, 1)], 2
    for _ in range(steps):
        v, kind, size = random.integers([0, 0, 1], [n, 7, 5]).tolist()
        new = list(range(n, n + size))
        if kind <= 1:
            edges += zip([v, *new], new + [v] * kind, strict=False)
        elif kind == 2:
            edges += [(a, b) for a in [v, *new] for b in new if a < b]
        elif kind <= 4:
            new = [n]
            edges += [(n, a + b - v) for a, b in edges if v in (a, b)] + [(v, n)] * (kind == 4)
        elif kind == 5:
            new = []
            edges.append((v, int(random.integers(n))))
        else:
            new = [n, n + 1]
            edges.append((n, n + 1))
        n += len(new)
    return random.permutation(n)[np.array(edges)]


def grid(rows, columns):
    cells = np.arange(rows * columns).reshape(rows, columns)
    pairs = [(cells[:, :-1], cells[:, 1:]), (cells[:-1], cells[1:])]
    return Graph.from_edges(np.vstack([np.c_[a.ravel(), b.ravel()] for a, b in pairs]), directed=False)


def diamonds(count):
    return [(3 * i + a, 3 * i + b) for i in range(count) for a, b in [(0, 1), (0, 2), (1, 3), (2, 3)]]


def random_graph(vertices, edges, directed, seed=0, weights=None):
    random = np.random.default_rng(seed)
    pairs = (random.random((edges, 2)) ** 2 * vertices).astype(int)  # with hubs
    return Graph.from_edges(pairs, weights and random.integers(1, weights + 1, edges), directed=directed)
