"""Reads the features of a file."""

import io
import json
import shlex
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

from mpigraph.columns.table import some_of
from mpigraph.errors import file_error
from mpigraph.formats.geo.layer import Features, shapes_of
from mpigraph.formats.geo.shapefile_parts import ShapefileParts
from mpigraph.formats.source.libraries import library
from mpigraph.formats.source.opening import SQLITE_MAGIC, starts_json_object
from mpigraph.formats.source.stream import Source
from mpigraph.formats.text.encodings import as_utf8
from mpigraph.interchange.geometry.ground import geo_library
from mpigraph.interchange.geometry.lines import has_lines


def read_features(source: Source, layer: str | None, encoding: str | None) -> Features:
    geo_library("shapely")
    geo_library("pyarrow")
    with library(source, "pyogrio", "file of lines", "geo"):
        opening = source.opening()
        if opening.startswith(SQLITE_MAGIC):
            return _read_geopackage(source, layer)
        if source.name.lower().endswith(".shp") or opening.startswith(b"PK"):
            return _read_shapefile(source, layer, encoding)
        data = source.read()
        is_json = starts_json_object(opening)
        if is_json and encoding:
            data, encoding = as_utf8(source.name, data, encoding), None
        features = _read_layer(source.name, data, *_chosen_layer(source.name, data, layer), encoding)
        if not is_json:
            return features
        return features._replace(geojson=data, warnings=(*features.warnings, *_skipped(data, features)))


def _skipped(geojson: bytes, features: Features) -> list[str]:
    """A warning if GDAL has passed over items, as it does in silence if their type is misspelled."""
    rows = len(features.shapes)
    if geojson.count(b'"geometry"') > rows:  # only then is it worth parsing the file again
        with suppress(ValueError, KeyError, TypeError, RecursionError):
            if (items := len(json.loads(geojson)["features"])) > rows:
                return [
                    f"{items - rows:,} of its {items:,} features lack the type 'Feature', and are left out"
                ]
    return []


def _read_geopackage(source: Source, asked: str | None) -> Features:
    from mpigraph.formats.geo.database import snapshot
    from mpigraph.formats.geo.geopackage import as_stored

    with snapshot(source) as (data, database):
        number, layer = _chosen_layer(source.name, data, asked)
        features = _read_layer(source.name, data, number, layer, with_key=True)
        return as_stored(features, database, layer)


def _read_shapefile(source: Source, asked: str | None, encoding: str | None) -> Features:
    with ExitStack() as stack:
        file: str | bytes
        if source.name.lower().endswith(".shp"):
            if source.path is None:
                cause = "a Shapefile must lie with its companions, in a folder or a zip file"
                raise file_error(source.name, cause)
            file, parts = str(source.path), ShapefileParts.beside(source.name, source.path)
            parts.check_whole()
            number, layer = _chosen_layer(source.name, file, asked)
        else:
            file = source.read()
            number, layer = _chosen_layer(source.name, file, asked)
            parts = ShapefileParts.zipped(source.name, file, layer, stack)
            parts.check_whole()
        encoding = encoding or parts.encoding()
    features = _read_layer(source.name, file, number, layer, encoding)
    stored = features.stored
    if wide := {stored.column_names[place]: place for place in parts.wide_integers()}:
        options = {"columns": list(wide), "encoding": encoding, "read_geometry": False, "ADJUST_TYPE": "YES"}
        exact = geo_library("pyogrio").read_arrow(file, layer=number, **options)[1]
        for name, place in wide.items():
            stored = stored.set_column(place, name, exact[name])
    return features._replace(stored=stored, warnings=(*parts.warnings, *features.warnings))


def _chosen_layer(name: str, file: str | bytes, asked: str | None) -> tuple[int, str]:
    """The layer's number and name."""
    kinds = dict(geo_library("pyogrio").list_layers(file).tolist())
    if not kinds:
        raise file_error(name, "this file of lines is damaged or empty: it has no layer that can be read")
    if asked is not None:
        found = [layer for layer in kinds if layer in (asked, Path(asked).stem)]
    else:
        found = [layer for layer, kind in kinds.items() if "Line" in (kind or "") or len(kinds) == 1]
    if len(found) != 1:
        cause = (
            f"no layer is named {asked!r}" if asked else f"{len(found) or 'none'} of its layers have lines"
        )
        raise file_error(
            name, f"{cause}; pass --member with one of: {some_of(list(map(shlex.quote, kinds)))}"
        )
    return list(kinds).index(found[0]), found[0]


def _read_layer(
    name: str, file: str | bytes, number: int, layer: str, encoding: str | None = None, with_key: bool = False
) -> Features:
    # By number, since a layer without a name gets a new one each time.
    facts, table = geo_library("pyogrio").read_arrow(
        file, layer=number, encoding=encoding, return_fids=with_key
    )
    if facts["geometry_type"] is None:
        raise file_error(name, f"layer {layer!r} has no geometry")
    place = table.schema.get_all_field_indices(facts["geometry_name"] or "wkb_geometry")[-1]
    wkb = table[place]
    stored, warnings = _with_valid_text(table.remove_column(place))
    return Features(
        table=stored.remove_column(0) if with_key else stored,
        shapes=shapes_of(wkb),
        crs=facts["crs"],
        wkb=wkb,
        stored=stored,
        key=stored.column_names[0] if with_key else None,
        geometry_name=facts["geometry_name"] or None,
        warnings=warnings,
    )


def _with_valid_text(table: Any) -> tuple[Any, tuple[str, ...]]:
    """GDAL hands over any bytes as text, and no program could read an output that had them."""
    pyarrow, warnings = geo_library("pyarrow"), []
    for place, field in enumerate(table.schema):
        try:
            if pyarrow.types.is_string(field.type):
                table[place].validate(full=True)
        except pyarrow.ArrowInvalid:
            cells = table[place].cast(pyarrow.binary()).to_pylist()
            texts = [None if cell is None else cell.decode(errors="replace") for cell in cells]
            table = table.set_column(place, field, pyarrow.array(texts, field.type))
            warnings.append(
                f"column {field.name!r} has bytes that are not UTF-8, and they become U+FFFD; see --encoding"
            )
    return table, tuple(warnings)


def parquet_features(source: Source) -> Features | None:
    """None for a Parquet file without lines, or without the `geo` extra. That is a table like any other."""
    if source.is_packed:
        source.stream = io.BytesIO(source.read())
    try:
        import pyarrow.parquet
        import pyproj  # noqa: F401

        facts = json.loads(pyarrow.parquet.read_schema(source.stream).metadata[b"geo"])
        name, table = facts["primary_column"], pyarrow.parquet.read_table(source.stream)
        shapes, crs = shapes_of(table[name]), facts["columns"][name].get("crs", "OGC:CRS84")
    except MemoryError:
        raise
    except Exception:  # the reader of tables says what is wrong with a damaged file
        return None
    finally:
        source.stream.seek(0)
    if not has_lines(shapes):
        return None
    columns = table.drop_columns(name)
    return Features(columns, shapes, crs, wkb=table[name], stored=columns, geometry_name=name)
