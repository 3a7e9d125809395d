"""One thread's kernels, quickest first. A batch that one gives up goes to the next."""

from dataclasses import replace
from typing import Any

from mpigraph.brandes.kernels.inputs import Scoring
from mpigraph.brandes.kernels.one_source import OneSourceKernel
from mpigraph.brandes.kernels.tally import Tally
from mpigraph.core.csr import Array
from mpigraph.core.host.vectors import vector_kernel
from mpigraph.engine.plan import Method


class Scorer:
    def __init__(self, scoring: Scoring) -> None:
        plan = scoring.plan
        self._lanes, self._tally = plan.lanes, Tally(scoring.slots)
        self._kernels: list[Any] = []
        self._unmade: list[tuple[Any, Scoring]] = [(OneSourceKernel, scoring)]
        if plan.method is Method.SWEEP:
            self._unmade.append((vector_kernel("mpigraph.brandes.kernels.sweep").SweepKernel, scoring))
        elif plan.method is Method.LEVELS:
            by_hops = vector_kernel("mpigraph.brandes.kernels.hops").HopKernel
            if plan.thinned and plan.thinned.fringe:
                self._unmade.append((by_hops, replace(scoring, plan=replace(plan, thinned=None))))
            self._unmade.append((by_hops, scoring))

    def __call__(self, first: int, last: int) -> tuple[Array, Array]:
        self._run(0, first, last)
        return self._tally.take()

    def _run(self, kernel: int, first: int, last: int) -> None:
        if kernel == len(self._kernels):
            make, scoring = self._unmade.pop()
            self._kernels.append(make(scoring, self._tally))
        while first < last and (first := self._kernels[kernel].run(first, last)) < last:
            self._run(kernel + 1, first, min(first + self._lanes, last))
            first += self._lanes
