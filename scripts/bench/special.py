"""What each special path gains."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from typing import Any, NamedTuple
from unittest.mock import patch

import numpy as np

import mpigraph
from mpigraph.brandes.reduce import rules_for
from mpigraph.engine.plans import FORCED, Method
from mpigraph.graph import Graph
from scripts.bench import networks
from scripts.bench.harness import Bench, fresh, ratio, require
from scripts.bench.networks import Network

_FEWEST_ROUNDS, _MOST_ROUNDS, _ENOUGH_SECONDS = 5, 15, 4
_LONG_ENOUGH = 0.01  # seconds of calls in a row
_KARATE = Network("karate club", "karate.gml", False, "uniform --size 34 --edges 78")
_ANNA = Network("anna", "anna.col", False, "uniform --size 138 --edges 493")
_MISERABLES = Network("Les Misérables", "lesmis.graph", False, "uniform --size 77 --edges 254 --weights 1 30")
_OVERFLOW = Network("mathoverflow", "sx-mathoverflow.txt.gz", True, "rmat --size 16384 --directed")
_STIFFNESS = Network("bcsstk13", "bcsstk13.mtx", False, "chordal --size 2000 --clique 40")

Switch = Callable[[], AbstractContextManager[Any]]


class Job(NamedTuple):
    name: str
    graph: Graph
    call: Callable[[Graph], Any]


def run(bench: Bench) -> None:
    bench.table(
        "Each path, switched off",
        "A *gain* is the time of a job without one special path, over its time with all of them. Each job is "
        "one that suits the path, so other jobs gain less or nothing. The job is betweenness unless another "
        "measure is named, on one thread, with its preparation. A figure is the median of rounds in turn, "
        "with its range. Trials that only guard against a bad case, as those of a relaxation and of cuts do, "
        "are not listed.",
        ["path", "job", "gain"],
        [[path, job.name, _gain(job, switch)] for path, switch, job in _paths(bench)],
    )


def _set(name: str, value: Any) -> Switch:
    return partial(patch, f"mpigraph.{name}", value)


def _without_rule(name: str) -> Switch:
    return _set("brandes.exact.rules_for", lambda pairs: rules_for(pairs)._replace(**{name: False}))


def _without_method(method: Method) -> Switch:
    return partial(patch.object, FORCED, "without", method)


def _job(name: str, graph: Graph, measure: Any = mpigraph.betweenness, **options: Any) -> Job:
    return Job(name, graph, partial(measure, threads=1, **options))


def _farness(graph: Graph, **options: Any) -> Any:
    return mpigraph.distance_stats(graph, **options).farness


def _route_lengths(graph: Graph, **options: Any) -> Any:
    return mpigraph.routes(graph, **options).distances


def _exchanges(bench: Bench) -> Job:
    """A small world whose strengths are real: how often two users wrote to each other."""
    if path := bench.real_file(str(_OVERFLOW.file)):
        name, graph = "mathoverflow, 1/count", mpigraph.read(path, directed=False, duplicates="count")
    else:
        name, graph = networks.loaded(bench, networks.WEIGHTED_FACEBOOK)
    return _job(f"{name}, 1,024 sources", graph, invert=True, samples=1024, seed=1)


def _paths(bench: Bench) -> Iterator[tuple[str, Switch, Job]]:
    def on(network: Network, note: str = "", **options: Any) -> Job:
        name, graph = networks.loaded(bench, network)
        return _job(f"{name}, {note}" if note else name, graph, **options)

    facebook, gnutella, exchanges = on(networks.FACEBOOK), on(networks.GNUTELLA_30), _exchanges(bench)
    city = on(networks.SYDNEY, weighted=True)
    junctions, streets = city.graph.labels, map(tuple, city.graph.edges.tolist())
    starts, ends = np.random.default_rng(1).choice(junctions, (2, 2000))

    yield "the quick look", partial(patch.object, FORCED, "prepares", True), on(_KARATE)
    yield "lanes without preparation", _set("engine.costs.SETTING_UP_LANES", math.inf), on(_ANNA)
    yield (
        "relaxation without preparation",
        _set("engine.costs.SETTING_UP_RELAXING", math.inf),
        on(_MISERABLES, weighted=True),
    )
    yield (
        "searches that stop at their targets",
        _set("engine.costs.GAIN_OF_STOPPING", math.inf),
        on(networks.SYDNEY, "trips between neighbours", weighted=True, trips=dict.fromkeys(streets, 1)),
    )
    yield (
        "reversal",
        _set("brandes.pairs._TARGETS_WORTH_REVERSING", 0),
        on(networks.SYDNEY, "to every 500th vertex", weighted=True, targets=junctions[::500]),
    )
    yield "blocks", _without_rule("blocks"), on(networks.COND_MAT._replace(name="cond-mat", lengths=""))
    yield "pendants", _without_rule("pendants"), gnutella
    yield "twins", _without_rule("twins"), on(_STIFFNESS)
    yield "the fringe", _set("engine.search.fringe._FRINGE_WORTH_A_PASS", math.inf), gnutella
    yield (
        "covers",
        _set("engine.search.fringe._with_covers", lambda csr, _: (csr, None, csr.offsets[1:])),
        facebook,
    )
    yield (
        "batches by landmarks",
        _set("engine.planner.searches.group_sources", lambda *given: np.arange(len(given[3]))),
        on(_OVERFLOW),
    )
    yield (
        "batches of neighbours, for distances",
        _set("engine.network.in_balls", lambda _, sources, __: np.sort(sources)),
        on(networks.SYDNEY, "closeness by hops", measure=_farness),
    )
    yield (
        "the trial of lanes",
        _set("engine.planner.searches._LANES_WORTH_A_VISIT", 0),
        on(networks.SYDNEY, "300 sources by hops", samples=300, seed=1),
    )
    yield "no sweep tried on a small world", _set("engine.planner.is_small_world", lambda _: False), facebook
    yield "relaxation", _without_method(Method.RELAX), exchanges
    yield (
        "dropping long arcs",
        _set("engine.planner.relaxations.without_long_arcs", lambda *_: None),
        exchanges,
    )
    yield "the sweep", _without_method(Method.SWEEP), on(networks.ROME, weighted=True)
    yield "halving", _without_rule("halving"), on(networks.CALIFORNIA, weighted=True)
    yield "classes of sources", _without_rule("classes"), city
    yield (
        "routes over shortcuts",
        _without_method(Method.SWEEP),
        on(
            networks.SYDNEY,
            "2,000 routes",
            measure=_route_lengths,
            sources=starts,
            targets=ends,
            weighted=True,
        ),
    )


def _timed(job: Job, switch: Switch) -> tuple[float, Any]:
    calls = 1
    with switch():
        while True:
            copies, started = [fresh(job.graph) for _ in range(calls)], time.perf_counter()
            for copy in copies:
                result = job.call(copy)
            if (spent := time.perf_counter() - started) > _LONG_ENOUGH:
                return spent / calls, result
            calls *= 4


def _gain(job: Job, switch: Switch) -> str:
    rounds: list[tuple[float, float]] = []
    deadline = time.monotonic() + _ENOUGH_SECONDS
    while len(rounds) < (_MOST_ROUNDS if time.monotonic() < deadline else _FEWEST_ROUNDS):
        without, expected = _timed(job, switch)
        with_all, found = _timed(job, nullcontext)
        require(np.allclose(found, expected, rtol=1e-9), job.name)
        rounds.append((without, with_all))
    return ratio(*np.array(rounds).T)
