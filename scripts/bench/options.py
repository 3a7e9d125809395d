"""Estimated betweenness."""

import multiprocessing
import queue
from functools import partial
from typing import Any

import numpy as np

import mpigraph
from mpigraph.brandes.options import BetweennessOptions
from mpigraph.brandes.scores import score
from mpigraph.graph import Graph, arrays_of
from mpigraph.parallel.driver import Driver
from scripts.bench import networks
from scripts.bench.harness import Bench, best_time, fresh, require

_EPSILON, _DELTA = 0.005, 0.1
_PATIENCE = 60  # seconds, after which the peer is stopped


def run(bench: Bench) -> None:
    bench.table(
        f"Estimates to within {_EPSILON}, against NetworKit's KadabraBetweenness",
        f"One thread each, delta {_DELTA}. The last column is the largest gap between the "
        f"two. NetworKit is stopped after {_PATIENCE} s, and then there are no values to compare.",
        ["graph", "NetworKit, s", "its paths", "mpigraph, s", "our paths", "times faster", "gap"],
        [
            _estimate(*networks.loaded(bench, network))
            for network in (networks.BRIGHTKITE, networks.TEN_MILLION)
        ],
    )
    bench.table(
        "The guarantee",
        "The largest error of any normalised score with epsilon 0.01 and delta 0.1, over 50 seeds. "
        "Delta allows 5 of them to pass epsilon.",
        ["graph", "median", "worst", "seeds past epsilon"],
        [_errors(*networks.loaded(bench, network)) for network in (networks.WIKI, networks.HEPTH)],
    )


def _run_kadabra(graph: Graph, results: Any) -> None:
    from networkit.centrality import KadabraBetweenness

    peer = networks.as_networkit(graph)
    results.put("ready")
    seconds, kadabra = best_time(lambda: KadabraBetweenness(peer, _EPSILON, _DELTA).run())
    # NetworKit doubles the share of paths on an undirected graph.
    results.put((seconds, int(kadabra.getNumberOfIterations()), np.array(kadabra.scores()) / 2))


def _estimate(name: str, graph: Graph) -> list[Any]:
    options = BetweennessOptions(normalized=True, epsilon=_EPSILON, delta=_DELTA, seed=1)
    ours, found = best_time(lambda: score(arrays_of(fresh(graph)), options, Driver()))
    processes = multiprocessing.get_context("spawn")
    results = processes.Queue()
    peer = processes.Process(target=_run_kadabra, args=(graph, results))
    peer.start()
    try:
        require(results.get(timeout=600) == "ready", "NetworKit did not start")
        theirs, paths, scores = results.get(timeout=_PATIENCE)
    except queue.Empty:
        require(peer.is_alive(), "NetworKit failed")
        return [name, f"over {_PATIENCE}", "", ours, found.samples, f"over {_PATIENCE // ours:.0f}", ""]
    finally:
        peer.kill()
    gap = float(np.abs(found.values - scores).max())
    require(gap <= 2 * _EPSILON, name)
    return [name, theirs, paths, ours, found.samples, theirs / ours, gap]


def _errors(name: str, graph: Graph) -> list[Any]:
    measure = partial(mpigraph.betweenness, graph, normalized=True)
    truth = measure()
    errors = np.array([np.abs(measure(epsilon=0.01, seed=seed) - truth).max() for seed in range(50)])
    return [name, float(np.median(errors)), float(errors.max()), int((errors > 0.01).sum())]
