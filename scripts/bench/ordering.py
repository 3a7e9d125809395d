"""Elimination orderings."""

import tracemalloc
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import mpigraph
from mpigraph.cli.plots import MAIN_COLOUR, SECOND_COLOUR, figure, plain_log_ticks
from mpigraph.core.random.sampler import edge_count, uniform_edges
from mpigraph.graph import Graph
from scripts.bench.harness import Bench, best_time, interleaved, medians_and_ratio, require
from scripts.bench.networks import Network, as_igraph, loaded, numbered_edges

_MATRICES = {
    "494_bus": "uniform --size 494 --edges 586",
    "jagmesh7": "grid --rows 34",
    "dwt_992": "grid --rows 16 --columns 62",
    "bcsstk13": "uniform --size 2000 --edges 6000",
    "bcspwr10": "uniform --size 5300 --edges 8300",
}
_METHOD = "The graph is in memory, and the times are medians of up to five rounds in turn."
_BOUNDS = {"lex_p": "n + e", "lex_m": "n·e", "fill_in": "n + e′"}

Point = tuple[str, bool, int, float, int, int]  # function, sparse, time bound, seconds, space bound, bytes


def run(bench: Bench) -> None:
    _against_sage(bench)
    _chordality(bench)
    _minimal(bench)
    _growth(bench)


def _against_sage(bench: Bench) -> None:
    from sage.all__sagemath_graphs import Graph as SageGraph
    from sage.graphs.traversals import lex_M_fast

    rows = []
    for matrix in ("jagmesh7", "bcspwr10"):
        name, graph = loaded(bench, Network(matrix, f"{matrix}.mtx", False, _MATRICES[matrix]))
        peer = SageGraph([graph.labels.tolist(), graph.edges.tolist()], format="vertices_and_edges")
        tasks = [partial(lex_M_fast, peer), partial(mpigraph.lex_m, graph)]
        seconds, (their_order, order) = interleaved(tasks)
        fills = [mpigraph.fill_count(graph, each) for each in (their_order, order)]
        require(mpigraph.fill_count(graph, mpigraph.minimal_order(graph, order)) == fills[1], name)
        require(
            len(lex_M_fast(peer, triangulation=True)[1]) == fills[0] + graph.num_edges, f"{name}: Sage's fill"
        )
        rows.append([name, *medians_and_ratio(*seconds), *fills])
    bench.table(
        "LEX M against Sage's `lex_M_fast`",
        f"{_METHOD} Ties break differently, so the fills differ. Ours is checked to be minimal.",
        ["graph", "Sage, s", "mpigraph, s", "times faster", "Sage's fill", "our fill"],
        rows,
    )


def _chordality(bench: Bench) -> None:
    _, graph = loaded(bench, Network("chordal", None, False, "chordal --size 300000 --clique 9"))
    seconds, answers = interleaved([as_igraph(graph).is_chordal, partial(mpigraph.is_chordal, graph)])
    require(all(answers), "chordality")
    header = ["edges", "igraph, s", "mpigraph, s", "times faster"]
    row = [graph.num_edges, *medians_and_ratio(*seconds)]
    bench.table("`is_chordal` against igraph", f"{_METHOD} It is a generated chordal graph.", header, [row])


def _minimal(bench: Bench) -> None:
    from cvxopt import amd, spmatrix

    rows = []
    for matrix, stand_in in _MATRICES.items():
        name, graph = loaded(bench, Network(matrix, f"{matrix}.mtx", False, stand_in))
        columns, below = numbered_edges(graph).T.tolist()
        theirs, their_order = best_time(partial(amd.order, spmatrix(1.0, below, columns, (len(graph),) * 2)))
        ours, order = best_time(partial(mpigraph.minimal_order, graph))
        fills = [mpigraph.fill_count(graph, it) for it in (graph.labels[list(their_order)], order)]
        rows.append([name, *fills, fills[1] / fills[0], theirs, ours])
    header = ["matrix", "AMD's fill", "our fill", "ratio", "AMD, s", "mpigraph, s"]
    bench.table(
        "`minimal` against AMD",
        "SuiteSparse's approximate minimum degree order is run through CVXOPT with its defaults. "
        "The times are the best of three.",
        header,
        rows,
    )


def _measure(task: Callable[[], Any]) -> tuple[float, int]:
    seconds = best_time(task, 3, 0.2)[0]
    tracemalloc.start()
    task()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak


def _points(graph: Graph, sparse: bool) -> list[Point]:
    n, e, order = graph.num_vertices, graph.num_edges, mpigraph.lex_p(graph)
    filled = n + e + mpigraph.fill_count(graph, order)
    jobs = {
        "lex_p": (partial(mpigraph.lex_p, graph), n + e, n + e),
        "fill_in": (partial(mpigraph.fill_in, graph, order), filled, filled),
    }
    if not sparse:
        jobs["lex_m"] = (partial(mpigraph.lex_m, graph), n * e, n + e)
    points = []
    for name, (task, steps, space) in jobs.items():
        seconds, peak = _measure(task)
        points.append((name, sparse, steps, seconds, space, peak))
    return points


def _growth(bench: Bench) -> None:
    points: list[Point] = []
    for n in (2**power for power in range(5, 13)):
        for density in (0.1, 0.3, 0.5, 0.7, 0.9):
            pairs = np.column_stack(uniform_edges(n, edge_count(n, density), 1))
            points += _points(Graph.from_edges(pairs, directed=False, vertices=np.arange(n)), False)
    for n in (10**power for power in range(3, 7)):
        # Each edge joins vertices that are close in number, or the fill would be quadratic.
        tails = np.repeat(np.arange(n), 3)
        heads = np.minimum(tails + np.random.default_rng(1).integers(1, 10, len(tails)), n - 1)
        points += _points(Graph.from_edges(np.column_stack([tails, heads]), directed=False), True)
    rows = []
    for name, bound in _BOUNDS.items():
        large = [point for point in points if point[0] == name and point[4] > 10**5]
        worst = max(point[3] / point[2] for point in large), max(point[5] / point[4] for point in large)
        rows.append([f"`{name}`", bound, worst[0] * 1e9, worst[1], max(point[3] for point in large)])
    bench.table(
        "Time and memory against the bounds",
        "The graphs are uniform, with 32 to 4,096 vertices and densities from 0.1 to 0.9. `lex_p` and "
        "`fill_in` also get sparse graphs of up to a million vertices, whose edges join nearby numbers. "
        "`fill_in` takes the LEX P order. Memory is the peak allocated beyond the graph. The table has the "
        "worst case among the graphs of over 100,000 vertices and edges.",
        ["function", "time bound", "ns / bound", "bytes / (vertices + edges)", "longest run, s"],
        rows,
    )
    _chart(bench, points)


def _chart(bench: Bench, points: list[Point]) -> None:
    with figure(bench.chart("ordering.png", "Time and memory against the bounds"), 12, 7) as drawing:
        for (name, bound), column in zip(_BOUNDS.items(), drawing.subplots(2, 3).T, strict=True):
            table = np.array([point[1:] for point in points if point[0] == name], float)
            space = bound.replace("·", " + ")
            views = [
                (table[:, 1], table[:, 2], bound, "seconds"),
                (table[:, 3], table[:, 4] / 2**20, space, "MB"),
            ]
            for axes, (x, y, unit, measure) in zip(column, views, strict=True):
                for sparse, label, colour in ((0, "dense", MAIN_COLOUR), (1, "sparse", SECOND_COLOUR)):
                    if (chosen := table[:, 0] == sparse).any():
                        axes.loglog(x[chosen], y[chosen], "o", markersize=4, color=colour, label=label)
                ends = np.array([x.min(), x.max()])
                axes.loglog(
                    ends,
                    ends * (y / x)[table[:, 3] > 10**5].max(),
                    "--",
                    color="grey",
                    label=f"proportional to {unit}",
                )
                axes.set(title=name, xlabel=unit, ylabel=measure)
                axes.legend(frameon=False, fontsize=8)
                axes.locator_params(axis="x", numticks=5)
                plain_log_ticks(axes.xaxis)
                plain_log_ticks(axes.yaxis)
