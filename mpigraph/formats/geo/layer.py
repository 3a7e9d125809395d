"""A layer's features, which are rows with a geometry each."""

from collections.abc import Iterable
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from mpigraph.core.csr import Array, offsets_of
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

    def of_rows(self, rows: Array, shapes: Array) -> "Features":
        """New features, with these shapes and the columns of these rows. A key repeats, so there is none."""
        pyarrow = geo_library("pyarrow")
        stored = self.stored.take(rows) if self.stored.num_columns else self.stored
        table = self.table.take(rows) if self.table.num_columns else self.table
        wkb = pyarrow.array(geo_library("shapely").to_wkb(shapes), "binary")
        metadata = {key: it for key, it in (stored.schema.metadata or {}).items() if key == b"geo"}
        stored = stored.replace_schema_metadata(metadata)
        return self._replace(table=table, stored=stored, shapes=shapes, wkb=wkb, key=None, geojson=None)


def new_features(columns: dict[str, Array], shapes: Array, crs: Any) -> Features:
    """Columns of other objects than numbers become text."""
    pyarrow = geo_library("pyarrow")
    cells = {name: it if it.dtype != object else list(map(str, it)) for name, it in columns.items()}
    table, wkb = pyarrow.table(cells), pyarrow.array(geo_library("shapely").to_wkb(shapes), "binary")
    return Features(table, shapes, crs, wkb, table)


class GeometryKind(NamedTuple):
    name: str
    has_z: bool
    has_m: bool


def geometry_kinds(features: Features) -> set[GeometryKind]:
    """By the stored bytes, since older versions of Shapely drop the M coordinate."""
    kinds = map(_kind_of, _headers(features.wkb))
    return {GeometryKind(_GEOMETRY_NAMES[shape], has_z, has_m) for shape, has_z, has_m in kinds}


def shapes_of(wkb: Any) -> Array:
    """A shape that Shapely refuses, such as a line of one point, is None."""
    blobs = np.asarray(wkb.cast(getattr(wkb.type, "storage_type", wkb.type)))
    return np.asarray(geo_library("shapely").from_wkb(blobs, on_invalid="ignore"))


def native_shapes(column: Any, encoding: str) -> Array:
    """From GeoParquet's own encodings, which are lists of lists of x and y."""
    pyarrow, shapely, offsets = geo_library("pyarrow"), geo_library("shapely"), list[Array]()
    column = getattr(column := column.combine_chunks(), "storage", column)
    is_present = np.asarray(column.is_valid())
    column = column.drop_null()
    while not pyarrow.types.is_struct(column.type):
        offsets.insert(0, offsets_of(np.asarray(column.value_lengths())))
        column = column.flatten()
    axes = [np.asarray(column.field(axis)) for axis in "xyz" if column.type.get_field_index(axis) >= 0]
    shapes = np.full(len(is_present), None)
    shapes[is_present] = shapely.from_ragged_array(
        shapely.GeometryType[encoding.upper()], np.column_stack(axes), offsets or None
    )
    return shapes


def has_curves(wkb: Any) -> bool:
    """Of the kinds of shape beyond the seven simple ones."""
    return any(_kind_of(header)[0] >= len(_GEOMETRY_NAMES) for header in _headers(wkb))


def _headers(wkb: Any) -> set[bytes]:
    blobs = wkb.cast(getattr(wkb.type, "storage_type", wkb.type))
    headers = geo_library("pyarrow.compute").binary_slice(blobs, 0, _WKB_HEADER).unique()
    return set(filter(None, headers.to_pylist()))


def _kind_of(header: bytes) -> tuple[int, bool, bool]:
    """The code of the shape, and whether it has Z and M."""
    code = int.from_bytes(header[1:], "little" if header[0] else "big")
    thousands, shape = divmod(code & _ISO_CODE, 1000)
    return shape, bool(thousands & 1 or code & _EXTENDED_Z), bool(thousands & 2 or code & _EXTENDED_M)


def free_name(name: str, taken: Iterable[str]) -> str:
    """`name`, or else `name_2` and so on. GeoPackages and Shapefiles ignore the case of names."""
    lowered = {it.lower() for it in taken}
    names = (name if number == 1 else f"{name}_{number}" for number in count(1))
    return next(it for it in names if it.lower() not in lowered)
