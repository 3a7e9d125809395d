import io
import pickle

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import mpigraph
from mpigraph import Graph, InputError
from scripts.launch import run


def by_definition(graph, rows, values):
    """Each row is a tail, a head, a weight, and whether it goes both ways."""
    value_of, arcs = dict(zip(map(tuple, graph.edges.tolist()), values, strict=True)), []
    for number, (u, v, weight, is_two_way) in enumerate(rows):
        ways = [(u, v), (v, u)][: 1 + is_two_way] if graph.directed else [(min(u, v), max(u, v))]
        arcs += [(number, arc, weight) for arc in ways if u != v]
    expected = np.zeros(len(rows))
    for number, arc, weight in arcs:
        rivals = [other for _, same, other in arcs if same == arc]
        expected[number] += value_of[arc] * (weight == min(rivals)) / rivals.count(weight)
    return expected


@pytest.mark.filterwarnings("ignore:.*(data frame|open file)")
@pytest.mark.parametrize("seed", range(40))
def test_every_kind_of_input_gets_its_rows(seed):
    random, directed = np.random.default_rng(seed), seed % 2 == 0
    ends, weights = (
        random.integers(0, 6, (2, 25)),
        random.choice([[1, 2], [0.1, 0.3], [1 / 3, 1]][seed % 3], 25),
    )
    frame = pd.DataFrame({"source": ends[0], "target": ends[1], "weight": weights})
    mixed = frame.assign(directed=random.random(25) < 0.5)
    plain = [(*row, False) for row in frame.itertuples(index=False)]
    two_way = [(*row[:3], not row[3]) for row in mixed.itertuples(index=False)]
    network = nx.from_pandas_edgelist(
        frame, edge_attr=True, create_using=[nx.MultiGraph, nx.MultiDiGraph][directed]
    )
    peer = igraph.Graph(6, ends.T.tolist(), directed, edge_attrs={"weight": weights})
    for graph, rows in [
        (Graph.from_edges(frame, directed=directed), plain),
        (Graph.from_edges([row[:3] for row in plain], directed=directed), plain),
        (Graph.from_edges(mixed, directed=directed), two_way),
        (Graph.from_networkx(network), [(*row, False) for row in network.edges(data="weight")]),
        (Graph.from_igraph(peer), plain),
        (mpigraph.read(io.StringIO(frame.to_csv(index=False)), directed=directed, rows=True), plain),
        (mpigraph.read(io.StringIO(mixed.to_csv(index=False)), directed=directed, rows=True), two_way),
    ]:
        values = random.random((2, graph.num_edges))
        expected = [by_definition(graph, rows, it) for it in values]
        np.testing.assert_allclose(graph.by_row(values), expected)
        np.testing.assert_allclose(pickle.loads(pickle.dumps(graph)).by_row(values[0]), expected[0])


@pytest.mark.parametrize(
    ("rule", "expected"),
    [("min", [0, 12, 0]), ("first", [12, 0, 0]), ("sum", [6, 2, 4]), ("count", [4, 4, 4])],
)
def test_repeats_share_as_they_were_merged(rule, expected):
    weights = np.array([3.0, 1, 2])
    graph = Graph.from_edges([(1, 2)] * 3, None if rule == "count" else weights, duplicates=rule)
    weights[:] = 1  # the caller's array is not ours
    assert graph.by_row([12]).tolist() == expected


def test_sorted_rows_and_no_rows():
    assert Graph.from_edges([(1, 2), (1, 3), (2, 3)]).by_row([4, 5, 6]).tolist() == [4, 5, 6]
    assert Graph.from_edges([(2, 3), (1, 3)]).by_row([4, 5]).tolist() == [5, 4]
    assert Graph.from_edges([]).by_row([]).tolist() == []
    assert Graph.from_edges([(1, 1)]).by_row([]).tolist() == [0]
    with pytest.raises(InputError, match="by_label"):
        Graph.from_edges([(1, 2)]).by_row([1, 2])
    with pytest.raises(InputError, match="rows=True"):
        mpigraph.read(io.StringIO("1 2\n2 3\n")).by_row([1, 2])


def test_the_command(tmp_path):
    (tmp_path / "g.txt").write_text("c b 1\na b 5\nb b 1\na b 2\nb c 1\n")
    done = run("brandes", "g.txt", "-", "--edges", "--rows", "--undirected", "--weighted", cwd=tmp_path)
    assert done.stdout == "c b 1\na b 0\nb b 0\na b 2\nb c 1\n"
    (tmp_path / "g.mtx").write_text("%%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n3 2\n2 1\n")
    assert run("brandes", "g.mtx", "-", "--rows", "--directed", cwd=tmp_path).stdout == "3 2 4\n2 1 4\n"
    run("convert", "g.txt", "g.mpg", cwd=tmp_path)
    assert "keeps no rows" in run("brandes", "g.mpg", "-", "--rows", cwd=tmp_path, code=2).stderr
