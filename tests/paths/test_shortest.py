"""The k shortest paths and all the shortest, against a listing of all simple paths."""

import json
import math
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import islice, pairwise

import networkx as nx
import numpy as np
import pytest

import mpigraph
from mpigraph import (
    Graph,
    InputError,
    all_paths,
    all_shortest_paths,
    k_shortest_paths,
    shortest_path,
    shortest_paths,
)
from scripts.launch import run
from tests.graphs import diamonds, grid, random_graph
from tests.paths.test_paths import sample

WEIGHTS = [[0, 0.1, 0.2, 0.3, 1, 2], [0, 0, 1], [1], [1, 2, 10**15], [0, 1 / 3, 2 / 3, 1 / 7]]


def as_floats(totals):
    return pytest.approx([float(total) for total in totals], rel=1e-12)


@pytest.mark.parametrize("seed", range(300))
def test_paths_come_in_the_order_of_their_totals(seed):
    graph, target, totals = sample(seed, WEIGHTS[seed % 5])
    found = list(k_shortest_paths(graph, 0, target, None))
    assert sorted(found) == sorted(all_paths(graph, 0, target))
    assert {path.vertices for path in found} == set(totals)
    assert [path.total for path in found] == sorted(path.total for path in found)
    assert [path.total for path in found] == as_floats(sorted(totals.values()))
    assert list(k_shortest_paths(graph, 0, target, seed % 4)) == found[: seed % 4]

    least = min(totals.values(), default=0) * (1 + Fraction(seed % 5 == 4, 10**13))
    tied = [path.vertices for path in all_shortest_paths(graph, 0, target)]
    assert sorted(tied) == sorted(path for path, total in totals.items() if total <= least)


@pytest.mark.parametrize("seed", range(120))
def test_strengths_and_zones(seed):
    graph, target, paths = sample(seed, [[1, 2, 3, 6], [0.5, 0.25], [7], [math.pi, math.e]][seed % 4])
    weights = (
        {
            edge: Fraction(str(it))
            for edge, it in zip(map(tuple, graph.edges.tolist()), graph.weights, strict=True)
        }
        if paths
        else {}
    )
    zones = [label for label in graph.labels.tolist() if (seed + label) % 4 == 0]
    totals = {
        path: sum(1 / weights.get(edge, weights.get(edge[::-1])) for edge in pairwise(path))
        for path in paths
        if not set(path[1:-1]) & set(zones)
    }
    options = {"invert": graph.weighted, "no_through": zones}
    found = list(k_shortest_paths(graph, 0, target, None, **options))
    assert {path.vertices for path in found} == set(totals)
    assert [path.total for path in found] == as_floats(sorted(totals.values()))
    tied = {path for path, total in totals.items() if total == min(totals.values())}
    assert {path.vertices for path in all_shortest_paths(graph, 0, target, **options)} == tied
    one, tree = shortest_path(graph, 0, target, **options), shortest_paths(graph, 0, verify=True, **options)
    if totals:
        assert {one.vertices, tuple(tree.path_to(target))} <= tied
        assert [one.total, tree.distance_to(target)] == as_floats(2 * [min(totals.values())])
    else:
        assert one is None and tree.path_to(target) == []


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("weights", [3, 100])
def test_larger_graphs_agree_with_networkx(directed, weights):
    for graph in (
        random_graph(300, 500 * (1 + directed), directed, weights=weights),
        random_graph(60, 600, directed, weights=weights),
    ):
        peer = graph.to_networkx()
        for source, target in np.random.default_rng(1).choice(graph.labels, (6, 2)).tolist():
            if nx.has_path(peer, source, target):
                theirs = islice(nx.shortest_simple_paths(peer, source, target, "weight"), 30)
                totals = [nx.path_weight(peer, path, "weight") for path in theirs]
                assert [path.total for path in k_shortest_paths(graph, source, target, 30)] == totals


def test_a_branch_that_is_cut_off_from_the_target_does_not_end_the_list():
    """Beside the one way to the target lies a large town, which leads only back to that way."""
    town = grid(30, 30).edges + 10
    edges = np.vstack([town, [[0, 1], [1, 2], [1, 10], [0, 3], [3, 2]]])
    graph = Graph.from_edges(edges, [1] * (len(edges) - 1) + [40], directed=False)
    assert [path.vertices for path in k_shortest_paths(graph, 0, 2, 5)] == [(0, 1, 2), (0, 3, 2)]


def test_two_to_the_thousand_paths_come_in_little_memory():
    graph = Graph.from_edges(diamonds(1000))
    assert len({path.vertices for path in k_shortest_paths(graph, 0, 3000, 50)}) == 50
    paths = all_shortest_paths(graph, 0, 3000)
    assert len({path.vertices for path in islice(paths, 50)}) == 50
    tracemalloc.start()
    try:
        assert sum(path.total for path in islice(paths, 2000)) == 2000 * 2000
        assert tracemalloc.get_traced_memory()[1] < 200_000
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("listing", [all_shortest_paths, lambda *words: k_shortest_paths(*words, 3)])
def test_edge_cases(listing):
    graph = Graph.from_edges(
        [("a", "b", 1), ("b", "c", 2), ("c", "d", -1), ("e", "a", 2**62), ("f", "e", 2**62)]
    )
    assert list(listing(graph, "a", "a")) == [(("a",), 0)]
    assert list(listing(graph, "c", "a")) == []
    assert list(listing(graph, "a", "c")) == [(("a", "b", "c"), 3)]
    for source, target, cause in [
        ("a", "d", "negative weight"),
        ("a", "z", "no vertex 'z'"),
        ("f", "a", "64 bits"),
    ]:
        with pytest.raises(InputError, match=cause):
            list(listing(graph, source, target))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"k": -1}, "k must"),
        ({"k": 1.5}, "k must"),
        ({"invert": True, "weighted": False}, "counting hops"),
        ({"no_through": [9]}, "no vertex 9"),
        ({"invert": True}, "above zero"),
    ],
)
def test_bad_arguments_are_refused_at_the_call(options, cause):
    with pytest.raises(InputError, match=cause):
        k_shortest_paths(Graph.from_edges([(1, 2, 0)]), 1, 2, **{"k": 1, **options})


@pytest.mark.parametrize("directed", [False, True])
def test_the_search_from_both_ends_gives_the_path_of_the_tree_on_any_thread(directed):
    graph = random_graph(400, 900, directed)
    pairs = np.random.default_rng(1).choice(graph.labels, (300, 2)).tolist()
    with ThreadPoolExecutor(3) as pool:
        found = list(pool.map(lambda ends: shortest_path(graph, *ends), pairs))
    expected = [shortest_paths(graph, source).path_to(target) for source, target in pairs]
    assert [list(path.vertices) if path else [] for path in found] == expected


def test_the_result_types_are_public():
    graph = Graph.from_edges([(1, 2)])
    assert type(shortest_path(graph, 1, 2)) is mpigraph.WeightedPath
    assert type(mpigraph.longest_path(graph, 1, 2)) is mpigraph.LongestPath


SQUARE = "a b 1\nb d 1\na c 1\nc d 1\na d 4\n"


@pytest.mark.parametrize(
    ("flags", "lines"),
    [
        (["--k", 9], ["a b d\t2", "a c d\t2", "a d\t4"]),
        (["--ties"], ["a b d\t2", "a c d\t2"]),
        (["--ties", "--limit", 1], ["a b d\t2"]),
        (["--invert", "--k", 2], ["a d\t0.25", "a b d\t2"]),
        (["--no-through", "zones.txt", "--ties"], ["a c d\t2"]),
    ],
)
def test_the_command(tmp_path, flags, lines):
    (tmp_path / "in.txt").write_text(SQUARE)
    (tmp_path / "zones.txt").write_text("a\nb\nd\n")
    done = run("paths", "in.txt", "shortest", "a", "d", *flags, "--report", "report.json", cwd=tmp_path)
    assert done.stdout.splitlines() == lines
    assert json.loads((tmp_path / "report.json").read_text())["result"]["count"] == len(lines)


@pytest.mark.parametrize(
    "words",
    [
        ["all", "--k", 2],
        ["longest", "--invert"],
        ["shortest", "--k", 2, "--ties"],
        ["shortest", "--limit", 2],
    ],
)
def test_flags_that_do_not_go_together(tmp_path, words):
    (tmp_path / "in.txt").write_text(SQUARE)
    assert words[1] in run("paths", "in.txt", words[0], "a", "d", *words[1:], cwd=tmp_path, code=2).stderr


@pytest.mark.parametrize("ranks", [0, 2, 3])
def test_sssp_takes_strengths_and_zones(tmp_path, ranks):
    mpigraph.write(Graph.from_edges([(1, 2, 4), (2, 4, 4), (1, 3, 2), (3, 4, 3)]), tmp_path / "in.mpg")
    (tmp_path / "zones.txt").write_text("1\n2\n")
    flags = ["--source", 1, "--invert", "--no-through", "zones.txt", "--method", "delta", "--verify"]
    done = run("sssp", "in.mpg", "-", *flags, ranks=ranks, cwd=tmp_path)
    assert done.stdout.splitlines() == ["1 0", "2 0.25", "3 0.5", f"4 {5 / 6}"]


@pytest.mark.parametrize(("rest", "is_named"), [("\t0.9", True), ("", False)])
def test_a_weight_that_is_a_name_points_to_the_other_columns(tmp_path, rest, is_named):
    (tmp_path / "in.tsv").write_text(f"a\tb\t9606.P1{rest}\nb\tc\t9606.P2{rest}\n")
    said = run("paths", "in.tsv", "shortest", "a", "c", "--invert", cwd=tmp_path, code=2).stderr
    assert "is not a number" in said and ("--weight-column" in said) == is_named
