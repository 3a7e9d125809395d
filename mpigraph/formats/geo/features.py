"""Reads the features of a file."""

import io
import json
import shlex
import zipfile
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any

from mpigraph.columns.table import some_of
from mpigraph.errors import file_error
from mpigraph.formats.geo.layer import Features, has_curves, native_shapes, shapes_of
from mpigraph.formats.geo.shapefile_parts import ShapefileParts, usual_name
from mpigraph.formats.source.opening import SQLITE_MAGIC, starts_json_object
from mpigraph.formats.source.stream import Source, library
from mpigraph.formats.text.encodings import as_utf8
from mpigraph.interchange.geometry.ground import geo_library
from mpigraph.interchange.geometry.lines import has_lines

Chooser = Callable[[str | bytes], tuple[int, str]]


def read_features(source: Source, layer: str | None, encoding: str | None, of_lines: bool = True) -> Features:
    """Unless a `layer` is named, the one with lines; or, if it is not to be `of_lines`, the one without."""
    geo_library("shapely")
    geo_library("pyarrow")
    choose = partial(_chosen_layer, source, asked=layer, of_lines=of_lines)
    with library(source, "pyogrio", "file of lines" if of_lines else "file of points", "geo"):
        opening = source.opening()
        if opening.startswith(SQLITE_MAGIC):
            return _read_geopackage(source, choose)
        if source.name.lower().endswith(".shp") or opening.startswith(b"PK"):
            return _read_shapefile(source, choose, encoding)
        data = source.read()
        is_json = starts_json_object(opening)
        if is_json and encoding:
            data, encoding = as_utf8(source.name, data, encoding), None
        if is_json:
            data = _as_feature_collection(data)
        features = _read_layer(source.name, data, *choose(data), encoding)
        if not is_json:
            return features
        features = features._replace(geojson=data, warnings=(*features.warnings, *_skipped(data, features)))
        return features if b'"crs"' in data else _without_false_degrees(features)


def _as_feature_collection(geojson: bytes) -> bytes:
    """GeoJSON may also be one feature, one shape, or a GeometryCollection, whose shapes become the rows."""
    if b'"features"' not in geojson:
        with suppress(ValueError, KeyError, TypeError, RecursionError):
            whole = json.loads(geojson)
            members = {"crs": whole.pop("crs")} if "crs" in whole else {}
            shapes = whole["geometries"] if whole["type"] == "GeometryCollection" else [whole]
            items = [
                it if whole["type"] == "Feature" else {"type": "Feature", "properties": {}, "geometry": it}
                for it in shapes
            ]
            return json.dumps({"type": "FeatureCollection", **members, "features": items}).encode()
    return geojson


def _without_false_degrees(features: Features) -> Features:
    """GeoJSON that names no system is in degrees by its standard. But R's sf writes any coordinates so."""
    west, south, east, north = (
        geo_library("shapely").total_bounds(features.shapes) if len(features.shapes) else [0] * 4
    )
    if not (max(-south, north) > 90 or max(-west, east) > 360):
        return features
    warning = (
        "its coordinates cannot be degrees, so they are taken as a plane; name their system as its `crs`"
    )
    return features._replace(crs=None, warnings=(*features.warnings, warning))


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


def _read_geopackage(source: Source, choose: Chooser) -> Features:
    from mpigraph.formats.geo.database import snapshot
    from mpigraph.formats.geo.geopackage import as_stored

    with snapshot(source) as (data, database):
        number, layer = choose(data)
        features = _read_layer(source.name, data, number, layer, with_key=True)
        return as_stored(features, database, layer)


def _read_shapefile(source: Source, choose: Chooser, encoding: str | None) -> Features:
    with ExitStack() as stack:
        file: str | bytes
        if source.name.lower().endswith(".shp"):
            if source.path is None:
                cause = "a Shapefile must lie with its companions, in a folder or a zip file"
                raise file_error(source.name, cause)
            file, parts = str(source.path), ShapefileParts.beside(source.name, source.path)
            parts.check_whole()
            number, layer = choose(file)
        else:
            file = _out_of_folders(source.read())
            number, layer = choose(file)
            parts = ShapefileParts.zipped(source.name, file, layer, stack)
            parts.check_whole()
        encoding = usual_name(encoding) if encoding else parts.encoding()
    features = _read_layer(source.name, file, number, layer, encoding)
    stored = features.stored
    if wide := {stored.column_names[place]: place for place in parts.wide_integers()}:
        options = {"columns": list(wide), "encoding": encoding, "read_geometry": False, "ADJUST_TYPE": "YES"}
        exact = geo_library("pyogrio").read_arrow(file, layer=number, **options)[1]
        for name, place in wide.items():
            stored = stored.set_column(place, name, exact[name])
    return features._replace(stored=stored, warnings=(*parts.warnings, *features.warnings))


def _out_of_folders(data: bytes) -> bytes:
    """GDAL sees only the top of a zip file. Shapefiles of the same name get their folders' names too."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = {PurePosixPath(it.filename.replace("\\", "/")): it for it in archive.infolist()}
        mains = [
            it.with_suffix("") for it in members if it.suffix.lower() == ".shp" and "__MACOSX" not in it.parts
        ]
        if all(len(main.parts) == 1 for main in mains):
            return data
        with zipfile.ZipFile(flat := io.BytesIO(), "w") as copy:
            for path, member in members.items():
                if path.suffix and (main := path.with_suffix("")) in mains:
                    is_alone = [it.name for it in mains].count(main.name) == 1
                    copy.writestr(path.name if is_alone else "_".join(path.parts), archive.read(member))
    return flat.getvalue()


def _chosen_layer(source: Source, file: str | bytes, asked: str | None, of_lines: bool) -> tuple[int, str]:
    """The layer's number and name."""
    kinds = dict(geo_library("pyogrio").list_layers(file).tolist())
    if not kinds:
        raise file_error(source.name, "this file is damaged or empty: it has no layer that can be read")
    if asked is not None:
        whole_path = (
            "_".join(PurePosixPath(asked).with_suffix("").parts) if asked.lower().endswith(".shp") else asked
        )
        found = [it for it in kinds if it == whole_path] or [it for it in kinds if it == Path(asked).stem]
        cause = f"no layer is named {asked!r}"
    else:
        spatial = {layer: number for number, layer in enumerate(kinds) if kinds[layer] or len(kinds) == 1}
        found = [
            it
            for it in spatial
            if len(spatial) == 1 or _holds_lines(file, spatial[it], kinds[it]) == of_lines
        ]
        declared = [it for it in found if "Line" in (kinds[it] or "")]
        found = declared if len(declared) == 1 else found
        cause = f"{len(found) or 'none'} of its layers have {'lines' if of_lines else 'points or buildings'}"
    if len(found) != 1:
        advice = "pass --member with" if of_lines else "put a colon after the file's name, and then"
        choices = some_of(list(map(shlex.quote, found or kinds)))
        raise file_error(source.name, f"{cause}; {advice} one of: {choices}")
    if len(kinds) > 1:
        source.notes.append(f"layer {found[0]!r} is read, of {some_of(list(map(repr, kinds)))}")
    return list(kinds).index(found[0]), found[0]


def _holds_lines(file: str | bytes, number: int, kind: str) -> bool:
    """A layer of mixed shapes declares no kind, so its shapes are looked at."""
    if not kind.startswith(("Unknown", "GeometryCollection")):
        return "Line" in kind or "Curve" in kind
    return has_lines(shapes_of(_straightened(file, number)))


def _straightened(file: str | bytes, number: int) -> Any:
    """The layer's shapes, in which GDAL has turned each curve into short straight steps."""
    blobs = geo_library("pyogrio.raw").read(file, layer=number, columns=[])[2]
    return geo_library("pyarrow").array(blobs, "binary")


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
    if has_curves(wkb):
        wkb = _straightened(file, number)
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


def parquet_features(source: Source, of_lines: bool = True) -> Features | None:
    """None for a Parquet file without such shapes, or without the `geo` extra. That is a plain table."""
    if source.is_packed:
        source.stream = io.BytesIO(source.read())
    try:
        import pyarrow.parquet
        import pyproj  # noqa: F401

        facts = json.loads(pyarrow.parquet.read_schema(source.stream).metadata[b"geo"])
        name, table = facts["primary_column"], pyarrow.parquet.read_table(source.stream)
        wkb, encoding = table[name], facts["columns"][name].get("encoding", "WKB")
        shapes = shapes_of(wkb) if encoding == "WKB" else native_shapes(wkb, encoding)
        wkb = wkb if encoding == "WKB" else pyarrow.array(geo_library("shapely").to_wkb(shapes), "binary")
        crs = facts["columns"][name].get("crs", "OGC:CRS84")
    except MemoryError:
        raise
    except Exception:  # the reader of tables says what is wrong with a damaged file
        return None
    finally:
        source.stream.seek(0)
    if of_lines and not has_lines(shapes):
        return None
    columns = table.drop_columns(name)
    return Features(columns, shapes, crs, wkb=wkb, stored=columns, geometry_name=name)
