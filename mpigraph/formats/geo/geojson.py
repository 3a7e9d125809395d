"""GeoJSON, as JSON. GDAL's view of it as a table renumbers features, and rounds and retypes values."""

import json
import math
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from mpigraph.core.csr import Array
from mpigraph.core.host.files import check_room, whole_file
from mpigraph.formats.geo.cells import (
    Field,
    column_of_values,
    in_plain_types,
    json_text,
    table_of,
    without_bytes,
)
from mpigraph.formats.geo.layer import Features, free_name
from mpigraph.formats.geo.writer import FeatureWriter
from mpigraph.interchange.geometry.ground import Ground, geo_library

Json = dict[str, Any]
_WGS_84 = "OGC:CRS84"
_EPSG_OF_WGS_84 = 4326


def _collection(features: Features, warnings: list[str]) -> Json | None:
    """The input, if it is GeoJSON with an item for each of the features."""
    if features.geojson is None:
        return None
    with suppress(ValueError, KeyError, TypeError, RecursionError):
        collection: Json = json.loads(features.geojson.decode("utf-8-sig", "replace"), strict=False)
        items = [it for it in collection["features"] if isinstance(it, dict) and it.get("type") == "Feature"]
        if len(items) == len(features.shapes) and all(isinstance(_properties(it), dict) for it in items):
            return {**collection, "features": items}
    warnings.append("the input is not strictly GeoJSON, so its ids and the types of its values may be lost")
    return None


def _properties(item: Json) -> Any:
    return item.get("properties") or {}


def _property_names(items: list[Json]) -> list[str]:
    return list({name: None for item in items for name in _properties(item)})


def with_stored_values(features: Features, notes: list[str], warnings: list[str]) -> Features:
    """For a GeoJSON input and an output that is a table. The features' ids become a column."""
    if (collection := _collection(features, warnings)) is None:
        return features
    items = collection["features"]
    values = {name: [_properties(it).get(name) for it in items] for name in _property_names(items)}
    ids, key = [it.get("id") for it in items], None
    if ids.count(None) < len(ids):
        key = "id" if values.get("id") == ids else free_name("id", values)
        values.setdefault(key, ids)
        if key != "id":
            notes.append(f"the input has a column 'id' already, so the features' own ids are in {key!r}")
    columns = [column_of_values(name, cells) for name, cells in values.items()]
    for column in columns:
        if column.is_json and not all(isinstance(it, dict | list | None) for it in values[column.name]):
            warnings.append(f"no one type holds all the values of column {column.name!r}, so it is JSON text")
    return features._replace(stored=table_of(columns), key=key)


class GeoJsonWriter(FeatureWriter):
    """A GeoJSON input is written back member for member."""

    title = "GeoJSON file"

    def _prepare(self) -> None:
        collection = _collection(self.features, self.warnings)
        crs, moved = self._crs_name(), None
        if crs is None and self.ground.is_on_earth:
            crs, moved = _crs_urn(_WGS_84), self._in_wgs_84()
            self.warnings.append("the coordinate system has no EPSG code, so the GeoJSON file is in WGS 84")
        elif crs is None:
            self.warnings.append("the lines have no place on the earth, but GeoJSON is read as WGS 84")
        items = collection.pop("features") if collection else self._items_of_table()
        self._members = {"type": "FeatureCollection", **(collection or {}), "name": Path(self.path).stem}
        if collection is None or moved is not None:
            self._set_geometries(items, self.features.shapes if moved is None else moved, crs)
        self._name_scores(_property_names(items))
        self._properties = [json_text(_properties(it))[1:-1] for it in items]
        self._others = [json_text({k: v for k, v in it.items() if k != "properties"})[1:-1] for it in items]
        size = sum(map(len, self._properties)) + sum(map(len, self._others))
        check_room(self.path, size, "the GeoJSON file", "a .parquet file is smaller")

    def _crs_name(self) -> str | None:
        """GeoJSON's readers know a coordinate system only by its EPSG code."""
        if (crs := self.ground.crs) is None:
            return None
        code = _EPSG_OF_WGS_84 if crs.equals(_WGS_84) else crs.to_epsg()
        return None if code is None else _crs_urn(_WGS_84 if code == _EPSG_OF_WGS_84 else f"EPSG:{code}")

    def _in_wgs_84(self) -> Array:
        shapely, world = geo_library("shapely"), Ground(_WGS_84)
        points = shapely.get_coordinates(self.features.shapes, include_z=True)
        points[:, :2] = world.taken_from(self.ground.crs, points[:, :2])
        if not np.isfinite(points[:, :2]).all():
            raise ValueError(f"some points of {self.ground.crs.name} have no place in WGS 84")
        moved: Array = shapely.set_coordinates(self.features.shapes.copy(), points)
        return moved

    def _set_geometries(self, items: list[Json], shapes: Array, crs: str | None) -> None:
        self._warn_of_measures()
        for item, geometry in zip(items, _geometries(shapes), strict=True):
            item["geometry"] = geometry
        for member in (self._members, *items):
            member.pop("bbox", None)
        if crs:
            self._members["crs"] = {"type": "name", "properties": {"name": crs}}

    def _items_of_table(self) -> list[Json]:
        items: list[Json] = [{"type": "Feature", "properties": {}} for _ in self.features.shapes]
        names: list[str] = []
        for column in self._fitted_columns(_fitted):
            names.append(name := free_name(column.name, names) if column.name in names else column.name)
            for item, value in zip(items, self._values(column), strict=True):
                item["properties"][name] = value
                if name == self.features.key:
                    item["id"] = value
        return items

    def _values(self, column: Field) -> list[Any]:
        values, lost = column.cells.to_pylist(), list[Any]()
        if column.is_json:
            values = [_parsed(text, lost) for text in values]
        elif geo_library("pyarrow").types.is_floating(column.cells.type):
            lost = [it for it in values if it is not None and not math.isfinite(it)]
            values = _finite(values)
        if lost:
            self.warnings.append(f"GeoJSON has no {lost[0]}, so column {column.name!r} has null in its place")
        return values

    def _write(self, scores: list[Field]) -> None:
        names = [it.name for it in scores]
        rows = zip(*(_finite(it.cells.to_pylist()) for it in scores), strict=True)
        with whole_file(self.path) as file:
            file.write(_encoded(f'{json_text(self._members)[:-1]}, "features": ['))
            for number, (own, others, row) in enumerate(
                zip(self._properties, self._others, rows, strict=True)
            ):
                added = json_text(dict(zip(names, row, strict=True)))[1:-1]
                properties = f"{own}, {added}" if own else added
                file.write(_encoded(f'{"," if number else ""}\n{{{others}, "properties": {{{properties}}}}}'))
            file.write(b"\n]}\n")


def _crs_urn(crs: str) -> str:
    return "urn:ogc:def:crs:" + ("OGC:1.3:CRS84" if crs == _WGS_84 else crs.replace(":", "::"))


def _encoded(text: str) -> bytes:
    return text.encode(errors="backslashreplace")  # half of a surrogate pair is spelled as JSON spells it


def _fitted(given: Field) -> tuple[Field, str | None]:
    if given.cells.type == "uint64":
        return given, None
    if geo_library("pyarrow").types.is_nested(given.cells.type):
        return in_plain_types(given)[0], None
    return without_bytes(given)


def _finite(numbers: list[Any]) -> list[Any]:
    return [it if it is not None and math.isfinite(it) else None for it in numbers]


def _parsed(text: str | None, lost: list[Any]) -> Any:
    """NaN and infinity become null, and are added to `lost`."""
    try:
        return text and json.loads(text, parse_constant=lost.append)
    except ValueError:
        return text


def _geometries(shapes: Array) -> Iterator[Json | None]:
    """Shapely's own GeoJSON has no heights in its older versions, and is slow for plain lines."""
    shapely = geo_library("shapely")
    kinds, has_z = shapely.get_type_id(shapes).tolist(), shapely.has_z(shapes).tolist()
    for shape, kind, is_3d in zip(shapes, kinds, has_z, strict=True):
        if kind == shapely.GeometryType.LINESTRING:
            yield {
                "type": "LineString",
                "coordinates": shapely.get_coordinates(shape, include_z=is_3d).tolist(),
            }
        elif shape is None:
            yield None
        else:
            without_m = shapely.from_wkb(shapely.to_wkb(shape, output_dimension=2 + is_3d))
            yield without_m.__geo_interface__
