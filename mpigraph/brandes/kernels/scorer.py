"""One thread's kernels, quickest first. A batch that one gives up goes to the next."""

from typing import Any

import cython

from mpigraph.brandes.kernels.inputs import Scoring
from mpigraph.brandes.kernels.one_source import OneSourceKernel
from mpigraph.brandes.kernels.tally import Tally
from mpigraph.core.host.vectors import vector_kernel
from mpigraph.engine.plan import Method

_SWEEP, _LEVELS, _TINY = Method.SWEEP, Method.LEVELS, Method.TINY


@cython.cclass
class Scorer:
    _lanes: cython.longlong
    _sources: cython.longlong
    _tally: Any
    _kernels: list[Any]
    _unmade: list[tuple[Any, Scoring]]

    def __init__(self, scoring: Scoring) -> None:
        plan = scoring.plan
        self._lanes, self._sources, self._tally = (
            plan.lanes,
            len(plan.sources),
            Tally(scoring.columns * scoring.slots),
        )
        self._kernels = []
        self._unmade = [(OneSourceKernel, scoring)]
        if plan.method is _SWEEP:
            self._unmade.append((vector_kernel("mpigraph.brandes.kernels.sweep.search").SweepKernel, scoring))
        elif plan.relaxing:
            self._unmade.append((vector_kernel("mpigraph.brandes.kernels.relax").RelaxKernel, scoring))
        elif plan.method is _TINY and scoring.credit is None and scoring.worth is None:
            self._unmade.append((vector_kernel("mpigraph.brandes.kernels.tiny").TinyKernel, scoring))
        elif plan.method is _LEVELS:
            by_hops = vector_kernel("mpigraph.brandes.kernels.hops").HopKernel
            if plan.thinned and plan.thinned.fringe:
                self._unmade.append((by_hops, scoring._replace(plan=plan._replace(thinned=None))))
            self._unmade.append((by_hops, scoring))

    def __call__(self, first: int, last: int) -> Any:
        self._run(0, first, last)
        return self._tally.take()

    def all_scores(self) -> Any:
        self._run(0, 0, self._sources)
        return self._tally.by_slot

    def _run(self, kernel: int, first: int, last: int) -> None:
        if kernel == len(self._kernels):
            make, scoring = self._unmade.pop()
            self._kernels.append(make(scoring, self._tally))
        while first < last and (first := self._kernels[kernel].run(first, last)) < last:
            self._run(kernel + 1, first, min(first + self._lanes, last))
            first += self._lanes
