"""The features of a file, which are rows with a geometry each: read, and written with further columns."""

import io
import json
import shlex
import tempfile
import warnings
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from mpigraph.columns.table import some_of
from mpigraph.core.csr import Array
from mpigraph.core.files import whole_file
from mpigraph.errors import InputError, file_error
from mpigraph.formats.source.libraries import library
from mpigraph.formats.source.stream import Source
from mpigraph.interchange.geometry.ground import Ground, geo_library
from mpigraph.interchange.geometry.lines import has_lines

_DRIVERS = {".geojson": "GeoJSON", ".gpkg": "GPKG", ".shp": "ESRI Shapefile"}
_NO_DATE = "1970-01-01"  # in place of today's, so that the same job gives the same bytes
_GEOMETRY = "geometry"


class Features(NamedTuple):
    table: Any  # of Arrow, without the geometry
    shapes: Array  # of Shapely
    crs: Any


def read_features(source: Source, layer: str | None, encoding: str | None) -> Features:
    shapely = geo_library("shapely")
    geo_library("pyarrow")
    with library(source, "pyogrio", "file of lines", "geo") as pyogrio:
        # A Shapefile needs the files beside it. Any other is handed over as bytes, wherever they came from.
        is_beside = source.name.lower().endswith(".shp") and Path(source.name).is_file()
        file = str(Path(source.name).resolve()) if is_beside else source.read()
        if source.name.lower().endswith(".shp") and not is_beside:
            raise file_error(
                source.name, "a Shapefile must lie with its companions, in a folder or a zip file"
            )
        kinds = dict(pyogrio.list_layers(file).tolist())
        layer = _layer(source.name, kinds, layer)
        # By number, since a layer without a name gets a new one each time.
        facts, table = pyogrio.read_arrow(file, layer=list(kinds).index(layer), encoding=encoding)
        if facts["geometry_type"] is None:
            raise file_error(source.name, f"layer {layer!r} has no geometry")
        name = facts["geometry_name"] or "wkb_geometry"
        return Features(table.drop_columns(name), shapely.from_wkb(_blobs(table[name])), facts["crs"])


def parquet_features(source: Source) -> Features | None:
    """None for a Parquet file without lines, or without the `geo` extra. That is a table like any other."""
    if source.is_packed:
        source.stream = io.BytesIO(source.read())
    try:
        import pyarrow.parquet
        import pyproj  # noqa: F401
        import shapely

        facts = json.loads(pyarrow.parquet.read_schema(source.stream).metadata[b"geo"])
        name, table = facts["primary_column"], pyarrow.parquet.read_table(source.stream)
        shapes, crs = shapely.from_wkb(_blobs(table[name])), facts["columns"][name].get("crs", "OGC:CRS84")
    except MemoryError:
        raise
    except Exception:  # the reader of tables says what is wrong with a damaged file
        return None
    finally:
        source.stream.seek(0)
    return Features(table.drop_columns(name), shapes, crs) if has_lines(shapes) else None


def _blobs(column: Any) -> Array:
    return np.fromiter(column.to_pylist(), object, len(column))


def _layer(name: str, kinds: dict[str, str | None], asked: str | None) -> str:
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
    return found[0]


def write_features(path: str, features: Features, columns: dict[str, Array]) -> list[str]:
    """Returns notes on any column that had to be renamed."""
    pyarrow, table, notes = geo_library("pyarrow"), features.table, []
    for name, values in columns.items():
        if (free := _free_name(name, table)) != name:
            notes.append(f"the input has a column {name!r} already, so the new one is {free!r}")
        table = table.append_column(free, pyarrow.array(values))
    geometry = _free_name(_GEOMETRY, table)
    table = table.append_column(
        geometry, pyarrow.array(geo_library("shapely").to_wkb(features.shapes), "binary")
    )
    if Path(path).suffix.lower() == ".parquet":
        _write_parquet(path, table, geometry, Ground(features.crs))
        return notes
    return notes + _write_by_gdal(path, table, geometry, features)


def _free_name(name: str, table: Any) -> str:
    taken = {it.lower() for it in table.column_names}
    names = (name if number == 1 else f"{name}_{number}" for number in range(1, len(taken) + 2))
    return next(it for it in names if it.lower() not in taken)


def _write_parquet(path: str, table: Any, geometry: str, ground: Ground) -> None:
    column: Any = {"encoding": "WKB", "geometry_types": [], "crs": ground.crs and ground.crs.to_json_dict()}
    facts = {"version": "1.0.0", "primary_column": geometry, "columns": {geometry: column}}
    table = table.replace_schema_metadata({**(table.schema.metadata or {}), b"geo": json.dumps(facts)})
    with whole_file(path) as file:
        geo_library("pyarrow.parquet").write_table(table, file)


def _write_by_gdal(path: str, table: Any, geometry: str, features: Features) -> list[str]:
    """GDAL writes to a scratch folder, so that each file appears whole, and a Shapefile's main one last."""
    pyogrio, target, ending = geo_library("pyogrio"), Path(path), Path(path).suffix.lower()
    kinds = {shape.geom_type + " Z" * shape.has_z for shape in features.shapes if shape is not None}
    options = {
        ".gpkg": {"FID": _free_name("fid", table), "GEOMETRY_NAME": _free_name("geom", table)},
        ".shp": {"DBF_DATE_LAST_UPDATE": _NO_DATE},
    }
    pyogrio.set_gdal_config_options({"OGR_CURRENT_DATE": f"{_NO_DATE}T00:00:00.000Z"})
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(record=True) as complaints:
        warnings.simplefilter("always", RuntimeWarning)
        try:
            pyogrio.write_arrow(
                table,
                Path(folder, f"draft{ending}"),
                layer=None if ending == ".shp" else target.stem,
                driver=_DRIVERS[ending],
                geometry_name=geometry,
                geometry_type=kinds.pop() if len(kinds) == 1 else "Unknown",
                crs=Ground(features.crs).wkt,
                layer_options=options.get(ending),
            )
        except RuntimeError as error:
            raise InputError(f"{path}: cannot write: {error}; a .parquet file holds any column") from None
        for draft in sorted(Path(folder).iterdir(), key=lambda it: it.suffix == ending):
            with whole_file(target if draft.suffix == ending else target.with_suffix(draft.suffix)) as file:
                file.write(draft.read_bytes())
    return list(dict.fromkeys(str(it.message) for it in complaints if it.category is RuntimeWarning))
