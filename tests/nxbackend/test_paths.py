"""The backend's listings of paths, against NetworkX's own."""

from itertools import islice

import networkx as nx
import numpy as np
import pytest


def network(seed):
    graph = nx.relabel_nodes(nx.gnm_random_graph(9, 18, seed, directed=seed % 2), lambda node: ("stop", node))
    for _, _, data in graph.edges(data=True):
        data["minutes"] = int(np.random.default_rng(seed := seed + 100).integers(1, 4))
    return graph


def outcome(function, *words, **keywords):
    try:
        return list(function(*words, **keywords))
    except nx.NetworkXException as error:
        return type(error)


@pytest.mark.parametrize("seed", range(30))
@pytest.mark.parametrize("weight", [None, "minutes"])
@pytest.mark.parametrize("function", [nx.shortest_simple_paths, nx.all_shortest_paths])
def test_the_same_paths_or_the_same_error(function, weight, seed):
    graph = network(seed)
    for ends in [(0, 8), (3, 3), (0, 9), (9, 0)]:
        words = graph, *(("stop", end) for end in ends), weight
        ours, theirs = (outcome(function, *words, backend=it) for it in ("mpigraph", "networkx"))
        if isinstance(theirs, list):
            assert sorted(ours) == sorted(theirs)
            totals = [nx.path_weight(graph, path, weight) if weight else len(path) for path in ours]
            assert totals == sorted(totals)
        else:
            assert ours is theirs


def test_the_listing_is_lazy():
    grid = nx.grid_2d_graph(30, 30)
    for function in (nx.shortest_simple_paths, nx.all_shortest_paths):
        paths = function(grid, (0, 0), (29, 29), backend="mpigraph")
        assert [len(path) for path in islice(paths, 3)] == [59] * 3
