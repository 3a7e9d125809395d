"""What a parallel algorithm runs with, whether a command or a library call started it."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from mpigraph.core.arguments import file_name, whole_number
from mpigraph.core.csr import Array
from mpigraph.core.files import FilePath, check_writable
from mpigraph.core.host.cores import usable_cores
from mpigraph.core.pulse import Pulse
from mpigraph.errors import log_note, log_once, warn_caller
from mpigraph.parallel.checkpoint import Checkpoint
from mpigraph.parallel.clock import Clock
from mpigraph.parallel.launcher import this_launch
from mpigraph.parallel.ledger import Ledger
from mpigraph.parallel.progress import Progress, ProgressChoice, library_progress
from mpigraph.parallel.queue import Worker, sum_chunks
from mpigraph.parallel.sums import ExactSums
from mpigraph.parallel.team import Team, team_of

RangeWorker = Callable[[int, int], tuple[Array, Array]]  # as a Worker, for units first to last - 1


@dataclass
class Context:
    team: Team
    threads: int
    progress: Progress | None = None
    checkpoint: Checkpoint | None = None
    clock: Clock = field(default_factory=Clock)
    note: Callable[[str], None] = log_note  # called on rank 0

    def note_once(self, line: str) -> None:
        """For a note that a loop of library calls would repeat."""
        (log_once if self.note is log_note else self.note)(line)

    def pulse(self) -> Pulse:
        """For rank 0's preparations."""
        return Pulse(self.progress and partial(self.progress, 0, 0))

    def ledger(self, name: str, size: int) -> Ledger:
        """On rank 0: the saved state of that name, or a fresh one."""
        return self.checkpoint.ledger(name, size) if self.checkpoint else Ledger(ExactSums(size))

    def sum_chunks(
        self,
        chunks: int,
        size: int,
        make_worker: Callable[[], Worker],
        progress: Progress | None,
        state: Callable[[Array, ExactSums], dict[str, Ledger]],
    ) -> ExactSums:
        """The work queue. A save holds the `state` that rank 0 makes of the chunks done and their sums."""
        saver = _Saver(self.team, self.checkpoint, state) if self.checkpoint else None
        return sum_chunks(self.team, self.threads, chunks, size, make_worker, progress, saver)

    def sum_units(
        self,
        name: str,
        ledger: Ledger,
        last: int,
        per_chunk: int,
        make_worker: Callable[[], RangeWorker],
        progress: Progress | None = None,
    ) -> None:
        """Do every unit below `last` that the ledger lacks. Each rank passes, and keeps, an equal ledger."""
        ranges = ledger.open_chunks(last, per_chunk)
        finished = np.concatenate([[0], np.cumsum(ranges[:, 1] - ranges[:, 0])])

        def make_chunk_worker() -> Worker:
            worker = make_worker()
            return lambda chunk: worker(*ranges[chunk].tolist())

        def record(into: Ledger, done: Array, sums: ExactSums) -> Ledger:
            into.sums.merge(sums)
            into.tick(*ranges[done].T)
            return into

        sums = self.sum_chunks(
            len(ranges),
            len(ledger.sums),
            make_chunk_worker,
            progress and (lambda done, _: progress(int(last - finished[-1] + finished[done]), last)),
            lambda done, sums: {name: record(ledger.copy(), done, sums)},
        )
        record(ledger, np.ones(len(ranges), bool), sums)

    def save(self) -> None:
        """Save the ledgers as they stand, so that a failure to write the output loses nothing. Collective."""
        if self.checkpoint:
            self.checkpoint.save(self.team)


@dataclass
class _Saver:
    team: Team
    checkpoint: Checkpoint
    state: Callable[[Array, ExactSums], dict[str, Ledger]]

    def is_due(self) -> bool:
        return self.checkpoint.is_due(self.team)

    def save(self, done: Array, sums: ExactSums) -> None:
        self.checkpoint.save(self.team, lambda: self.state(done, sums))


def thread_count(threads: int | None, team: Team, warn: Callable[[str], None]) -> int:
    """The user's choice, else one a rank under a launcher, else all the cores that it may use. Collective."""
    asked = team.everywhere(lambda: None if threads is None else whole_number("threads", threads))
    cores = usable_cores()
    fewest = team.allreduce(np.array([cores if cores < (asked or 1) else 2**31]), "min")[0]
    if fewest < 2**31 and team.is_root:
        advice = "use fewer, or give each rank more cores (mpiexec --bind-to, srun --cpus-per-task)"
        shared = f"{asked} threads share {fewest} core{'s' * int(fewest > 1)}"
        warn(f"{shared}; {advice if this_launch() else 'use fewer'}")
    return asked or (1 if team.size > 1 or this_launch() else cores)


@contextmanager
def library_context(
    comm: Any,
    threads: int | None,
    checkpoint: FilePath | None,
    checkpoint_every: float,
    progress: ProgressChoice,
    title: str,
) -> Iterator[Context]:
    """For a library call, which takes no signals. Its checkpoint goes once the result exists."""
    with team_of(comm) as team:
        context = Context(team, thread_count(threads, team, log_note))
        if checkpoint is not None:
            team.on_root(lambda: check_writable(file_name("checkpoint", checkpoint)))
            context.checkpoint = Checkpoint(checkpoint, checkpoint_every, warnings.warn)
        elif checkpoint_every != 60:
            warn_caller("checkpoint_every has no effect without checkpoint")
        with library_progress(progress if team.is_root else False, title) as context.progress:
            yield context
        if context.checkpoint:
            team.on_root(context.checkpoint.remove)
