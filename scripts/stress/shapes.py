"""Kinds of graph, which between them send the planner to each kernel.

Each function takes a generator and a number of vertices, and returns pairs of numbers below that.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.random import Generator
from scipy.spatial import KDTree

from mpigraph.core.csr import Array


def uniform(random: Generator, n: int) -> Array:
    return random.integers(0, n, (int(n * random.uniform(0.6, 7)), 2))


def hubs(random: Generator, n: int) -> Array:
    return (n * random.random((int(n * random.uniform(1.5, 6)), 2)) ** random.uniform(1.5, 3)).astype(int)


def cliques(random: Generator, n: int) -> Array:
    """As among co-authors, with many twins and vertices that lie inside no path."""
    groups = [(n * random.random(random.integers(2, 7)) ** 2).astype(int) for _ in range(n // 2)]
    return np.array([(u, v) for group in groups for u in group for v in group if u < v])


def bipartite(random: Generator, n: int) -> Array:
    few, count = n // int(random.integers(2, 30)), 3 * n
    return np.column_stack([random.integers(0, few, count), random.integers(few, n, count)])


def streets(random: Generator, n: int) -> Array:
    """A grid, mostly with gaps."""
    rows = int(math.sqrt(n) / random.choice([1, 1, 4]))
    cells = np.arange(n // rows * rows).reshape(rows, -1)
    pairs = np.vstack([np.column_stack([it[:-1].ravel(), it[1:].ravel()]) for it in (cells, cells.T)])
    return pairs[random.random(len(pairs)) < random.choice([0.65, 0.85, 1])]


def mesh(random: Generator, n: int) -> Array:
    """Points in two or three dimensions, joined to their nearest."""
    points, degree = random.random((n, random.integers(2, 4))), int(random.integers(3, 8))
    nearest = KDTree(points).query(points, degree + 1)[1][:, 1:]
    return np.column_stack([np.repeat(np.arange(n), degree), nearest.ravel()])


def ring(random: Generator, n: int) -> Array:
    """With some chords, or with none."""
    steps = [np.column_stack([np.arange(n), (np.arange(n) + step) % n]) for step in (1, 2, 3)]
    chords = random.integers(0, n, (random.choice([0, 3, n // 20, n]), 2))
    return np.vstack([*steps[: random.integers(1, 4)], chords])


def layers(random: Generator, n: int) -> Array:
    """A ring of layers, each joined to all of the next: more paths than a double can count."""
    width = int(random.integers(2, 5))
    whole = n // width * width
    tails = np.repeat(np.arange(whole), width)
    heads = (tails // width * width + width + np.tile(np.arange(width), whole)) % whole
    return np.column_stack([tails, heads])


def tree_with_chords(random: Generator, n: int) -> Array:
    children = np.arange(1, n)
    parents = (children * random.random(n - 1) ** random.choice([0.02, 1, 3])).astype(int)
    chords = random.integers(0, n, (random.choice([0, 10, n // 5]), 2))
    return np.vstack([np.column_stack([parents, children]), chords])


def islands(random: Generator, n: int) -> Array:
    """Many small components."""
    size = int(random.choice([5, 20, 60, 150]))
    tails = random.integers(0, n // size * size, 3 * n)
    return np.column_stack([tails, tails // size * size + random.integers(0, size, len(tails))])


def with_a_triangle(random: Generator, n: int) -> Array:
    """A small world, and a component that most lanes never reach."""
    return np.vstack([random.integers(3, n, (6 * n, 2)), [(0, 1), (1, 2), (0, 2)]])


def two_kinds(random: Generator, n: int) -> Array:
    """Side by side, and joined by up to three edges."""
    first = int(n * random.uniform(0.3, 0.7))
    parts = [(uniform, hubs, cliques, streets, ring)[it] for it in random.integers(0, 5, 2)]
    joins = random.integers([0, first], [first, n], (random.integers(4), 2))
    return np.vstack([parts[0](random, first), first + parts[1](random, n - first), joins])


SHAPES: list[Callable[[Generator, int], Array]] = [
    uniform,
    hubs,
    cliques,
    bipartite,
    streets,
    mesh,
    ring,
    layers,
    tree_with_chords,
    islands,
    with_a_triangle,
    two_kinds,
]
