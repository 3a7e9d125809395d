"""The work queue: ranks and threads take chunks of a job and add their results into exact sums.

Worker threads compute with the GIL released. The main thread alone talks: it trades chunks with other
ranks and takes part in a running tally, which carries progress, the end, faults and the call to save.
"""

import threading
import time
from collections.abc import Callable
from typing import Protocol

import numpy as np

from mpigraph.core.csr import Array
from mpigraph.parallel.progress import Progress
from mpigraph.parallel.stealing import Share
from mpigraph.parallel.sums import ExactSums
from mpigraph.parallel.team import PeerError, Team

# Computes a chunk and returns its terms: int64 places and float64 values. It may reuse both arrays.
Worker = Callable[[int], tuple[Array, Array]]

_BUSY_NAP = 0.03
IDLE_NAP = 0.002  # the longest between polls once this rank has no chunk left to start
_SHORTEST_NAP = 0.0002
_POLLS_IN_TIME_LEFT = 5


class Saver(Protocol):
    def is_due(self) -> bool:
        """Whether this rank wants the state saved now."""

    def save(self, done: Array, sums: ExactSums) -> None:
        """Collective. `sums` holds the whole team's terms of just the chunks that `done` marks."""


def sum_chunks(
    team: Team,
    threads: int,
    chunks: int,
    size: int,
    make_worker: Callable[[], Worker],
    progress: Progress | None = None,
    saver: Saver | None = None,
) -> ExactSums:
    """The `size` sums of all terms of chunks 0 to `chunks` - 1, on every rank. Collective."""
    crew = _Crew(Share(team, chunks), chunks, size, make_worker)
    try:
        crew.start(min(threads, chunks))
        _supervise(team, crew, progress, saver)
    finally:
        crew.share.close()
    if team.size > 1:
        crew.share.settle()
    if crew.failure:
        raise crew.failure
    crew.join()
    crew.sums.allreduce(team)
    return crew.sums


class _Crew:
    """The worker threads of one rank, and what they have finished."""

    def __init__(self, share: Share, chunks: int, size: int, make_worker: Callable[[], Worker]) -> None:
        self.share = share
        self.sums = ExactSums(size)
        self.done = np.zeros(chunks, np.uint8)
        self.finished = 0
        self.failure: BaseException | None = None
        self.lock = threading.Lock()
        self.wants_attention = threading.Event()
        self._make_worker = make_worker
        self._threads: list[threading.Thread] = []

    def start(self, threads: int) -> None:
        # Daemons, so that Ctrl-C need not wait for a chunk.
        self._threads = [threading.Thread(target=self._work, daemon=True) for _ in range(threads)]
        for thread in self._threads:
            thread.start()

    def join(self) -> None:
        for thread in self._threads:
            thread.join()

    def _work(self) -> None:
        try:
            worker = None
            while (chunk := self.share.take()) is not None:
                worker = worker or self._make_worker()
                terms = worker(chunk)
                with self.lock:
                    self.sums.add(*terms)
                    self.done[chunk] = 1
                    self.finished += 1
                if not self.share.left:
                    self.wants_attention.set()
        except BaseException as error:
            self.failure = error
            self.share.close()
            self.wants_attention.set()


def _supervise(team: Team, crew: _Crew, progress: Progress | None, saver: Saver | None) -> None:
    """Returns on all ranks after the same tally: once every chunk is done or some worker has failed."""
    chunks = len(crew.done)
    started = time.monotonic()

    def rest() -> None:
        """Polls take time from the workers; but a rank that asks for work must not wait long for it."""
        elapsed = time.monotonic() - started
        if left := crew.share.left:
            nap = min(elapsed * left / (crew.finished + 1) / _POLLS_IN_TIME_LEFT, _BUSY_NAP)
        else:
            nap = min(elapsed / 400, IDLE_NAP)
        crew.wants_attention.wait(_SHORTEST_NAP + nap)
        crew.wants_attention.clear()

    while True:
        tally = np.array([crew.finished, crew.failure is not None, saver is not None and saver.is_due()])
        if team.size > 1:
            from mpi4py import MPI

            request = team.comm.Iallreduce(MPI.IN_PLACE, tally)
            crew.share.trade()
            while not request.Test():
                rest()
                crew.share.trade()
        finished, failures, due = tally.tolist()
        if failures:
            crew.failure = crew.failure or PeerError("a worker on another rank failed")
            return
        if progress:
            progress(finished, chunks)
        if finished == chunks:
            return
        if due and saver:
            with crew.lock:
                done, sums = crew.done.copy(), crew.sums.copy()
            sums.allreduce(team)
            saver.save(team.allreduce(done, "max").astype(bool), sums)
        rest()
