"""Routes in bulk, the k shortest paths, and one path."""

import os
from functools import partial
from typing import Any

import networkx
import numpy as np

import mpigraph
from mpigraph.graph import Graph
from scripts.bench import networks
from scripts.bench.harness import Bench, first_call, fresh, interleaved, medians_and_ratio, ratio, require

_ROUTES, _IGRAPHS_SHARE = 10_000, 20
_RANKED_PAIRS, _SINGLE_PAIRS = 3, 300
_METHOD = (
    "Each program has one thread and the graph in memory, and all our preparation is timed. They run in "
    "turn, and a ratio is the median of the rounds, with its range."
)


def run(bench: Bench) -> None:
    graphs = partial(map, partial(networks.loaded, bench))
    bench.table(
        f"{_ROUTES:,} random routes",
        f"{_METHOD} igraph's loop over `get_shortest_path` is timed on one pair in {_IGRAPHS_SHARE}, "
        "and scaled. pandana's `shortest_paths` is timed without the building of its network, and only on "
        "roads. The lengths of the paths are compared.",
        ["graph", "igraph, s", "mpigraph, s", "times faster", "pandana, s", "times faster than pandana"],
        [[name, *_in_bulk(graph)] for name, graph in graphs([*networks.CITIES, networks.ENRON])],
    )
    bench.table(
        "The k shortest paths",
        f"{_METHOD} The peer is igraph's `get_k_shortest_paths`. A time is for {_RANKED_PAIRS} random pairs, "
        "and the totals are compared.",
        ["graph", "k", "igraph, s", "mpigraph, s", "times faster"],
        [
            [name, k, *_ranked(graph, k)]
            for name, graph in graphs([networks.COQUIMBO, networks.ENRON])
            for k in (20, 100)
        ],
    )
    karate = "karate club", Graph.from_networkx(networkx.karate_club_graph())
    bench.table(
        "One path by hops",
        f"A loop over `shortest_path` for {_SINGLE_PAIRS} random pairs, beside NetworkX's. The first call "
        "prepares the graph, which the others then find done. A time is for one call.",
        ["graph", "NetworkX, µs", "mpigraph, µs", "times faster"],
        [
            [name, *_singly(graph)]
            for name, graph in [karate, *graphs([networks.WIKI, networks.ENRON, networks.COQUIMBO])]
        ],
    )


def _lengths(graph: Graph) -> Any:
    return np.asarray(graph.weights, float).tolist() if graph.weighted else None


def _total(peer: Any, arcs: list[int]) -> float:
    return float(sum(peer.es[arcs]["weight"]) if peer.is_weighted() else len(arcs))


def _peer(graph: Graph) -> Any:
    peer = networks.as_igraph(graph)
    if graph.weighted:
        peer.es["weight"] = _lengths(graph)
    return peer


def _connected_pairs(graph: Graph, count: int) -> Any:
    """As places in the labels. They are drawn from the largest strong component."""
    component = np.array(networks.as_igraph(graph).components().membership)
    members = np.flatnonzero(component == np.bincount(component).argmax())
    return np.random.default_rng(1).choice(members, (count, 2))


def _in_bulk(graph: Graph) -> list[Any]:
    pairs, peer, weights = _connected_pairs(graph, _ROUTES), _peer(graph), _lengths(graph)
    some = pairs[::_IGRAPHS_SHARE].tolist()
    ours = first_call(
        mpigraph.routes,
        graph,
        sources=graph.labels[pairs[:, 0]],
        targets=graph.labels[pairs[:, 1]],
        allow_zero=graph.weighted,
        threads=1,
    )
    tasks: list[Any] = [
        lambda: [peer.get_shortest_path(*ends, weights, output="epath") for ends in some],
        ours,
    ]
    if graph.weighted:
        tasks.append(partial(_pandana_network(graph).shortest_paths, *pairs.T))
    seconds, (paths, found, *_) = interleaved(tasks)
    require(np.allclose([_total(peer, it) for it in paths], found.distances[::_IGRAPHS_SHARE]), repr(graph))
    row = medians_and_ratio(seconds[0] * _IGRAPHS_SHARE, seconds[1])
    return row + (
        [float(np.median(seconds[2])), ratio(seconds[2], seconds[1])] if graph.weighted else ["", ""]
    )


def _pandana_network(graph: Graph) -> Any:
    os.environ["OMP_NUM_THREADS"] = "1"
    import pandana
    import pandas

    nowhere, ends = pandas.Series(np.zeros(len(graph))), networks.numbered_edges(graph).T
    lengths = pandas.DataFrame({"length": _lengths(graph)})
    return pandana.Network(nowhere, nowhere, *map(pandas.Series, ends), lengths, twoway=not graph.directed)


def _ranked(graph: Graph, k: int) -> list[Any]:
    pairs, peer, weights = _connected_pairs(graph, _RANKED_PAIRS), _peer(graph), _lengths(graph)
    seconds, (theirs, ours) = interleaved(
        [
            lambda: [
                peer.get_k_shortest_paths(*ends, k, weights=weights, output="epath")
                for ends in pairs.tolist()
            ],
            lambda: [
                list(mpigraph.k_shortest_paths(fresh(graph), ends[0], ends[1], k))
                for ends in graph.labels[pairs].tolist()
            ],
        ]
    )
    totals = [_total(peer, path) for paths in theirs for path in paths]
    require(np.allclose(totals, [path.total for paths in ours for path in paths]), repr(graph))
    return medians_and_ratio(*seconds)


def _singly(graph: Graph) -> list[Any]:
    pairs, peer = graph.labels[_connected_pairs(graph, _SINGLE_PAIRS)].tolist(), graph.to_networkx()

    def loop(graph: Graph) -> list[Any]:
        return [mpigraph.shortest_path(graph, *ends, weighted=False) for ends in pairs]

    tasks: list[Any] = [
        lambda: [networkx.shortest_path(peer, *ends) for ends in pairs],
        first_call(loop, graph),
    ]
    seconds, (theirs, ours) = interleaved(tasks, rounds=9)
    require([len(path) for path in theirs] == [len(path.vertices) for path in ours], repr(graph))
    return medians_and_ratio(*(seconds * 1e6 / _SINGLE_PAIRS))
