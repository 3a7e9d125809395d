"""What the rows of a graph's table say beyond two ends and a weight, as a file and as a frame."""

import io
import logging
import pickle
import re
import shlex
import warnings

import numpy as np
import pandas as pd
import pyarrow.csv
import pytest
import scipy.io
from scipy.sparse import csc_array

import mpigraph
from mpigraph import Graph, InputError
from mpigraph.formats.options import WeightUse
from scripts.launch import run
from tests.formats.test_tables import workbook
from tests.support import edges_of

ONCE = "".join(f"{a},{b}\n" for a in range(8) for b in range(a + 1, 8))


@pytest.fixture(params=["file", "frame"])
def table(request):
    def graph(text, **options):
        if request.param == "file":
            return mpigraph.read(io.StringIO(text), rows=True, **options)
        if "weight_column" in options:
            options["weights"] = options.pop("weight_column")
        return Graph.from_edges(pd.read_csv(io.StringIO(text)), **options)

    return graph


def weights_of(graph):
    return {edge: float(weight) for edge, weight in edges_of(graph).items()}


def test_pairs_that_stand_once_get_a_warning_unless_something_is_said(table):
    with pytest.warns(UserWarning, match="later label.*--undirected"):
        assert table("from,to\n" + ONCE).directed
    with warnings.catch_warnings(action="error"):
        table("from,to\n" + ONCE, directed=True)
        table("from,to\n" + ONCE + "7,0\n")
        table("from,to\n0,1\n1,2\n0,2\n")
        assert table("from,to,Type\n" + ONCE.replace("\n", ",Directed\n")).directed
        assert not table("from,to,Type\n" + ONCE.replace("\n", ",Undirected\n")).directed
        assert table("from,to,Type\n1,2,Undirected\n", directed=True).num_edges == 1


@pytest.mark.parametrize("word", ["Directed", "Undirected"])
def test_a_nodexl_workbook_states_its_direction(read, word):
    edges = [[None, None, "Visual Properties"], ["Vertex 1", "Vertex 2", "Color"], ["a", "b"], ["b", "c"]]
    settings = [
        ["Valid Edge Visibilities", None, "Per-Workbook Setting", "Value"],
        ["Show", None, "Graph Directedness", word],
    ]
    graph = read(workbook({"Edges": edges, "Misc": settings}), "g.xlsx").graph
    assert (graph.directed, graph.num_edges) == (word == "Directed", 2)


@pytest.mark.parametrize(("rule", "weight"), [("max", 0.95), ("mean", 0.55), ("min", 0.15)])
@pytest.mark.filterwarnings("error")
def test_rules_for_repeats(table, rule, weight):
    graph = table("from,to,weight\nA,B,0.95\nB,A,0.15\nB,C,0.9\n", directed=False, duplicates=rule)
    assert weights_of(graph) == {("A", "B"): weight, ("B", "C"): 0.9}
    flows = graph.by_row(mpigraph.edge_betweenness(graph, invert=True))
    assert flows[:2].sum() == pytest.approx(2) and (flows[0] > flows[1]) == (rule != "min")


@pytest.mark.parametrize(
    "make",
    [
        lambda cells: Graph.from_numpy(cells, directed=False),
        lambda cells: Graph.from_scipy(csc_array(cells), directed=False),
        lambda cells: Graph.from_edges([(0, 1, cells[0, 1]), (1, 0, cells[1, 0])], directed=False),
        lambda cells: mpigraph.read(
            io.StringIO(f"0 1 {cells[0, 1]}\n1 0 {cells[1, 0]}\n"), directed=False, format="edgelist"
        ),
    ],
)
def test_inverting_warns_where_the_default_kept_the_weaker(make):
    unequal = pickle.loads(pickle.dumps(make(np.array([[0, 9.0], [2, 0]])).largest_component()))
    for measure in (mpigraph.betweenness, mpigraph.distance_stats, mpigraph.distance_matrix):
        with pytest.warns(UserWarning, match="weakest is kept.*duplicates="):
            measure(unequal, invert=True)
    with warnings.catch_warnings(action="error"):
        mpigraph.distance_matrix(unequal, weighted=True)
        mpigraph.distance_matrix(make(np.array([[0, 9.0], [9, 0]])), invert=True)


ROUTING = "id,source,target,length_m,cost,reverse_cost\n"
ROUTING += "1,1,2,10,0.1,0.4\n2,2,3,20,-1,7\n3,3,1,30,2,-1\n4,3,4,5,-1,-1\n"


def test_reverse_cost_is_the_way_back(table):
    graph = table(ROUTING)
    assert weights_of(graph) == {(1, 2): 0.1, (2, 1): 0.4, (3, 2): 7, (3, 1): 2} and 4 in graph
    assert graph.by_row([1, 2, 4, 8]).tolist() == [3, 8, 4, 0]
    assert weights_of(table(ROUTING, weight_column="length_m")) == {
        (1, 2): 10,
        (2, 1): 10,
        (3, 2): 20,
        (3, 1): 30,
    }
    assert weights_of(table(ROUTING, directed=False)) == {(1, 2): 0.1, (2, 3): 7, (1, 3): 2}


def test_a_job_by_hops_heeds_closed_directions(read):
    assert read(ROUTING, use=WeightUse.IGNORE).graph.edges.tolist() == [[1, 2], [2, 1], [3, 1], [3, 2]]


def test_an_infinite_length_closes_its_edge_and_keeps_the_others_exact(table):
    graph = table("from,to,length\n1,2,0.1\n2,3,0.2\n3,4,inf\n1,2,inf\n")
    assert mpigraph.distance_matrix(graph, weighted=True)[0].tolist() == [0, 0.1, 0.3, np.inf]
    assert graph.by_row([5, 6]).tolist() == [5, 6, 0, 0]
    with pytest.warns(UserWarning, match="taken as closed"):
        mpigraph.distance_matrix(graph, invert=True)


@pytest.mark.parametrize(
    ("options", "edges"),
    [
        ({"above": 0}, [[1, 2], [2, 3], [3, 4]]),
        ({"above": 0.3}, [[2, 3]]),
        ({"above": 0.3, "duplicates": "sum"}, [[2, 3], [3, 4]]),
        ({"above": 1, "duplicates": "count"}, [[1, 2], [3, 4]]),
        ({"above": -2}, [[1, 2], [1, 4], [2, 3], [3, 4]]),
    ],
)
@pytest.mark.parametrize("use", [WeightUse.KEEP, WeightUse.IGNORE])
def test_above(read, options, edges, use):
    content = "ego,alter,tie\n1,2,0.3\n2,1,0\n2,3,0.31\n3,4,0.2\n4,3,0.2\n1,4,-1\n"
    graph = read(content, use=use, directed=False, **options).graph
    assert graph.edges.tolist() == edges and len(graph) == 4
    assert graph.weighted == (use is WeightUse.KEEP or "count" in options.values())


def test_what_is_left_above_must_still_be_a_length(read):
    assert read("1 2 -4\n2 3 5\n", use=WeightUse.POSITIVE, above=0).graph.num_edges == 1
    with pytest.raises(InputError, match="weight -4 is not above zero"):
        read("1 2 -4\n2 3 5\n", use=WeightUse.POSITIVE, above=-9)
    with pytest.raises(InputError, match="weights are needed"):
        read("p edge 2 1\ne 1 2\n", above=0)


def test_stored_zeros_get_a_warning(tmp_path, read):
    matrix = csc_array(([0.0, 2.0], ([0, 1], [1, 2])), (4, 4))
    with pytest.warns(UserWarning, match=r"stores zeros \(1\)"):
        assert Graph.from_scipy(matrix).num_edges == 2
    scipy.io.mmwrite(tmp_path / "m.mtx", matrix)
    for use in (WeightUse.KEEP, WeightUse.IGNORE):
        content = (tmp_path / "m.mtx").read_bytes()
        assert "stores zeros" in read(content, use=use).warnings[0]
        pruned = read(content, use=use, above=0)
        assert pruned.graph.num_edges == 1 and not pruned.warnings


@pytest.mark.parametrize(
    "content",
    [
        "from,to,weight\n1,2,0.5\n2,3,1\n9,,\n",
        "from,to,weight\n1,2.0,0.5\n9,NA,NA\n2,3.0,1\n",
        "from,to,weight\n,9,\n1,2,0.5\n2,3,1\n",
        '"from","to","weight"\n"a","b",0.5\n"b","c",1\n"z",NA,NA\n',
        "from,to,weight\na,b,0.5\nb,c,1\nz,,7\n",
    ],
)
@pytest.mark.filterwarnings("ignore:.*missing end")
def test_a_row_with_one_end_is_a_lone_vertex(table, content):
    graph = table(content)
    assert graph.labels.tolist() in ([1, 2, 3, 9], list("abcz")) and graph.weights.tolist() == [0.5, 1]
    assert sorted(graph.by_row([4, 5])) == [0, 4, 5]


@pytest.mark.parametrize(("name", "mark"), [("|", "|"), ("#", "#"), ("tab", "\t"), (":", ":")])
def test_any_separator(read, name, mark):
    loaded = read(f"from{mark}to{mark}weight\nNew York{mark}a,b{mark}2\n", separator=name)
    assert weights_of(loaded.graph) == {("New York", "a,b"): 2}
    with pytest.raises(InputError, match="separator must be"):
        read("1 2\n", separator="ab")


def test_the_only_other_column_is_the_weight_of_a_weighted_job(read):
    loaded = read("from,to,travel_time\n1,2,3\n", use=WeightUse.POSITIVE)
    assert weights_of(loaded.graph) == {(1, 2): 3} and not loaded.warnings
    assert "speaks against" in read("from,to,year\n1,2,2020\n", use=WeightUse.POSITIVE).warnings[0]


def test_guessed_ends_that_share_no_value_get_a_warning(table):
    with pytest.warns(UserWarning, match="no value in common.*columns"):
        table("stop,degree,kind\n501,1,a\n502,2,b\n503,2,c\n504,3,d\n")
    with warnings.catch_warnings(action="error"):
        table("from,to,kind\n501,1,a\n502,2,b\n503,2,c\n504,3,d\n")


def test_a_fact_is_logged_below_the_level_of_a_warning(caplog):
    with warnings.catch_warnings(action="error"):
        mpigraph.read(io.StringIO("from,to,year\n1,2,2020\n"))
    assert [it.levelno for it in caplog.records] == [logging.INFO]


@pytest.mark.parametrize(
    "content",
    [
        "foo,bar\nAnn,Bob\nBob,Cy\nCy,Ann\n",
        "foo,bar,baz\nA,B,7\nB,C,9\n",
        "child,parent\na,b\nb,c\n",
        "2020 a b\n2020 b c\n2021 c a\n2021 a c\n",
        "0,1,0,0\n1,0,1,0\n0,1,0,1\n0,0,1,0\n",
        "from,to\n1,2\n2,3\n3,NA\n",
        "from,to\n" + ONCE,
    ],
)
def test_a_guess_is_a_warning_and_each_of_its_flags_settles_it(tmp_path, content):
    (tmp_path / "g.csv").write_text(content)
    (warning,) = run("distances", "g.csv", "-", "--quiet", cwd=tmp_path).stderr.splitlines()
    advice = re.findall(r"--columns \w+ \w+|--(?:format|skip-rows) \w+|--(?:un)?directed", warning)
    assert warning.startswith("warning: ") and advice
    for flags in advice:
        again = run("distances", "g.csv", "-", "--quiet", *shlex.split(flags), cwd=tmp_path).stderr
        assert again == "" or "'NA' is read as a vertex" in again, flags


def test_pairs_with_the_later_label_first_get_a_warning_but_a_hierarchy_does_not(table):
    with pytest.warns(UserWarning, match="earlier label.*--undirected"):
        table("to,from\n" + ONCE)
    with warnings.catch_warnings(action="error"):
        table("to,from\n" + ONCE + "7,3\n")
        table("from,to\n" + "".join(f"{child},{child // 2}\n" for child in range(1, 40)))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("content", "edges"),
    [
        ("gene,partner\nA,B\nB,C\n", {("A", "B"), ("B", "C")}),
        ("id,parent\n1,\n2,1.0\n3,2.0\n", {(2, 1), (3, 2)}),
    ],
)
def test_a_header_of_roles_is_no_guess(table, content, edges):
    assert set(edges_of(table(content))) == edges


@pytest.mark.parametrize("content", [b"from,to\nAda,\nBo,Ada\n", b"from,to,weight\nAda,,\nBo,Ada,2\n"])
def test_an_empty_cell_that_arrow_has_read_is_no_vertex(content):
    graph = Graph.from_edges(pyarrow.csv.read_csv(io.BytesIO(content)))
    assert graph.labels.tolist() == ["Ada", "Bo"] and set(edges_of(graph)) == {("Bo", "Ada")}


def test_empty_text_in_pandas_is_a_vertex_with_a_warning():
    with pytest.warns(UserWarning, match="'' is read as a vertex"):
        assert len(Graph.from_edges(pd.DataFrame({"from": ["a", "b"], "to": ["", "a"]}))) == 3


def test_the_advice_for_a_missing_end_keeps_the_header(tmp_path):
    (tmp_path / "g.csv").write_text("id,boss_id\n1,-\n2,1\n3,2\n")
    warning = run("distances", "g.csv", "-", "--quiet", cwd=tmp_path).stderr
    flags = re.search("; (--format.*) makes it a vertex", warning)[1].split()
    lines = run("distances", "g.csv", "-", *flags, cwd=tmp_path).stdout.splitlines()
    assert {line.split()[0] for line in lines} == {"-", "1", "2", "3"}


def test_an_empty_cost_is_refused_with_advice(table):
    with pytest.raises(InputError, match="'reverse_cost' needs a number in each row; -1 closes"):
        table("source,target,cost,reverse_cost\n1,2,1,\n2,3,1,2\n")


@pytest.mark.parametrize("first_id", ["3229473", "9541.XP_1"])
@pytest.mark.parametrize("ending", ["\n", "\t\n"])
def test_an_id_under_a_comment_is_no_weight(read, first_id, ending):
    channels = [f"channel_{letter}" for letter in "abcdefgh"]
    header = ["#node1", "node2", "node1_string_id", *channels, "combined_score"]
    rows = [[tail, head, first_id, *"0" * 8, "0.9"] for tail, head in ("ab", "bc", "ca")]
    content = "".join("\t".join(row) + ending for row in [header, *rows])
    for use in (WeightUse.KEEP, WeightUse.ANY):
        loaded = read(content, use=use)
        assert not loaded.graph.weighted and "'combined_score'" in loaded.notes[0]
    with pytest.raises(InputError, match=r"pick one of .*combined_score"):
        read(content, use=WeightUse.POSITIVE)


def test_a_path_that_adds_up_years_gets_a_warning(read):
    assert (
        "speaks against" in read("#from\tto\tyear\n1\t2\t2020\n2\t1\t2021\n", use=WeightUse.ANY).warnings[0]
    )
