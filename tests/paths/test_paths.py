"""Path search against brute force."""

import json
import math
import random
from fractions import Fraction
from itertools import combinations, pairwise

import networkx
import numpy as np
import pytest

from mpigraph import Graph, InputError, all_paths, count_paths, longest_path, shortest_path, shortest_paths
from mpigraph.graph import arrays_of
from scripts.launch import run


def sample(seed, weights):
    """A small graph, often of several strong components, and every path from 0 to its last vertex."""
    chance = random.Random(seed)
    size, directed = chance.randint(2, 11), seed % 3 > 0
    density, back = chance.uniform(1.5, 4.5) / size * (1 + directed / 2), chance.choice([0, 0.2, 1])
    network = networkx.empty_graph(size, networkx.DiGraph if directed else networkx.Graph)
    for low, high in combinations(range(size), 2):
        for edge, share in (((low, high), 1), ((high, low), back * directed)):
            if chance.random() < density * share:
                network.add_edge(*edge, weight=chance.choice(weights))
    paths = map(tuple, networkx.all_simple_paths(network, 0, size - 1))
    totals = {
        path: sum(Fraction(str(network.edges[edge]["weight"])) for edge in pairwise(path)) for path in paths
    }
    return Graph.from_networkx(network), size - 1, totals


@pytest.mark.parametrize("seed", range(150))
def test_all_and_shortest(seed):
    graph, target, totals = sample(seed, [0, 0.1, 0.2, 0.3, 1, 2])
    for edges, cutoff in ((None, None), (seed % 7, None), (None, seed % 9 * 3 / 10), (5, 2)):
        fitting = [
            (path, float(total))
            for path, total in totals.items()
            if (edges is None or len(path) <= edges + 1)
            and (cutoff is None or total <= Fraction(str(cutoff)))
        ]
        assert sorted(all_paths(graph, 0, target, max_edges=edges, cutoff=cutoff)) == sorted(fitting)
        assert count_paths(graph, 0, target, max_edges=edges, cutoff=cutoff) == len(fitting)
    assert (
        len(list(all_paths(graph, 0, target, limit=3)))
        == count_paths(graph, 0, target, limit=3)
        == min(len(totals), 3)
    )
    found = shortest_path(graph, 0, target)
    assert (
        found is None
        if not totals
        else found.total == float(totals[found.vertices]) == float(min(totals.values()))
    )


WEIGHTS = [
    [1],
    range(-9, 10),
    [-3, -1, 0],
    [0.1, 0.2, 0.3, -0.1],
    [2**63 - 1, 2**63 - 2, 1 - 2**63],
    range(99),
]


@pytest.mark.parametrize("weights", WEIGHTS)
def test_longest(weights, seeds=range(120)):
    for seed in seeds:
        graph, target, totals = sample(seed, weights)
        found, hasty = longest_path(graph, 0, target, ties=True), longest_path(graph, 0, target, time_limit=0)
        if not totals:
            assert found is None and hasty is None
            continue
        best = max(totals.values())
        shown = float if arrays_of(graph).csr.decimals else int
        assert found.proven and found.all_ties and found.total == found.upper_bound == shown(best)
        assert sorted([found.vertices, *found.ties]) == sorted(
            path for path in totals if totals[path] == best
        )
        assert hasty.total == shown(totals[hasty.vertices]) <= shown(best) <= hasty.upper_bound
        assert hasty.proven == (hasty.total == hasty.upper_bound)


@pytest.mark.parametrize("seed", range(30))
def test_double_weights(seed):
    graph, target, totals = sample(seed, [math.pi, math.e / 7, 2**0.5 * 100])
    if totals:
        found = longest_path(graph, 0, target)
        assert found.proven and found.total == pytest.approx(float(max(totals.values())), rel=1e-14)
        found = dict(all_paths(graph, 0, target, cutoff=150))
        assert found == pytest.approx({path: float(total) for path, total in totals.items() if total <= 150})


def test_doubles_too_far_apart_prove_nothing_false():
    found = longest_path(Graph.from_edges([(0, 3, -1e300), (0, 1, 1), (1, 3, 1), (0, 2, 2), (2, 3, 2)]), 0, 3)
    assert found.upper_bound >= 4 and (found.total == 4 or not found.proven)


def test_dijkstra_with_a_max_heap_would_be_wrong():
    # It settles a at 5 and then t at 6, before it ever leaves b.
    graph = Graph.from_edges([("s", "a", 5), ("s", "b", 1), ("b", "a", 10), ("a", "t", 1), ("a", "b", 1)])
    found = longest_path(graph, "s", "t")
    assert (found.vertices, found.total) == (("s", "b", "a", "t"), 12)


def test_dead_ends_are_not_walked():
    clique = list(combinations(range(15), 2))
    leaf_on_source = Graph.from_edges([*clique, (0, 99)], directed=False)
    assert list(all_paths(leaf_on_source, 0, 99)) == [((0, 99), 1)]
    assert longest_path(leaf_on_source, 0, 99).proven
    # Here the clique is of use, but dead once the path has passed its only way out.
    arcs = [*combinations(range(1, 25), 2), (50, 0), (0, 99), (0, 1), (50, 24), (24, 0)]
    arcs += [(high, low) for low, high in combinations(range(1, 24), 2)]
    for edges in (None, 20):
        assert count_paths(Graph.from_edges(arcs), 50, 99, max_edges=edges) == 2


def test_long_thin_graphs():
    size = 100_000
    ring = Graph.from_edges([(vertex, (vertex + 1) % size) for vertex in range(size)], directed=False)
    assert [path.total for path in all_paths(ring, 0, 1)] == [1, size - 1]
    assert longest_path(ring, 0, 1).total == size - 1
    sides = [(0, 1), (0, 2), (1, 3), (2, 3)]
    diamonds = [(3 * place + tail, 3 * place + head) for place in range(1030) for tail, head in sides]
    assert count_paths(Graph.from_edges(diamonds), 0, 3090) == 2**1030
    chords = [(3 * place + 1, 3 * place + 2) for place in range(1030)]
    found = longest_path(Graph.from_edges(diamonds + chords, directed=False), 0, 3090, ties=True, limit=5)
    assert (found.total, found.proven, len(set(found.ties)), found.all_ties) == (3090, True, 4, False)


def test_counts_on_a_grid():
    grid = Graph.from_networkx(networkx.grid_2d_graph(6, 6))
    assert count_paths(grid, (0, 0), (5, 5)) == 1262816  # OEIS A007764


def test_plain_cases():
    graph = Graph.from_edges([(1, 2, 3), (2, 1, -4), (2, 3, -1)], vertices=[9])
    assert list(all_paths(graph, 1, 1)) == [((1,), 0)] == [shortest_path(graph, 1, 1)]
    assert count_paths(graph, 9, 9) == 1 and longest_path(graph, 1, 1, ties=True).vertices == (1,)
    assert shortest_path(graph, 1, 2).total == 3 and shortest_path(graph, 1, 3, unweighted=True).total == 2
    for search in (all_paths, count_paths, shortest_path, longest_path):
        with pytest.raises(InputError, match="no vertex 44"):
            search(graph, 1, 44)
    with pytest.raises(InputError, match="edge 2 3 has a negative weight"):
        shortest_path(graph, 1, 3)


@pytest.mark.parametrize("ranks", [0, 2])
def test_the_command(tmp_path, ranks):
    (tmp_path / "g").write_text('a,"New York",0.1\n"New York",c,0.2\na,c,0.3\n')

    def paths(*words, code=0):
        return run("paths", "g", *words, "--report", "r", cwd=tmp_path, ranks=ranks, code=code)

    both = ["a c\t0.3", 'a "New York" c\t0.3']
    assert paths("all", "a", "c").stdout.splitlines() == both
    assert "no vertex 'x'" in paths("all", "a", "x", code=2).stderr
    if not ranks:
        assert paths("all", "a", "c", "--count", "--max-edges", 1).stdout == "1\n"
        assert sorted(paths("longest", "a", "c", "--ties").stdout.splitlines()) == sorted(both)
        assert json.loads((tmp_path / "r").read_text())["result"]["total"] == 0.3
        assert paths("shortest", "New York", "c").stdout == '"New York" c\t0.2\n'
        assert "no path from c to a" in paths("shortest", "c", "a").stderr
        assert "--ties" in paths("all", "a", "c", "--ties", code=2).stderr


def test_a_search_that_is_cut_short_says_so(tmp_path):
    run("generate", "grid", tmp_path / "g", "--rows", 30, "--weights", 1, 99, "--seed", 1)
    done = run("paths", tmp_path / "g", "longest", 0, 899, "--time-limit", 0.1, "--quiet")
    warning, path = done.stdout.splitlines()
    assert warning.startswith("# not proven") and int(warning.split()[-1]) > int(path.split()[-1])


def test_another_librarys_graph_gets_the_way_to_ours():
    with pytest.raises(InputError, match=r"not networkx\.Graph; use Graph\.from_networkx"):
        shortest_path(networkx.path_graph(2), 0, 1)


def test_an_infinite_cutoff_is_none(tmp_path):
    (tmp_path / "g").write_text("0 1 5\n")
    assert run("paths", tmp_path / "g", "all", 0, 1, "--cutoff", "inf").stdout == "0 1\t5\n"


@pytest.mark.parametrize("directed", [False, True])
def test_a_path_by_hops_is_that_of_the_tree(directed):
    graph = Graph.from_edges(np.random.default_rng(2).integers(0, 120, (300, 2)), directed=directed)
    for source in graph.labels[:12].tolist():
        tree = shortest_paths(graph, source)
        for target in graph:
            path, found = tuple(tree.path_to(target)), shortest_path(graph, source, target)
            assert found == ((path, len(path) - 1) if path else None)
