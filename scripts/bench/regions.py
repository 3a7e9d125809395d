"""Exact betweenness of whole regions, with classes of sources and without.

MPIGRAPH_EARLIER may name a checkout of an earlier release with its kernels built, which is then timed in
place of this code without cuts.
"""

import os
import pickle
import re
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import mpigraph
from mpigraph.cli.plots import MAIN_COLOUR, SECOND_COLOUR, figure, plain_log_ticks
from mpigraph.graph import Graph
from scripts.bench import networks
from scripts.bench.harness import Bench, best_time, medians_and_ratio, require
from scripts.launch import ROOT, finish, start

_ROUNDS, _ENOUGH_SECONDS = 5, 100
_TOWNS, _SOURCES_A_TOWN = 2, 512
_ONE_RUN = """
import pickle, sys, time
import mpigraph
if sys.argv[1] == "uncut":
    from mpigraph.engine.planner import sweeps
    sweeps.with_cuts = lambda *_: None
edges, lengths, directed, options = pickle.load(open("job.pickle", "rb"))
graph = mpigraph.Graph.from_edges(edges, lengths, directed=directed)
mpigraph.betweenness(mpigraph.Graph.from_edges([(0, 1)]))
started = time.perf_counter()
scores = mpigraph.betweenness(graph, weighted=lengths is not None, threads=1, **options)
seconds = time.perf_counter() - started
megabytes = int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) >> 10
pickle.dump((seconds, megabytes, scores), open("result.pickle", "wb"))
"""


class Comparison(NamedTuple):
    before: Any  # seconds, by round
    after: Any
    megabytes: tuple[int, int]
    difference: float  # the largest, relative to the score


def run(bench: Bench) -> None:
    name, region = networks.loaded(bench, networks.NEW_YORK)
    regions = {**_variants(name, region), **dict(map(partial(networks.loaded, bench), networks.CITIES))}
    regions["generated, a million"] = networks.road_like(10**6)
    compared = {title: _compared(bench, graph) for title, graph in regions.items()}
    bench.table(
        "Regions",
        f"*Before* is {_earlier_name()}. Each run is a process of its own with one thread and the graph in "
        f"memory, and all preparation is timed. They run in turn, for up to {_ROUNDS} rounds or "
        f"{_ENOUGH_SECONDS} s. A ratio is the median of the rounds, with its range. Every score is compared, "
        "and the difference is relative to the score. The doubles are the lengths times random factors.",
        [
            "graph",
            "vertices",
            "before, s",
            "now, s",
            "times faster",
            "largest difference",
            "peak MB, before and now",
        ],
        [
            [
                title,
                len(regions[title]),
                *medians_and_ratio(*it[:2]),
                f"{it.difference:.0e}",
                "{}, {}".format(*it.megabytes),
            ]
            for title, it in compared.items()
        ],
    )
    _against_igraph(bench, name, region, float(np.median(compared[name].after)))
    _by_size(bench, name, region, compared[name])
    _without_classes(bench)


def _variants(name: str, region: Graph) -> dict[str, Graph]:
    random, is_first = np.random.default_rng(1), region.edges[:, 0] < region.edges[:, 1]
    edges, lengths = region.edges[is_first], np.asarray(region.weights)[is_first]
    turned = np.where(random.random((len(edges), 1)) < 0.5, edges, edges[:, ::-1])
    is_two_way = random.random(len(edges)) >= 1 / 5
    arcs = np.r_[turned, turned[is_two_way, ::-1]]
    return {
        name: region,
        f"{name}, by hops": Graph.from_edges(edges, directed=False),
        f"{name}, doubles": Graph.from_edges(
            edges, lengths * (1 + random.random(len(edges))) / 3, directed=False
        ),
        f"{name}, a fifth one-way": Graph.from_edges(
            arcs, np.r_[lengths, lengths[is_two_way]], directed=True
        ),
    }


def _earlier_name() -> str:
    if not (folder := os.environ.get("MPIGRAPH_EARLIER")):
        return "the sweep without cuts"
    sources = "".join(
        (Path(folder) / name).read_text() for name in ("pyproject.toml", "mpigraph/__init__.py")
    )
    return "release " + re.findall(r'version_* = "([\d.]+)"', sources)[0]


def _compared(bench: Bench, graph: Graph, **options: Any) -> Comparison:
    lengths = np.asarray(graph.weights) if graph.weighted else None
    if lengths is not None and not lengths.all():
        options["allow_zero"] = True
    (bench.scratch / "job.pickle").write_bytes(pickle.dumps((graph.edges, lengths, graph.directed, options)))

    def one_run(code: Any, way: str) -> Any:
        done = finish(start(["-c", _ONE_RUN, way], env={"PYTHONPATH": str(code)}, cwd=bench.scratch), 3600)
        require(done.returncode == 0, done.stderr)
        return pickle.loads((bench.scratch / "result.pickle").read_bytes())

    earlier = os.environ.get("MPIGRAPH_EARLIER")
    seconds: list[tuple[float, float]] = []
    while len(seconds) < _ROUNDS and np.sum(seconds) < _ENOUGH_SECONDS:
        before, after = one_run(earlier or ROOT, "" if earlier else "uncut"), one_run(ROOT, "")
        seconds.append((before[0], after[0]))
    require(np.allclose(after[2], before[2], rtol=1e-11, atol=0), repr(graph))
    difference = np.max(abs(after[2] - before[2]) / np.where(before[2] > 0, before[2], 1))
    by_task = np.array(seconds).T
    return Comparison(by_task[0], by_task[1], (before[1], after[1]), float(difference))


def _against_igraph(bench: Bench, name: str, region: Graph, seconds: float) -> None:
    centres = np.random.default_rng(1).choice(region.labels, _TOWNS)
    distances = mpigraph.distance_matrix(region, sources=centres, weighted=True)
    sample = np.unique(np.argsort(distances, kind="stable")[:, :_SOURCES_A_TOWN])
    peer = partial(networks.as_igraph(region).betweenness, weights=np.asarray(region.weights).tolist())
    for_sample, theirs = best_time(partial(peer, sources=sample.tolist()), 1)
    path, sources = bench.scratch / "region.mpg", bench.scratch / "sources.txt"
    mpigraph.write(region, path)
    np.savetxt(sources, region.labels[sample], "%d")
    report = bench.report("brandes", path, bench.scratch / "out.txt", "--weighted", "--sources", sources)
    ours = mpigraph.betweenness(region, weighted=True, sources=region.labels[sample])
    require(np.allclose(ours, theirs, rtol=1e-9, atol=0), name)
    whole = for_sample * len(region) / len(sample)
    bench.table(
        "Against igraph",
        f"The scores from the {len(sample):,} sources round {_TOWNS} random junctions are compared. Our plan "
        f"for those has {report['plans'][0]['cuts']:,} cuts. igraph's time is scaled to all sources.",
        ["graph", "igraph, s", "mpigraph, s", "times faster"],
        [[name, f"~{whole:,.0f}", seconds, whole / seconds]],
    )


def _by_size(bench: Bench, name: str, region: Graph, whole: Comparison) -> None:
    ends, lengths = networks.numbered_edges(region), np.asarray(region.weights)
    centre = region.labels[[len(region) // 2]]
    distances = mpigraph.distance_matrix(region, sources=centre, weighted=True)[0]
    place = np.argsort(np.argsort(distances, kind="stable"))
    sizes, compared = [len(region) >> halvings for halvings in range(5, 0, -1)], []
    for size in sizes:
        is_within = place[ends].max(axis=1) < size
        disc = Graph.from_edges(ends[is_within], lengths[is_within], directed=region.directed)
        compared.append(_compared(bench, disc))
    sizes, compared = [*sizes, len(region)], [*compared, whole]
    seconds = np.array([[np.median(it.before), np.median(it.after)] for it in compared]).T
    exponents = [np.polyfit(np.log(sizes), np.log(times), 1)[0] for times in seconds]
    bench.table(
        "Time against size",
        f"The roads of {name} that lie nearest to one junction, timed as above. A line through the "
        f"logarithms gives time an exponent of {exponents[0]:.2f} before, and {exponents[1]:.2f} now.",
        ["vertices", "before, s", "now, s", "times faster"],
        [[size, *medians_and_ratio(it.before, it.after)] for size, it in zip(sizes, compared, strict=True)],
    )
    with figure(bench.chart("regions.png", "Seconds against vertices, before and now"), 6.5, 4) as drawing:
        axes = drawing.subplots()
        lines = zip(
            (_earlier_name(), "with classes"), seconds, exponents, (SECOND_COLOUR, MAIN_COLOUR), strict=True
        )
        for label, times, exponent, colour in lines:
            axes.loglog(sizes, times, "o-", color=colour, label=f"{label}: exponent {exponent:.2f}")
        axes.set(xlabel=f"vertices of {name}", ylabel="seconds on one core")
        plain_log_ticks(axes.xaxis)
        plain_log_ticks(axes.yaxis)
        axes.legend(frameon=False)


def _without_classes(bench: Bench) -> None:
    name, city = networks.loaded(bench, networks.COQUIMBO)
    trips = dict.fromkeys(map(tuple, np.random.default_rng(1).choice(city.labels, (10**5, 2)).tolist()), 1)
    grids = [
        networks.Network(f"{side}×{side} grid", None, False, f"grid --rows {side}") for side in (60, 90, 130)
    ]
    jobs: list[Any] = [(*networks.loaded(bench, it), {}) for it in (*grids, networks.MESH, networks.COND_MAT)]
    jobs += [
        (f"{name}, cutoff 2,000", city, {"cutoff": 2000}),
        (f"{name}, three radii", city, {"radii": [1000, 3000, 9000]}),
        (f"{name}, 100,000 trips", city, {"trips": trips}),
        (f"{name}, decay", city, {"decay": 0.001}),
    ]
    bench.table(
        "Where sources are not merged",
        "Timed as above. The times include the planner's trial of the classes, where it makes one.",
        ["job", "before, s", "now, s", "times faster"],
        [
            [title, *medians_and_ratio(*_compared(bench, graph, **options)[:2])]
            for title, graph, options in jobs
        ],
    )
