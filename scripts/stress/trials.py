"""One trial: a random graph, and a few measures of it. The seed and the trial's number decide everything."""

import logging
import os
import traceback
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from mpigraph.core.host.vectors import available_paths
from mpigraph.engine.plans import FORCED
from mpigraph.hierarchy.cuts import Spacing
from scripts.stress import betweenness, distances
from scripts.stress.cases import random_case
from scripts.stress.checks import Check, Mismatch
from scripts.stress.kernels import watch_kernels

Tell = Callable[[str, str], None]  # the kind of event, and a text

_SHARES = {
    betweenness.vertex_scores: 10,
    betweenness.edge_scores: 7,
    betweenness.communities: 1,
    distances.closeness: 3,
    distances.local_efficiency: 1,
    distances.matrix: 1,
    distances.pairs: 1,
    distances.nearest: 1,
    distances.diameter: 1,
    distances.shortest_paths: 1,
}
_MEASURES = [measure for measure, share in _SHARES.items() for _ in range(share)]
_CLOSE_CUTS = Spacing(1.5, 16, 8)  # by itself, the planner cuts only graphs that are too large to check
_CHECKS_A_GRAPH = 2  # the second meets what the graph has kept from the first


def trial_runner(tell: Tell) -> Callable[[int, int], None]:
    watch_kernels(lambda name: tell("kernel", name))
    warnings.filterwarnings("ignore", category=UserWarning)  # as of trips that have no path
    logging.getLogger("mpigraph").setLevel(logging.ERROR)
    return lambda seed, number: _run_trial(np.random.default_rng([seed, number]), tell)


def _run_trial(random: Any, tell: Tell) -> None:
    def announce(function: str, arguments: str) -> None:
        tell("measure", function)
        tell("call", f"{function}({arguments})")

    paths = available_paths()
    os.environ["MPIGRAPH_SIMD"] = path = paths[int(random.random() * len(paths))]
    case = random_case(random)
    FORCED.spacing = _CLOSE_CUTS if case.graph.num_edges % 2 else None
    tell("graph", f"{case.name}; {path}" + "; close cuts" * bool(FORCED.spacing))
    for place in random.integers(0, len(_MEASURES), _CHECKS_A_GRAPH):
        check = Check(case, random, announce)
        try:
            _MEASURES[place](check)
        except Mismatch as mismatch:
            tell("fault", str(mismatch))
        except Exception:
            tell("fault", traceback.format_exc())
        if check.is_loose:
            tell("loose", _MEASURES[place].__name__)
