"""Lines as arrays of points, and the ways to cut them."""

from typing import Any, NamedTuple

import numpy as np

from mpigraph.core.csr import Array, offsets_of, ranges
from mpigraph.core.rows import Polylines
from mpigraph.errors import InputError
from mpigraph.interchange.geometry.ground import Ground, geo_library

_LINE_TYPES = (1, 2, 5)  # Shapely's numbers for LineString, LinearRing and MultiLineString
_MULTI_LINE, _COLLECTION = 5, 7
_SAME_SPOT = 1e-6  # metres along a line


class Lines(NamedTuple):
    """A row of the input may have several lines, or none. A *segment* has the number of its first point."""

    rows: int
    row: Array  # by line, rising
    starts: Array  # the points of line i are starts[i] to starts[i + 1]
    points: Array  # x, y and perhaps the height
    steps: Array  # by point: the length to the next one of its line, or 0
    ground: Ground

    @property
    def line_of_point(self) -> Array:
        return np.repeat(np.arange(len(self.row)), np.diff(self.starts))

    @property
    def segments(self) -> Array:
        return np.delete(np.arange(len(self.points)), self.starts[1:] - 1)

    @property
    def end_points(self) -> Array:
        """By line, the numbers of its first and its last point."""
        return np.column_stack([self.starts[:-1], self.starts[1:] - 1])

    @property
    def ends(self) -> Array:
        return self.points[self.end_points, :2]

    @property
    def lengths(self) -> Array:
        return np.bincount(self.line_of_point, self.steps, len(self.row)).astype(np.float64)

    @property
    def polylines(self) -> Polylines:
        return Polylines(self.starts, np.ascontiguousarray(self.points[:, :2]))

    def warnings(self, advice_on_parts: str = "", are_parts_scored: bool = False) -> list[str]:
        counts = np.bincount(self.row, minlength=self.rows)
        in_parts = "have separate lines; each is an edge, and the row gets their mean score by length"
        causes = {
            "have no line, and so no edge": counts == 0,
            in_parts + advice_on_parts: (counts > 1) & (not are_parts_scored),
        }
        return [
            f"{marks.sum():,} of {self.rows:,} rows, the first being row {marks.argmax() + 1:,}, {cause}"
            for cause, marks in causes.items()
            if marks.any()
        ]

    def picked(self, lines: Array) -> "Lines":
        counts = np.diff(self.starts)[lines]
        kept = ranges(self.starts[lines], counts)
        return self._replace(
            row=self.row[lines], starts=offsets_of(counts), points=self.points[kept], steps=self.steps[kept]
        )

    def along(self, segment: Array, fraction: Array) -> Array:
        start, share = self.points[segment], fraction[:, np.newaxis]
        return np.where(
            share == 1, self.points[segment + 1], start + share * (self.points[segment + 1] - start)
        )

    def with_points(self, segment: Array, fraction: Array, points: Array) -> tuple["Lines", Array]:
        """With these points, in the order of the lines, within their segments. Also their numbers."""
        added = segment + 1 + np.arange(len(segment))
        steps = np.insert(self.steps, segment + 1, self.steps[segment])
        begins = np.insert(np.zeros(len(self.steps)), segment + 1, fraction)
        stops = np.ones(len(steps))
        stops[added - 1] = fraction
        longer = self._replace(
            starts=self.starts + np.searchsorted(segment, self.starts),
            points=np.insert(self.points, segment + 1, points, axis=0),
            steps=steps * (stops - begins),
        )
        return longer, added

    def cut(self, inner_points: Array) -> tuple["Lines", Array]:
        """The pieces between these points, which rise; and the line that each piece is of."""
        if not len(inner_points):
            return self, np.arange(len(self.row))
        cuts_before = np.searchsorted(inner_points, self.starts)
        line = np.repeat(np.arange(len(self.row)), 1 + np.diff(cuts_before))
        starts = np.concatenate([self.starts + cuts_before, inner_points + np.arange(len(inner_points)) + 1])
        pieces = self._replace(
            row=self.row[line],
            starts=np.sort(starts, kind="stable"),
            points=self.points.repeat(1 + np.bincount(inner_points, minlength=len(self.points)), axis=0),
            steps=np.insert(self.steps, inner_points, 0),
        )
        return pieces, line


class LineNetwork(NamedTuple):
    """Lines between numbered junctions."""

    lines: Lines
    ends: Array  # by line, the junctions at its start and at its end
    coordinates: Array  # by junction

    def cut_at(self, segment: Array, fraction: Array) -> tuple["LineNetwork", Array, Array]:
        """With a junction at each of these spots. Also each spot's junction, and each piece's line.

        New junctions are numbered in the order of the spots. One that is there already is taken.
        """
        lines, order = self.lines, np.lexsort((fraction, segment))
        segment, fraction = segment[order], fraction[order]
        line = np.searchsorted(lines.starts, segment, "right") - 1
        travelled = np.append(0, np.cumsum(lines.steps))
        here = travelled[segment] + fraction * lines.steps[segment]
        at_start = here - travelled[lines.starts[line]] <= _SAME_SPOT
        at_end = travelled[lines.starts[line + 1]] - here <= _SAME_SPOT
        inner = np.flatnonzero(~(at_start | at_end))
        is_new = np.diff(here[inner], prepend=-np.inf) > _SAME_SPOT
        new, cut_of_spot = inner[is_new], np.cumsum(is_new) - 1

        first_spots = np.minimum.reduceat(order[inner], np.flatnonzero(is_new)) if len(new) else new
        by_number = np.argsort(first_spots)
        number = len(self.coordinates) + np.argsort(by_number)
        junction = np.empty(len(order), np.int64)
        junction[order] = self.ends[line, np.where(at_start, 0, 1)]
        junction[order[inner]] = number[cut_of_spot]

        points = lines.along(segment[new], fraction[new])
        longer, added = lines.with_points(segment[new], fraction[new], points)
        pieces, parent = longer.cut(added)
        ends, before_cut = self.ends[parent], np.flatnonzero(parent[:-1] == parent[1:])
        ends[before_cut, 1] = ends[before_cut + 1, 0] = number
        return (
            LineNetwork(pieces, ends, np.concatenate([self.coordinates, points[by_number, :2]])),
            junction,
            parent,
        )


def has_lines(shapes: Array) -> bool:
    return bool(np.isin(geo_library("shapely").get_type_id(_without_collections(shapes)), _LINE_TYPES).any())


def lines_of(shapes: Array, crs: Any) -> Lines:
    """The parts of a MultiLineString are joined where one starts at the end of another."""
    shapely = geo_library("shapely")
    joined = _without_collections(shapes)
    kinds = shapely.get_type_id(joined)
    is_line = np.isin(kinds, _LINE_TYPES)
    if len(shapes) and not is_line.any():
        raise InputError("none of the geometries is a line")
    parts, row = joined[is_line], np.flatnonzero(is_line)
    if (is_multiple := kinds[is_line] == _MULTI_LINE).any():
        parts[is_multiple] = shapely.line_merge(parts[is_multiple], directed=True)
        parts, whole = shapely.get_parts(parts, return_index=True)
        row = row[whole]
    counts = shapely.get_num_coordinates(parts)
    points = shapely.get_coordinates(parts, include_z=bool(shapely.has_z(parts).any()))
    row, starts = row[counts > 0], offsets_of(counts[counts > 0])
    if not np.isfinite(points[:, :2]).all():
        line = np.searchsorted(starts, np.isfinite(points[:, :2]).all(axis=1).argmin(), "right") - 1
        raise InputError(f"row {row[line] + 1:,} has a coordinate that is no finite number")
    lines = Lines(len(shapes), row, starts, points, np.zeros(len(points)), Ground(crs))
    segments = lines.segments
    lines.steps[segments] = lines.ground.lengths(
        points.take(segments, 0)[:, :2], points.take(segments + 1, 0)[:, :2]
    )
    return lines


def shapes_of_lines(starts: Array, points: Array) -> Array:
    """As Shapely's objects. A line without points is None."""
    shapes = np.full(len(starts) - 1, None)
    line = np.repeat(np.arange(len(shapes)), np.diff(starts))
    return np.asarray(
        geo_library("shapely").linestrings(points, indices=line, out=shapes) if len(line) else shapes
    )


def twins(polylines: Polylines, line: Array, ends: Array) -> tuple[Array, Array]:
    """For lines with these ends: the first of them with the same course, and whether that runs against it.

    A layer with a row for each direction draws each two-way street twice.
    """
    starts, points = polylines
    keys = ends.min(axis=1).astype(np.int64) << 32 | ends.max(axis=1)
    order = np.argsort(keys, kind="stable")
    is_repeat = np.diff(keys[order], prepend=-1) == 0
    first, is_reversed, seen = np.arange(len(line)), np.zeros(len(line), bool), dict[tuple[int, bytes], int]()
    for place in order[is_repeat | np.roll(is_repeat, -1)].tolist():
        course = points[starts[line[place]] : starts[line[place] + 1]]
        key = int(keys[place])
        if (twin := seen.get((key, course[::-1].tobytes()))) is not None:
            first[place], is_reversed[place] = twin, True
        else:
            first[place] = seen.setdefault((key, course.tobytes()), place)
    return first, is_reversed


def _without_collections(shapes: Array) -> Array:
    """A GeometryCollection stands for the lines in it."""
    shapely, plain = geo_library("shapely"), shapes.copy()
    for row in np.flatnonzero(shapely.get_type_id(shapes) == _COLLECTION):
        members = _without_collections(shapely.get_parts(shapes[row]))
        lines = shapely.get_parts(members[np.isin(shapely.get_type_id(members), _LINE_TYPES)])
        plain[row] = shapely.multilinestrings(lines) if len(lines) else None
    return plain
