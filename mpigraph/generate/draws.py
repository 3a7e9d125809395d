"""Draws edges and weights. Each use of a seed has a stream of its own; uniform edges use streams 0 and 1."""

import cython
import numpy as np
from cython.cimports.mpigraph.core.kinds import OutInts, OutLongs, i32, i64, u64
from cython.cimports.mpigraph.core.random.streams import Stream

from mpigraph.core.csr import Array

_EDGES = cython.declare(u64, 2)
_WEIGHTS = cython.declare(u64, 3)


def upward_share(pairs: i64, arcs: i64, seed: u64) -> int:
    """How many arcs of a uniform sample from both triangles of a matrix fall in the upper one."""
    stream: Stream = Stream(seed, _EDGES)
    upward: i64 = 0
    arc: i64
    with cython.nogil:
        for arc in range(arcs):
            upward += cython.cast(i64, stream.below(2 * pairs - arc)) < pairs - upward
    return upward


def rmat_edges(vertices: i64, count: i64, seed: u64) -> tuple[Array, Array]:
    """R-MAT (Chakrabarti, Zhan and Faloutsos, 2004), with the Graph500's quadrant shares."""
    ends = np.empty(count, np.int32), np.empty(count, np.int32)
    tails: OutInts = ends[0]
    heads: OutInts = ends[1]
    stream: Stream = Stream(seed, _EDGES)
    edge: i64 = 0
    with cython.nogil:
        while edge < count:
            tail: i64 = 0
            head: i64 = 0
            side: i64 = 1
            while side < vertices:
                draw: cython.double = stream.unit()  # 0.57, 0.19, 0.19, 0.05
                tail = 2 * tail + (draw >= 0.76)
                head = 2 * head + ((draw >= 0.57) ^ (draw >= 0.76) ^ (draw >= 0.95))
                side *= 2
            tails[edge], heads[edge] = cython.cast(i32, tail), cython.cast(i32, head)
            edge += tail < vertices and head < vertices
    return ends


def preferential_edges(vertices: i64, degree: i64, seed: u64) -> tuple[Array, Array]:
    """Barabási and Albert (1999), from a clique of degree + 1. A random edge end is a draw by degree."""
    listed = np.empty(degree * (degree + 1) + 2 * degree * (vertices - degree - 1), np.int32)
    ends: OutInts = listed
    chosen_by: OutInts = np.zeros(vertices, np.int32)
    stream: Stream = Stream(seed, _EDGES)
    filled: i64 = 0
    vertex: i32
    link: i32
    with cython.nogil:
        for vertex in range(1, vertices):
            older: i64 = filled
            for link in range(min(vertex, degree)):
                other: i32 = link
                if vertex > degree:
                    other = ends[stream.below(older)]
                    while chosen_by[other] == vertex:
                        other = ends[stream.below(older)]
                chosen_by[other] = vertex
                ends[filled], ends[filled + 1] = vertex, other
                filled += 2
    return listed[::2], listed[1::2]


def chordal_edges(vertices: i64, clique: i64, seed: u64) -> tuple[Array, Array]:
    """Each new vertex joins a random older one and a random part of the clique which that one joined."""
    starts = np.zeros(vertices + 1, np.int64)
    listed = np.empty(vertices * (clique - 1), np.int32)
    offsets: OutLongs = starts
    heads: OutInts = listed
    stream: Stream = Stream(seed, _EDGES)
    filled: i64 = 0
    vertex: i64
    arc: i64
    with cython.nogil:
        for vertex in range(1, vertices):
            # The first vertices form one full clique.
            older: i64 = vertex - 1 if vertex < clique else stream.below(vertex)
            size: i64 = offsets[older + 1] - offsets[older]
            wanted: i64 = size
            if vertex >= clique:
                wanted = min(size, cython.cast(i64, stream.below(2 * clique)), clique - 2)
            for arc in range(offsets[older], offsets[older + 1]):
                if cython.cast(i64, stream.below(offsets[older + 1] - arc)) < wanted:
                    heads[filled] = heads[arc]
                    filled += 1
                    wanted -= 1
            heads[filled] = older
            filled += 1
            offsets[vertex + 1] = filled
    return np.repeat(np.arange(vertices, dtype=np.int32), np.diff(starts)), listed[:filled]


def whole_weights(count: i64, least: i64, choices: u64, seed: u64) -> Array:
    drawn = np.empty(count, np.int64)
    weights: OutLongs = drawn
    stream: Stream = Stream(seed, _WEIGHTS)
    edge: i64
    with cython.nogil:
        for edge in range(count):
            weights[edge] = cython.cast(u64, least) + stream.below(choices)
    return drawn
