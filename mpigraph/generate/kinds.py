"""The kinds of graph, each as a number of vertices and a list of edges."""

import re
from fractions import Fraction

import numpy as np

from mpigraph.core.assemble import assemble
from mpigraph.core.csr import Array
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.host.resources import size_objection
from mpigraph.core.random.sampler import edge_count, pair_count, uniform_edges
from mpigraph.core.random.streams import shuffle_front
from mpigraph.core.weights import fewest_decimals
from mpigraph.errors import InputError
from mpigraph.generate import draws
from mpigraph.graph import Graph, graph_of

Drawn = tuple[int, Array, Array]


def uniform(
    seed: int, directed: bool, size: int, density: float | None = None, edges: int | None = None
) -> Drawn:
    _check_size(size, 0)
    pairs = pair_count(size)
    room = pairs * (2 if directed else 1)
    if density is not None and edges is None:
        edges = edge_count(size, density)
        edges = int(Fraction(str(density)) * room) if directed else edges
    elif density is not None or edges is None:
        raise InputError("uniform needs either --density or --edges")
    if edges > room:
        raise InputError(f"{size:,} vertices have room for {room:,} edges, not {edges:,}")
    _check_size(size, edges)
    upward = draws.upward_share(pairs, edges, seed) if directed else 0
    down, up = uniform_edges(size, edges - upward, seed), uniform_edges(size, upward, seed, 1)
    return size, np.concatenate([down[0], up[1]]), np.concatenate([down[1], up[0]])


def rmat(seed: int, directed: bool, size: int, edges: int | None = None) -> Drawn:
    edges = 16 * size if edges is None else edges
    _check_size(size, edges)
    return _shuffled(seed, size, *draws.rmat_edges(size, edges, seed))


def preferential(seed: int, directed: bool, size: int, degree: int = 3) -> Drawn:
    if degree >= size:
        raise InputError(f"--size must be above --degree, which is {degree}")
    _check_size(size, size * degree)
    return size, *draws.preferential_edges(size, degree, seed)


def grid(seed: int, directed: bool, rows: int, columns: int | None = None) -> Drawn:
    columns = columns or rows
    _check_size(rows * columns, 2 * rows * columns)
    cells = np.arange(rows * columns, dtype=np.int32).reshape(rows, columns)
    tails = np.concatenate([cells[:, :-1], cells[:-1]], axis=None)
    return cells.size, tails, np.concatenate([cells[:, 1:], cells[1:]], axis=None)


def chordal(seed: int, directed: bool, size: int, clique: int = 5) -> Drawn:
    if directed or clique < 2:
        raise InputError("a chordal graph is undirected" if directed else "--clique must be at least 2")
    clique = min(clique, size)
    _check_size(size, size * (clique - 1))
    return _shuffled(seed, size, *draws.chordal_edges(size, clique, seed))


def weight_range(texts: list[str]) -> tuple[int, int, int]:
    """The ends in units of the last decimal that either shows, and the number of decimals."""
    found = [re.fullmatch(r"([-+]?\d{1,19})(?:\.(\d{1,18}))?", text) for text in texts]
    parts = [(match[1], match[2] or "") for match in found if match]
    if len(parts) != 2:
        raise InputError(
            f"--weights needs two plain numbers, such as 1 100 or 0.00 2.50, not {' '.join(texts)}"
        )
    decimals = max(len(fraction) for _, fraction in parts)
    least, most = (int(whole + fraction.ljust(decimals, "0")) for whole, fraction in parts)
    if not -(2**63) < least <= most < 2**63:
        raise InputError("--weights LO HI needs LO no larger than HI, and at most 18 digits in each")
    return least, most, decimals


def built(drawn: Drawn, directed: bool, weights: tuple[int, int, int] | None, seed: int) -> Graph:
    """A repeated edge keeps its first weight, so that the weights stay uniform."""
    size, tails, heads = drawn
    least, most, decimals = weights or (0, 0, 0)
    values = draws.whole_weights(len(tails), least, most - least + 1, seed) if weights else None
    csr = assemble(size, tails, heads, values, decimals, directed=directed, duplicates="first").csr
    return graph_of(GraphArrays(np.arange(size, dtype=np.int64), fewest_decimals(csr), directed))


def _check_size(vertices: int, edges: int) -> None:
    if objection := size_objection(vertices, edges):
        raise InputError(objection)


def _shuffled(seed: int, size: int, tails: Array, heads: Array) -> Drawn:
    """So that a vertex's number gives nothing away."""
    numbers = np.arange(size, dtype=np.int64)
    shuffle_front(numbers, size, seed)
    return size, numbers.astype(np.int32)[tails], numbers.astype(np.int32)[heads]
