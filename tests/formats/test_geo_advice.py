"""What users are told about doubtful layers, and that following the advice works."""

import json
import warnings
from itertools import pairwise

import geopandas
import pytest
from shapely import LineString, MultiLineString, Point

import mpigraph
from mpigraph import Graph, InputError
from scripts.launch import finish, run, start
from tests.formats.test_geo import loaded, saved
from tests.formats.test_geo_layers import WAYS, layer

PAIR = [LineString([(0, 0), (100, 0)]), LineString([(100, 0), (200, 0)])]


@pytest.mark.parametrize(
    ("crs", "tolerance", "unit"), [(None, 1, "may be degrees"), (4326, 1e5, "in metres")]
)
def test_a_vast_tolerance_is_refused(crs, tolerance, unit):
    dashes = [LineString([(5 + x / 1000, 52), (5.0009 + x / 1000, 52)]) for x in range(200)]
    lines = geopandas.GeoSeries(dashes, crs=crs)
    with pytest.raises(InputError, match=f"reaches 100% .*{unit}"):
        Graph.from_lines(lines, tolerance=tolerance)
    with warnings.catch_warnings(action="ignore"):
        assert len(Graph.from_lines(lines, tolerance=tolerance / 5000)) == 201


@pytest.mark.parametrize("joining", [{"tolerance": 1}, {"join": "crossings"}])
@pytest.mark.parametrize(
    ("columns", "advice", "cure", "arcs"),
    [
        ({"oneway": ["yes", "no"]}, "--oneway oneway", {"oneway": "oneway"}, [[0, 1], [1, 2], [2, 1]]),
        ({}, "--directed", {"directed": True}, [[0, 1], [1, 2]]),
    ],
)
def test_lost_directions_get_a_warning(tmp_path, joining, columns, advice, cure, arcs):
    path = saved(layer(PAIR, u=[7, 8], v=[8, 9], **columns), tmp_path / "s.gpkg")
    with pytest.warns(UserWarning, match=f"'u' and 'v' are set aside.*{advice}"):
        assert not mpigraph.read(path, **joining).directed
    with warnings.catch_warnings(action="error"):
        graph = mpigraph.read(path, **joining, **cure)
        mpigraph.read(path, **joining, directed=False)
    assert graph.directed and graph.edges.tolist() == arcs


@pytest.mark.parametrize(
    ("marks", "is_noted"), [(["yes", None], True), (["no", None], False), (["?", "1"], False)]
)
def test_an_unused_one_way_column_gets_a_note(tmp_path, caplog, marks, is_noted):
    mpigraph.read(saved(layer(PAIR, ONE_WAY=marks), tmp_path / "s.gpkg"))
    assert ("--oneway ONE_WAY" in caplog.text) == is_noted


def test_a_remedy_that_joins_few_fragments_is_doubted():
    train, tram = LineString([(0, 0), (5000, 0)]), LineString([(2000, 0.5), (2000, 4000)])
    sidings = [LineString([(x, -900), (x, -890)]) for x in range(0, 1000, 100)]
    with pytest.warns(UserWarning, match="separate networks.*--tolerance 1 .*--largest-component"):
        Graph.from_lines([train, tram, *sidings])


def test_points_that_share_a_vertex_and_labels_in_text_get_warnings(tmp_path):
    saved(layer(PAIR), tmp_path / "s.gpkg")
    saved(layer([Point(50, 5), Point(50, -5)]), tmp_path / "p.gpkg")

    def told(command, *words):
        return run(command, "s.gpkg", *words, "--weighted", "--quiet", cwd=tmp_path).stderr

    once = told("brandes", "once.gpkg", "--sources", "p.gpkg")
    assert "--source-weights p.gpkg:none" in once and "none of the layers" not in once
    assert not told("brandes", "each.gpkg", "--source-weights", "p.gpkg:none")
    assert (loaded(tmp_path / "each.gpkg").score == 2 * loaded(tmp_path / "once.gpkg").score).all()
    assert not told("brandes", "rows.csv", "--rows", "--source-weights", "p.gpkg:none")
    for command in ("closeness", "distances"):
        warning = told(command, "out.csv", "--sources", "p.gpkg")
        assert "none of the layers" in warning and "-weights" not in warning


@pytest.mark.parametrize("is_sorted", [False, True])
def test_a_geometry_collection_has_a_row_for_each_shape(tmp_path, is_sorted):
    crs = {"type": "name", "properties": {"name": "EPSG:32633"}}
    shapes = [it.__geo_interface__ for it in layer(PAIR).geometry]
    whole = {"type": "GeometryCollection", "geometries": shapes, "crs": crs}
    (tmp_path / "s.geojson").write_text(json.dumps(whole, sort_keys=is_sorted))
    assert mpigraph.read(tmp_path / "s.geojson").weights.tolist() == [100, 100]
    assert len(mpigraph.read(tmp_path / "s.geojson", format="geo", tolerance=1)) == 3
    run("brandes", "s.geojson", "out.geojson", "--weighted", cwd=tmp_path)
    assert loaded(tmp_path / "out.geojson").score.tolist() == [2, 2]


def test_pieces_are_offered_for_separate_lines_and_are_written_without_ado(tmp_path):
    fork = MultiLineString([[(0, 0), (9, 0)], [(9, 9), (9, 0)], [(20, 0), (9, 0)]])
    saved(layer([fork]), tmp_path / "s.gpkg")
    assert "--pieces" in run("brandes", "s.gpkg", "a.gpkg", "--weighted", cwd=tmp_path).stderr
    told = run("brandes", "s.gpkg", "b.gpkg", "--weighted", "--pieces", cwd=tmp_path).stderr
    assert "separate lines" not in told and "counts the rows" not in told
    assert loaded(tmp_path / "b.gpkg").fid.tolist() == [1, 1, 1]


def test_only_layers_of_lines_are_offered(tmp_path):
    for name, frame in {"roads": WAYS, "nodes": layer([Point(0, 0)]), "paths": WAYS}.items():
        saved(frame, tmp_path / "s.gpkg", layer=name)
    with pytest.raises(InputError, match=r"one of: roads, paths( \(|$)"):
        mpigraph.read(tmp_path / "s.gpkg")


@pytest.mark.parametrize(
    "content",
    [
        b'<osm version="0.6"><node id="1" lat="1" lon="2"/></osm>',
        b'<?xml version="1.0"?>\n<osm>\n</osm>\n',
        b"\0\0\0\x0d\n\tOSMHeader\x18R\x10H\x1aNx\x9c\xe3\x92",
    ],
)
def test_open_street_map_files_are_refused_by_name(tmp_path, content):
    (tmp_path / "map").write_bytes(content)
    with pytest.raises(InputError, match="are not read; convert it"):
        mpigraph.read(tmp_path / "map")


def test_gaps_are_closed_in_batches_between_which_a_signal_is_heard(monkeypatch):
    from mpigraph.interchange.geometry import gaps

    sizes, real = [], gaps.GapCloser

    class Counting:
        def __init__(self, *arguments):
            self.closer = real(*arguments)

        def close(self, ones, others):
            sizes.append(len(ones))
            return self.closer.close(ones, others)

    monkeypatch.setattr(gaps, "GapCloser", Counting)
    dashes = [LineString([(10 * x, 0), (10 * x + 9.5, 0)]) for x in range(300)]
    assert len(Graph.from_lines(dashes, tolerance=1)) == 301 and max(sizes) < 100 < sum(sizes)


def extract(folder):
    """Two streets and a roundabout; and a railway, which alone crosses the far street too."""
    nodes = [(0, 0), (2, 0), (2, 2), (3, 3), (3, 2), (0, 9), (4, 9), (1, -1), (1, 10)]
    ways = [
        ([1, 2], {"highway": "primary", "oneway": "-1", "lit": "yes"}),
        ([2, 3], {"highway": "primary", "not:oneway": "yes"}),
        ([3, 4, 5], {"highway": "primary", "junction": "roundabout"}),
        ([6, 7], {"highway": "service"}),
        ([8, 9], {"railway": "rail"}),
    ]
    text = "".join(
        f'<node id="{at}" lon="{15 + x / 1000}" lat="{y / 1000}"/>' for at, (x, y) in enumerate(nodes, 1)
    )
    for at, (stops, tags) in enumerate(ways, 1):
        parts = [f'<nd ref="{it}"/>' for it in stops] + [f'<tag k="{k}" v="{v}"/>' for k, v in tags.items()]
        text += f'<way id="{at}">{"".join(parts)}</way>'
    (folder / "town.osm").write_text(f'<?xml version="1.0"?>\n<osm version="0.6">{text}</osm>')
    return geopandas.read_file(folder / "town.osm", layer="lines")


@pytest.mark.parametrize("as_file", [False, True])
def test_an_extract_of_open_street_map(tmp_path, as_file, caplog):
    def graph_of(frame, **options):
        with warnings.catch_warnings(record=True, action="always") as caught:
            if as_file:
                graph = mpigraph.read(saved(frame, tmp_path / "s.gpkg"), **options)
            else:
                graph = Graph.from_lines(frame, **options)
        return graph, " ".join(str(it.message) for it in caught)

    ways = extract(tmp_path)
    said = graph_of(ways)[1]
    assert "1 of the 5 rows have no `highway`" in said and "fragments" in said and "crossings" not in said
    assert "crossings" in graph_of(ways[["geometry"]])[1]
    assert ("--oneway other_tags" in caplog.text) == as_file
    graph, said = graph_of(ways[ways.highway.notna()].assign(junction=None), oneway="other_tags")
    assert graph.edges.tolist() == [[1, 0], [1, 2], [2, 1], [2, 3], [4, 5], [5, 4]] and "highway" not in said
    graph_of(ways.assign(junction="roundabout"), oneway="other_tags")
    assert caplog.text.count("the roundabouts") == 2


def test_points_behind_one_way_streets_get_a_warning():
    corners = [(0, 0), (100, 0), (100, 100), (0, 100), (0, 0), (-100, 0)]
    block = Graph.from_lines(list(map(LineString, pairwise(corners))), oneway=True)
    with pytest.warns(UserWarning, match="1 of the 2 points lie where one-way .* row 2.*strong=True"):
        block.attach([(50, 1), (-50, 1)])
    with warnings.catch_warnings(action="error"):
        block.largest_component(strong=True).attach([(50, 1), (-50, 1)])
        Graph.from_lines(PAIR, oneway=True).attach([(150, 1)])


@pytest.mark.parametrize(
    ("words", "marks"), [(["out.gpkg"], 2), (["out.txt"], 3), (["out.gpkg", "--sources", "p.gpkg"], 1)]
)
def test_a_map_shows_what_the_output_has(tmp_path, words, marks):
    saved(layer(PAIR), tmp_path / "s.gpkg")
    saved(layer([Point(50, 5)]), tmp_path / "p.gpkg")
    script = """if True:
        import mpigraph.cli.scores, mpigraph.closeness.__main__ as command
        mpigraph.cli.scores.plot_map = lambda path, features, scores, *rest: print(len(scores))
        command.main()
    """
    done = finish(start(["-c", script, "s.gpkg", *words, "--weighted", "--plot", "map.png"], cwd=tmp_path))
    assert done.stdout.split() == [str(marks)], done.stderr
