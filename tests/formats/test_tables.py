"""Which columns are the ends, and when a table is a matrix: in text files, sheets and data frames alike."""

import io
import re
import shlex
import sys

import numpy as np
import openpyxl
import pandas as pd
import pytest

import mpigraph
from mpigraph import Graph, InputError
from mpigraph.formats.options import WeightUse
from scripts.launch import run
from tests.support import edges_of


def random_edges(vertices, count, seed=0):
    pairs = np.random.default_rng(seed).integers(0, vertices, (count, 2)).tolist()
    return list(dict.fromkeys((u, v) for u, v in pairs if u != v))


def lines(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def following_advice(read, content, name="in.txt"):
    """The graph, with the first flag that any refusal suggests."""
    try:
        return read(content, name).graph
    except InputError as error:
        assert "first row is" in str(error) or "line" in str(error)
        flag, *words = shlex.split(re.search(r"pass (--[^;,]*)", str(error))[1])
        value = {"--columns": tuple(words[:2]), "--skip-rows": words[0].isdigit() and int(words[0])}
        return read(content, name, **{flag[2:].replace("-", "_"): value.get(flag, words[0])}).graph


# Rows from (row number, tail, head), of which the last two are the edge.
MISLEADING = {
    "numbered": lambda i, u, v: (i, u, v),
    "numbered, with a length": lambda i, u, v: (i + 1, u, v, 0.5 + i % 7),
    "filtered": lambda i, u, v: (3 * i + i % 2, u, v, 0.25),
    "named rows": lambda i, u, v: (f"e{i}", u, v),
    "a time first": lambda i, u, v: (1_400_000_000 + 20 * (i // 3), u, v),
    "a date first": lambda i, u, v: (f"2020-01-{i % 28 + 1:02}", u, v),
    "a year first": lambda i, u, v: (2019 + i % 2, u, v, 0.5),
    "a layer first": lambda i, u, v: (1 + i % 3, u, v, 1),
    "a weight first": lambda i, u, v: (0.125 * (i % 50), u, v),
    "a relation between": lambda i, u, v: (u, ["pp", "pd"][i % 2], v),
    "a company first": lambda i, u, v: (f"air{i % 40}", 7000 + i % 40, u, v),
}


@pytest.mark.parametrize("size", [(25, 90), (300, 900), (40_000, 60_000)], ids=str)
@pytest.mark.parametrize("label", [int, "n{}x".format], ids=["numbers", "names"])
@pytest.mark.parametrize("kind", MISLEADING)
def test_the_ends_are_found_or_the_advice_leads_to_them(read, kind, label, size):
    edges = [(label(u), label(v)) for u, v in random_edges(*size)]
    content = lines((MISLEADING[kind](i, *edge) for i, edge in enumerate(edges)), ", "[size[0] == 300])
    assert set(edges_of(following_advice(read, content))) == set(edges)


SHAPES = {
    "random": lambda n: random_edges(n, 3 * n),
    "sorted": lambda n: sorted(random_edges(n, 3 * n)),
    "dense": lambda n: [(u, v) for u in range(min(n, 150)) for v in range(u)],
    "path": lambda n: [(i, i + 1) for i in range(n)],
    "ring": lambda n: [(i, (i + 1) % n) for i in range(n)],
    "star": lambda n: [(0, i) for i in range(1, n)],
    "in-star": lambda n: [(i, 0) for i in range(1, n)],
    "tree": lambda n: [(i, (i - 1) // 2) for i in range(1, n)],
    "two sides": lambda n: [(u + 10 * n, v) for u, v in random_edges(n, 3 * n)],
    "named sides": lambda n: [(f"u{u}", f"film{v}") for u, v in random_edges(n, 3 * n)],
    "names": lambda n: [(f"v{u}", f"v{v}") for u, v in random_edges(n, 3 * n)],
}
EXTRAS = {
    "ones": lambda i, random: (1,),
    "a rating and a time": lambda i, random: (random.integers(1, 6), 1_400_000_000 + random.integers(10**7)),
    "a length": lambda i, random: (random.integers(1, 1000),),
    "a fraction and a kind": lambda i, random: (round(random.random() + 0.1, 3), "ab"[i % 2] * 2),
}


@pytest.mark.parametrize("extras", EXTRAS)
@pytest.mark.parametrize("shape", SHAPES)
def test_plain_lists_need_no_flag(read, shape, extras):
    for n in (4, 5, 9, 20, 100, 700, 5000):
        random = np.random.default_rng(n)
        rows = [(*edge, *EXTRAS[extras](i, random)) for i, edge in enumerate(SHAPES[shape](n))]
        found = edges_of(read(lines(rows, ", "[n % 2])).graph)
        assert {edge: float(weight) for edge, weight in found.items()} == {row[:2]: row[2] for row in rows}, n


ABC = {("a", "b"): 2, ("b", "c"): 3, ("c", "a"): 5}
BARE = dict.fromkeys(ABC)
HEADED = [
    ("from,to,distance\na,b,2\nb,c,3\nc,a,5\n", ABC),
    ("Unnamed: 0,gene,partner\n0,a,b\n1,b,c\n2,c,a\n", BARE),
    ("year,exporter,importer,value\n2020,a,b,2\n2020,b,c,3\n2021,c,a,5\n", ABC),
    ("osmid,v,u,key,length\n7,b,a,0,2\n7,c,b,0,3\n9,a,c,0,5\n", ABC),
    ("bytes,src_ip,port,dst_ip\n7,a,80,b\n7,b,80,c\n9,c,81,a\n", BARE),
    ("start,end,person_a,person_b\n10:00,10:05,a,b\n10:01,10:07,b,c\n10:02,10:03,c,a\n", BARE),
    ("x1,y1,x2,y2,node1,node2\n.5,.5,1.5,2.5,a,b\n1.5,2.5,.1,.2,b,c\n.1,.2,.5,.5,c,a\n", BARE),
    ("source,target,2019,2020\na,b,1,1\nb,c,1,2\nc,a,4,4\n", BARE),
    ("source,target\n#a,#b\n#b,c\n", {("#a", "#b"): None, ("#b", "c"): None}),
    ("id,a,b,c\na,0,2,\nb,0,inf,3\nc,5,0,0\n", ABC),
    ("id,c,a,b\na,,,2\nb,3,,\nc,,5,\n", ABC),
]


def workbook(sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize(("content", "expected"), HEADED)
def test_one_logic_for_every_table(read, content, expected):
    frame = pd.read_csv(io.StringIO(content))
    cells = frame.astype(object).where(frame.notna(), None).replace(np.inf, "inf").to_numpy().tolist()
    assert edges_of(read(content).graph) == expected
    assert edges_of(Graph.from_edges(frame)) == expected
    assert edges_of(read(frame.to_parquet()).graph) == expected
    assert edges_of(read(workbook({"one": [list(frame), *cells]})).graph) == expected


SQUARE = {(0, 1): 2, (1, 2): 3, (2, 3): 5, (3, 0): 7}


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("0 2 0 0\n0 0 3 0\n0 0 0 5\n7 0 0 0\n", SQUARE),
        ("4\n0 2 0 0\n0 0 3 0\n0 0 0 5\n7 0 0 0\n", SQUARE),
        ("0,2,inf,inf,\ninf,0,3,inf,\ninf,inf,0,5,\n7,inf,inf,0,\n", SQUARE),
        (",2,,\n,,3,\n,,,5\n7,,,\n", SQUARE),
        (",2,,\n,,,\n,,,5\n7,,,\n", {(0, 1): 2, (2, 3): 5, (3, 0): 7}),
        ("\t2\t\t\n\t\t3\t\n\t\t\t5\n7\t\t\t\n", SQUARE),
        ("0,1,2,3\n0,2,0,0\n0,0,3,0\n0,0,0,5\n7,0,0,0\n", SQUARE),
        ("0;0,5;0\n0;0;0\n1,5;0;0\n", {(0, 1): 0.5, (2, 0): 1.5}),
        ('"a" "b" "c"\n"a" NA 2 0\n"b" 0 NA 3\n"c" 5 0 NA\n', ABC),
        ("Flows in 2020\n\n;a;b;c\na;0;2;0\n;;;\nb;0;0;3\nc;5;0;0\n", ABC),
        ("a,0,2,0,0\nb,0,0,3,0\nc,5,0,0,0\nd,0,0,0,0\n", ABC),
        ("#node1\tnode2\tid\tlength\na\tb\tx.1\t2\nb\tc\tx.2\t3\nc\ta\tx.3\t5\n", ABC),
        ("# target, source, weight\nb,a,2\nc,b,3\na,c,5\n", ABC),
        ('"from" "to" "cost"\n"1" "a" "b" 2\n"2" "b" "c" 3\n"3" "c" "a" 5\n', ABC),
        (",0,1,2\n0,a,b,2\n1,b,c,3\n2,c,a,5\n", ABC),
        ("a b {'color': 'red', 'length': 2}\nb c {'length': np.float64(3.0)}\nc a {'length': 5}\n", ABC),
        ("a b {}\nb c {'weight': 3}\n", {("a", "b"): 1, ("b", "c"): 3}),
        ("#a b {}\nb c {}\n", {("#a", "b"): None, ("b", "c"): None}),
        ("#a #b\n#b c\nc #a\n", {("#a", "#b"): None, ("#b", "c"): None, ("c", "#a"): None}),
        ("source,target\n1,2\n#2,3\n", {(1, 2): None}),
    ],
)
def test_reads(read, content, expected):
    assert edges_of(read(content).graph) == expected


@pytest.mark.parametrize("n", [31, 99, 100, 101, 1002])
@pytest.mark.parametrize("layout", [{}, {"header": False, "index": False}, {"index": False}, {"sep": "\t"}])
def test_matrices_larger_than_a_sample(read, n, layout):
    random = np.random.default_rng(n)
    dense = random.integers(1, 9, (n, n)) * (random.random((n, n)) < (0.05 if n % 2 else 1))
    np.fill_diagonal(dense, 0)
    names = [f"v{i:04}" for i in range(n)]
    graph = read(pd.DataFrame(dense, names, names).to_csv(**layout)).graph
    assert np.array_equal(graph.to_scipy().toarray(), dense)


def test_a_matrix_keeps_exact_decimals_and_counts_a_symmetric_pair_once(read):
    content = "0,0.1,0.3,inf\n0.1,0,0.2,inf\n0.3,0.2,0,1\ninf,inf,1,0\n"
    assert "--undirected" in read(content).warnings[0]
    graph = read(content, directed=False, duplicates="sum").graph
    assert graph.weights.tolist() == [0.1, 0.3, 0.2, 1]
    assert mpigraph.betweenness(graph, weighted=True).tolist() == [0, 1, 2, 0]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("0 2 9\n0 0 3\n0 0 0\n", "--format matrix or --format edgelist"),
        ("0 1 0 0 1\n1 0 0 0 0\n0 0 1 0 0\n", "looks like a matrix"),
        (",p,q,r\na,3,4,5\nb,6,7,9\nc,1,2,8\n", "looks like a matrix"),
        (",a,b,c\na,0,1,0\nb,0,0,x\nc,0,1,0\n", "word among the cells"),
        (",a,b,c,remark\na,0,1,4,x\nb,2,0,3,y\nc,5,1,0,z\n", "further row or column"),
        (",a,b,c\na,0,1,4\nb,2,0,3\nc,5,1,0\ntotal,7,2,7\n", "further row or column"),
        ("0 1 2 3 4 5 6\n1 2 3 4 5 6 7\n", "wider than long"),
        ("0.5 1.5 2.5 3.5\n2.25 3.25 0.75 0.125\n", "fractions"),
        ("0 1 2 3\n1 2\n2 3\n3 9\n", "line 2: .*--format adjlist"),
        (lines([[(i + step) % 9 for step in (0, 1, 3, 4)] for i in range(9)], " "), "--format adjlist"),
        ("Ann Lee Bob Ray\nBob Ray Cy Orr\nCy Orr Ann Lee\n", "quote labels"),
        ("(0, 0) (0, 1) 1.0\n(0, 1) (1, 1) 1.0\n", "quote labels|--columns"),
        ("hub pp a\nhub pp b\nhub pp c\n", "--columns 1 3"),
        ("foo,bar\n" + lines((f"v{u}", f"v{v}") for u, v in random_edges(20, 60)), "--skip-rows 1"),
        ("# a\nb 2\nc 3\n# b\nc 1\n", "LGL"),
        ("DL n=3 format=fullmatrix\ndata:\n0 1 0\n0 0 1\n0 0 0\n", "UCINET"),
    ],
)
def test_refuses(read, content, words):
    with pytest.raises(InputError, match=words):
        read(content, use=WeightUse.IGNORE)


def test_columns_by_name_or_number(read):
    content = "Trade\nyear,seller,tons,buyer\n2020,a,2,b\n2020,b,3,c\n2020,c,5,a\n"
    assert edges_of(read(content, columns=("Seller", 4), weight_column="tons").graph) == ABC
    assert set(edges_of(read(content, columns=("buyer", "seller")).graph)) == {edge[::-1] for edge in ABC}
    frame = pd.read_csv(io.StringIO(content), skiprows=1)
    assert edges_of(Graph.from_edges(frame, "tons", columns=("seller", 4))) == ABC
    for rows in (frame.to_numpy(), frame.to_numpy().tolist()):
        assert edges_of(Graph.from_edges(rows, frame.tons, columns=(2, 4))) == ABC
    for columns in (("seller", "nobody"), (0, 1), (2, 2), (2, 5), "ab", (1, 2, 3)):
        with pytest.raises(InputError, match="column"):
            read(content, columns=columns)
        with pytest.raises(InputError, match="column"):
            Graph.from_edges(frame, columns=columns)
    for content, option in (("p tw 2 1\n1 2\n", {"columns": (1, 2)}), ("1 2\n", {"label_column": "name"})):
        with pytest.raises(InputError, match="has no"):
            read(content, **option)


def test_the_summary_names_the_columns_and_a_note_the_numbers_passed_over(read, tmp_path, caplog):
    content = "from,to,length,lanes,name\na,b,2,1,x\n"
    assert read(content).summary.endswith("read columns 'from', 'to' and 'length'")
    assert read(content, use=WeightUse.IGNORE).summary.endswith("read columns 'from' and 'to'")
    assert read("1 2 5 1999\n").summary.endswith("read columns 1, 2 and 3")
    assert "column 'lanes' is unused" in read(content).notes[0]
    assert read(content, use=WeightUse.IGNORE).notes == read(content, weight_column="lanes").notes == ()
    (tmp_path / "g.csv").write_text("id,a,b,minutes\n1,x,y,4\n")
    done = run("sssp", tmp_path / "g.csv", "-", "--columns", "a", "b", "--source", "x")
    assert "'minutes' are unused, so the graph has no weights" in done.stderr and done.stdout == "x 0\ny 1\n"
    frame = pd.DataFrame({"from": [1, 2], "to": [2, 3], "cost": [1, 2], "length": [3, np.nan], "km": [1, 1]})
    assert Graph.from_edges(frame.drop(columns="cost")).weights is None and "'length' and 'km'" in caplog.text


def test_a_frame_of_arrow_is_a_frame():
    import pyarrow

    table = pyarrow.table({"to": ["b", "c", "a"], "from": ["a", "b", "c"], "cost": [2, 3, 5]})
    assert edges_of(Graph.from_edges(table)) == ABC


def test_the_sheets_of_a_workbook(read):
    edges, nodes = [["Roads"], [], [None, "from", "to", "km"], [None, "007", 7, 0.1]], [["id"], ["a"]]
    expected = {("007", "7"): None}
    assert edges_of(read(workbook({"empty": [], "data": edges}), format="xlsx").graph) == expected
    assert edges_of(read(workbook({"Nodes": nodes, "Edges": edges})).graph) == expected
    both = workbook({"May": edges, "June 2": [["a", "b"]]})
    with pytest.raises(InputError, match="--member with one of: May, 'June 2'"):
        read(both)
    assert read(both, member="may", weight_column="km").graph.weights.tolist() == [0.1]
    with pytest.raises(InputError, match=r"line 3: weight .*x"):
        read(workbook({"one": [["from", "to", "weight"], [1, 2, 3], [2, 3, "x"]]}))
    with pytest.raises(InputError, match="no xlsx file"):
        read("1 2\n", format="xlsx")


def test_parquet_passes_over_shapes_and_needs_its_library(read, monkeypatch):
    frame = pd.DataFrame({"u": [1, 2], "v": [2, 3], "geometry": [b"\xff\0", b"\1"], "tags": [[1], [2, 3]]})
    content = frame.assign(length=np.float32([0.1, 2])).to_parquet()
    assert read(content).graph.weights.tolist() == [0.1, 2]
    with pytest.raises(InputError, match="damaged"):
        read(content[:-20])
    monkeypatch.setitem(sys.modules, "pyarrow.parquet", None)
    with pytest.raises(InputError, match="pip install pyarrow"):
        read(content)


EDGES = random_edges(30, 120)
NAMED = [(f"v{u}", f"v{v}") for u, v in EDGES]
SIDES = [(f"actor{u}", f"film{v}") for u, v in EDGES]


@pytest.mark.parametrize(
    ("header", "edges", "row"),
    [
        ("# Format: source target", EDGES, "{u} {v} {small}"),
        ("# columns: src dst weight", EDGES, "{u} {v} {small} {i}"),
        ("# source -> target", EDGES, "{u} {v} {small}"),
        ("# source to target", EDGES, "{u} {v} {small}"),
        ("% from node to node", EDGES, "{u} {v} {small} 1"),
        ("level_0,level_1,0", NAMED, "{u},{v},{small}"),
        ("node1,node2,from_date,to_date", EDGES, "{u},{v},2020-01-0{small},2021-01-0{other}"),
        ("a,b,src_port,dst_port", NAMED, "{u},{v},{i},8{small}"),
        ("node1,node2,from,to", EDGES, "{u},{v},199{small},199{other}"),
        ("tf,target,source", NAMED, "{u},{v},db{small}"),
        ("tf,target,source", SIDES, "{u},{v},db{small}"),
        ("user,item,target", SIDES, "{u},{v},{bit}"),
        ("actor,film,rating1,rating2", SIDES, "{u},{v},{small},{other}"),
        ("key,value,n1,n2", NAMED, "{u},{v},{small},{other}"),
        ("head\trelation\ttail", NAMED, "{u}\tr{small}\t{v}"),
        ("", EDGES, "{u} -> {v}"),
        ("", NAMED, "{u} -- {v}"),
        ("", random_edges(30, 600), "{step} {u} {v}"),
        ("drug,gene,approved,validated", SIDES, "{u},{v},x{bit},x{bit}"),
        ("employee,manager,age,tenure", [(i, i // 2) for i in range(1, 60)], "{u},{v},{step}{small},{i}"),
        ("", [(f"1401.{u + 1:04}", f"1301.{v + 1:04}") for u, v in EDGES], "{u} {v} 1"),
    ],
)
def test_names_and_comments_that_mislead(read, header, edges, row):
    rows = [
        row.format(u=u, v=v, i=i, small=1 + i % 5, other=1 + i // 5 % 5, bit=i % 2, step=i // 20)
        for i, (u, v) in enumerate(edges)
    ]
    content = "\n".join([header, *rows])
    try:
        graph = read(content).graph
    except InputError as error:
        graph = read(content, columns=re.search(r"pass --columns (\w+) (\w+)", str(error)).groups()).graph
    assert set(edges_of(graph)) == set(edges)


@pytest.mark.parametrize("n", [9, 12, 60])
@pytest.mark.parametrize("is_hollow", [True, False])
@pytest.mark.parametrize("sides", ["V1 and 1", "V1", "zones above", "zones beside", "0 and 0"])
def test_matrices_with_names_of_other_kinds(read, n, is_hollow, sides):
    dense = np.random.default_rng(n).integers(1, 90, (n, n)) * (1 - is_hollow * np.eye(n, dtype=int))
    names = [f"V{i + 1}" for i in range(n)] if "V" in sides else [100 + 7 * i for i in range(n)]
    content = {
        "V1 and 1": pd.DataFrame(dense, range(1, n + 1), names).to_csv(),
        "V1": pd.DataFrame(dense, columns=names).to_csv(index=False),
        "zones above": pd.DataFrame(dense, columns=names).to_csv(index=False),
        "zones beside": pd.DataFrame(dense, names).to_csv(header=False),
        "0 and 0": pd.DataFrame(dense).to_csv(),
    }[sides]
    names = range(n) if sides == "0 and 0" else names
    expected = {(names[i], names[j]): dense[i, j] for i in range(n) for j in range(n) if i != j}
    assert edges_of(following_advice(read, content)) == expected


def test_what_the_first_release_read_rightly(read):
    assert set(edges_of(Graph.from_edges(pd.DataFrame([[0, 1], [1, 0]])))) == {(0, 1), (1, 0)}
    with pytest.warns(UserWarning, match="turns them round"):
        assert set(edges_of(Graph.from_edges(pd.DataFrame({"child": ["b"], "parent": ["a"]})))) == {
            ("b", "a")
        }
    loaded = read(
        lines((*pair, f"c{u}", f"c{v}") for pair, (u, v) in zip(SIDES, EDGES, strict=True)), format="edgelist"
    )
    assert set(edges_of(loaded.graph)) == set(SIDES) and "although" in loaded.notes[0]
    assert edges_of(read("*Vertices 2\n*Arcs\n1 2 [2]\n").graph) == {(1, 2): None}


def test_further_refusals_name_the_way_out(read):
    with pytest.raises(InputError, match="formula in C2 has no stored value"):
        read(workbook({"one": [["from", "to", "cost"], [1, 2, "=A2+B2"]]}))
    with pytest.raises(InputError, match="--format adjlist"):
        read("0,1,2,3\n1,2\n2,3\n3,9\n")
    extended = "PARTICIPANT_A\tINTERACTION_TYPE\tPARTICIPANT_B\tSOURCE\na\tpp\tb\tKEGG\nb\tpp\tc\tKEGG\n"
    assert set(edges_of(following_advice(read, extended, "in.sif"))) == {("a", "b"), ("b", "c")}
    assert read("Gene A\tinteracts with\tGene B\nx\tpp\ty\n", "in.sif").graph.num_edges == 2
