"""Runs the searches of an exact job across a team."""

from functools import partial

import numpy as np

from mpigraph.brandes.plan import Plan, make_plan
from mpigraph.brandes.problem import Problem
from mpigraph.brandes.reduction import Question, reduce
from mpigraph.brandes.single import SingleKernel
from mpigraph.brandes.tally import Tally
from mpigraph.core.csr import Array
from mpigraph.core.vectors import vector_kernel, vector_path
from mpigraph.parallel.context import Context
from mpigraph.parallel.ledger import Ledger
from mpigraph.parallel.sums import ExactSums


class Searcher:
    """One thread's kernels. A batch that the vector kernel gives up goes to the one-source kernel."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._tally = Tally(problem.slots)
        self._single: SingleKernel | None = None
        self._batch = None
        if problem.lanes > 1:
            self._batch = vector_kernel("mpigraph.brandes.batch").BatchKernel(problem, self._tally)

    def __call__(self, chunk: int) -> tuple[Array, Array]:
        first, last = self._problem.chunks[chunk : chunk + 2].tolist()
        while (first := self._batch.run(first, last) if self._batch else first) < last:
            end = min(first + self._problem.lanes, last) if self._batch else last
            self._single = self._single or SingleKernel(self._problem, self._tally)
            self._single.run(first, end)
            first = end
        return self._tally.take()


class _Books:
    """Rank 0's side of a job: the plan for what is left, and the ledger of what is done."""

    def __init__(self, question: Question, context: Context) -> None:
        saved = context.checkpoint.ledgers if context.checkpoint else {}
        reduced = reduce(question, "blocks" in saved if saved else None)
        self.between_blocks = reduced.between_blocks
        self.name = "blocks" if reduced.units.by_block else "sources"
        self.ledger = context.ledger(
            self.name, len(question.csr.heads) if question.edges else question.csr.vertices
        )
        self.plan: Plan = make_plan(question, reduced)
        self.chunks = len(self.plan.problem.chunks) - 1
        if len(self.ledger.done):
            self.plan = self.plan.without(self.ledger.is_done(self.plan.units.name))
            left = len(self.plan.problem.chunks) - 1
            context.note(f"resuming with {100 * (self.chunks - left) // max(self.chunks, 1)}% done")

    def record(self, ledger: Ledger, done: Array, sums: ExactSums) -> Ledger:
        names = self.plan.collect(done, sums, ledger.sums)
        ledger.tick(names, names + 1)
        return ledger

    def finish(self, sums: ExactSums) -> Array:
        self.record(self.ledger, np.ones(len(self.plan.problem.chunks) - 1, bool), sums)
        totals = self.ledger.sums.floats()
        return totals if self.between_blocks is None else totals + self.between_blocks


def exact_totals(question: Question | None, context: Context) -> Array | None:
    """Collective. Rank 0 passes the question and gets the sums over ordered pairs, by vertex or by arc."""
    team, progress = context.team, context.progress
    team.everywhere(vector_path)
    books = team.on_root(lambda: _Books(question, context) if question else None)
    with context.clock.phase("distribute"):
        problem: Problem = team.broadcast(books and books.plan.problem)
    left = len(problem.chunks) - 1
    sums = context.sum_chunks(
        left,
        problem.slots,
        partial(Searcher, problem),
        (lambda done, _: progress(books.chunks - left + done, books.chunks)) if progress and books else None,
        lambda done, sums: {books.name: books.record(books.ledger.copy(), done, sums)} if books else {},
    )
    return team.on_root(lambda: books.finish(sums) if books else None)
