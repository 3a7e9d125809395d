"""The formats with attributes, as other programs bend them."""

import gzip
import io
import json

import networkx as nx
import pytest

from mpigraph import InputError
from tests.support import edges_of

PATH = {("a", "b"): 2, ("b", "c"): 3}
NODES = [{"data": {"id": name}} for name in "abc"]
EDGES = [{"source": u, "target": v, "weight": w} for (u, v), w in PATH.items()]


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_an_edge_type_of_the_users_own_leaves_gexfs_direction(read, kind):
    nx.write_gexf(kind([("a", "b", {"type": "road"})]), file := io.BytesIO())
    assert read(file.getvalue()).graph.directed == kind().is_directed()


@pytest.mark.parametrize("whole", ["", "directed 1"])
def test_gml_gives_single_edges_a_direction(read, whole):
    nodes = "node [ id 1 ] node [ id 2 ] node [ id 3 ]"
    edges = "edge [ source 1 target 2 directed 1 ] edge [ source 3 target 2 directed 0 ]"
    content = f"graph [ {whole} {nodes} {edges} ]"
    assert set(edges_of(read(content).graph)) == {(1, 2), (3, 2), (2, 3)}


def test_an_entity_in_gml_ends_in_a_semicolon(read):
    labels = {
        "a=1&region=eu": "a=1&region=eu",
        "&notes;": "&notes;",
        "R&amp;D &#233;&#xE9;&eacute;": "R&D ééé",
    }
    nodes = "".join(f'node [ id {i} label "{label}" ]' for i, label in enumerate(labels))
    assert set(read(f"graph [ {nodes} ]").graph) == set(labels.values())


@pytest.mark.parametrize(
    "content",
    [
        EDGES,
        [["a", "b", 2], ["b", "c", 3]],
        [["a", "b", {"length": 2}], ["b", "c", {"length": 3}]],
        [{"dst": "b", "src": "a", "cost": 2}, {"dst": "c", "src": "b", "cost": 3}],
        {"edges": EDGES},
        {"elements": {"nodes": NODES, "edges": [{"data": edge} for edge in EDGES]}},
        {"elements": NODES + [{"data": edge} for edge in EDGES]},
        NODES + [{"data": edge, "group": "edges"} for edge in EDGES],
        nx.cytoscape_data(nx.DiGraph([(u, v, {"weight": w}) for (u, v), w in PATH.items()])),
    ],
)
def test_the_kinds_of_json(read, content):
    assert edges_of(read(json.dumps(content)).graph) == PATH


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("[[0,1,0],[1,0,1],[0,1,0]]", "save a matrix as CSV"),
        ('[{"a": 1}]', "lacks its source"),
        ('[["a", "\\ud800"]]', "surrogate"),
        ('{"nodes": [{"id": 1}], "links": [{"source": 1, "target": "\\ud800"}]}', "no node"),
    ],
)
def test_json_that_is_no_graph(read, content, words):
    with pytest.raises(InputError, match=words) as caught:
        read(content)
    assert str(caught.value).encode()


def test_xgmml_as_cytoscape_writes_it(read):
    content = """<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<graph id="9" label="net" directed="1" xmlns:cy="http://www.cytoscape.org" xmlns="http://www.cs.rpi.edu/XGMML">
  <att name="weight" value="77"/>
  <node id="1" label="a"><att name="name" value="a"/>
    <graphics x="0"><att name="label" value="z"/></graphics></node>
  <node id="2" label="b"/><node id="3" label="c"/>
  <edge source="1" target="2" cy:directed="1"><att name="weight" value="2" type="real"/></edge>
  <edge source="2" target="3" weight="3" cy:directed="0">
    <att name="x" type="list"><att name="weight" value="9"/></att></edge>
</graph>"""
    assert edges_of(read(content).graph) == PATH | {("c", "b"): 3}
    assert not read('<graph label="g"><edge source="1" target="2"/></graph>').graph.directed


def test_gdf_cells(read):
    content = 'nodedef>name VARCHAR,size DECIMAL(4,2)\n\'a,1\',1\n"b ""2""" ,2\n\'tis,3\n'
    content += "edgedef>x,y\n 'a,1' , 'tis\n"
    graph = read(content).graph
    assert set(graph) == {"a,1", 'b "2"', "'tis"} and graph.edges.tolist() == [["a,1", "'tis"]]


@pytest.mark.parametrize(
    "shape",
    [
        '<graphml><graph><node id="{}"/></graph></graphml>',
        '<gexf><graph><nodes><node id="{}"/></nodes></graph></gexf>',
        '[["a", "{}"]]',
        'graph [ node [ id 1 label "{}" ] ]',
        "nodedef>name\n{}\n",
    ],
)
@pytest.mark.parametrize("size", [2**20 + 1, 2**25])
def test_the_limit_on_a_field_holds_in_every_format(read, shape, size):
    with pytest.raises(InputError, match="longer than the limit"):
        read(gzip.compress(shape.format("x" * size).encode(), 1))


def test_a_long_value_that_is_not_kept_does_no_harm(read):
    picture = "x" * 2**22
    edge = f'<edge source="a" target="b" icon="{picture}"><data key="picture">{picture}</data></edge>'
    assert read(f"<graphml><graph>{edge}</graph></graphml>").graph.num_edges == 1
    assert read(json.dumps([{"source": "a", "target": "b", "picture": picture}])).graph.num_edges == 1


RUN = 300_000


@pytest.mark.timeout(60)  # each took minutes or years while a pattern could backtrack
@pytest.mark.parametrize(
    "content",
    [
        "nodedef>name,x\n'a" + " " * RUN + "b,c\n",
        "nodedef>name,x\na," + "'b," * RUN + "\n",
        "nodedef>name" + " " * RUN + "x" + ",(" * RUN + "\na\n",
        "/**/ " * 60 + "x y\n",
        "1" * RUN + "x 2\n3 4\n",
        "a b " + "{1 " * RUN + "\n",
    ],
    ids=range(6),
)
def test_a_long_run_of_one_mark_ends(read, content):
    try:
        assert read(content).graph.num_vertices
    except InputError as error:
        assert "line" in str(error)
