"""Finds the nearest spots on lines, on the ground.

Long segments are divided into *stretches*, and a k-d tree holds the middle of each. A stretch is then never
nearer than its middle by more than half the longest one, which says when enough have been looked at.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mpigraph.core.csr import Array, ranges
from mpigraph.interchange.geometry.lines import Lines

_FIRST_LOOK, _GROWTH = 12, 4  # stretches for each point
_LONGEST_ON_A_GLOBE, _EARTH_RADIUS = 2000, 6_371_000  # metres
_AT_ONCE = 1 << 15  # pairs of a point and a stretch


class Spots(NamedTuple):
    """On lines, each for one of the points that were asked about."""

    point: Array
    segment: Array
    fraction: Array
    gap: Array

    def picked(self, spots: Array | tuple[Array, Array]) -> "Spots":
        return Spots(*(column[spots] for column in self))


class LineIndex:
    def __init__(self, lines: Lines) -> None:
        from scipy.spatial import KDTree

        self._ground, segments = lines.ground, lines.segments
        steps = lines.steps[segments]
        longest = min(2 * steps.mean() or 1, _LONGEST_ON_A_GLOBE if self._ground.is_on_earth else np.inf)
        counts = np.maximum(np.ceil(steps / longest), 1).astype(np.int64)
        self._segment, self._parts = segments.repeat(counts), counts.repeat(counts)
        self._part = ranges(np.zeros_like(counts), counts)
        # Each stretch starts at a point of `fine`, and ends at the next.
        inner = np.flatnonzero(self._part)
        segment, fraction = self._segment[inner], self._part[inner] / self._parts[inner]
        fine = lines.with_points(segment, fraction, lines.along(segment, fraction))[0]
        self._first, self._positions = fine.segments, self._ground.positions(fine.points[:, :2])
        starts, ends = self._positions[self._first], self._positions[self._first + 1]
        self._slack = np.sqrt(np.einsum("ij,ij->i", ends - starts, ends - starts).max()) / 2
        self._tree = KDTree((starts + ends) / 2, balanced_tree=False, compact_nodes=False)

    def nearest(self, points: Array) -> Spots:
        """For each point. Of equally near spots, that on the first line."""
        found = [spots.picked(_best(spots)) for spots in self._candidates(points, None)]
        spots = Spots(*map(np.concatenate, zip(*found, strict=True)))
        return spots.picked(np.argsort(spots.point))

    def within(self, points: Array, radius: float) -> Iterator[Spots]:
        """Those on all the stretches that come so near, for some of the points at a time."""
        for spots in self._candidates(points, radius):
            yield spots.picked(spots.gap <= radius)

    def _candidates(self, points: Array, radius: float | None) -> Iterator[Spots]:
        """A row for each point, which holds every stretch within the radius, or else the nearest."""
        positions, left, count = self._ground.positions(points), _in_strips(points), _FIRST_LOOK
        while len(left):
            count, unsure = min(count, self._tree.n), []
            for some in np.array_split(left, min(len(left) * count // _AT_ONCE + 1, len(left))):
                to_middle, stretch = (
                    it.reshape(-1, count) for it in self._tree.query(positions[some], count)
                )
                spots = self._spots(some, positions[some], stretch)
                enough = (spots.gap.min(axis=1) if radius is None else radius) + self._slack
                is_sure = (to_middle[:, -1] > enough) | (count == self._tree.n)
                unsure.append(some[~is_sure])
                yield spots.picked(is_sure)
            left, count = np.concatenate(unsure), count * _GROWTH

    def _spots(self, point: Array, positions: Array, stretch: Array) -> Spots:
        starts = self._positions[self._first[stretch]]
        way, to_point = self._positions[self._first[stretch] + 1] - starts, positions[:, np.newaxis] - starts
        squares = np.einsum("ijk,ijk->ij", way, way)
        share = np.clip(np.einsum("ijk,ijk->ij", to_point, way) / np.where(squares > 0, squares, 1), 0, 1)
        to_point -= share[..., np.newaxis] * way
        if self._ground.is_on_earth:  # a chord runs below the ground
            to_point -= (squares * share * (1 - share) / (2 * _EARTH_RADIUS**2))[..., np.newaxis] * starts
        gap = np.sqrt(np.einsum("ijk,ijk->ij", to_point, to_point))
        fraction = (self._part[stretch] + share) / self._parts[stretch]
        return Spots(np.broadcast_to(point[:, np.newaxis], gap.shape), self._segment[stretch], fraction, gap)


def _in_strips(points: Array) -> Array:
    """An order in which near points follow each other, so that they find the tree in the cache."""
    by_x = np.argsort(points[:, 0])
    strip = np.arange(len(points)) // (math.isqrt(len(points)) + 1)
    return by_x[np.lexsort((points[by_x, 1], strip))]


def _best(spots: Spots) -> tuple[Array, Array]:
    is_nearest = spots.gap == spots.gap.min(axis=1, keepdims=True)
    segments = np.where(is_nearest, spots.segment, np.iinfo(np.int64).max)
    return np.arange(len(spots.gap)), segments.argmin(axis=1)
