"""Runs the searches of an exact job across a team."""

from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from mpigraph.brandes.batching import make_batches, serving
from mpigraph.brandes.kernels.inputs import Batches
from mpigraph.brandes.kernels.one_source import OneSourceKernel
from mpigraph.brandes.kernels.tally import Tally
from mpigraph.brandes.pairs import Pairs
from mpigraph.brandes.reduce import reduce
from mpigraph.brandes.reduce.reduction import Reduction
from mpigraph.brandes.sweeping import Halving
from mpigraph.core.csr import Array
from mpigraph.core.host.vectors import vector_kernel, vector_path
from mpigraph.parallel.context import Context
from mpigraph.parallel.ledger import Ledger
from mpigraph.parallel.sums import ExactSums


class _Work(NamedTuple):
    reduction: Reduction
    batches: Batches  # that are left
    ledger_name: str
    ledger: Ledger  # of what is done
    all_chunks: int


class Searcher:
    """One thread's kernels, quickest first. A batch that one gives up goes to the next."""

    def __init__(self, batches: Batches) -> None:
        self._batches = batches
        self._tally = Tally(batches.graph.slots)
        self._unmade: list[tuple[Any, Batches]] = [(OneSourceKernel, batches)]
        if batches.sweep:
            self._unmade.append((vector_kernel("mpigraph.brandes.kernels.sweep").SweepKernel, batches))
        elif batches.lanes > 1:
            by_hops = vector_kernel("mpigraph.brandes.kernels.hops").HopKernel
            if batches.thinned and batches.thinned.fringe:
                self._unmade.append((by_hops, replace(batches, thinned=None)))
            self._unmade.append((by_hops, batches))
        self._kernels: list[Any] = []

    def __call__(self, chunk: int) -> tuple[Array, Array]:
        self._run(0, *self._batches.bounds[chunk : chunk + 2].tolist())
        return self._tally.take()

    def _run(self, kernel: int, first: int, last: int) -> None:
        if kernel == len(self._kernels):
            make, batches = self._unmade.pop()
            self._kernels.append(make(batches, self._tally))
        while first < last and (first := self._kernels[kernel].run(first, last)) < last:
            self._run(kernel + 1, first, min(first + self._batches.lanes, last))
            first += self._batches.lanes


def exact_totals(pairs: Pairs | None, context: Context, band: str = "") -> Array | None:
    """Collective. Rank 0 passes the pairs and gets the sums over them, by vertex or by arc.

    The names of its ledgers start with `band`.
    """
    team, progress = context.team, context.progress
    team.everywhere(vector_path)
    work = team.on_root(lambda: pairs and _work_left(pairs, context, band))
    with context.clock.phase("distribute"):
        batches: Batches = team.broadcast(work and work.batches)
    run = partial(context.sum_chunks, batches.chunks, batches.graph.slots, partial(Searcher, batches))
    if not work:
        run(None, lambda *_: {})
        return team.on_root(lambda: None)
    reduction, _, name, ledger, all_chunks = work

    def state(is_done: Array, sums: ExactSums) -> dict[str, Ledger]:
        waiting = batches.sources[np.repeat(~is_done, np.diff(batches.bounds))]
        return {name: reduction.record(sums, waiting, ledger.copy())}

    def finish() -> Array:
        totals = reduction.record(sums, batches.sources[:0], ledger).sums.floats()
        return totals if reduction.between_blocks is None else totals + reduction.between_blocks

    sums = run(progress and (lambda done, left: progress(all_chunks - left + done, all_chunks)), state)
    return team.on_root(finish)


def _work_left(pairs: Pairs, context: Context, band: str) -> _Work:
    """What any checkpoint leaves to do, in the way that it was begun."""
    ledgers = context.checkpoint.ledgers if context.checkpoint else {}
    saved = {name.removeprefix(band): it for name, it in ledgers.items() if name.startswith(band)}
    is_reversed = any(name.endswith(", reversed") for name in saved) if saved else pairs.has_few_targets
    pairs, arcs = pairs.reversed() if is_reversed else (pairs, None)
    reduction = reduce(pairs, any(name.startswith("blocks") for name in saved) if saved else None)
    if arcs is not None:
        reduction = replace(reduction, place=arcs[reduction.place])
    order = saved["order"].sums.limbs[:, 0] if "order" in saved else None
    reduction, batches = make_batches(
        reduction, pairs, Halving(order is not None or not saved, order), context.pulse()
    )
    name = band + reduction.units.kind + ", halved" * batches.is_halved + ", reversed" * is_reversed
    ledger = context.ledger(name, len(pairs.csr.heads) if pairs.edges else pairs.csr.vertices)
    if batches.is_halved and context.checkpoint:
        context.ledger(band + "order", len(batches.sources)).sums.limbs[:, 0] = reduction.names
    all_chunks = batches.chunks
    if len(ledger.done):
        reduction = reduction.left_after(ledger)
    batches = serving(batches, reduction.units)
    if len(ledger.done):
        context.note(f"resuming with {100 * (all_chunks - batches.chunks) // max(all_chunks, 1)}% done")
    return _Work(reduction, batches, name, ledger, all_chunks)
