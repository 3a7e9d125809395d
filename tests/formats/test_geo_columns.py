"""Keys and columns come back unchanged, or with a warning. GDAL reads only the Shapefiles here."""

import json
import math
from datetime import date, datetime, time, timedelta
from decimal import Decimal

import geopandas
import pyarrow as pa
import pyarrow.parquet
import pyogrio
import pytest

from scripts.launch import run
from tests.formats.test_geo import ENDINGS, STREETS, saved
from tests.formats.test_geo_files import database

LINES = STREETS[["geometry"]].to_crs(4326)
PLAIN = {
    "count": [1, None, -3],
    "big": [2**53 + 1, None, -(2**53) - 3],
    "real": [0.5, None, -1234.25],
    "lit": [True, None, False],
    "text": ["Åsgata", None, "007"],
    "day": [date(2024, 2, 29), None, date(1901, 1, 1)],
}
FRAGILE = {  # in a Shapefile
    "blank": ["", None, " x "],
    "long": ["é" * 200, None, "x"],
    "tiny": [1e-20, 0.1 + 0.2, None],
    "huge": [2**63 - 1, None, 0],
}
TIMES = {
    "zoned": ["2024-01-31T12:00:00.000+02:00", None, "2024-07-01T00:00:00.123+02:00"],
    "local": ["2024-01-31T12:00:00.000", None, "1960-07-01T00:00:00.123456"],
    "mixed": ["2024-01-31T12:00:00.000+01:00", "2024-01-31T12:00:00.000Z", "2024-07-01T12:00:00.000"],
}


def geojson_of(path, columns, ids=(None,) * 3):
    features = [
        {
            "type": "Feature",
            "geometry": line.__geo_interface__,
            "properties": {k: v[row] for k, v in columns.items()},
        }
        | ({} if ids[row] is None else {"id": ids[row]})
        for row, line in enumerate(LINES.geometry)
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}, default=str))
    return path


def parquet_of(path, columns):
    table = pyarrow.parquet.read_table(saved(LINES, path))
    for name, cells in columns.items():
        table = table.append_column(name, cells if isinstance(cells, pa.Array) else pa.array(cells))
    pyarrow.parquet.write_table(table, path)
    return path


def geopackage_of(path, columns, kinds, keys=(1, 2, 3)):
    with database(saved(LINES, path, layer="roads", FID="road_id", GEOMETRY_NAME="shape")) as connection:
        for name, cells in columns.items():
            connection.execute(f"ALTER TABLE roads ADD COLUMN {name} {kinds[name]}")
            for row, cell in enumerate(cells, 1):
                cell = str(cell) if isinstance(cell, date) else cell
                connection.execute(f"UPDATE roads SET {name} = ? WHERE road_id = ?", [cell, row])
        for row in (3, 2, 1):
            connection.execute("UPDATE roads SET road_id = ? WHERE road_id = ?", [keys[row - 1], row])
    return path


def input_of(path):
    """With all the columns that its format can hold."""
    if path.suffix == ".shp":
        table = pa.table(PLAIN | {"g": LINES.geometry.to_wkb().tolist()})
        pyogrio.write_arrow(table, path, geometry_name="g", geometry_type="LineString", crs="EPSG:4326")
        return PLAIN
    columns = PLAIN | FRAGILE | TIMES
    if path.suffix == ".geojson":
        geojson_of(path, columns)
    elif path.suffix == ".gpkg":
        names = {int: "INTEGER", float: "REAL", bool: "BOOLEAN", str: "TEXT", date: "DATE"}
        kinds = {name: "DATETIME" if name in TIMES else names[type(it[0])] for name, it in columns.items()}
        geopackage_of(path, columns, kinds)
    else:
        zoned, local = pa.timestamp("ms", "+02:00"), pa.timestamp("us")
        del columns["mixed"]
        times = {"zoned": pa.array(TIMES["zoned"]).cast(zoned), "local": pa.array(TIMES["local"]).cast(local)}
        parquet_of(path, columns | times)
    return columns


def columns_in(path):
    if path.suffix == ".parquet":
        return pyarrow.parquet.read_table(path).to_pydict()
    if path.suffix == ".shp":
        return pyogrio.read_arrow(path)[1].to_pydict()
    if path.suffix == ".geojson":
        rows = [it["properties"] for it in json.loads(path.read_bytes())["features"]]
        return {name: [row[name] for row in rows] for name in rows[0]}
    with database(path) as connection:
        kinds = {name: kind for _, name, kind, *_ in connection.execute("PRAGMA table_info(out)")}
        columns = dict(
            zip(kinds, map(list, zip(*connection.execute("SELECT * FROM out"), strict=True)), strict=True)
        )
    for name in (name for name, kind in kinds.items() if kind == "BOOLEAN"):
        columns[name] = [None if it is None else bool(it) for it in columns[name]]
    return columns


def spelled(cells, is_time=False):
    """So that 1, 1.0 and True differ, as do two zones; but a date is the same as its text."""
    if is_time:
        cells = [datetime.fromisoformat(it) if isinstance(it, str) else it for it in cells]
    return [repr(it.isoformat() if isinstance(it, date) else it) for it in cells]


def scored(source, ending):
    out = source.with_name(f"out.{ending}")
    return run("brandes", source, out, "--weighted", "--quiet").stderr, out


@pytest.mark.parametrize("end", ENDINGS)
@pytest.mark.parametrize("start", ENDINGS)
def test_every_column_comes_back(tmp_path, start, end):
    given = input_of(source := tmp_path / f"in.{start}")
    warnings, out = scored(source, end)
    found = columns_in(out)
    for name, cells in given.items():
        if end == "shp" and name in FRAGILE:
            assert f"values of column {name!r}" in warnings
        else:
            assert spelled(found[name], name in TIMES) == spelled(cells, name in TIMES), name
            becomes_text = (end == "shp" and name in TIMES) or (end, name) == ("parquet", "mixed")
            assert (repr(name) in warnings) == becomes_text
    if "zoned" in given and end == "parquet":
        assert isinstance(found["zoned"][0], datetime) and isinstance(found["local"][0], datetime)
    if "zoned" in given and end == "gpkg":
        facts = pyogrio.read_info(out)
        assert "datetime" in dict(zip(facts["fields"], facts["dtypes"], strict=True))["zoned"]


@pytest.mark.parametrize("end", ENDINGS)
def test_the_types_that_only_parquet_has(tmp_path, end):
    columns = {
        "list": [[1, None], [], None],
        "struct": [{"a": "x"}, None, {"a": None}],
        "bytes": [b"\0\xff", b"a", None],
        "unsigned": pa.array([2**64 - 1, 0, None], pa.uint64()),
        "decimal": [Decimal("12345678901234567890.12"), None, Decimal("0.10")],
        "price": [Decimal("1.25"), None, Decimal("0.10")],
        "clock": pa.array([time(7, 30), None, time(0, 0, 1)], pa.time32("ms")),
        "wait": [timedelta(days=1, seconds=1), None, timedelta(seconds=-1.5)],
        "class": pa.array(["a", None, "a"]).dictionary_encode(),
        "oslo": pa.array([1, 1_719_792_000 * 10**9, None], pa.timestamp("ns", "Europe/Oslo")),
        "nothing": pa.nulls(3),
        "single": pa.array([0.5, None, 2], pa.float32()),
        "nan": [math.nan, math.inf, 1.0],
    }
    source = parquet_of(tmp_path / "in.parquet", columns)
    warnings, out = scored(source, end)
    if end == "parquet":
        given, found = (pyarrow.parquet.read_table(it).select(list(columns)[:-1]) for it in (source, out))
        assert found.equals(given) and not warnings
        return
    found = columns_in(out)
    for name in ("list", "struct"):
        assert [it if end == "geojson" else it and json.loads(it) for it in found[name]] == columns[name]
    assert found["bytes"] == (columns["bytes"] if end == "gpkg" else ["00ff", "61", None])
    assert int(found["unsigned"][0]) == 2**64 - 1 and found["decimal"][0] == "12345678901234567890.12"
    assert found["price"] == [1.25, None, 0.1] and found["single"] == [0.5, None, 2]
    assert found["clock"][0] == "07:30:00.000" and found["wait"][2] == "-PT1.500000S"
    assert found["class"] == ["a", None, "a"] and found["nothing"] == [None] * 3
    assert found["oslo"] == ["1970-01-01T01:00:00.000000001+01:00", "2024-07-01T02:00:00.000+02:00", None]
    warned = {name for name in columns if repr(name) in warnings}
    assert {"decimal", "clock", "wait", "oslo"} <= warned and not warned & {"price", "class", "single"}
    assert "nan" in warned or math.isnan(found["nan"][0])


@pytest.mark.parametrize("end", ENDINGS)
def test_a_primary_key_comes_back(tmp_path, end):
    keys = [0, 20, 2**40]
    _, out = scored(geopackage_of(tmp_path / "in.gpkg", {}, {}, keys), end)
    assert columns_in(out)["road_id"] == keys
    if end in ("gpkg", "geojson"):
        assert geopandas.read_file(out, fid_as_index=True).index.tolist() == keys
    assert end != "gpkg" or list(columns_in(out)) == ["road_id", "shape", "score"]


@pytest.mark.parametrize("end", ["gpkg", "shp", "parquet"])
@pytest.mark.parametrize("ids", [[5, 7, 90], [9, 3, 3], ["way/1", None, "way/0"]])
def test_the_ids_of_geojson_become_a_column(tmp_path, ids, end):
    found = columns_in(scored(geojson_of(tmp_path / "in.geojson", {"n": [1, 2, 3]}, ids), end)[1])
    assert (found["id"], found["n"]) == (ids, [1, 2, 3])
    assert end != "gpkg" or found["fid"] == (ids if ids == [5, 7, 90] else [1, 2, 3])


def test_geojson_comes_back_member_for_member(tmp_path):
    columns = {
        "id": [1, 2, 3],
        "osmid": [5, [6, 7], "8"],
        "vast": [10**30, 1, 2.0],
        "tags": [{"a": {}}, {}, None],
    }
    source = geojson_of(tmp_path / "in.geojson", columns, [9, "a", None])
    given = json.loads(source.read_text()) | {"licence": "CC0", "name": "out"}
    given["features"][0]["title"] = "High Street"
    given["features"][2]["properties"] = {}
    source.write_text(json.dumps(given))
    found = json.loads(scored(source, "geojson")[1].read_bytes())
    assert [it["properties"].pop("score") for it in found["features"]] == [3, 4, 3]
    assert json.dumps(found, sort_keys=True) == json.dumps(given, sort_keys=True)
    warnings, out = scored(source, "gpkg")
    found = columns_in(out)
    assert found["id"] == [1, 2, None] and found["id_2"] == ["9", '"a"', None]
    assert found["osmid"] == ["5", "[6, 7]", None] and found["vast"][0] == str(10**30)
    assert "'osmid'" in warnings and "'tags'" not in warnings


def test_json_and_lists_survive_a_chain_of_formats(tmp_path):
    columns = {"lanes": [[1, 2], [], None], "tags": [{"a": [1]}, "text", None]}
    path = geojson_of(tmp_path / "in.geojson", columns)
    for ending in ("parquet", "gpkg", "geojson"):
        path = scored(path, ending)[1]
    assert {name: columns_in(path)[name] for name in columns} == columns


def test_cells_that_do_not_fit_their_column_are_not_forced(tmp_path):
    columns = {"lanes": [2, "2;3", None], "day": ["2024-01-31", "unknown", None], "class": [1, 0, None]}
    source = geopackage_of(
        tmp_path / "in.gpkg", columns, {"lanes": "INTEGER", "day": "DATE", "class": "MEDIUMINT"}
    )
    with database(source) as connection:
        connection.executescript("""
            CREATE TABLE gpkg_data_columns (table_name, column_name, name, title, description, mime_type,
                constraint_name);
            CREATE TABLE gpkg_data_column_constraints (constraint_name, constraint_type, value, min,
                min_is_inclusive, max, max_is_inclusive, description);
            INSERT INTO gpkg_data_columns (table_name, column_name, constraint_name)
                VALUES ('roads', 'class', 'c');
            INSERT INTO gpkg_data_column_constraints (constraint_name, constraint_type, value, description)
                VALUES ('c', 'enum', '0', 'path'), ('c', 'enum', '1', 'road');
        """)
    found = columns_in(scored(source, "geojson")[1])
    assert {name: found[name] for name in columns} == columns


def test_the_widest_integers_of_a_shapefile_are_not_rounded(tmp_path):
    ids = [2**62 + 1, -(2**62) - 1, 7]
    source = saved(LINES.assign(cell=ids), tmp_path / "in.shp")
    assert spelled(columns_in(scored(source, "gpkg")[1])["cell"]) == spelled(ids)


@pytest.mark.parametrize("end", ["gpkg", "shp"])
def test_names_that_gdal_uses_itself(tmp_path, end):
    columns = {"OGC_FID": [7, 7, 5], "fid": ["a", "b", "c"], "geom": [1, 2, 3]}
    found = columns_in(scored(parquet_of(tmp_path / "in.parquet", columns), end)[1])
    assert found["OGC_FID" if end == "gpkg" else "ogc_fid"] == [7, 7, 5]
    assert (found["fid"], found["geom"]) == (columns["fid"], columns["geom"])


def test_a_parquet_file_keeps_its_index_and_its_geometries(tmp_path):
    frame = STREETS.rename_geometry("axis").assign(middle=STREETS.centroid, Name=1)
    source = saved(frame.set_axis(range(10, 40, 10)).rename_axis("link"), tmp_path / "in.parquet")
    found = geopandas.read_parquet(scored(source, "parquet")[1])
    assert found.geometry.name == "axis" and found.middle.tolist() == frame.middle.tolist()
    assert found.index.tolist() == [10, 20, 30]
    warnings, out = scored(source, "gpkg")
    assert columns_in(out)["link"] == [10, 20, 30] and "'Name_2'" in warnings
