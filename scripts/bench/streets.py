"""Trips, gravity, radii and decay on streets."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np
from scipy.sparse import csr_array

import mpigraph
from mpigraph.formats.options import ReadOptions
from mpigraph.formats.side_files import SideFiles
from mpigraph.graph import Graph, arrays_of
from scripts.bench import networks
from scripts.bench.harness import Bench, first_call, interleaved, ratio, require

_METHOD = "Each job has one thread. A ratio is the median of up to seven rounds in turn, with its range."
_COLUMNS = ["peer, ms", "mpigraph, ms", "times faster", "the same, without the peer's set-up"]
_RADII = [400, 800, 1600, 5000]
_WALK = 800
_BY_HOPS = [
    it._replace(name=f"{it.name}, by hops") for it in (networks.POWER, networks.FACEBOOK, networks.HEPTH)
]


def run(bench: Bench) -> None:
    bench.table(
        "Trips, against AequilibraE's all-or-nothing assignment",
        f"{_METHOD} Both prepare their graph and load the trips on the free-flow times. The last column "
        "leaves out AequilibraE's preparation and reporting, but not ours. It sends all trips of a pair "
        "along one path where we share them among ties, so the total time travelled is compared.",
        ["network", "pairs", *_COLUMNS],
        [_trips(bench, "Anaheim", "tntp"), _trips(bench, "ChicagoSketch", "tntp.xz")],
    )
    name, arcs = networks.loaded(bench, networks.COQUIMBO)
    streets = Graph.from_edges(arcs.edges, arcs.weights, directed=False)
    bench.table(
        f"Gravity within {_WALK} m, against pandana",
        f"{_METHOD} The streets go both ways. The last column leaves out the building of pandana's network.",
        ["network", *_COLUMNS],
        [[name, *_gravity(streets)]],
    )
    bench.table(
        "What radii and decay cost",
        f"{_METHOD} Betweenness with radii of {', '.join(map(str, _RADII))} m is timed beside the largest "
        "alone, and with decay beside the plain job. The figures say how many times as long they take.",
        ["network", "radii", "decay"],
        [
            [f"{name}, one-way streets", _radii(arcs), _decay(arcs, 0.001)],
            [f"{name}, undirected", _radii(streets), _decay(streets, 0.001)],
            *([it, "", _decay(graph, 0.5)] for it, graph in map(partial(networks.loaded, bench), _BY_HOPS)),
        ],
    )


def _timed(
    whole: Callable[[], Any], last_step: Callable[[], Any], ours: Callable[[], Any]
) -> tuple[list[Any], Any]:
    with _silenced():
        (slow, step, quick), results = interleaved([whole, last_step, ours], rounds=7)
    milliseconds = [1000 * float(np.median(it)) for it in (slow, quick)]
    return [*milliseconds, ratio(slow, quick), ratio(step, quick)], results


@contextmanager
def _silenced() -> Iterator[None]:
    """The peers print their progress, some of it from C++."""
    saved = [os.dup(1), os.dup(2)]
    nowhere = os.open(os.devnull, os.O_WRONLY)
    try:
        os.dup2(nowhere, 1)
        os.dup2(nowhere, 2)
        yield
    finally:
        for number, copy in enumerate(saved, 1):
            os.dup2(copy, number)
            os.close(copy)
        os.close(nowhere)


def _model(bench: Bench, name: str, ending: str) -> tuple[str, Graph, Any, Any]:
    """The network, its trips, and the zones that paths may not pass through."""
    net, trips = bench.real_file(f"{name}_net.tntp"), bench.real_file(f"{name}_trips.{ending}")
    if not (net and trips):
        roads, zones = networks.road_like(900), np.arange(10 * len(name))
        pairs, times = np.r_[roads.edges, roads.edges[:, ::-1]] + 1, np.tile(np.asarray(roads.weights), 2)
        matrix = np.zeros((len(roads), len(roads)))
        matrix[np.ix_(zones, zones)] = 1 - np.eye(len(zones))
        return "generated roads", Graph.from_edges(pairs, times), csr_array(matrix), None
    graph = mpigraph.read(net, weight_column="free_flow_time")
    table = SideFiles(arrays_of(graph), ReadOptions(), print).trips(trips)
    amounts = csr_array((table.weights, table.heads, table.offsets), (len(graph), len(graph)))
    return name, graph, amounts, "zones" if name == "Anaheim" else None


def _trips(bench: Bench, name: str, ending: str) -> list[Any]:
    import pandas
    from aequilibrae.matrix import AequilibraeMatrix
    from aequilibrae.routing import Network
    from aequilibrae.traffic import TrafficAssignment, TrafficClass

    name, graph, trips, barred = _model(bench, name, ending)
    times, zones = np.asarray(graph.weights, float), np.arange(1, trips.indices.max() + 2)
    links = {
        "link_id": np.arange(1, len(times) + 1),
        "a_node": graph.edges[:, 0],
        "b_node": graph.edges[:, 1],
    }
    network = Network(pandas.DataFrame(links).assign(direction=1, modes="c", time=times), centroids=zones)
    demand = AequilibraeMatrix(zones)
    demand["cars"] = trips[: len(zones), : len(zones)].toarray()
    cars = TrafficClass(
        mode="c", cost="time", demand=demand, graph_options={"block_centroid_flows": bool(barred)}
    )
    done: list[Any] = []

    def assign() -> Any:
        done[:] = [TrafficAssignment(network=network, classes=[cars])]
        return done[0].execute(cores=1)

    def load_again() -> None:
        prepared = done[0].assignment
        (loaded,) = prepared.traffic_classes
        prepared.inputs[loaded._id].driver.run(loaded._aon_results.output)

    ours = first_call(
        mpigraph.edge_betweenness, graph, trips=trips, allow_zero=True, no_through=barred, threads=1
    )
    row, (theirs, _, flows) = _timed(assign, load_again, ours)
    require(np.isclose(theirs.sort_index()["cars_tot"] @ times, flows @ times, rtol=1e-9), name)
    return [name, trips.nnz, *row]


def _gravity(graph: Graph) -> list[Any]:
    os.environ["OMP_NUM_THREADS"] = "1"
    import pandana
    import pandas

    shops = np.random.default_rng(1).integers(0, 5, len(graph)).astype(float)
    nowhere, ends = pandas.Series(np.zeros(len(graph))), networks.numbered_edges(graph).T
    lengths, built = pandas.DataFrame({"metres": graph.weights}), list[Any]()

    def aggregate() -> Any:
        return built[-1].aggregate(_WALK, type="sum", decay="exp").to_numpy()

    def build_and_aggregate() -> Any:
        built.append(pandana.Network(nowhere, nowhere, *map(pandas.Series, ends), lengths))
        built[-1].set(pandas.Series(np.arange(len(graph))), pandas.Series(shops))
        return aggregate()

    options = {"weighted": True, "cutoff": _WALK, "decay": 1 / _WALK, "vertex_weights": shops, "threads": 1}
    options["include_self"] = True
    row, (theirs, _, stats) = _timed(
        build_and_aggregate, aggregate, first_call(mpigraph.distance_stats, graph, **options)
    )
    # pandana's rounding moves a few vertices across the radius.
    require(np.isclose(theirs, stats.gravity, rtol=1e-4, atol=1e-4).mean() > 0.97, "gravity")
    return row


def _radii(graph: Graph) -> str:
    job = first_call(mpigraph.betweenness, graph, weighted=True, threads=1)
    tasks = [partial(job, radii=_RADII), partial(job, cutoff=_RADII[-1])]
    (together, alone), (columns, _) = interleaved(tasks, rounds=7)
    require(np.allclose(columns, [job(cutoff=it) for it in _RADII], rtol=1e-11, atol=0), "radii")
    return ratio(together, alone)


def _decay(graph: Graph, rate: float) -> str:
    job = first_call(mpigraph.betweenness, graph, weighted=graph.weighted, threads=1)
    (decayed, plain), (_, expected) = interleaved([partial(job, decay=rate), job], rounds=7)
    require(np.allclose(job(decay=1e-18), expected, rtol=1e-9, atol=0), "decay")
    return ratio(decayed, plain)
