"""Lines as edges between junctions, which are the places where their ends meet."""

from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from mpigraph.columns.direction import both_ways
from mpigraph.core.csr import Array, Csr
from mpigraph.core.parts.components import weak_components
from mpigraph.core.rearrange import group_arcs
from mpigraph.core.rows import Entries
from mpigraph.errors import InputError
from mpigraph.interchange.geometry.ground import Ground, geo_library
from mpigraph.interchange.labels import Edges

_LINE_TYPES = (1, 2, 5)  # Shapely's numbers for LineString, LinearRing and MultiLineString
_MULTI_LINE = 5


class Lines(NamedTuple):
    """A row of the input may have several lines, or none."""

    rows: int
    row: Array  # by line, rising
    ends: Array  # by line, its first and last point
    lengths: Array
    ground: Ground

    @property
    def warnings(self) -> list[str]:
        counts = np.bincount(self.row, minlength=self.rows)
        causes = {
            "have no line, and so no edge": counts == 0,
            "have separate lines; each is an edge, and the row gets their mean score by length": counts > 1,
        }
        return [
            f"{marks.sum():,} of {self.rows:,} rows, the first being row {marks.argmax() + 1:,}, {cause}"
            for cause, marks in causes.items()
            if marks.any()
        ]

    @property
    def row_lengths(self) -> Array:
        return np.bincount(self.row, self.lengths, self.rows)


def has_lines(shapes: Array) -> bool:
    return bool(np.isin(geo_library("shapely").get_type_id(shapes), _LINE_TYPES).any())


def lines_of(shapes: Array, crs: Any) -> Lines:
    """The parts of a MultiLineString are joined where one starts at the end of another."""
    shapely, ground = geo_library("shapely"), Ground(crs)
    if len(shapes) and not has_lines(shapes):
        raise InputError("none of the geometries is a line")
    kinds = shapely.get_type_id(shapes)
    joined = shapes.copy()
    joined[~np.isin(kinds, _LINE_TYPES)] = None
    joined[kinds == _MULTI_LINE] = shapely.line_merge(shapes[kinds == _MULTI_LINE], directed=True)
    parts, row = shapely.get_parts(joined, return_index=True)
    parts, row = (it[~shapely.is_empty(parts)] for it in (parts, row))
    points, line = shapely.get_coordinates(parts, return_index=True)
    if not (is_finite := np.isfinite(points).all(axis=1)).all():
        raise InputError(
            f"row {row[line[is_finite.argmin()]] + 1:,} has a coordinate that is no finite number"
        )
    segments = np.flatnonzero(line[:-1] == line[1:])
    lengths = np.bincount(line[segments], ground.lengths(points[segments], points[segments + 1]), len(parts))
    firsts, afters = (np.searchsorted(line, np.arange(len(parts)), side) for side in ("left", "right"))
    ends = np.stack([points[firsts], points[afters - 1]], axis=1)
    return Lines(len(shapes), row, ends, lengths.astype(np.float64), ground)


def edges_of_lines(
    lines: Lines, weights: Array | None, sense: Array | None, tolerance: Any
) -> tuple[Edges, Array]:
    """The edges, and the coordinates of their junctions. `weights` and `sense` are by row."""
    junction, coordinates = _junctions(lines, tolerance)
    tails, heads = junction[::2], junction[1::2]
    whole = lines.row_lengths[lines.row]
    share = np.divide(lines.lengths, whole, out=np.ones(len(whole)), where=whole > 0)
    if weights is None:
        weights = lines.lengths
    else:
        weights = weights[lines.row] if (share == 1).all() else weights[lines.row].astype(np.float64) * share
    is_plain = np.array_equal(lines.row, np.arange(lines.rows))
    entries = None if is_plain else Entries(lines.rows, lines.row, share)
    edges = Edges(np.arange(len(coordinates)), tails, heads, weights, entries=entries)
    return (edges if sense is None else with_sense(edges, sense[lines.row])), coordinates


def with_sense(edges: Any, sense: Array) -> Any:
    """For `Edges` or a `Listing`. A sense is 1 for an arc as it is listed, -1 for its reverse, 0 for both."""
    tails, heads = np.where(sense < 0, [edges.heads, edges.tails], [edges.tails, edges.heads])
    tails, heads, weights = both_ways(tails, heads, edges.weights, sense == 0)
    entries = (edges.entries or Entries.one_each(len(sense))).doubled(sense == 0)
    return edges._replace(tails=tails, heads=heads, weights=weights, entries=entries)


def _junctions(lines: Lines, tolerance: Any) -> tuple[Array, Array]:
    """Each end's junction, and where those are. The first end at a junction gives its number and place."""
    if not (isinstance(tolerance, Real) and 0 <= float(tolerance) < np.inf):
        raise InputError(f"tolerance must be a number of at least 0, not {tolerance!r}")
    points = lines.ends.reshape(-1, 2)
    _, firsts, place = np.unique(points[:, 0] + 1j * points[:, 1], return_index=True, return_inverse=True)
    if tolerance and len(points):
        from scipy.spatial import KDTree

        near = KDTree(lines.ground.positions(points[firsts])).query_pairs(tolerance, output_type="ndarray")
        place = weak_components(group_arcs(len(firsts), *np.ascontiguousarray(near.T, np.int32))[0])[place]
        _, firsts, place = np.unique(place, return_index=True, return_inverse=True)
    firsts, junction = np.unique(firsts[place], return_inverse=True)
    return junction.astype(np.int32), points[firsts]


def components_note(csr: Csr, tolerance_flag: str) -> str:
    sizes = np.bincount(weak_components(csr))
    count = np.count_nonzero(sizes)
    note = f"the lines form {count:,} component{'s' * int(count != 1)}"
    if count <= 1:
        return note
    largest = f"the largest with {sizes.max():,} of the {csr.vertices:,} junctions"
    return f"{note}, {largest}. Lines join only at their ends; {tolerance_flag} joins ends that nearly meet"
