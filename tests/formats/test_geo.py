import gzip
import shutil

import geopandas
import numpy as np
import pytest
from numpy.testing import assert_allclose
from shapely import LineString

import mpigraph
from mpigraph import InputError
from scripts.launch import run

ENDINGS = ["geojson", "gpkg", "shp", "parquet"]
CORNERS = np.array([(0, 0), (100, 0), (100, 200), (400, 200)]) + np.array([500_000, 6_000_000])
STREETS = geopandas.GeoDataFrame(
    {"name": ["Åsgata", "Mill Lane", None], "oneway": [0, 1, 0], "score": [7, 8, 9]},
    geometry=[LineString(CORNERS[[a, b]]) for a, b in [(2, 3), (1, 2), (1, 0)]],
    crs=32633,
)


def saved(frame, path, **options):
    frame.to_parquet(path) if path.suffix == ".parquet" else frame.to_file(path, **options)
    return path


def loaded(path):
    return geopandas.read_parquet(path) if path.suffix == ".parquet" else geopandas.read_file(path)


@pytest.mark.parametrize(
    ("start", "end"), [*zip(ENDINGS, ENDINGS, strict=True), ("gpkg", "parquet"), ("parquet", "shp")]
)
def test_the_features_come_back_with_their_scores(tmp_path, start, end):
    source, target = saved(STREETS, tmp_path / f"in.{start}"), tmp_path / f"out.{end}"
    done = run("brandes", source, target, "--weighted", "--oneway", "oneway")
    assert "1 component" in done.stderr and "'score_2'" in done.stderr
    result, first = loaded(target), target.read_bytes()
    assert result.score_2.tolist() == [4, 4, 4] and result.crs == STREETS.crs
    assert result.geometry.equals(STREETS.geometry) and result.score.tolist() == [7, 8, 9]
    assert result["name"].tolist()[:2] == ["Åsgata", "Mill Lane"] and result["name"].isna()[2]
    run("brandes", source, target, "--weighted", "--oneway", "oneway", ranks=2)
    assert target.read_bytes() == first


def test_closeness_on_lines_and_maps(tmp_path):
    saved(STREETS, tmp_path / "in.gpkg")
    words = ["--weighted", "--radii", 100, 300, "--measure", "reach", "--plot", "near.svg"]
    run("closeness", "in.gpkg", "out.gpkg", *words, cwd=tmp_path)
    assert loaded(tmp_path / "out.gpkg")[["reach_100", "reach_300"]].T.values.tolist() == [
        [0, 0.5, 1],
        [2, 2.5, 2],
    ]
    run("brandes", "in.gpkg", "out.csv", "--edges", "--plot", "busy.svg", cwd=tmp_path)
    run("brandes", "in.gpkg", "out.csv", "--plot", "junctions.svg", cwd=tmp_path)
    assert "PathCollection" in (tmp_path / "junctions.svg").read_text()
    assert all("LineCollection" in (tmp_path / f"{name}.svg").read_text() for name in ("near", "busy"))


@pytest.mark.parametrize("ending", ENDINGS)
@pytest.mark.filterwarnings("ignore:.*set aside")
def test_columns_name_the_ends_even_against_the_drawing(tmp_path, ending):
    path = saved(STREETS.assign(u=[13, 11, 10], v=[12, 12, 11]), tmp_path / f"in.{ending}")
    with pytest.warns(UserWarning, match="--undirected or --oneway"):
        graph = mpigraph.read(path)
    assert graph.edges.tolist() == [[10, 11], [11, 12], [13, 12]] and graph.weights.tolist() == [
        100,
        200,
        300,
    ]
    assert np.array_equal(graph.coordinates, CORNERS) and graph.snap(CORNERS + 1).tolist() == [10, 11, 12, 13]
    graph = mpigraph.read(path, oneway="oneway", weight_column="score", rows=True)
    assert graph.num_edges == 5 and graph.by_row(graph.weights).tolist() == [14, 8, 18]
    assert mpigraph.read(path, tolerance=1).labels.tolist() == [0, 1, 2, 3]


@pytest.mark.parametrize(
    "names", [(["A", "B", "C"], ["B", "C", "A"]), ([1, 2, 3], [4, 5, 6]), ([1, 2, None], [0, 1, 2])]
)
def test_columns_that_are_not_the_ends_are_passed_over(tmp_path, names, caplog):
    frame = STREETS.iloc[[0, 2, 1]] if "A" in names[0] else STREETS
    graph = mpigraph.read(saved(frame.assign(**{"from": names[0], "to": names[1]}), tmp_path / "in.gpkg"))
    assert (len(graph), graph.directed) == (4, False) and "do not match" in caplog.text


def test_packed_files_and_layers(tmp_path):
    (tmp_path / "folder").mkdir()
    saved(STREETS, tmp_path / "folder/streets.shp")
    (tmp_path / "s.gz").write_bytes(gzip.compress(saved(STREETS, tmp_path / "s.geojson").read_bytes()))
    saved(STREETS.set_geometry(STREETS.centroid), tmp_path / "s.gpkg", layer="stops")
    saved(STREETS, tmp_path / "s.gpkg", layer="roads")
    for name in (shutil.make_archive(tmp_path / "s", "zip", tmp_path / "folder"), "s.gz", "s.gpkg"):
        assert mpigraph.read(tmp_path / name).weights.tolist() == [300, 200, 100]
    saved(STREETS[:1], tmp_path / "s.gpkg", layer="rails")
    with pytest.raises(InputError, match=r"--member.*rails"):
        mpigraph.read(tmp_path / "s.gpkg")
    assert mpigraph.read(tmp_path / "s.gpkg", member="rails").num_edges == 1
    with pytest.raises(InputError, match="none of the geometries"):
        mpigraph.read(tmp_path / "s.gpkg", member="stops")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("in.txt out.gpkg", "no lines"),
        ("in.txt - --oneway x", "file of lines"),
        ("in.gpkg out.gpkg --top 1", "--top"),
        ("in.gpkg out.gpkg.gz", "compression"),
        ("in.gpkg in.gpkg", "twice"),
        ("in.gpkg - --oneway name", "has the value"),
        ("in.gpkg - --oneway nothing", "nothing"),
        ("in.gpkg - --oneway oneway --undirected", "directed graph"),
        ("in.gpkg - --weighted --weight-column oneway", "--allow-zero"),
        ("cut.gpkg -", "damaged"),
    ],
)
def test_refusals(tmp_path, words, cause):
    (tmp_path / "in.txt").write_text("1 2\n2 3\n")
    (tmp_path / "cut.gpkg").write_bytes(saved(STREETS, tmp_path / "in.gpkg").read_bytes()[:5000])
    assert cause in run("brandes", *words.split(), cwd=tmp_path, code=2).stderr


@pytest.mark.parametrize(
    ("name", "flags", "ends", "length"),
    [
        ("sidewalks.geojson", [], None, None),
        ("anaheim.geojson", [], ["init_node", "term_node"], "length"),
        ("helsinki-walking.gpkg", [], ["u", "v"], "length"),
        ("coquimbo.parquet", ["--oneway", "direction"], ["a_node", "b_node"], "distance"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*fragments")
def test_real_streets_get_their_own_scores(data, tmp_path, name, flags, ends, length):
    """Scores times lengths add up to the distances of all pairs only if each score is on its own row."""
    source = data / "streets" / name
    run("brandes", source, tmp_path / "out.gpkg", "--weighted", *flags)
    result, graph = loaded(tmp_path / "out.gpkg"), mpigraph.read(source, oneway=flags[1] if flags else None)
    lengths = result[length] if length else result.to_crs(result.estimate_utm_crs()).length
    total = mpigraph.distance_stats(graph, weighted=True).farness.sum() / (2 - graph.directed)
    assert result.score @ lengths == pytest.approx(total, rel=1e-9 if length else 1e-3)
    if ends:
        starts = np.array([line.coords[0] for line in result.geometry])
        assert_allclose(graph.coordinates[np.searchsorted(graph.labels, result[ends[0]])], starts, rtol=1e-6)
