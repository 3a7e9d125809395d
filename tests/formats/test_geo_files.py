"""Files of lines as files: other layers, journals, companions, damage, and refusals before the computing."""

import json
import shutil
import sqlite3
import struct
import tracemalloc
from contextlib import closing, contextmanager

import geopandas
import pyarrow.parquet
import pyogrio
import pytest
import shapely
from numpy.testing import assert_allclose

import mpigraph
from mpigraph import InputError
from scripts.launch import finish, run, start
from tests.formats.test_geo import STREETS, loaded, saved

LINES = STREETS[["name", "geometry"]]


@contextmanager
def database(path):
    with closing(sqlite3.connect(path, isolation_level=None)) as connection:
        for name in ("IsEmpty", "MinX", "MaxX", "MinY", "MaxY"):
            connection.create_function(f"ST_{name}", 1, lambda _: 0)
        yield connection


def rows(path, query):
    with database(path) as connection:
        return connection.execute(query).fetchall()


def names_in(folder):
    return sorted(it.name for it in folder.iterdir())


def leave_in_log(path, statement):
    """As a program does that is killed after a commit."""
    shutil.copy(path, twin := path.with_name("twin"))
    with database(twin) as connection:
        connection.execute("PRAGMA journal_mode = WAL")
        connection.execute(statement)
        for ending in ("", "-wal"):
            shutil.copy(f"{twin}{ending}", f"{path}{ending}")
    twin.unlink()


def brandes_with(setup, *words, cwd):
    """Runs the command after some lines of Python, which may replace `command.score`."""
    script = f"import sys, mpigraph.brandes.__main__ as command\n{setup}\ncommand.main(sys.argv[1:])"
    return finish(start(["-c", script, *words], cwd=cwd))


def early_refusal(*words, cwd, setup=""):
    before = {it: it.read_bytes() for it in cwd.iterdir() if it.is_file()}
    done = brandes_with(f"{setup}\ncommand.score = None", *words, cwd=cwd)
    assert done.returncode == 2, done.stderr
    assert {it: it.read_bytes() for it in cwd.iterdir() if it.is_file()} == before
    return done.stderr


@pytest.fixture
def project(tmp_path):
    saved(LINES, tmp_path / "in.geojson")
    path = saved(LINES.set_geometry(LINES.centroid), tmp_path / "project.gpkg", layer="stops")
    with database(path) as connection:
        connection.execute("CREATE TABLE layer_styles (f_table_name TEXT, styleQML TEXT)")
        connection.execute("INSERT INTO layer_styles VALUES ('stops', '<qgis/>'), ('project', '<red/>')")
    return path


def test_a_geopackage_keeps_its_other_layers_and_tables(project):
    kept = [rows(project, f"SELECT * FROM {it}") for it in ("stops", "layer_styles")]
    saved(LINES[:1], project, layer="Project")
    for _ in range(2):
        done = run("brandes", "in.geojson", project, cwd=project.parent)
        assert "keeps 'stops'" in done.stderr and "replace its layer 'Project'" in done.stderr
        assert [rows(project, f"SELECT * FROM {it}") for it in ("stops", "layer_styles")] == kept
        assert rows(project, "SELECT score FROM project") == [(3,), (4,), (3,)]
    assert rows(project, "PRAGMA integrity_check") == [("ok",)]
    assert len(geopandas.read_file(project, layer="stops", bbox=tuple(LINES.total_bounds))) == 3


def test_a_geopackage_of_tiles_takes_a_layer(project):
    with database(project) as connection:
        connection.execute("CREATE TABLE map (id INTEGER PRIMARY KEY, zoom_level, tile_data BLOB)")
        connection.execute("INSERT INTO map VALUES (1, 0, x'89504e47')")
        connection.execute("UPDATE gpkg_contents SET table_name = 'map', data_type = 'tiles'")
        connection.executescript("DELETE FROM gpkg_geometry_columns; DROP TABLE stops")
    run("brandes", "in.geojson", project, cwd=project.parent)
    assert rows(project, "SELECT tile_data FROM map") == [(b"\x89PNG",)]


def test_rows_in_the_log_are_read_and_the_folder_is_left_alone(tmp_path):
    path = saved(LINES, tmp_path / "in.gpkg", layer="roads")
    leave_in_log(path, "DELETE FROM roads WHERE fid = 1")
    before = {it: it.read_bytes() for it in tmp_path.iterdir()}
    tmp_path.chmod(0o555)
    try:
        assert mpigraph.read(path).weights.tolist() == [200, 100]
    finally:
        tmp_path.chmod(0o755)
    assert {it: it.read_bytes() for it in tmp_path.iterdir()} == before
    (tmp_path / "packed").mkdir()
    for file in before:
        shutil.copy(file, tmp_path / "packed")
    with pytest.raises(InputError, match="latest rows"):
        mpigraph.read(shutil.make_archive(tmp_path / "p", "zip", tmp_path / "packed"), member="in.gpkg")


@pytest.mark.parametrize("mode", ["WAL", "DELETE"])
def test_only_committed_rows_of_an_open_geopackage_are_read(tmp_path, mode):
    path = saved(LINES, tmp_path / "in.gpkg", layer="roads")
    with database(path) as editor:
        editor.execute(f"PRAGMA journal_mode = {mode}")
        editor.executescript("DELETE FROM roads WHERE fid = 1; BEGIN; DELETE FROM roads WHERE fid = 2")
        assert len(run("brandes", path, "-", "--rows").stdout.splitlines()) == 2


@pytest.mark.parametrize("is_deleted", [False, True])
def test_an_old_log_does_not_spoil_the_new_file(project, is_deleted):
    leave_in_log(project, "INSERT INTO layer_styles VALUES ('late', '')")
    if is_deleted:
        project.unlink()
    run("brandes", "in.geojson", project, cwd=project.parent)
    assert names_in(project.parent) == ["in.geojson", "project.gpkg"]
    assert rows(project, "SELECT score FROM project") == [(3,), (4,), (3,)]
    assert is_deleted or rows(project, "SELECT count(*) FROM layer_styles") == [(3,)]


@pytest.mark.parametrize("use", ["PRAGMA journal_mode = WAL; SELECT * FROM stops", "BEGIN IMMEDIATE"])
def test_a_geopackage_in_use_is_refused(project, use):
    with database(project) as editor:
        editor.executescript(use)
        done = brandes_with("command.score = None", "in.geojson", project, cwd=project.parent)
        assert done.returncode == 2 and "another program has it open" in done.stderr


def test_the_result_is_saved_beside_a_geopackage_that_was_opened_meanwhile(project):
    setup = """
import sqlite3
def score(*given, score=command.score):
    command.editor = sqlite3.connect("project.gpkg")
    command.editor.execute("BEGIN IMMEDIATE")
    return score(*given)
command.score = score
"""
    before, done = project.read_bytes(), brandes_with(setup, "in.geojson", project, cwd=project.parent)
    (refuge,) = project.parent.glob("project.*.gpkg")
    assert done.returncode == 2 and refuge.name in done.stderr and project.read_bytes() == before
    assert loaded(refuge).score.tolist() == [3, 4, 3]


@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        ("CREATE TABLE PROJECT (budget)", "no layer of features"),
        ("CREATE VIEW project AS SELECT * FROM stops", "no layer of features"),
        ("DROP TABLE gpkg_contents", "no GeoPackage"),
    ],
)
def test_only_a_layer_of_features_is_replaced(project, statement, cause):
    rows(project, statement)
    assert cause in early_refusal("in.geojson", project, cwd=project.parent)


@pytest.mark.parametrize(
    ("words", "setup", "cause"),
    [
        ("in.parquet notes.gpkg", "", "not a database"),
        ("in.parquet gpkg_x.gpkg", "", "gpkg"),
        ("in.parquet out.gpkg", "sys.modules['pyogrio'] = None", "pip install pyogrio"),
        ("in.parquet blocked.shp", "", "blocked.dbf: cannot write"),
        ("in.parquet out.shp --report out.prj", "", "twice"),
        ("mixed.parquet out.shp", "", "a Point among"),
        ("wide.parquet out.gpkg", "", "cannot write"),
        ("in.SHP in.shp", "", "companions"),
    ],
)
def test_an_output_is_refused_before_the_computing(tmp_path, words, setup, cause):
    saved(LINES, tmp_path / "in.parquet")
    saved(LINES, tmp_path / "in.shp").rename(tmp_path / "in.SHP")
    saved(LINES.set_geometry([*LINES.geometry[:2], shapely.Point(0, 0)]), tmp_path / "mixed.parquet")
    if "wide" in words:
        wide = {f"c{it}": 1 for it in range(2100)} | {"geometry": LINES.geometry}
        saved(geopandas.GeoDataFrame(wide), tmp_path / "wide.parquet")
    (tmp_path / "notes.gpkg").write_text("my notes, which are no GeoPackage\n" * 9)
    (tmp_path / "blocked.dbf").mkdir()
    assert cause in early_refusal(*words.split(), cwd=tmp_path, setup=setup)


@pytest.mark.filterwarnings("ignore:'crs' was not provided")
def test_a_shapefile_loses_its_stale_companions_only(tmp_path):
    saved(LINES, tmp_path / "out.shp", SPATIAL_INDEX="YES")
    saved(LINES.set_crs(None, allow_override=True), tmp_path / "in.parquet")
    for ending in ("sbn", "SBX", "PRJ", "qpj", "name.atx", "qml", "old.prj"):
        (tmp_path / f"out.{ending}").write_text("old")
    run("brandes", "in.parquet", "out.shp", cwd=tmp_path)
    assert names_in(tmp_path)[1:] == [f"out.{it}" for it in ("cpg", "dbf", "old.prj", "qml", "shp", "shx")]


def test_short_names_keep_the_radius(tmp_path):
    saved(LINES.assign(street_name_a="a", street_nam="b", reach_400=7), tmp_path / "in.parquet")
    words = ["--weighted", "--radii", 400, 1600, "inf", "--measure", "closeness", "reach"]
    run("closeness", "in.parquet", "all.parquet", *words, cwd=tmp_path)
    done = run("closeness", "in.parquet", "out.shp", *words, "--quiet", cwd=tmp_path)
    whole, short = loaded(tmp_path / "all.parquet"), loaded(tmp_path / "out.shp")
    assert list(short.columns[1:-1]) == [
        *("street_n_2", "street_nam", "reach_400", "closen_400", "close_1600", "closen_inf"),
        *("reach2_400", "reach_1600", "reach_inf"),
    ]
    assert_allclose(short.iloc[:, 3:-1], whole.iloc[:, 3:-1], atol=1e-15)
    assert "'closeness_1600' is named 'close_1600'" in done.stderr and "'street_n_2'" in done.stderr


@pytest.mark.parametrize(
    ("encoding", "code_page", "ending"),
    [
        *(("cp1252", 0, it) for it in ("gpkg", "geojson", "parquet")),
        ("cp1252", 0x57, "shp"),
        ("UTF-8", 0, "shp"),
    ],
)
def test_a_shapefile_without_a_cpg(tmp_path, encoding, code_page, ending):
    names = ["Åsgata", "l’Église €", "Straße"]
    saved(LINES.assign(name=names, höhe=1), tmp_path / "in.shp", encoding=encoding)
    (tmp_path / "in.cpg").unlink()
    dbf = (tmp_path / "in.dbf").read_bytes()
    (tmp_path / "in.dbf").write_bytes(dbf[:29] + bytes([code_page]) + dbf[30:])
    done = run("brandes", "in.shp", f"out.{ending}", cwd=tmp_path)
    assert ("--encoding" in done.stderr) == (encoding == "cp1252" and not code_page)
    assert loaded(tmp_path / f"out.{ending}")[["name", "höhe"]].values.tolist() == [[it, 1] for it in names]


def test_text_in_another_encoding_than_is_stated(tmp_path):
    saved(LINES, tmp_path / "in.shp", encoding="cp1252")
    (tmp_path / "in.cpg").write_text("UTF-8")
    assert "--encoding" in run("brandes", "in.shp", "out.gpkg", cwd=tmp_path).stderr
    assert loaded(tmp_path / "out.gpkg")["name"][0] == "\ufffdsgata"
    path = saved(LINES, tmp_path / "in.geojson")
    path.write_bytes(path.read_bytes().decode().encode("cp1252"))
    for name in ("in.shp", "in.geojson"):
        run("brandes", name, "out.gpkg", "--encoding", "cp1252", cwd=tmp_path)
        assert loaded(tmp_path / "out.gpkg")["name"][0] == "Åsgata"


@pytest.mark.parametrize("is_zipped", [False, True])
@pytest.mark.parametrize("damage", ["dbf", "shp", "shx", "dbf of fewer", "shp of fewer", "shx of fewer"])
def test_a_shapefile_with_a_short_part_is_refused(tmp_path, damage, is_zipped):
    (tmp_path / "in").mkdir()
    path, fewer = saved(LINES, tmp_path / "in/a.shp"), saved(LINES[:2], tmp_path / "b.shp")
    part = path.with_suffix(f".{damage[:3]}")
    part.write_bytes(fewer.with_suffix(part.suffix).read_bytes() if damage[3:] else part.read_bytes()[:-8])
    with pytest.raises(InputError, match=r"damaged" if is_zipped else rf"damaged.*\{part.suffix} file"):
        mpigraph.read(shutil.make_archive(tmp_path / "a", "zip", path.parent) if is_zipped else path)


@pytest.mark.parametrize("ending", ["gpkg", "shp", "parquet"])
def test_geojson_in_a_system_without_a_code_becomes_wgs_84(tmp_path, ending):
    saved(LINES.to_crs("+proj=laea +lat_0=54 +lon_0=15.1 +datum=WGS84"), tmp_path / f"in.{ending}")
    assert "WGS 84" in run("brandes", f"in.{ending}", "out.geojson", cwd=tmp_path).stderr
    result = loaded(tmp_path / "out.geojson")
    assert result.crs == "EPSG:4326"
    assert_allclose(result.get_coordinates(), LINES.to_crs(4326).get_coordinates(), rtol=0, atol=1e-8)


def test_a_misspelled_feature_is_not_lost_in_silence(tmp_path):
    path = saved(LINES, tmp_path / "in.geojson")
    path.write_bytes(path.read_bytes().replace(b'"Feature"', b'"feature"', 1))
    with pytest.warns(UserWarning, match="1 of its 3 features"):
        assert mpigraph.read(path).num_edges == 2


def test_heights_are_kept_and_geoparquet_has_iso_wkb(tmp_path):
    lines = shapely.force_3d(LINES.geometry.values, 7)
    lines[1] = shapely.MultiLineString([lines[1]])
    saved(LINES.set_geometry(lines), tmp_path / "in.gpkg", promote_to_multi=False)
    for ending in ("parquet", "geojson", "shp", "gpkg"):
        run("brandes", "in.gpkg", f"out.{ending}", cwd=tmp_path)
        assert loaded(tmp_path / f"out.{ending}").get_coordinates(include_z=True).z.tolist() == [7] * 6
    blobs = pyarrow.parquet.read_table(tmp_path / "out.parquet")["geometry"].to_pylist()
    assert [struct.unpack_from("<I", it, 1)[0] for it in blobs] == [1002, 1005, 1002]


@pytest.mark.filterwarnings("ignore:Measured")
@pytest.mark.parametrize("ending", ["gpkg", "shp", "parquet", "geojson"])
def test_measures_are_kept_or_missed_aloud(tmp_path, ending):
    line = struct.pack("<BII6d", 1, 2002, 2, 0, 0, 70, 1, 1, 80)
    options = {"geometry_name": "g", "geometry_type": "Measured LineString", "crs": "EPSG:4326"}
    pyogrio.write_arrow(pyarrow.table({"n": [1], "g": [line]}), tmp_path / "in.gpkg", **options)
    done, out = run("brandes", "in.gpkg", f"out.{ending}", cwd=tmp_path), tmp_path / f"out.{ending}"
    if ending in ("gpkg", "shp"):
        assert pyogrio.read_arrow(out)[1].columns[-1].to_pylist() == [line]
    else:
        assert "no M coordinate" in done.stderr and loaded(out).geometry[0].wkt == "LINESTRING (0 0, 1 1)"


def test_one_long_name_of_an_end_takes_little_memory(tmp_path):
    lines = 400
    features = [
        {
            "type": "Feature",
            "properties": {"from": f"n{it}" if it else "x" * 100_000, "to": f"street {it % 7}"},
            "geometry": {"type": "LineString", "coordinates": [[it / 1000, 0], [(it + 1) / 1000, 0]]},
        }
        for it in range(lines)
    ]
    (path := tmp_path / "in.geojson").write_text(
        json.dumps({"type": "FeatureCollection", "features": features})
    )
    tracemalloc.start()
    try:
        assert mpigraph.read(path).num_edges == lines
        assert tracemalloc.get_traced_memory()[1] < 50e6
    finally:
        tracemalloc.stop()
