"""Draws a graph with a given number of edges, every such graph equally likely.

The pair (i, j) with j < i has the index i(i-1)/2 + j in the packed lower triangle. Floyd's sampling
(Bentley and Floyd, 1987) picks m distinct indices with m draws at any density. Those taken are kept in a
bitmap or a hash table, whichever is smaller, so time and memory are O(m).
"""

from fractions import Fraction
from numbers import Real

import cython
import numpy as np
from cython.cimports.libc.math import sqrt
from cython.cimports.libc.string import memset
from cython.cimports.mpigraph.core.kinds import OutInts, OutLongs, i64, u64, u64_ptr
from cython.cimports.mpigraph.core.random.streams import Stream

from mpigraph.core.arguments import whole_number
from mpigraph.core.assemble import assemble
from mpigraph.core.csr import MAX_VERTICES, Array, Csr
from mpigraph.core.random.streams import shuffle_front
from mpigraph.errors import InputError


@cython.cfunc
@cython.nogil
def _row_of(index: i64) -> i64:
    row: i64 = cython.cast(i64, 0.5 + sqrt(0.25 + 2.0 * index))
    # Past 2^52 the root can be off by one.
    row -= (row * (row - 1)) >> 1 > index
    return row + ((row * (row + 1)) >> 1 <= index)


@cython.cfunc
@cython.nogil
def _table_bits(edges: i64) -> i64:
    bits: i64 = 1
    while cython.cast(i64, 1) << bits < edges + (edges >> 1) + 1:
        bits += 1
    return bits


@cython.cfunc
@cython.nogil
def _insert(table: u64_ptr, bits: i64, index: u64) -> cython.bint:
    """Whether the index is new."""
    slot: u64 = (index * cython.cast(u64, 0x9E3779B97F4A7C15)) >> (64 - bits)
    while table[slot]:
        if table[slot] == index + 1:
            return False
        slot = (slot + 1) & ((cython.cast(u64, 1) << bits) - 1)
    table[slot] = index + 1
    return True


@cython.cfunc
@cython.inline
@cython.nogil
def _draw_pairs(
    stream: Stream, vertices: i64, directed: cython.bint, tails: OutInts, heads: OutInts, table: OutLongs
) -> cython.void:
    """With direction, a pair has two indices side by side."""
    space: u64_ptr = cython.cast(u64_ptr, cython.address(table[0]))
    edges: i64 = tails.shape[0]
    pairs: i64 = (vertices * (vertices - 1)) >> (not directed)
    bits: i64 = _table_bits(edges)
    words: i64 = min((pairs >> 6) + 1, cython.cast(i64, 1) << bits)
    bitmap: cython.bint = words > pairs >> 6
    memset(space, 0, 8 * words)
    edge: i64
    for edge in range(edges):
        newest: i64 = pairs - edges + edge
        index: i64 = stream.below(newest + 1)
        if bitmap:
            index += (newest - index) & -cython.cast(i64, (space[index >> 6] >> (index & 63)) & 1)
            space[index >> 6] |= cython.cast(u64, 1) << (index & 63)
        elif not _insert(space, bits, index):
            index = newest
            _insert(space, bits, index)
        row: i64 = _row_of(index >> directed)
        tails[edge] = row
        heads[edge] = (index >> directed) - ((row * (row - 1)) >> 1)
        if index & directed:
            tails[edge], heads[edge] = heads[edge], tails[edge]


@cython.cfunc
@cython.nogil
def draw_edges(stream: Stream, vertices: i64, tails: OutInts, heads: OutInts, table: OutLongs) -> cython.void:
    """Each tail is above its head. `table` comes from `sampler_space`."""
    _draw_pairs(stream, vertices, False, tails, heads, table)


def sampler_space(vertices: int, edges: int, directed: bool = False) -> Array:
    return np.empty(
        min((1 + directed) * pair_count(vertices) // 64 + 1, 2 ** int(_table_bits(edges))), np.int64
    )


def scattered(csr: Csr, directed: bool, seed: u64, key: u64) -> Csr:
    """The edges of a graph, each with its weight, put on random pairs from the stream (seed, key)."""
    size: i64 = csr.num_vertices
    is_directed: cython.bint = directed
    arcs = np.arange(len(csr.heads)) if directed else np.flatnonzero(csr.tails() < csr.heads)
    ends = np.empty(len(arcs), np.int32), np.empty(len(arcs), np.int32)
    tails: OutInts = ends[0]
    heads: OutInts = ends[1]
    space: OutLongs = sampler_space(size, len(arcs), directed)
    stream: Stream = Stream(seed, key)
    with cython.nogil:
        _draw_pairs(stream, size, is_directed, tails, heads, space)
    if csr.weights is None:
        return assemble(size, *ends, directed=directed).csr
    shuffle_front(arcs, len(arcs), stream.bits())  # the pairs are uniform as a set, but not in their order
    return assemble(size, *ends, csr.weights[arcs], csr.decimals, directed=directed).csr


def pair_count(vertices: int) -> int:
    return vertices * (vertices - 1) // 2


def pair_at(index: int) -> tuple[int, int]:
    """The pair at an index of the packed lower triangle."""
    row = int(_row_of(index))
    return row, index - pair_count(row)


def edge_count(vertices: object, density: object) -> int:
    """floor(density x pairs), with the density taken as the decimal it prints as: 0.41 of 300 is 123.

    A double that is some number of edges over the pairs, as nearly as a double can be, gives that number.
    """
    pairs = pair_count(_checked_size(vertices))
    if isinstance(density, bool) or not isinstance(density, Real) or not 0 <= float(density) <= 1:
        raise InputError(f"density must be a number from 0 to 1, not {density!r}")
    edges = int(Fraction(str(density)) * pairs)
    return edges + (isinstance(density, float) and edges < pairs and density == (edges + 1) / pairs)


def uniform_edges(vertices: object, edges: object, seed: u64, key: u64 = 0) -> tuple[Array, Array]:
    """Tails and heads (int32, each tail above its head), drawn from the stream (seed, key)."""
    size: i64 = _checked_size(vertices)
    if whole_number("the number of edges", edges, 0) > pair_count(size):
        raise InputError(f"{size:,} vertices have room for {pair_count(size):,} edges, not {edges:,}")
    count: i64 = edges
    ends = np.empty(count, np.int32), np.empty(count, np.int32)
    tails: OutInts = ends[0]
    heads: OutInts = ends[1]
    space: OutLongs = sampler_space(size, count)
    stream: Stream = Stream(seed, key)
    with cython.nogil:
        draw_edges(stream, size, tails, heads, space)
    return ends


def _checked_size(vertices: object) -> int:
    size = whole_number("the number of vertices", vertices, 0)
    if size > MAX_VERTICES:
        raise InputError(f"a graph can have at most {MAX_VERTICES:,} vertices, not {size:,}")
    return size
