"""GeoPandas' and Shapely's objects, as `Graph.from_lines`, `Graph.attach` and `Graph.snap` take them."""

from typing import Any

import numpy as np

from mpigraph.columns.street_tags import remarks_on_ways, senses
from mpigraph.core.csr import Array
from mpigraph.errors import InputError, tell_caller, warn_caller, with_keywords
from mpigraph.interchange.frame import cell_text
from mpigraph.interchange.geometry.edges import edges_of_network
from mpigraph.interchange.geometry.ground import Ground, geo_library
from mpigraph.interchange.geometry.junctions import Joining, height_warnings, network_of
from mpigraph.interchange.geometry.lines import LineNetwork, Lines, lines_of
from mpigraph.interchange.labels import Edges, as_column


def edges_from_lines(
    given: Any, weights: Any, oneway: Any, joining: Joining
) -> tuple[Edges, Lines, LineNetwork]:
    """The edges, the lines as they were given, and their pieces."""
    joining.check()
    shapes = _shapes(given)
    if shapes is None:
        raise InputError("lines must be a GeoDataFrame, a GeoSeries or a list of Shapely lines")
    lines = lines_of(shapes, getattr(given, "crs", None))
    network, sense = network_of(lines, joining), None
    for warning in (*lines.warnings(), *height_warnings(network, joining)):
        warn_caller(with_keywords(warning))
    if weights is None and (remark := lines.ground.remark_on_units(lines.points)):
        tell_caller(remark)
    columns = list(getattr(given, "columns", ()))
    for remark in remarks_on_ways(columns, lambda name: list(given[name])):
        tell_caller(remark)
    if oneway is not None:
        marks = (
            [oneway] * len(shapes)
            if isinstance(oneway, bool)
            else _by_row("oneway", oneway, given, len(shapes))
        )
        names = columns if isinstance(oneway, str) else []
        sense, remarks = senses(list(map(cell_text, marks)), names, lambda name: list(given[name]))
        for remark in remarks:
            tell_caller(remark)
    by_row = None if weights is None else _by_row("weights", weights, given, len(shapes))
    return edges_of_network(network, by_row, sense), lines, network


def points_given(given: Any, crs: str | None) -> Array:
    """Rows of x and y in that coordinate system."""
    if (shapes := _shapes(given)) is not None:
        return centres_of(shapes, getattr(given, "crs", None), crs)
    try:
        points = np.array(given, np.float64, ndmin=2)
    except (TypeError, ValueError):
        points = np.empty(0)
    if points.shape[1:] != (2,):
        raise InputError("points must be a GeoDataFrame, Shapely geometries, or rows of x and y")
    return _checked(points)


def centres_of(shapes: Array, own_crs: Any, crs: str | None) -> Array:
    shapely, centres = geo_library("shapely"), shapes.copy()
    is_shape = shapely.get_type_id(shapes) > 0
    centres[is_shape] = shapely.centroid(shapes[is_shape])
    centres[shapely.is_empty(centres)] = None
    points = _checked(np.column_stack([shapely.get_x(centres), shapely.get_y(centres)]))
    return _checked(Ground(crs).taken_from(own_crs, points)) if len(points) else points


def _checked(points: Array) -> Array:
    if not (is_finite := np.isfinite(points).all(axis=1)).all():
        raise InputError(f"row {is_finite.argmin() + 1:,} of the points has no position")
    return points


def _shapes(given: Any) -> Array | None:
    shapely = geo_library("shapely")
    items = getattr(given, "geometry", [given] if isinstance(given, shapely.Geometry) else given)
    if isinstance(items, str) or not np.iterable(items) or hasattr(items, "columns"):
        return None
    shapes = np.asarray(items) if hasattr(items, "crs") else np.fromiter(items, object)
    return shapes if shapely.is_valid_input(shapes).all() else None


def _by_row(name: str, given: Any, frame: Any, rows: int) -> Array:
    if isinstance(given, str):
        if given not in getattr(frame, "columns", ()):
            raise InputError(f"the lines have no column {given!r}")
        given = frame[given]
    if len(column := as_column(given, name)) != rows:
        raise InputError(f"{name} must name a column, or have an item for each of the {rows:,} lines")
    return column
