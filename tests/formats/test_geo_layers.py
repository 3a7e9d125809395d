"""Layers as other programs write them, layers of points, and the real streets."""

import json
import shutil
import sqlite3
import struct
import warnings

import geopandas
import numpy as np
import pyarrow
import pyogrio
import pytest
import shapely
from shapely import LineString, Point

import mpigraph
from mpigraph.closeness.stats import ClosenessOptions, open_checkpoint
from mpigraph.parallel.checkpoint import Checkpoint
from mpigraph.parallel.driver import Driver
from scripts.launch import run
from tests.formats.test_geo import ENDINGS, STREETS, loaded, saved
from tests.support import check_case

ORIGIN = 500_000, 6_000_000


def layer(shapes, **columns):
    return geopandas.GeoDataFrame(columns, geometry=geopandas.GeoSeries(shapes, crs=32633).translate(*ORIGIN))


WAYS = layer(
    [LineString([(0, 0), (100, 0), (400, 0)]), LineString([(100, 0), (100, 50)])], name=["High", "Side"]
)


def test_lines_are_found_in_a_layer_of_mixed_shapes(tmp_path, caplog):
    saved(layer([Point(0, 0), Point(0, 0).buffer(1)]), tmp_path / "s.gpkg", layer="places")
    saved(layer([Point(0, 0), LineString([(0, 0), (3, 4)])]), tmp_path / "s.gpkg", layer="all")
    with pytest.warns(UserWarning, match="no line"):
        assert mpigraph.read(tmp_path / "s.gpkg").weights.tolist() == [5]
    assert "layer 'all' is read" in caplog.text


def test_curves_are_read_and_written(tmp_path):
    half_circle = struct.pack("<BII6d", 1, 8, 3, 0, 0, 50, 50, 100, 0)
    table = pyarrow.table({"geometry": [half_circle, LineString([(100, 0), (110, 0)]).wkb]})
    with warnings.catch_warnings(action="ignore"):
        pyogrio.write_arrow(table, tmp_path / "c.gpkg", geometry_name="geometry", geometry_type="Unknown")
    assert mpigraph.read(tmp_path / "c.gpkg").weights == pytest.approx([50 * np.pi, 10], rel=1e-3)
    run("brandes", "c.gpkg", "out.gpkg", "--weighted", cwd=tmp_path)
    assert loaded(tmp_path / "out.gpkg").score.tolist() == [2, 2]


@pytest.mark.parametrize("is_multiple", [False, True])
def test_geoparquets_native_encoding(tmp_path, is_multiple):
    frame = (
        STREETS.set_geometry(shapely.multilinestrings(np.array(STREETS.geometry)[:, None]), crs=32633)
        if is_multiple
        else STREETS
    )
    frame.to_parquet(tmp_path / "n.parquet", geometry_encoding="geoarrow")
    assert mpigraph.read(tmp_path / "n.parquet").weights.tolist() == [300, 200, 100]
    run("brandes", "n.parquet", "out.parquet", "--weighted", cwd=tmp_path)
    assert loaded(tmp_path / "out.parquet").geometry.equals(frame.geometry)


def test_a_shapefile_in_a_folder_of_a_zip(tmp_path):
    (tmp_path / "all/data/roads").mkdir(parents=True)
    saved(STREETS, tmp_path / "all/data/roads/streets.shp")
    path = shutil.make_archive(tmp_path / "s", "zip", tmp_path / "all")
    for member in (None, "data/roads/streets.shp", "streets.shp"):
        assert mpigraph.read(path, member=member).weights.tolist() == [300, 200, 100]


def test_files_from_r_without_a_coordinate_system(tmp_path):
    axis = 'AXIS["{}",unspecified,ORDER[{}],LENGTHUNIT["unknown",0]]'.format
    undefined = 'ENGCRS["Undefined Cartesian SRS with unknown unit",EDATUM["Unknown engineering datum"],'
    undefined += f"CS[Cartesian,2],{axis('x', 1)},{axis('y', 2)}]"
    bare = STREETS.set_crs(undefined, allow_override=True)
    assert mpigraph.read(saved(bare, tmp_path / "s.gpkg")).weights.tolist() == [300, 200, 100]
    with sqlite3.connect(tmp_path / "s.gpkg") as database:
        database.execute("UPDATE gpkg_geometry_columns SET srs_id = 0")
    assert mpigraph.read(tmp_path / "s.gpkg").weights.tolist() == [300, 200, 100]
    (tmp_path / "s.geojson").write_text(json.dumps(STREETS.__geo_interface__))
    with pytest.warns(UserWarning, match="cannot be degrees"):
        assert mpigraph.read(tmp_path / "s.geojson").weights.tolist() == [300, 200, 100]


@pytest.mark.parametrize("ending", ENDINGS)
def test_pieces_have_their_rows_columns(tmp_path, ending):
    saved(WAYS, tmp_path / f"in.{ending}")
    (tmp_path / "from.txt").write_text("0\n")
    run(
        "brandes",
        f"in.{ending}",
        f"out.{ending}",
        "--weighted",
        "--pieces",
        "--sources",
        "from.txt",
        cwd=tmp_path,
    )
    pieces = loaded(tmp_path / f"out.{ending}")
    assert pieces["name"].tolist() == ["High", "High", "Side"] and pieces.length.tolist() == [100, 300, 50]
    assert pieces.score.tolist() == [1.5, 0.5, 0.5]


def test_a_split_row_is_listed_by_its_own_ends_and_averaged_by_length(tmp_path):
    saved(WAYS.assign(way=[-1, 0]), tmp_path / "in.gpkg")
    listed = run("brandes", "in.gpkg", "-", "--weighted", "--rows", "--oneway", "way", cwd=tmp_path).stdout
    assert [line.split()[:2] for line in listed.splitlines()] == [["1", "0"], ["2", "3"]]
    run("closeness", "in.gpkg", "out.gpkg", "--weighted", "--measure", "eccentricity", cwd=tmp_path)
    assert loaded(tmp_path / "out.gpkg").eccentricity.tolist() == [350, 325]


@pytest.mark.filterwarnings("ignore:.*fragments")
def test_a_checkpoint_of_lines_that_were_joined_at_their_ends_names_the_flag(tmp_path):
    saved(WAYS, tmp_path / "in.gpkg")
    words = ["closeness", "in.gpkg", "/dev/stdout", "--weighted", "--checkpoint", "state"]
    old = mpigraph.graph.arrays_of(mpigraph.Graph.from_lines(WAYS, join="ends"))
    checkpoint = Checkpoint(tmp_path / "state", 60, print)
    open_checkpoint(old, ClosenessOptions(weighted=True), Driver(checkpoint=checkpoint))
    checkpoint.save()
    assert "--join ends" in run(*words, cwd=tmp_path, code=2).stderr
    assert len(run(*words, "--join", "ends", cwd=tmp_path).stdout.splitlines()) == 4


@pytest.fixture
def town(tmp_path):
    saved(WAYS, tmp_path / "town.gpkg", layer="streets")
    homes = layer([Point(30, 5), Point(300, -4), Point(103, 40)], people=[2, 10, 1], flat_id=[7, 8, 9])
    saved(homes, tmp_path / "town.gpkg", layer="homes")
    saved(layer([Point(50, 1), Point(50, -1), Point(390, 2)]).to_crs(4326), tmp_path / "shops.geojson")
    return tmp_path


@pytest.mark.parametrize(("ending", "ranks"), list(zip(ENDINGS, [0, 2, 3, 0], strict=True)))
def test_the_nearest_shops_are_written_onto_the_homes(town, ending, ranks):
    words = ["--sources", "town.gpkg:homes", "--targets", "shops.geojson", "--nearest", 2, "--cutoff", 200]
    run("distances", "town.gpkg", f"out.{ending}", "--weighted", *words, cwd=town, ranks=ranks)
    homes = loaded(town / f"out.{ending}")
    assert homes.people.tolist() == [2, 10, 1] and homes.offset.tolist() == pytest.approx([5, 4, 3])
    assert homes.distance_1.tolist() == pytest.approx(
        [20, 90, 90], abs=1e-4
    ) and homes.nearest_1.tolist() == [0, 2, 0]
    assert homes.nearest_2.fillna(-1).tolist() == [1, -1, 1] and np.isnan(homes.distance_2[1])


def test_closeness_is_written_onto_points(town):
    words = ["town.gpkg", "out.gpkg", "--weighted", "--measure", "reach", "--radii", 115]
    run("closeness", *words, "--vertex-weights", "town.gpkg:homes:people", "--include-self", cwd=town)
    assert loaded(town / "out.gpkg").reach_115.tolist() == [3, 10, 3]
    run("closeness", *words, "--vertex-weights", "shops.geojson", "--sources", "town.gpkg:homes", cwd=town)
    assert loaded(town / "out.gpkg").reach_115.tolist() == [2, 1, 2]


def test_points_weigh_the_pairs_of_betweenness(town):
    words = ["--source-weights", "town.gpkg:homes", "--target-weights", "shops.geojson"]
    done = run("brandes", "town.gpkg", "-", "--weighted", "--rows", *words, "--quiet", cwd=town)
    assert done.stderr == "" and float(done.stdout.split()[-1]) == pytest.approx(1.5 * 40 / 50)


def test_shared_cases_of_lines(data, tmp_path):
    for number, case in enumerate(json.loads((data.parent / "cases/lines.json").read_text())):
        check_case(case, tmp_path / str(number))


@pytest.mark.filterwarnings("error")
def test_real_layers_have_their_listed_figures(data):
    folder = data / "streets"
    assert mpigraph.components(mpigraph.read(folder / "tel-aviv-roads.geojson")).max() + 1 == 13
    assert mpigraph.read(folder / "tel-aviv-roads.geojson", oneway="oneway").directed
    assert mpigraph.read(folder / "helsinki-walking.gpkg").num_edges == 6604
    oakland, rows = (
        mpigraph.read(folder / "west-oakland.gpkg", oneway="oneway"),
        geopandas.read_file(folder / "west-oakland.gpkg", layer="edges"),
    )
    assert oakland.num_edges == 99
    assert all(
        int(head) in oakland.neighbors(int(tail)) for tail, head in zip(rows["from"], rows["to"], strict=True)
    )
    streets, buildings = (
        geopandas.read_file(folder / "bubenec.gpkg", layer=it) for it in ("streets", "buildings")
    )
    found = mpigraph.read(folder / "bubenec.gpkg").attach(buildings)
    assert len(streets) == 35 and len(found.labels) == 144 and len(set(found.labels)) > 135


def test_an_encoding_may_go_by_any_of_its_names(tmp_path):
    saved(STREETS.assign(name="ひらがな"), tmp_path / "s.shp", encoding="shift_jis")
    (tmp_path / "s.cpg").write_text("shiftjis")
    for flags in ([], ["--encoding", "shiftjis"]):
        run("brandes", "s.shp", "out.gpkg", "--weighted", *flags, cwd=tmp_path)
        assert set(loaded(tmp_path / "out.gpkg")["name"]) == {"ひらがな"}
