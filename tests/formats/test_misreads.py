"""Tables that could give a wrong graph in silence: each gets the right graph, a refusal or a warning."""

import io
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import mpigraph
from mpigraph import Graph, InputError, errors
from mpigraph.formats.options import WeightUse
from scripts.launch import run
from tests.formats.test_tables import SHAPES, SIDES, lines, random_edges
from tests.support import edges_of

NOBODY_MEANS = {
    "no edges, since every row is a loop": [(f"v{i}", f"v{i}", "x") for i in range(9)],
    "9 of the 9 edges touch no other": [(f"row{i}", f"hash{i}", "x") for i in range(9)],
    "every edge points at 'open'": [(f"v{i}", "open", "x") for i in range(9)],
    "every edge points at 'f' or 'm'": [(f"v{i}", "mf"[i % 2], "x") for i in range(40)],
    "every edge starts at 'survey'": [("survey", f"v{i}", "x") for i in range(9)],
    "'None' is read as a vertex": [("a", "b", "x"), ("b", "None", "x"), ("c", "None", "x"), ("c", "a", "x")],
}


@pytest.mark.parametrize("words", NOBODY_MEANS)
def test_a_graph_that_nobody_means_gets_a_warning(tmp_path, words):
    frame = pd.DataFrame(NOBODY_MEANS[words], columns=["item", "word", "remark"])
    frame.to_csv(tmp_path / "g.csv", index=False)
    with pytest.warns(UserWarning, match=words):
        from_frame = Graph.from_edges(frame)
    with pytest.warns(UserWarning, match=words):
        assert edges_of(mpigraph.read(tmp_path / "g.csv")) == edges_of(from_frame)
    said = run("info", tmp_path / "g.csv", "--quiet", ranks=2).stderr
    assert said.count(words) == 1 and ("--columns" in said or "None" in words)


def test_graphs_that_people_mean_get_none(read):
    for name, shape in SHAPES.items():
        for n in (9, 100, 3000) if name != "in-star" else ():
            assert read(lines(shape(n)), directed=True).warnings == (), (name, n)
    assert read(lines(SIDES), directed=True).warnings == read("").warnings == ()
    assert read(lines((i, -i) for i in range(1, 9)), columns=(1, 2)).warnings == ()
    assert "--format" in read("a:b\nb:c\n", format="adjlist").warnings[0]


@pytest.mark.parametrize(
    ("content", "flags", "flag"),
    [
        (lines(SIDES), [], "--undirected"),
        (lines(SIDES), ["--edges"], "--undirected"),
        ("1 2\n3 4\n", ["--undirected"], "--columns"),
        ("0 1 2 3\n1 0 4 5\n2 4 0 9\n3 5 9 0\n", [], "--weighted"),
        ("0 4 5 6\n4 0 4 5\n5 4 0 6\n6 5 6 0\n", ["--weighted"], "--invert"),
        ("1 2 5\n2 3 5\n", ["--weighted", "--cutoff", 9], "--cutoff"),
        (lines(SIDES), ["--undirected"], None),
        ("1 2\n2 3\n", ["--edges"], None),
        ("1 2\n2 3\n", ["--samples", 1, "--seed", 1], None),
    ],
)
def test_a_job_in_which_no_path_has_two_edges_gets_a_warning(tmp_path, content, flags, flag):
    (tmp_path / "g.txt").write_text(content)
    said = run("brandes", tmp_path / "g.txt", "-", "--quiet", *flags).stderr
    assert (flag in said and "warning: no shortest path" in said) if flag else said == ""


def test_the_library_warns_of_such_a_job_too():
    with pytest.warns(UserWarning, match="directed=False"):
        mpigraph.betweenness(Graph.from_edges(SIDES))


@pytest.mark.parametrize(
    ("cell", "kind"),
    [
        (lambda i: f"{7 + i // 2}:{i % 2 * 30:02}", "clock times"),
        (lambda i: f"25:{i:02}:00", "clock times"),
        (lambda i: f"{1 + i}:15 PM", "clock times"),
        (lambda i: ["TRUE", "FALSE"][i % 2], "truth values"),
        (lambda i: ["yes", "no"][i % 2], "truth values"),
        (lambda i: str([f"v{i}"] * (1 + 30 * (i % 2))), "lists"),
        (lambda i: f"{{{i},{i + 1}}}", "lists"),
        (lambda i: f"LINESTRING ({i} 0, {i} 1)", "geometry"),
        (lambda i: f"0101000000{i:028X}F03F", "geometry"),
    ],
)
@pytest.mark.parametrize("names", [("item", "name"), ("from", "to")])
def test_some_kinds_of_column_are_ends_only_when_asked(read, cell, kind, names):
    frame = pd.DataFrame([(f"v{i}", cell(i)) for i in range(9)], columns=names)
    for attempt in (
        lambda **it: read(frame.to_csv(index=False), **it).graph,
        lambda **it: Graph.from_edges(frame, **it),
    ):
        with pytest.raises(InputError, match=f"holds {kind}.*columns"):
            attempt()
        assert attempt(columns=names).num_edges == 9


@pytest.mark.parametrize("place", ["POINT ({} 0)", "[{}, 0]", "({}, 0)", "1:{}0000", "2020-01-1{}"])
def test_places_and_dates_that_join_up_are_vertices(read, place):
    content = "from,to\n" + "".join(f'"{place.format(i)}","{place.format(i + 1)}"\n' for i in range(5))
    assert read(content).graph.num_vertices == 6


MIXED = {("a", "b"): 2, ("c", "b"): 3, ("b", "c"): 3, ("c", "d"): 5}


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("directed", [1, 0, 1]),
        ("is_directed", [True, False, True]),
        ("Directed", ["yes", "no", None]),
        ("bidirectional", [0, 1, 0]),
        ("Type", ["Directed", "Undirected", "Directed"]),
    ],
)
def test_a_column_may_give_each_edge_its_direction(read, name, cells):
    frame = pd.DataFrame({"from": list("acc"), "to": list("bbd"), name: cells, "length": [2, 3, 5]})
    assert edges_of(Graph.from_edges(frame)) == MIXED
    for content in (frame.to_csv(index=False), frame.to_parquet(), frame.to_json(orient="records")):
        if not content[:1] == "[" or name == "directed":
            assert edges_of(read(content).graph) == MIXED
            assert read(content, directed=False, duplicates="sum").graph.weights.tolist() == [2, 3, 5]
    assert not read(frame[1:2].to_csv(index=False)).graph.directed


def test_a_column_that_only_has_such_a_name_is_passed_over(read):
    assert read("from,to,directed,type\na,b,1999,road\nb,c,2004,path\n").graph.num_edges == 2


def test_a_bare_na_among_quoted_names_is_a_missing_value(read):
    content = '"","from","to"\n"1","Ann","Bob"\n"2","Bob",NA\n'
    loaded = read(content)
    assert (
        list(loaded.graph) == ["Ann", "Bob"]
        and "line 3, where NA is read as a missing end" in loaded.warnings[0]
    )
    assert "NA" in read(content, format="edgelist").graph
    assert "'NA' is read as a vertex" in read("from,to\nZA,NA\nNA,AO\n").warnings[0]


@pytest.mark.parametrize("separator", "\t,; ")
@pytest.mark.parametrize("place", range(3))
def test_a_sentence_in_a_row_is_no_header(read, separator, place):
    remarks = [
        "we met at the station",
        "see you all next week",
        "this has been a pleasure",
        "so glad that you came",
    ]
    remarks[place] = "flew from Oslo to Rome"
    edges = list(zip(["ann", "bob", "cy", "dee"], ["bob", "cy", "dee", "eve"], strict=True))
    assert (
        list(edges_of(read(lines([(*e, r) for e, r in zip(edges, remarks, strict=True)], separator)).graph))
        == edges
    )


@pytest.mark.parametrize("delimiter", " \t,;|")
@pytest.mark.parametrize("lonely", [0, 150])
def test_adjacency_lists_with_any_separator(read, delimiter, lonely):
    network = nx.empty_graph([f"z{i}" for i in range(lonely)], nx.DiGraph)
    network.add_edges_from((f"v{u}", f"v{v}") for u, v in random_edges(20, 50))
    nx.write_adjlist(network, file := io.BytesIO(), delimiter=delimiter)
    bare = file.getvalue().split(b"\n", 3)[3]
    graphs = [read(file.getvalue()).graph, read(bare, format="adjlist").graph]
    graphs += [read(bare).graph] if delimiter != "|" and not lonely else []
    for graph in graphs:
        assert set(edges_of(graph)) == set(network.edges) and len(graph) == len(network)


@pytest.mark.parametrize("label", [int, "v{}".format])
def test_an_adjacency_list_that_a_spreadsheet_padded_is_no_edge_list(read, label):
    rows = [[label((i + step) % 12) for step in (0, 1, 3, 4)[: 2 + i % 3]] for i in range(12)]
    content = lines([row + [""] * (4 - len(row)) for row in rows if row[0] != label(5)])
    with pytest.raises(InputError, match="--format adjlist"):
        read(content, use=WeightUse.IGNORE)
    assert read(content, format="adjlist").graph.num_edges == 21


def test_a_row_that_starts_like_a_comment_is_read_or_named(read):
    assert set(edges_of(read("from,to\na,% fat\n% fat,b\n").graph)) == {("a", "% fat"), ("% fat", "b")}
    assert "line 2 has the fields of a row" in read("from,to\n% fat,b\na,b\n").warnings[0]
    assert read("# Made in May, by us\nfrom,to\n# no comma\na,b\n").warnings == ()


CROSS = [("a", "b"), ("b", "c"), ("c", "d"), ("c", "e"), ("a", "b"), ("f", "c")]


@pytest.mark.parametrize(
    "edges",
    [
        CROSS,
        [(ord(u), ord(v)) for u, v in CROSS],
        [(f"u{i}", f"f{i % 7}") for i in range(300)],
        random_edges(90, 100),
    ],
    ids=["names", "numbers", "two sides", "large"],
)
@pytest.mark.filterwarnings("ignore:.*matrix is square")
def test_a_named_matrix_whose_rows_and_columns_differ(read, edges):
    frame = pd.DataFrame(edges, columns=["tail", "head"])
    table, expected = pd.crosstab(frame["tail"], frame["head"]), {it: edges.count(it) for it in edges}
    assert edges_of(Graph.from_edges(table)) == expected
    assert edges_of(read(table.rename(columns=str).to_parquet()).graph) == expected
    assert edges_of(read(table.to_csv(index_label="")).graph) == expected
    assert edges_of(read(table.to_csv(), format="matrix").graph) == expected


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (",New.York,Oslo,Rome\nNew York,0,1,0\nOslo,0,0,1\nRome,1,0,0\n", "spell them alike"),
        (",a,b,All\na,0,1,1\nb,2,0,2\n", "totals"),
        (",p,q,r\na,3,4,5\nb,6,7,9\n", "--format matrix"),
    ],
)
def test_a_matrix_whose_names_differ_by_mistake_is_refused(read, content, words):
    with pytest.raises(InputError, match=words):
        read(content)


def test_a_square_matrix_with_one_odd_name_gets_a_warning(read):
    assert "'cy' has only a row" in read(",a,b,c\na,0,1,0\nb,0,0,1\ncy,1,0,0\n").warnings[0]


def test_repeats_can_be_counted(read, tmp_path):
    content = "from,to,weight\na,b,x\nb,a,x\na,b,x\nb,c,x\nc,c,x\n"
    expected = {("a", "b"): 2, ("b", "a"): 1, ("b", "c"): 1}
    assert edges_of(read(content, use=WeightUse.POSITIVE, duplicates="count").graph) == expected
    assert read(content, directed=False, duplicates="count").graph.weights.tolist() == [3, 1]
    frame = pd.read_csv(io.StringIO(content))
    assert edges_of(Graph.from_edges(frame, duplicates="count")) == expected
    assert (
        edges_of(
            Graph.from_networkx(
                nx.from_pandas_edgelist(frame, "from", "to", create_using=nx.MultiDiGraph), duplicates="count"
            )
        )
        == expected
    )
    for attempt in (
        lambda: read(content, duplicates="count", weight_column="weight"),
        lambda: Graph.from_edges([(1, 2)], [5], duplicates="count"),
    ):
        with pytest.raises(InputError, match="makes the weights"):
            attempt()
    (tmp_path / "g.txt").write_text("a b\na b\na b\nb c\nb c\nb c\na c\n")
    assert (
        run("brandes", "g.txt", "-", "--duplicates", "count", "--invert", cwd=tmp_path).stdout == "a 0\nb 1\n"
    )
    assert "no effect" in run("brandes", "g.txt", "-", "--duplicates", "count", cwd=tmp_path).stderr


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (",".join(f"column{i}" for i in range(900)) + ",from,to\n1,2\n", {}),
        ("from,to," + "x" * 5000 + "\n1,2,3\n", {"weight_column": "nothing"}),
        ("x" * 5000 + ",y\n" + lines((f"v{u}", f"v{v}") for u, v in random_edges(20, 60)), {}),
        ('{"nodes": ["a"], "links": [["a", "' + "x" * 5000 + '"]]}', {}),
    ],
    ids=range(4),
)
def test_a_message_is_a_few_lines(read, content, options):
    with pytest.raises(InputError) as caught:
        read(content, **options)
    assert len(str(caught.value)) < 750


def test_the_note_on_inexact_weights_comes_once(caplog):
    errors.log_once.cache_clear()
    graph = Graph.from_edges([(0, 1), (1, 2)], np.sqrt([2, 3]))
    with warnings.catch_warnings(action="error"):
        for _ in range(3):
            mpigraph.betweenness(graph, weighted=True)
    assert caplog.text.count("do not add exactly") == 1


@pytest.mark.filterwarnings("ignore:.*leads to a later label")
def test_quoted_blanks_are_no_rival_ends(tmp_path):
    rows = "".join(f'"{k}"," "," ","{k}","{k + 1}"\n' for k in range(1, 30))
    (tmp_path / "links.csv").write_text('"link_id","parent","name","from_node_","to_node_id"\n' + rows)
    assert mpigraph.read(tmp_path / "links.csv").edges.tolist() == [[k, k + 1] for k in range(1, 30)]


def test_a_title_above_short_rows_names_no_columns(tmp_path):
    (tmp_path / "in.txt").write_text(
        "distance from the first root\n" + "".join(f"v{k}: {k}\n" for k in range(18))
    )
    with pytest.raises(InputError):
        mpigraph.read(tmp_path / "in.txt")
