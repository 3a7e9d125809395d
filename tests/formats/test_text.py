"""Text formats: what is read, what is refused, and with which words."""

import bz2
import gzip
import json
import lzma
import resource
import subprocess
from decimal import Decimal
from fractions import Fraction

import pytest

import mpigraph
from mpigraph.errors import InputError
from mpigraph.formats import load
from mpigraph.formats.catalog import FORMATS
from mpigraph.formats.options import ReadOptions, WeightUse
from mpigraph.formats.results import separator_for, write_table
from mpigraph.formats.text.label_spelling import label_cells
from scripts.launch import finish, run, start
from tests.support import edges_of, side_files

PATH = {(1, 2): None, (2, 3): None}
WEIGHED = {(1, 2): Fraction(1, 2), (2, 3): 7}
TOWNS = {("Oslo", "Malmö"): Fraction(1, 2), ("Malmö", "Köln"): 7}
TOWNS_CSV = "Source,Target,Weight\nOslo,Malmö,0.5\nMalmö,Köln,7\n"
STAR = {(5, 259): 5, (5, 597): 1, (259, 5): 2}


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("1 2\n2 3", PATH),
        ("# a\n% b\n\n 1\t2 \r\n\r\n2  3 # c\r\n", PATH),
        ("1,2\r2,3\r", PATH),
        ('"1", "2"\n"2", "3"\n"",""\n', PATH),
        ("1;2;\n;;\n2;3;\n", PATH),
        ("1.0 2.0\n2.000000000000000000e+00 3\n", PATH),
        ("1 2 {}\n2 3 {}\n", PATH),
        (b"# caf\xe9\n1 2\n2 3\n\x1a", PATH),
        ("id_1,id_2\n1,2\n2,3\n", PATH),
        ("u v\n1 2\n2 3\n", PATH),
        (",TO,from\n0,2,1\n1,3,2\n", PATH),
        ("sep=;\n1;2\n2;3\n", PATH),
        ("1 2 .5\n2 3 7e0\n", WEIGHED),
        ("1 2 0,5\n2 3 7\n", WEIGHED),
        ("1;2;0,5\n2;3;7\n", WEIGHED),
        ("1 2 0.5 1999\n2 3 7 2000\n", WEIGHED),
        ("1\t2\t0.5\tsome words\n2\t3\t7\t\n", WEIGHED),
        ("1 2 {'weight': 0.5}\n2 3 {'weight': 7, 'x': 1}\n", WEIGHED),
        ("1 2 0.5\n2 2 nan\n3 3 1e-40\n2 3 7\n", WEIGHED),
        ("p,q,r\n1,2,0.5\n2,3,7\n", dict.fromkeys(WEIGHED)),
        (TOWNS_CSV, TOWNS),
        (TOWNS_CSV.encode("utf-8-sig"), TOWNS),
        (TOWNS_CSV.encode("utf-16"), TOWNS),
        (TOWNS_CSV.encode("utf-16-be"), TOWNS),
        (TOWNS_CSV.encode("utf-32"), TOWNS),
        (TOWNS_CSV.replace("ö,0", "o\u0308,0"), TOWNS),
        (gzip.compress(TOWNS_CSV.encode(), mtime=0), TOWNS),
        (bz2.compress(TOWNS_CSV.encode()), TOWNS),
        (lzma.compress(TOWNS_CSV.encode()), TOWNS),
        ("Routes, spring\r\n\r\nSource;Target;Weight\r\nOslo;Malmö;0,5\r\n;;\r\nMalmö;Köln;7\r\n", TOWNS),
        ("note,Cost (kr),TARGET , source\nx,0.5,Malmö,Oslo\n,7, Köln,Malmö\n", TOWNS),
        ("Oslo Malmö 0,5\nMalmö Köln 7,0\n", TOWNS),
        ("a x#1\nx#1 b\n", {("a", "x#1"): None, ("x#1", "b"): None}),
        ('c "a,b"\n', {("c", "a,b"): None}),
        ('"Du Bois, W.","say ""hi""\nthere"\n', {("Du Bois, W.", 'say "hi"\nthere'): None}),
        ("New York\tSan José\n", {("New York", "San José"): None}),
        ("u v\nv w\n", {("u", "v"): None, ("v", "w"): None}),
        ("node1 node2\nnode3 node4\n", {("node1", "node2"): None, ("node3", "node4"): None}),
        ("source a 3\na target 2\n", {("source", "a"): 3, ("a", "target"): 2}),
        ("007 7\n", {("007", "7"): None}),
        ("-7 40\n40 9000000000\n", {(-7, 40): None, (40, 9000000000): None}),
        ("-7 2000000000\n", {(-7, 2000000000): None}),
        ("3 2\n1 2\n2 3\n", {(3, 2): None, **PATH}),
        ("0 1 9007199254740993\n", {(0, 1): 9007199254740993}),
        ("0 1 1\n1 2 1e-23\n", {(0, 1): 1, (1, 2): Fraction(1e-23)}),
        ("0 1 3\n0 1 2\n0 1 4.5\n", {(0, 1): 2}),
        ("4 2 1 0\n1 2 0.5\n2 3 7\n\nThe end.\n", WEIGHED),
        ("3\n1 2 0.5\n2 3 7\n", WEIGHED),
        ("3 2\n1 2 0.5\n2 3 7\n", WEIGHED),
        ("9\n5;259;5;597;1\n259;5;2\n", STAR),
        ("id;dest;weight;dest;weight\n5;259;5;597;1\n259;5;2;;\n", STAR),
        ("5,259,5,597,1\n259,5,2,,\n", STAR),
        ('"5;259;5;597;1"\n"259;5;2"\n9\n', STAR),
        ("5;259;5;597;1,\n259;5;2,\n9,\n", STAR),
        ("5;259;5;597;1", {(5, 259): 5, (5, 597): 1}),
        ("%MatrixMarket matrix coordinate real symmetric\n3 3 3\n2 1 .5\n2 2 -4\n3 2 7\n", WEIGHED),
        ("%%MatrixMarket matrix coordinate complex general\n3 3 2\n1 2 1 1\n2 3 0 1\n", PATH),
        ("%%MatrixMarket matrix coordinate integer skew-symmetric\n2 2 1\n2 1 4\n", {(2, 1): 4, (1, 2): -4}),
        ("%%MatrixMarket matrix array real general\n3 3\n0\n0\n0\n.5\n0\n0\n0\n7\n0\n", WEIGHED),
        ("%%MatrixMarket matrix array real symmetric\n3 3\n0\n.5\n0\n0\n7\n0\n", WEIGHED),
        ("c hello\np sp 3 2\na 1 2 0.5\nc between\na 2 3 7\n", WEIGHED),
        ("p edge 3 2\ne 1 2\ne 3 2\n", PATH),
        ("p tw 3 2\n1 2\n2 3\n", PATH),
        ("% METIS\n4 2\n2\n1 3\n2\n\n", PATH),
        ("3 2 1\n2 0.5\n1 0.5 3 7\n2 7\n", WEIGHED),
        ("3 2 111 2\n9 8 8 2 0.5\n9 8 8 1 0.5 3 7\n9 8 8 2 7\n", WEIGHED),
        (
            "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 value 0.1 ] ]",
            {(1, 2): Fraction(1, 10)},
        ),
        ("*Vertices 3\n*Arcs\n1 2 0.5\n*Edges\n2 3 7\n", {**WEIGHED, (3, 2): 7}),
    ],
)
def test_reads(read, content, expected):
    assert edges_of(read(content).graph) == expected


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("0 1\n1 2\n7\n2 3\n", "line 3: expected two vertices"),
        ("0 1\r\r1 2 3\r", "line 3: .*further field"),
        ("0 1 2\n1 2\n", "line 2: .*weight"),
        ("0 1 2\n1 2 abc\n", "line 2: weight 'abc'"),
        ("0 1 2\n# c\n1 2 -inf\n", "line 3: weight -inf"),
        ("0 1 1e-400\n", "too close to zero"),
        ("a b\nNew York c\n", "line 2: .*quote labels"),
        ("1,2,5\n,,3\n", "line 2: .*field 1 is empty"),
        ("1,2\n2,#REF!\n3,4\n", "line 2: '#REF!'"),
        ('a,b\n"c,d\ne,f\n', "line 2: a quote"),
        ('"a\nb",c\nd\n', "line 3"),
        ("1 2\n2 3\0\n", "line 2: a NUL"),
        pytest.param("a b\nb " + "c" * 2**21, "line 2: .*longer than", id="long field"),
        ("foo bar\n1 2\n2 3\n", "line 1: .*--skip-rows 1.*--format edgelist"),
        ("from,to,cost\n-,-,km\na,b,1\nb,c,2\n", "line 2: .*remove it"),
        ("a,b,n/a\nc,d,2\n", "line 1: .*--skip-rows 1"),
        ("source sink\nsource a\n", "line 1: .*--format edgelist"),
        ("a,b\nsource,target\nc,d\n", "line 1: this may be an edge"),
        ("source,target\na,b\nsource,target\nc,d\n", "line 3: the header stands here again"),
        ("source,target,cost,length\na,b,1,2\n", "--weight-column"),
        ("Target,Weight\na,1\nb,2\n", "only one column"),
        ('a,b,"1,200"\n', "decimals or thousands.*--decimal comma.*--decimal point"),
        ("a b 1,200.5\n", "line 1: .*grouped thousands; pass --decimal point"),
        ("a;b;1.200.000\n", "line 1: .*grouped thousands; pass --decimal comma"),
        ("a;b;1,5\nb;c;1.200\n", "line 1: .*line 2 has a point.*--decimal point.*--decimal comma"),
        (TOWNS_CSV.encode("cp1252"), "line 2: .*--encoding"),
        (gzip.compress(b"1 2\n" * 99, mtime=0)[:-9], "cut short"),
        (b"PK\x03\x04 and so on", "zip"),
        ("<!DOCTYPE html>\n<html lang=en>\n", "web page"),
        ("1;2;3;4;5\n1;3;3;4;5\n", "--format adjacency or --format edgelist"),
        ("1;2;3;4;5\n2\n3;1;1;4\n", "line 3: .*no weight"),
        ("3 3 0 1\n0 1 1\n1 2 1\n", "line 1: .*declares 3 edges.*has 2"),
        ("3 1 0 1\n0 1 1\n1 2 1\n", "line 3: a further edge"),
        ("3 1 0 1\n0 3 1\n", "line 2: vertex 3 is out of range"),
        ("3 1 5 1\n0 1 1\n", "root 5"),
        ("3000000000 1 0 1\n0 1 1\n", "limit"),
        ("p sp 5 999999999999999\na 1 2 3\n", "line 1: .*memory"),
        ("p sp 2 1\ne 1 2 3\n", "line 2: expected `a u v w`"),
        ("p edge 2 1\ne 0 1\n", "line 2: vertex 0"),
        ("% sym unweighted\n% 3 3 3\n1 2\n", "declares 3 edges"),
        ("%%MatrixMarket matrix coordinate pattern general\n3 2 1\n1 2\n", "3 x 2"),
        ("%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2\n", "declares 2 entries"),
        ("4 3\n2\n1 3 4\n2 4\n2\n", "line 4: vertex 3 lists 4"),
        ("4 4\n2\n1 3 4\n2 4\n", "declares 4 vertices|vertex 2 lists 4"),
        ("<graphml><graph>", "not valid GraphML"),
        ("*Vertices 2\n*Arcs\n1 3\n", "vertex 3"),
    ],
)
def test_refuses(read, content, words):
    with pytest.raises(InputError, match=f"in.txt.*{words}"):
        read(content)


def test_flags_settle_doubts(read):
    assert edges_of(read("foo bar\n1 2\n2 3\n", skip_rows=1).graph) == PATH
    assert read("foo bar\n1 2\n2 3\n", format="edgelist").graph.num_edges == 3
    assert read("source sink\nsource a\n", format="edgelist").graph.num_edges == 2
    assert edges_of(read("3 2\n1 2\n2 3\n", format="counted").graph) == PATH
    assert edges_of(read(TOWNS_CSV.encode("cp1252"), encoding="cp1252").graph) == TOWNS
    assert edges_of(read("1 2 9 0.5\n2 3 9 7\n", weight_column="4").graph) == WEIGHED
    assert edges_of(read("p,q,km\n1,2,0.5\n2,3,7\n", weight_column="KM").graph) == WEIGHED
    assert edges_of(read("1 2 0.5\n2 3 7\n", weight_column="none").graph) == PATH
    for options in (
        {"encoding": "rot13"},
        {"format": "x"},
        {"format": "pajek"},
        {"weight_column": 9},
        {"duplicates": "median"},
    ):
        with pytest.raises(InputError):
            read("1 2 3\n", **options)


@pytest.mark.parametrize(
    "layout", ["a b {}\n", 'from,to,cost\na,b,"{}"\n', "1;2;{}\n3\n", "2 1 0 0\n0 1 {}\n"]
)
@pytest.mark.parametrize(("decimal", "marks"), [("point", ",."), ("comma", ".,")])
def test_a_named_decimal_mark_lets_the_other_group_thousands(read, layout, decimal, marks):
    def weights(number):
        content = layout.format(number.translate(str.maketrans(",.", marks)))
        return list(edges_of(read(content, decimal=decimal).graph).values())

    for number in ("1,200", "1.200", "-12,345.5", "+123,456,789", "1200.25", "7", "1,000e2"):
        assert weights(number) == [Fraction(number.replace(",", ""))]
    assert weights(f"{3**200:,}") == [float(3**200)]
    for number in ("1,5", "1,2000", "1234,567", "0,123", ",123", "1.200,5"):
        with pytest.raises(InputError, match=f"line [12]: .*not a number under --decimal {decimal}"):
            weights(number)


def test_decimal_is_a_flag_and_a_keyword(tmp_path):
    (tmp_path / "g").write_text("a b 1,200\nb c 0.5\n")
    assert mpigraph.read(tmp_path / "g", decimal="point").weights.tolist() == [1200, 0.5]
    assert run("paths", tmp_path / "g", "all", "a", "c", "--decimal", "point").stdout == "a b c\t1200.5\n"
    with pytest.raises(InputError, match="point or comma"):
        mpigraph.read(tmp_path / "g", decimal=",")
    assert all(name in run("info", "--help").stdout for name in FORMATS)


def test_the_name_decides_only_between_valid_readings(read):
    triangle = "3 3\n2 3\n1 3\n1 2\n"
    assert "METIS" in read(triangle, "a.graph").summary
    assert "edge list" in read(triangle, "a.txt").summary
    assert "edge list" in read("3 1\n2 3\n1 3\n1 2\n", "a.graph").summary


@pytest.mark.parametrize(
    ("content", "directed"),
    [
        ("1 2\n", True),
        ("# Undirected graph: x\n1 2\n", False),
        ("# Directed graph (each unordered pair of nodes is saved once)\n1 2\n", True),
        ("% sym unweighted\n1 2\n", False),
        ("Source,Target,Type\n1,2,Undirected\n", False),
        ("3 1 0 1\n1 2 1\n", False),
    ],
)
def test_direction_is_believed_unless_overridden(read, content, directed):
    assert read(content).graph.directed == directed
    assert read(content, directed=not directed).graph.directed != directed


def test_summary_and_notes(read):
    summary = read("0 1 x\n0 1 2\n1 1 3\n1 0 4\n", use=WeightUse.IGNORE, directed=False).summary
    assert summary.endswith(
        "2 vertices, 1 edge, undirected; dropped 1 loop and 2 repeats; weight column unused"
    )
    for content, word in {
        "": "empty",
        "# only this\n": "empty",
        "2 1 0 1\n0 1 1\nthe end\n": "line 3",
        "Title\nsource,target\na,b\n": "title",
        "1 2\n2 3x\n": "'3x'",
        "a b\n#tag b\n": "line 2",
        "Oslo b\noslo b\n": "different vertices",
        "# Nodes: 2 Edges: 5\n1 2\n": "5 edges",
        "% bip unweighted\n1 1\n": "bipartite",
        "source,target,minutes\na,b,4\n": "--weight-column",
    }.items():
        assert word in " ".join(read(content).notes + read(content).warnings), content


def test_positive_weights(read):
    assert read("0 1 1\n1 1 0\n1 2 1\n", use=WeightUse.POSITIVE).graph.num_edges == 2
    assert read("", use=WeightUse.POSITIVE).graph.weighted
    for content, words in {
        "0 1 1\n1 2 0\n": "line 2: weight 0",
        "0 1 1\n\n1 2 -0.5\n": "line 3: weight -0.5",
        "0 1\n": "line 1: .*weight",
        "1\n2;1;1;3;0\n": "line 2: weight 0",
        "source,target\na,b\n": "--weight-column",
        "p tw 2 1\n1 2\n": "weights are needed",
    }.items():
        with pytest.raises(InputError, match=words):
            read(content, use=WeightUse.POSITIVE)


def test_long_numerals_round_as_python_does(read):
    texts = [
        "1e300",
        "0.1234567890123456789012345",
        "9007199254740993.0000000000000000001",
        "4.9e-324",
        "-0.1",
    ]
    graph = read("".join(f"0 {head} {text}\n" for head, text in enumerate(texts, 1))).graph
    assert graph.weights.tolist() == [float(Decimal(text)) for text in texts]


@pytest.mark.parametrize("label", [str, lambda n: str(n * 10**5), lambda n: str(n * 10**12), "v{}".format])
def test_files_that_outgrow_every_buffer(read, label):
    rows = [(label(n), label(n * 7 % 20011), Decimal(n).scaleb(-(n // 6000))) for n in range(1, 20000)]
    expected = {(u, v): Fraction(w) for u, v, w in rows if u != v}
    graph = read("".join(f"{u} {v} {w}\n" for u, v, w in rows)).graph
    assert {(str(u), str(v)): w for (u, v), w in edges_of(graph).items()} == expected
    hub = read("hub" + "".join(f";{v};{w}" for _, v, w in rows), format="adjacency").graph
    assert {v: w for (_, v), w in edges_of(hub).items()} == {v: Fraction(w) for _, v, w in rows}


@pytest.mark.parametrize("kind", ["gml", "graphml", "gexf", "pajek"])
def test_what_networkx_writes(tmp_path, kind):
    import networkx

    network = networkx.DiGraph([(tail, head, {"weight": float(w)}) for (tail, head), w in TOWNS.items()])
    network.add_node("Ume")
    getattr(networkx, f"write_{kind}")(network, tmp_path / "g")
    graph = mpigraph.read(tmp_path / "g")
    assert (edges_of(graph), graph.num_vertices, graph.directed) == (TOWNS, 4, True)


def test_missing_files_pipes_and_limits(tmp_path):
    for path, words in ((tmp_path / "none", "No such file"), (tmp_path, "folder")):
        with pytest.raises(InputError, match=words):
            mpigraph.read(path)
    for name in ("-", "/dev/stdin"):
        process = start(["-m", "mpigraph.convert", name, "-"], stdin=subprocess.PIPE)
        process.stdin.write("2,3\n1,2\n")
        assert finish(process).stdout == "1 2\n2 3\n"
    (tmp_path / "big.gr").write_text("p sp 200000000 1\na 1 2 3\n")
    limited = {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))}
    assert "line 1: the header's" in run("info", tmp_path / "big.gr", code=2, **limited).stderr


@pytest.mark.parametrize("name", ["order.txt", "order.csv", "order.tsv"])
def test_label_lists_read_what_tables_write(tmp_path, name):
    labels = ["New York", "=1+1", "'=x", "#tag", 'say "hi"', "a,b", " c", "vertex", "3.0", "-5", "two\nlines"]
    graph = mpigraph.Graph.from_edges([], vertices=labels)
    write_table(tmp_path / name, ["vertex"], [label_cells(graph.labels[::-1], separator_for(name))])
    assert (
        side_files(graph).vertices(tmp_path / name, is_unique=True).tolist() == list(range(len(labels)))[::-1]
    )
    assert ("\n=" in (tmp_path / name).read_text()) == name.endswith(".txt")


def test_label_lists_name_their_faults(tmp_path):
    graph, path = mpigraph.Graph.from_edges([(10, 20), (20, 30)]), tmp_path / "list.txt"
    path.write_text("# sources\n30\n\n10.0\n30\n")
    assert side_files(graph).vertices(path).tolist() == [2, 0, 2]
    with pytest.raises(InputError, match="line 5: vertex 30 is repeated from line 2"):
        side_files(graph).vertices(path, is_unique=True)
    for stranger in ("25", "99", "x"):
        path.write_text(f"10\n{stranger}\n")
        with pytest.raises(InputError, match=f"line 2: .*{stranger}"):
            side_files(graph).vertices(path)


def test_real_files_have_their_published_sizes(data):
    rows = [
        [cell.strip() for cell in line.split("|")] for line in (data / "README.md").read_text().splitlines()
    ]
    sizes = {row[1]: row[5:7] for row in rows if len(row) > 7 and row[5].isdigit()}
    assert len(sizes) > 40
    for name, (vertices, entries) in sizes.items():
        loaded = load(next(data.rglob(name)), ReadOptions(), WeightUse.KEEP)
        dropped = loaded.summary.partition("; dropped ")[2].replace(",", "").split()
        assert loaded.graph.num_vertices == int(vertices), name
        assert loaded.graph.num_edges + sum(map(int, dropped[::3])) == int(entries), name


def test_shared_cases_are_read(data, read):
    for case in json.loads((data.parent / "cases" / "cases.json").read_text()):
        if "expect" in case:
            labels = read(case["input"], case.get("file", "in.txt")).graph.labels
            assert set(map(str, labels)) == set(case["expect"]), case["name"]


@pytest.mark.parametrize(("mark", "end"), [(" ", "\n"), ("\t", "\r\n"), (",", "\n"), (";", "\r")])
def test_an_unusual_row_amid_plain_ones(read, mark, end):
    plain = [(str(n), str(n * 4999), str(n % 1000)) for n in range(1, 2000)]

    def with_row(*cells):
        rows = [*plain[:1500], cells, *plain[1500:]]
        return read("".join(mark.join(row) + end for row in rows)).graph

    for cells in (("07", "1", "2"), ("1", "07", "2"), ("0", "12345678", "09"), ("-1", "0", "2.5")):
        found = {(str(u), str(v)): w for (u, v), w in edges_of(with_row(*cells)).items()}
        assert found == {(u, v): Fraction(w) for u, v, w in [*plain, cells]}
    for cells in (("1", "2"), ("1", "2", "3", "4"), ("1", "2", "3x")):
        with pytest.raises(InputError, match="line 1501: "):
            with_row(*cells)
