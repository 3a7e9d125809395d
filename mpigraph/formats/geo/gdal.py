"""Writes a layer through GDAL, and finds out what the file made of its values."""

import warnings
from pathlib import Path
from typing import Any

from mpigraph.formats.geo.cells import Field, is_same, table_of
from mpigraph.formats.geo.layer import Features, GeometryKind, free_name
from mpigraph.interchange.geometry.ground import Ground, geo_library

NO_DATE = "1970-01-01"  # in place of today's, so that the same job gives the same bytes
ROW_NUMBERS = "OGC_FID"  # GDAL takes a column that is spelled so for its own, and overwrites it
_LONGEST_SHOWN = 40


def write_layer(path: Path, features: Features, columns: list[Field], kind: str, **options: Any) -> None:
    pyogrio, pyarrow = geo_library("pyogrio"), geo_library("pyarrow")
    geometry = Field(free_name("geometry", [it.name for it in columns]), features.wkb.cast(pyarrow.binary()))
    pyogrio.set_gdal_config_options({"OGR_CURRENT_DATE": f"{NO_DATE}T00:00:00.000Z"})
    with warnings.catch_warnings(action="ignore"):  # `changes` finds what is really lost
        pyogrio.write_arrow(
            table_of([*columns, geometry]),
            path,
            geometry_name=geometry.name,
            geometry_type=kind,
            crs=Ground(features.crs).wkt,
            **options,
        )


def layer_kind(kinds: set[GeometryKind]) -> str:
    """pyogrio's name for the geometries of a layer."""
    if len(kinds) != 1:
        return "Unknown"
    ((name, has_z, has_m),) = kinds
    if has_m:
        return f"Measured 3D {name}" if has_z else f"Measured {name}"
    return f"{name} Z" if has_z else name


def changes(path: Path, columns: list[Field], title: str) -> list[str]:
    """A warning for each column that does not come back from the file as it went in."""
    with warnings.catch_warnings(action="ignore"):
        names = [it.name for it in columns]
        table = geo_library("pyogrio").read_arrow(
            path, columns=names, read_geometry=False, return_fids=not names
        )[1]
    found = []
    for name, cells, _ in columns:
        if name not in table.column_names:
            raise ValueError(f"a {title} cannot hold the column {name!r}")
        if table[name].equals(geo_library("pyarrow").chunked_array(cells)):
            continue
        given, kept = cells.to_pylist(), table[name].to_pylist()
        if rows := [row for row, pair in enumerate(zip(given, kept, strict=True)) if not is_same(*pair)]:
            example = f"in row {rows[0] + 1:,}, {_shown(given[rows[0]])} becomes {_shown(kept[rows[0]])}"
            found.append(f"a {title} cannot hold {len(rows):,} of the values of column {name!r}: {example}")
    return found


def _shown(cell: Any) -> str:
    if isinstance(cell, str) and len(cell) > _LONGEST_SHOWN:
        return f"a text of {len(cell):,} characters"
    return "null" if cell is None else repr(cell)
