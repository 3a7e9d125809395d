"""GeoPandas' and Shapely's objects, as `Graph.from_lines` and `Graph.snap` take them."""

from typing import Any

import numpy as np

from mpigraph.columns.direction import senses
from mpigraph.core.csr import Array
from mpigraph.errors import InputError, log_once, warn_caller
from mpigraph.interchange.frame import cell_text
from mpigraph.interchange.geometry.ground import Ground, geo_library
from mpigraph.interchange.geometry.lines import edges_of_lines, lines_of
from mpigraph.interchange.labels import Edges, as_column


def edges_from_lines(
    given: Any, weights: Any, oneway: Any, tolerance: Any
) -> tuple[Edges, Array, str | None]:
    """The edges, the coordinates of their junctions, and the coordinate system."""
    shapes = _shapes(given)
    if shapes is None:
        raise InputError("lines must be a GeoDataFrame, a GeoSeries or a list of Shapely lines")
    lines = lines_of(shapes, getattr(given, "crs", None))
    for warning in lines.warnings:
        warn_caller(warning)
    if lines.ground.crs is None and weights is None:
        log_once(
            "the lines have no coordinate system, so their lengths are in the units of their coordinates"
        )
    sense = None
    if oneway is not None:
        marks = (
            [oneway] * len(shapes)
            if isinstance(oneway, bool)
            else _by_row("oneway", oneway, given, len(shapes))
        )
        sense = senses(list(map(cell_text, marks)))
    by_row = None if weights is None else _by_row("weights", weights, given, len(shapes))
    return *edges_of_lines(lines, by_row, sense, tolerance), lines.ground.wkt


def nearest_junctions(points: Any, coordinates: Array, crs: str | None) -> Array:
    from scipy.spatial import KDTree

    shapely, ground = geo_library("shapely"), Ground(crs)
    if (shapes := _shapes(points)) is not None:
        centres = shapely.centroid(shapes)
        centres[shapely.is_empty(centres)] = None
        places = np.column_stack([shapely.get_x(centres), shapely.get_y(centres)])
    else:
        try:
            places = np.array(points, np.float64, ndmin=2)
        except (TypeError, ValueError):
            places = np.empty(0)
    if places.shape[1:] != (2,):
        raise InputError("points must be a GeoDataFrame, Shapely geometries, or rows of x and y")
    if not (is_finite := np.isfinite(places).all(axis=1)).all():
        raise InputError(f"row {is_finite.argmin() + 1:,} of the points has no position")
    if not len(places):
        return np.empty(0, np.int64)
    if not len(coordinates):
        raise InputError("the graph has no junction to snap to")
    junctions = ground.positions(coordinates)
    gaps, nearest = KDTree(junctions).query(
        ground.positions(ground.taken_from(getattr(points, "crs", None), places))
    )
    if gaps.min() > 10 * np.linalg.norm(np.ptp(junctions, axis=0)) > 0:
        warn_caller(
            "all the points lie far from the lines; are they in the same coordinate system, with x before y?"
        )
    return np.asarray(nearest)


def _shapes(given: Any) -> Array | None:
    shapely = geo_library("shapely")
    items = getattr(given, "geometry", [given] if isinstance(given, shapely.Geometry) else given)
    if isinstance(items, str) or not np.iterable(items) or hasattr(items, "columns"):
        return None
    shapes = np.fromiter(items, object)
    return shapes if all(it is None or isinstance(it, shapely.Geometry) for it in shapes) else None


def _by_row(name: str, given: Any, frame: Any, rows: int) -> Array:
    if isinstance(given, str):
        if given not in getattr(frame, "columns", ()):
            raise InputError(f"the lines have no column {given!r}")
        given = frame[given]
    if len(column := as_column(given, name)) != rows:
        raise InputError(f"{name} must name a column, or have an item for each of the {rows:,} lines")
    return column
