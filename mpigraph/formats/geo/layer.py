"""A layer's features, which are rows with a geometry each."""

from collections.abc import Iterable
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from mpigraph.core.csr import Array
from mpigraph.interchange.geometry.ground import geo_library

_GEOMETRY_NAMES = (
    *("Unknown", "Point", "LineString", "Polygon"),
    *("MultiPoint", "MultiLineString", "MultiPolygon", "GeometryCollection"),
)
_WKB_HEADER = 5  # bytes: the byte order, and the code of the kind
_EXTENDED_Z, _EXTENDED_M, _ISO_CODE = 1 << 31, 1 << 30, 0xFFFF  # PostGIS marks by bits, and ISO by thousands


class Features(NamedTuple):
    table: Any  # of Arrow, without the geometry and the key: the columns that the graph is read from
    shapes: Array  # of Shapely
    crs: Any
    # What an output needs besides, to give the features back unchanged:
    wkb: Any  # of Arrow: the geometries as they were stored
    stored: Any  # `table` with the file's own values where the reader converts them, and with the key
    key: str | None = None  # the column of `stored` that identifies a feature
    geometry_name: str | None = None
    geojson: bytes | None = None  # the file, if it is GeoJSON, since a table cannot hold all that it may say
    warnings: tuple[str, ...] = ()


class GeometryKind(NamedTuple):
    name: str
    has_z: bool
    has_m: bool


def geometry_kinds(features: Features) -> set[GeometryKind]:
    """By the stored bytes, since older versions of Shapely drop the M coordinate."""
    kinds = set()
    for header in {blob[:_WKB_HEADER] for blob in features.wkb.to_pylist() if blob}:
        code = int.from_bytes(header[1:], "little" if header[0] else "big")
        thousands, shape = divmod(code & _ISO_CODE, 1000)
        has_z, has_m = thousands & 1 or code & _EXTENDED_Z, thousands & 2 or code & _EXTENDED_M
        kinds.add(GeometryKind(_GEOMETRY_NAMES[shape], bool(has_z), bool(has_m)))
    return kinds


def shapes_of(wkb: Any) -> Array:
    shapes: Array = geo_library("shapely").from_wkb(np.fromiter(wkb.to_pylist(), object, len(wkb)))
    return shapes


def free_name(name: str, taken: Iterable[str]) -> str:
    """`name`, or else `name_2` and so on. GeoPackages and Shapefiles ignore the case of names."""
    lowered = {it.lower() for it in taken}
    names = (name if number == 1 else f"{name}_{number}" for number in count(1))
    return next(it for it in names if it.lower() not in lowered)
