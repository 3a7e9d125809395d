"""The driver, which is the only collective code of a job.

Rank 0 *leads*: it runs the job as plain serial code, and calls `Driver.do` for each parallel step. The other
ranks *serve*: they wait for its next order. An order is a step, the end, or the error that rank 0 has met.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, TypeVar

import numpy as np

from mpigraph.core.csr import Array
from mpigraph.core.host.interrupts import InterruptCheck
from mpigraph.core.host.vectors import vector_path
from mpigraph.errors import log_note, log_once, log_plan, size_text
from mpigraph.parallel.checkpoint import Checkpoint
from mpigraph.parallel.ledger import Ledger, Results
from mpigraph.parallel.progress import Clock, Progress
from mpigraph.parallel.queue import run_chunks
from mpigraph.parallel.sinks import AnyPlan, PlanSink, Sink, SumSink
from mpigraph.parallel.sums import ExactSums
from mpigraph.parallel.team import Team, portable
from mpigraph.parallel.threads import threads_that_fit

T = TypeVar("T")

Worker = Callable[[int, int], Any]  # does the items first to last - 1, and returns what its sink takes


@dataclass(frozen=True, eq=False)
class Work:
    """One parallel step. It is sent to every rank, where each thread calls `kernel(inputs)` for a worker."""

    kernel: Callable[[Any], Worker]
    inputs: Any
    chunks: Array  # rows [first, last)
    bytes_a_thread: int = 0  # roughly


@dataclass
class Driver:
    team: Team = field(default_factory=Team)
    threads: int | Callable[[], int] = 1  # a small job never asks
    progress: Progress | None = None
    checkpoint: Checkpoint | None = None
    clock: Clock = field(default_factory=Clock)
    note: Callable[[str], None] = log_note
    tell_plan: Callable[[Any], None] = log_plan
    fewest_threads: int | None = None  # set if a step could not have all that it wanted
    is_inline: bool = False  # it does every plan on the calling thread
    _inputs: Any = None  # that every rank holds
    _is_in_step: bool = False
    _is_aside: bool = False

    def lead(self, job: Callable[[], T]) -> T | None:
        """Collective. Rank 0 runs the job and gets its result. If any rank fails, all raise."""
        if not self.team.is_root:
            self._serve()
            return None
        try:
            result = job()
        except Exception as error:
            if not self._is_in_step:  # or the others have heard of it, and wait for no order
                self.team.broadcast(portable(error))
            raise
        self.team.broadcast(None)
        return result

    def do(self, plan: AnyPlan, kernel: Callable[[AnyPlan], Worker], sink: PlanSink) -> None:
        """Carry out a plan: on this thread if it is small, or else resumed, shared out and saved.

        Each thread calls `kernel` for a worker, with what is left of the plan.
        """
        if not self._is_aside:
            self.tell_plan(plan)
        is_resumed = len(sink.ledger.done) > 0
        if (plan.is_small or self.is_inline) and not is_resumed:
            sink.enter_all(plan, kernel(plan))
            return
        left = sink.left_of(plan)
        if is_resumed:
            searched = len(plan.sources) - len(left.sources)
            self.note(f"resuming with {100 * searched // max(len(plan.sources), 1)}% done")
        show, total, skipped = self.progress, len(plan.chunks), len(plan.chunks) - len(left.chunks)
        progress = show and (lambda done, _: show(skipped + done, total))
        self.run(Work(kernel, left, left.chunks, plan.bytes_a_thread), sink, progress)
        if not self._is_aside:
            self.save()

    def run(self, work: Work, sink: Sink, progress: Progress | None = None) -> None:
        """Do the chunks on all ranks and threads, and enter their results in the sink."""
        self._is_in_step, is_new = True, work.inputs is not self._inputs
        make_buffer = sink.buffer_maker()
        with self.clock.phase("distribute"):
            self.team.broadcast((replace(work, inputs=None), make_buffer, is_new))
            if is_new:
                self._inputs = self.team.broadcast(work.inputs)
        self._step(work, make_buffer, sink, progress)
        self._is_in_step = False
        if progress:
            progress(len(work.chunks), len(work.chunks))

    def add_up(self, work: Work, ledger: Ledger[ExactSums], progress: Progress | None = None) -> None:
        """For work whose items are the ledger's units, and whose slots are its sums."""
        self.run(work, SumSink(ledger, work.chunks), progress)

    def thread_count(self) -> int:
        if callable(self.threads):
            self.threads = self.threads()
        return self.threads

    def has_begun(self, ledger_name: str) -> bool:
        return self.checkpoint is not None and ledger_name in self.checkpoint.ledgers

    def ledger(self, name: str, empty: Results) -> Ledger[Results]:
        """The saved state of that name, or a fresh one. Each later save holds it."""
        return self.checkpoint.ledger(name, empty) if self.checkpoint else Ledger(empty)

    def drop_ledger(self, name: str) -> None:
        if self.checkpoint:
            self.checkpoint.ledgers.pop(name, None)

    @contextmanager
    def part_of_job(self, number: int, count: int) -> Iterator[None]:
        """Progress within the block is that of one of `count` equal parts."""
        show = self.progress
        if show and count > 1:
            self.progress = lambda done, total: show(
                1000 * number + 1000 * done // (total or 1), 1000 * count
            )
        yield
        self.progress = show

    @contextmanager
    def aside(self) -> Iterator[None]:
        """For a step that is not the job itself. It shows no progress or plan, and its end saves nothing."""
        before, self.progress, self._is_aside = (self.progress, self._is_aside), None, True
        yield
        self.progress, self._is_aside = before

    def save(self) -> None:
        """So that a failure to write the output loses nothing."""
        if self.checkpoint:
            self.checkpoint.save()

    def save_if_due(self) -> None:
        """For a long serial step."""
        if self.checkpoint and self.checkpoint.is_due(self.team):
            self.checkpoint.save()

    def interrupt_check(self) -> InterruptCheck:
        """For long preparations."""
        return InterruptCheck(self.progress and partial(self.progress, 0, 0))

    def note_once(self, line: str) -> None:
        """For a note that a loop of library calls would repeat."""
        (log_once if self.note is log_note else self.note)(line)

    def _serve(self) -> None:
        while (order := self.team.broadcast(None)) is not None:
            if isinstance(order, Exception):
                raise order
            work, make_buffer, is_new = order
            if is_new:
                self._inputs = None  # frees them first
                self._inputs = self.team.broadcast(None)
            self._step(work, make_buffer, None, None)

    def _step(self, work: Work, make_buffer: Any, sink: Sink | None, progress: Progress | None) -> None:
        team, checkpoint, inputs = self.team, self.checkpoint, self._inputs
        team.everywhere(vector_path)

        def make_worker() -> Callable[[int], Any]:
            worker = work.kernel(inputs)
            return lambda chunk: worker(*work.chunks[chunk].tolist())

        def is_due() -> bool:
            return checkpoint is not None and checkpoint.is_due(team)

        def hand_over(buffer: Any) -> None:
            results = buffer.gathered(team)
            if checkpoint and team.allreduce(np.array([int(checkpoint.is_asked_to_stop)]), "max")[0]:
                checkpoint.is_asked_to_stop = True
            team.on_root(partial(enter, results))

        def enter(results: Any) -> None:
            assert sink
            sink.enter(*results)
            self.save_if_due()

        wanted = min(self.thread_count(), len(work.chunks))
        fitting = threads_that_fit(wanted, work.bytes_a_thread if wanted else 0, team)
        if fitting < wanted:
            self._note_fewer(fitting, f"each needs about {size_text(work.bytes_a_thread)} of memory")
        short_of_threads = partial(self._note_fewer, reason="the system will start no more")
        chunks = len(work.chunks)
        run_chunks(
            team, fitting, chunks, make_worker, make_buffer, hand_over, progress, is_due, short_of_threads
        )

    def _note_fewer(self, threads: int, reason: str) -> None:
        if self.team.is_root and threads < (self.fewest_threads or self.thread_count()):
            self.note(f"using {threads} of {self.thread_count()} threads: {reason}")
            self.fewest_threads = threads


def within_a_worker() -> Driver:
    """For a whole job that is one item of a larger one."""
    return Driver(tell_plan=lambda _: None, is_inline=True)
