"""One thread's kernels, quickest first. A batch that one gives up goes to the next."""

from typing import Any

import cython

from mpigraph.brandes.kernels.hops import HopKernel
from mpigraph.brandes.kernels.inputs import Scoring
from mpigraph.brandes.kernels.one_source import OneSourceKernel
from mpigraph.brandes.kernels.relax import RelaxKernel
from mpigraph.brandes.kernels.sweep.kernel import SweepKernel
from mpigraph.brandes.kernels.tally import Tally
from mpigraph.engine.plans import Method, Plan

_SWEEP, _LEVELS = Method.SWEEP, Method.LEVELS  # an enum is slow to look in


def try_cuts(plan: Plan, first: int, last: int) -> Any:
    """For the planner: the lanes that these sources take in the parts of a sweep."""
    return SweepKernel(plan, Scoring(), Tally(0)).lanes_by_part(first, last)


@cython.cclass
class Scorer:
    _lanes: cython.longlong
    _sources: cython.longlong
    _scoring: Any
    _tally: Any
    _kernels: list[Any]
    _unmade: list[tuple[Any, Plan]]

    def __init__(self, plan: Plan, scoring: Scoring) -> None:
        self._lanes, self._sources = plan.lanes, len(plan.sources)
        self._scoring = scoring = scoring.for_sources(plan.sources)
        self._tally, self._kernels = Tally(plan.columns * plan.slots), []
        self._unmade = [(OneSourceKernel, plan)]
        if plan.method is _SWEEP:
            self._unmade.append((SweepKernel, plan))
        elif plan.relaxing:
            self._unmade.append((RelaxKernel, plan))
        elif plan.method is _LEVELS:
            if plan.pruned and plan.pruned.fringe:
                self._unmade.append((HopKernel, plan._replace(pruned=None)))
            self._unmade.append((HopKernel, plan))

    def __call__(self, first: int, last: int) -> Any:
        self._run(0, first, last)
        return self._tally.take()

    def all_scores(self) -> Any:
        self._run(0, 0, self._sources)
        return self._tally.by_slot

    def _run(self, kernel: int, first: int, last: int) -> None:
        if kernel == len(self._kernels):
            make, plan = self._unmade.pop()
            self._kernels.append(make(plan, self._scoring, self._tally))
        while first < last and (first := self._kernels[kernel].run(first, last)) < last:
            self._run(kernel + 1, first, min(first + self._lanes, last))
            first += self._lanes
