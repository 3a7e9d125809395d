"""A random graph, both as mpigraph is given it and as the literal search reads it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from mpigraph import Graph
from mpigraph.core.csr import Array
from scripts.stress import shapes
from scripts.stress.lengths import EdgeLengths, random_lengths
from scripts.stress.literal import Search

_MOST_VERTICES = 5000
_DIRECTIONS = ("undirected",) * 5 + ("one-way", "mostly two-way", "two-way", "two lengths", "acyclic")
_SYMMETRIC = ("undirected", "undirected", "two-way")


class Family(NamedTuple):
    share: float  # of the trials
    shapes: Sequence[Any]
    directions: Sequence[str] = _DIRECTIONS
    lengths: str = ""  # a word in the name of their kind
    fewest_vertices: int = 300


# The first two allow anything. The others lead to kernels that those seldom reach.
_FAMILIES = [
    Family(0.5, shapes.SHAPES),
    Family(0.13, shapes.SHAPES, lengths="hops"),
    Family(0.12, [shapes.uniform, shapes.hubs, shapes.with_a_triangle], _SYMMETRIC, "very short", 900),
    Family(0.12, [shapes.streets, shapes.mesh], fewest_vertices=900),
    Family(0.05, [shapes.streets, shapes.mesh], lengths="hops", fewest_vertices=900),
    Family(0.04, [shapes.cliques, shapes.hubs], lengths="hops", fewest_vertices=1500),
    Family(0.04, [shapes.islands], ["undirected"], "hops"),
]


@dataclass(frozen=True, eq=False)
class Case:
    name: str
    vertices: int  # their labels are their numbers
    edges: Array  # as in `Graph.edges`: sorted, with no loops or repeats
    directed: bool
    lengths: EdgeLengths

    @cached_property
    def graph(self) -> Graph:
        labels = np.arange(self.vertices)
        return Graph.from_edges(self.edges, self.lengths.weights, directed=self.directed, vertices=labels)

    @cached_property
    def arcs(self) -> Array:
        """The rows are the tails, the heads, and the edges' numbers; sorted by tail."""
        arcs = np.column_stack([self.edges, np.arange(len(self.edges))])
        if not self.directed:
            arcs = np.vstack([arcs, arcs[:, [1, 0, 2]]])
        return arcs[np.argsort(arcs[:, 0], kind="stable")].T

    def search(self, no_through: Array | None = None) -> Search:
        tails, heads, edges = self.arcs
        is_barred = np.isin(np.arange(self.vertices), [] if no_through is None else no_through)
        return Search(tails, heads, self.lengths.in_units[edges], is_barred, self.lengths.are_arbitrary)

    def turned_round(self) -> "Case":
        return replace(self, edges=self.edges[:, ::-1])

    def with_only(self, edges: Array) -> "Case":
        return replace(self, edges=self.edges[edges], lengths=self.lengths.of_edges(edges))

    def in_users_unit(self, distances: Array, cutoff: Any = None) -> Array:
        """As doubles, with `inf` beyond the cutoff."""
        if cutoff is not None and cutoff != np.inf:
            limit = cutoff if self.lengths.are_arbitrary else int(cutoff / self.lengths.unit)
            distances = np.where(distances <= np.longdouble(limit), distances, np.inf)
        return distances.astype(float) * float(self.lengths.unit)

    def some_distance(self, random: Generator) -> Any:
        """One that occurs, so that a cutoff there is on the edge. Arbitrary doubles keep clear of that."""
        edge = random.integers(len(self.edges))
        distances = self.search().distances_from(self.edges[edge, 0])
        occurring = np.sort(distances[np.isfinite(distances)])
        chosen = occurring[int(len(occurring) * random.random() ** 2)]
        if self.lengths.are_arbitrary:
            return float(chosen) * random.uniform(1.01, 1.1)
        exact: Fraction = int(chosen) * self.lengths.unit
        return int(exact) if exact.denominator == 1 else exact

    def some_vertices(self, random: Generator, most: float = 1) -> Array:
        """From one vertex up to that share of them."""
        few = self.vertices ** random.random() * most
        count = few if random.random() < 0.5 else self.vertices * random.random() * most
        return random.choice(self.vertices, max(int(count), 1), replace=False)


def random_case(random: Generator) -> Case:
    family = _FAMILIES[random.choice(len(_FAMILIES), p=[it.share for it in _FAMILIES])]
    mostly_small = random.random() ** 3  # since a large graph takes the literal search many seconds
    n = int(family.fewest_vertices * (_MOST_VERTICES / family.fewest_vertices) ** mostly_small)
    shape, direction = random.choice(family.shapes), random.choice(family.directions)
    pairs = shape(random, n)
    pairs = np.unique(np.sort(pairs[pairs[:, 0] != pairs[:, 1]]), axis=0)
    arcs, length_of_arc = _with_direction(random, pairs, direction)
    if random.random() < 0.7:
        arcs = random.permutation(n)[arcs]
    if direction == "undirected":
        arcs = np.sort(arcs)
    order = np.lexsort(arcs.T[::-1])
    kind, lengths = random_lengths(random, 2 * len(pairs), family.lengths)
    name = f"{shape.__name__}, {direction}, {n} vertices, {len(arcs)} edges, lengths: {kind}"
    return Case(name, n, arcs[order], direction != "undirected", lengths.of_edges(length_of_arc[order]))


def _with_direction(random: Generator, pairs: Array, direction: str) -> tuple[Array, Array]:
    """The arcs, and a number for each. Two arcs with the same number get the same length."""
    numbers = np.arange(len(pairs))
    if direction in ("undirected", "acyclic"):
        return pairs, numbers
    pairs = random.permuted(pairs, axis=1)
    has_way_back = random.random(len(pairs)) < {"one-way": 0, "mostly two-way": 0.8}.get(direction, 1)
    back = numbers[has_way_back] + len(pairs) * (direction == "two lengths")
    return np.vstack([pairs, pairs[has_way_back, ::-1]]), np.append(numbers, back)
