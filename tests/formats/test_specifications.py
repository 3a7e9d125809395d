"""Formats with a specification, where it says more than the usual files show."""

import gzip
import json
from fractions import Fraction
from random import Random

import pytest

from mpigraph import InputError
from mpigraph.formats.options import WeightUse
from mpigraph.graph import arrays_of
from tests.support import edges_of


def graphml(body, keys="", default="directed"):
    return f'<graphml xmlns="urn:x">{keys}<graph edgedefault="{default}">{body}</graph></graphml>'


def gexf(edges, head="", default="undirected", namespace="http://gexf.net/1.3"):
    graph = f'<graph defaultedgetype="{default}">{head}<edges>{edges}</edges></graph>'
    return f'<?xml version="1.0"?><gexf xmlns="{namespace}">{graph}</gexf>'


def key(name, domain="edge", default=""):
    return f'<key id="{name[0]}" for="{domain}" attr.name="{name}">{default}</key>'


def edge(tail, head, extra="", **data):
    inner = "".join(f'<data key="{name}">{value}</data>' for name, value in data.items())
    return f'<edge source="{tail}" target="{head}" {extra}>{inner}</edge>'


AB, BA, BC = ("a", "b"), ("b", "a"), ("b", "c")
TNTP = "<NUMBER OF NODES> 4\n<FIRST THRU NODE> 2\n<NUMBER OF LINKS> 2\n<END OF METADATA>\n"
NODES = 'node [ id 1 label "a" ] node [ id 2 label "b" ]'


@pytest.mark.parametrize(
    ("content", "expected", "directed"),
    [
        (f"graph [ {NODES} edge [ source 1 target 2 weight 2E-5 ] ]", {AB: Fraction("2e-5")}, False),
        (f"# c\ngraph [ edge [ source 2 target 1 a [ weight 3 ] ] {NODES} directed 1 ]", {BA: None}, True),
        (
            'graph [ node [ id 1 label "]#&amp;" ] node [ id 2 label "b" ] edge [ source 1 target 2 ] ]',
            {("]#&", "b"): None},
            False,
        ),
        (
            graphml(edge(*AB, l=2) + edge(*BC), key("length", "all", "<default>5</default>")),
            {AB: 2, BC: 5},
            True,
        ),
        (graphml(edge(*AB, w=2**60 + 1), key("weight")), {AB: 2**60 + 1}, True),
        (graphml(edge(*AB), key("weight", "node", "<default>5</default>")), {AB: None}, True),
        (graphml(edge(*AB, 'directed="false"') + edge(*BC)), dict.fromkeys([AB, BA, BC]), True),
        (graphml(edge(*AB, 'directed="false"')), {AB: None}, False),
        (
            graphml(f'<node id="g"><graph edgedefault="undirected">{edge(*AB)}</graph></node>{edge(*BC)}'),
            dict.fromkeys([AB, BA, BC]),
            True,
        ),
        (graphml(edge(*AB, y=f"<y:x>{edge(*BC)}</y:x>")), {AB: None}, True),
        (
            b'<?xml version="1.0" encoding="ISO-8859-1"?>' + graphml(edge("é", "b")).encode("latin-1"),
            {("é", "b"): None},
            True,
        ),
        (graphml(edge("é", "b")).encode("utf-16"), {("é", "b"): None}, True),
        (
            gexf(edge(*AB, 'type="mutual"') + edge(*BC, 'weight="2"'), default="directed"),
            {AB: 1, BA: 1, BC: 2},
            True,
        ),
        (
            gexf(
                '<edge source="a" target="b"><attvalues><attvalue for="0" value="4"/></attvalues></edge>'
                + edge(*BC),
                '<attributes class="edge"><attribute id="0" title="cost">'
                "<default>7</default></attribute></attributes>",
            ),
            {AB: 4, BC: 7},
            False,
        ),
        *(
            (gexf(edge(*AB), namespace=f"http://{name}"), {AB: None}, False)
            for name in (
                "www.gephi.org/gexf",
                "www.gephi.org/gexf/1.1draft",
                "www.gexf.net/1.2draft",
                "gexf.net/1.2",
            )
        ),
        (
            '*Network n\n*Vertices 3\n1 "a"\n2 b\n3 "c" 0.1 0.2\n*Matrix\n0 2 0.0\n0 0\n3 0 0 0\n',
            {AB: 2, BC: 3},
            True,
        ),
        ("*Vertices 3 1\n*Matrix\n4 5\n", {(1, 2): 4, (1, 3): 5}, False),
        (
            '*Vertices 3\n*Arcs :1 "likes"\n1 2 c Blue\n*Arcslist\n2 1 3\n*Partition\n*Vertices 3\n1\n1\n2\n',
            dict.fromkeys([(1, 2), (2, 1), (2, 3)]),
            True,
        ),
        (
            "nodedef>name VARCHAR,label VARCHAR\na,'x, y'\n"
            "edgedef>node1,node2,directed BOOLEAN,weight DOUBLE default 3\n"
            "'a',b,false,2\nb,c,true\n",
            {AB: 2, BA: 2, BC: 3},
            True,
        ),
        (
            json.dumps(
                {"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 1, "target": 0, "value": 2}]}
            ),
            {(1, 0): 2},
            True,
        ),
        (
            json.dumps(
                {
                    "directed": False,
                    "nodes": [{"id": [0, 1]}, {"id": "b"}],
                    "edges": [{"source": [0, 1], "target": "b"}],
                },
                indent=1,
            ),
            {("(0, 1)", "b"): None},
            False,
        ),
        (TNTP + "~ a comment\n1 2 900 0.5 9;\n2 3 900 7 9;\n", {(1, 2): 0.5, (2, 3): 7}, True),
        (TNTP + "~\tfrom\tto\tLength (km)\tcap\t;\n1 2 3 9 ;\n2 3 7 9 ;\n", {(1, 2): 3, (2, 3): 7}, True),
        (
            "% asym dynamic\n1 2 -1 9\n1 2 +1 1\n2 1 1 2\n2 3 1 3\n2 3 -1 4\n2 3 1 5\n",
            {(2, 1): None, (2, 3): None},
            True,
        ),
        ("% bip unweighted\n% 1 3 2\n1 2\n", {(1, 5): None}, False),
        (
            "%%MatrixMarket matrix array real general\n2 2\n0\n1.5d-1\n2D+1\n0\n",
            {(2, 1): Fraction("0.15"), (1, 2): 20},
            True,
        ),
    ],
)
def test_reads(read, content, expected, directed):
    graph = read(content).graph
    assert (edges_of(graph), graph.directed) == (expected, directed)


def test_formats_that_go_by_their_ending(read):
    assert set(edges_of(read("a pp b c\nd\nb pd c\n", "g.sif").graph)) == {AB, BC, ("a", "c")}
    assert read("New York\tis near\tb\nlone one\n", "g.sif").graph.labels.tolist() == [
        "New York",
        "b",
        "lone one",
    ]
    assert set(edges_of(read("1 2 3\n2 3 4\n", "g.adjlist").graph)) == {(1, 2), (1, 3), (2, 3), (2, 4)}


def test_declared_vertices_count_even_without_an_edge(read):
    assert read("% sym unweighted\n% 1 5 5\n1 2\n").graph.num_vertices == 5
    assert read("% bip unweighted\n% 1 3 2\n1 1\n").graph.num_vertices == 5
    loaded = read(TNTP + "1 2 900 0.5 9\n2 3 900 7 9\n", weight_column="free_flow_time")
    assert (loaded.graph.num_vertices, loaded.graph.weights.tolist()) == (
        4,
        [9, 9],
    ) and len(arrays_of(loaded.graph).extras.zones)


def test_labels_from_an_attribute(read):
    nodes = '<node id="1"><data key="n">a</data></node><node id="2"><data key="n">{}</data></node>'
    content = graphml(nodes + edge(1, 2), key("name", "node"))
    assert read(content.format("b")).graph.labels.tolist() == [1, 2]
    assert "--label-column name" in read(content.format("b")).notes[0]
    assert edges_of(read(content.format("b"), label_column="name").graph) == {AB: None}
    assert read(content.format("a")).notes == ()
    for second, column, words in (
        ("a", "name", "'a' stands twice"),
        ("", "name", "2 has none"),
        ("b", "x", "name"),
    ):
        with pytest.raises(InputError, match=words):
            read(content.format(second), label_column=column)
    assert read(f"graph [ {NODES} ]", label_column="id").graph.labels.tolist() == [1, 2]


def test_attributes_are_weighed_by_the_names_of_columns(read):
    content = graphml(edge(*AB, l=2, c=3, t=4), key("length") + key("cost") + key("time"))
    assert not read(content).graph.weighted and "'length', 'cost' and 'time'" in read(content).notes[0]
    with pytest.raises(InputError, match="pick one of length, cost with --weight-column"):
        read(content, use=WeightUse.ANY)
    assert edges_of(read(content, weight_column="TIME").graph) == {AB: 4}
    assert not read(graphml(edge(*AB, l="long"), key("length"))).graph.weighted


def test_a_mixed_graph_read_as_undirected_counts_each_edge_once(read):
    content = graphml(edge(*AB, 'directed="false"', w=2) + edge(*BC, w=3), key("weight"))
    assert edges_of(read(content, directed=False, duplicates="sum").graph) == {AB: 2, BC: 3}


def test_xml_is_read_across_the_pieces_of_a_stream(read):
    edges = {(f"é{n}", f"é{n + 1}"): n for n in range(30_000)}
    content = graphml("\n".join(edge(*pair, w=n) for pair, n in edges.items()), key("weight"))
    assert len(content) > 2**20 and edges_of(read(gzip.compress(content.encode(), 1)).graph) == edges
    with pytest.raises(InputError, match=r"line 30000: .*not valid GraphML"):
        read(content[:-10])


@pytest.mark.parametrize("seed", range(6))
def test_runs_of_plain_elements_read_as_the_parser_reads_them(read, monkeypatch, seed):
    random = Random(seed)
    plain = [
        edge("{0}", "{1}", w="{2}", n="a &amp; b"),
        edge("{0}", "{1}", 'id="0"', v="{2}.5"),
        edge("{0}", "{1}"),
    ]
    odd = [
        f"<!-- {plain[0] * 3000} -->",
        edge("{0}", "{1}", n=f"<![CDATA[{plain[0] * 3000}]]>"),
        edge("{0}&amp;", "{1}", 'directed="false"', w="&#55;"),
        f'<node id="g{{0}}"><graph edgedefault="undirected">{plain[0] * 3000}</graph></node>',
        '<node id="é{0}"/>',
    ]
    parts = [f'<node id="{v}"><data key="l">v{v}</data></node>' for v in range(5000)]
    for _ in range(20_000):
        part = random.choice(odd if random.random() < 0.0005 else plain)
        parts.append(part.format(*(random.randrange(5000) for _ in range(3))))
    keys = key("weight") + '<key id="v" attr.name="weight"/>' + key("name") + key("label", "node")
    content = graphml("\n".join(parts), keys)
    quick = read(content, duplicates="sum")
    monkeypatch.setattr("mpigraph.formats.attributed.graphml._Reader.read_run", lambda _, __, start: start)
    slow = read(content, duplicates="sum")
    assert (edges_of(quick.graph), quick.summary, quick.notes) == (
        edges_of(slow.graph),
        slow.summary,
        slow.notes,
    )


LAUGHS = '<!ENTITY e0 "ha">' + "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(12))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (f"<!DOCTYPE graphml [{LAUGHS}]>" + graphml(edge("&e12;", "b")), "entity"),
        ('<!DOCTYPE gexf [<!ENTITY x SYSTEM "absent.txt">]><gexf><graph>&x;</graph></gexf>', "entity"),
        (graphml("<node id='a'><graph>" * 10**5), "limit of 100 levels"),
        (graphml(edge(*AB, x="<a>" * 10**5)), "limit of 100 levels"),
        ("graph [ " + "a [ " * 10**5, "limit of 100 levels"),
        ('{"nodes": ' + "[" * 10**5, "limit of 100 levels"),
        (graphml("<hyperedge/>"), "hyperedges"),
        (graphml("<edge source='a'/>"), "lacks its target"),
        (graphml(edge(*AB, w="heavy"), key("weight")), "'heavy' is not a number"),
        (f"graph [ {NODES} edge [ source 1 target 3 ] ]", "ends at no node"),
        (f"graph [ {NODES} edge [ source 1 target 2 weight 1 weight 2 ] ]", "1 and also 2"),
        (f"graph [ {NODES}\n] ]", "line 2: .*found ']'"),
        (f"graph [ {NODES}", "never closed"),
        ("*Vertices 2\n*Matrix\n0 1 0\n", "2 x 2 numbers"),
        ('{"nodes": [{"id": "a"}], "links": [{"source": "a", "target": "z"}]}', "'z', which is no node"),
        ('{"a": {"b": 1}}', "not of the node-link kind"),
        (TNTP + "1 2 900 0.5 9;\n", "declares 2 links"),
        ("% sym dynamic\n1 2 5 1\n", r"line 2: .*\+1 or -1"),
    ],
    ids=lambda value: value[:30],
)
def test_refuses(read, content, words):
    with pytest.raises(InputError, match=words):
        read(content)
