"""Graphs that the tests of several packages use."""

import numpy as np

from mpigraph import Graph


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
    lengths = weights and random.integers(1, weights + 1, edges)
    return Graph.from_edges(pairs, lengths, directed=directed, duplicates="min")


def long_job():
    """Quick to prepare, and many seconds to search."""
    return Graph.from_edges(np.random.default_rng(0).integers(0, 150_000, (300_000, 2)), directed=False)


def streets(side, directed, lengths):
    """A grid with gaps and, if directed, one-way streets. `lengths` takes a generator and a count."""
    random = np.random.default_rng(side)
    pairs = grid(side, side).edges
    pairs = pairs[random.random(len(pairs)) < 0.85]
    weights = lengths(random, len(pairs))
    is_two_way = random.random(len(pairs)) < 0.8 * directed
    pairs, weights = np.r_[pairs, pairs[is_two_way, ::-1]], np.r_[weights, weights[is_two_way]]
    return Graph.from_edges(pairs, weights, directed=directed, duplicates="min")
