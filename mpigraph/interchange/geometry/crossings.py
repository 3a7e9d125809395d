"""Gives lines a common point wherever they cross or touch."""

import math

import numpy as np

from mpigraph.core.csr import Array
from mpigraph.core.host.interrupts import OverBudget
from mpigraph.core.parts.components import weak_components
from mpigraph.core.rearrange import group_arcs
from mpigraph.interchange.geometry.ground import geo_library
from mpigraph.interchange.geometry.lines import Lines
from mpigraph.interchange.geometry.shared_points import number_places

_SEGMENTS_AT_ONCE = 256
_ROUNDING = 2.0**-44  # of the largest coordinate; points that are nearer are one crossing


def with_crossings(lines: Lines, most: float = math.inf) -> Lines:
    """Raises OverBudget if there are more than `most`."""
    shapely, segments = geo_library("shapely"), lines.segments
    ends = np.stack([lines.points[segments, :2], lines.points[segments + 1, :2]], axis=1)
    has_length = (ends[:, 0] != ends[:, 1]).any(axis=1)
    if not has_length.any():
        return lines
    segments, ends = segments[has_length], ends[has_length]
    shapes, near = shapely.linestrings(ends), _ROUNDING * np.abs(ends).max()
    tree, found = shapely.STRtree(shapes), []
    for first in range(0, len(shapes), _SEGMENTS_AT_ONCE):
        one, other = tree.query(shapes[first : first + _SEGMENTS_AT_ONCE], "dwithin", near)
        found += _meetings(ends, one + first, other, near)
        if (most := most - len(found[-1][0]) - len(found[-2][0])) < 0:
            raise OverBudget
    segment, points = map(np.concatenate, zip(*found, strict=True))
    points = _made_alike(points, ends.reshape(-1, 2), near)
    fraction = _fractions(ends[segment], points)
    order = np.lexsort((fraction, segment))
    order = order[(points[order, np.newaxis] != ends[segment[order]]).any(axis=2).all(axis=1)]
    added = lines.along(segments[segment[order]], fraction[order])  # for the heights
    added[:, :2] = points[order]
    return lines.with_points(segments[segment[order]], fraction[order], added)[0]


def _meetings(ends: Array, one: Array, other: Array, near: float) -> list[tuple[Array, Array]]:
    """Segments among `one`, each with a point of it: where an end of the other lies, or where they cross."""
    found, touches = [], np.zeros(len(one), bool)
    for side in range(2):
        is_on_one = _gaps(ends[one], ends[other, side]) <= near
        touches |= is_on_one | (_gaps(ends[other], ends[one, side]) <= near)
        is_inner = is_on_one & (ends[one] != ends[other, side, np.newaxis]).any(axis=2).all(axis=1)
        found.append((one[is_inner], ends[other[is_inner], side]))
    one, other = one[~touches], other[~touches]
    # Both segments compute their crossing in the same way, and so get the same point.
    first, second = ends[np.minimum(one, other)], ends[np.maximum(one, other)]
    way, other_way = first[:, 1] - first[:, 0], second[:, 1] - second[:, 0]
    share = _cross(second[:, 0] - first[:, 0], other_way) / _cross(way, other_way)
    return [*found, (one, first[:, 0] + share[:, np.newaxis] * way)]


def _made_alike(points: Array, known: Array, near: float) -> Array:
    """Where three lines cross, or two at a point of a third, rounding must not make several points."""
    from scipy.spatial import KDTree

    every = np.concatenate([known, points])
    place, count = number_places(every)
    distinct = np.empty((count, 2))
    distinct[place] = every
    pairs = KDTree(distinct).query_pairs(near, output_type="ndarray")
    group = weak_components(group_arcs(count, *np.ascontiguousarray(pairs.T, np.int32))[0])
    first = np.full(count, count)
    np.minimum.at(first, group, np.arange(count))
    return np.asarray(distinct[first[group[place[len(known) :]]]])


def _fractions(segments: Array, points: Array) -> Array:
    way = segments[:, 1] - segments[:, 0]
    return np.asarray(np.clip(((points - segments[:, 0]) * way).sum(axis=1) / (way * way).sum(axis=1), 0, 1))


def _gaps(segments: Array, points: Array) -> Array:
    way = segments[:, 1] - segments[:, 0]
    return np.asarray(
        np.hypot(*(segments[:, 0] - points + _fractions(segments, points)[:, np.newaxis] * way).T)
    )


def _cross(one: Array, other: Array) -> Array:
    return np.asarray(one[:, 0] * other[:, 1] - one[:, 1] * other[:, 0])
