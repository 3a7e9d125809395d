"""The work queue: ranks and threads take chunks of a job, and hand their results over to rank 0.

Worker threads compute with the GIL released. The main thread alone talks: it trades chunks with other
ranks and takes part in a running tally, which carries progress, the end, faults and the call to hand over.
"""

import threading
import time
from collections.abc import Callable
from typing import Any

import numpy as np

from mpigraph.errors import InputError
from mpigraph.parallel.progress import Progress
from mpigraph.parallel.sinks import ResultBuffer
from mpigraph.parallel.stealing import Share
from mpigraph.parallel.team import PeerError, Team

_BUSY_NAP = 0.03
IDLE_NAP = 0.002  # the longest between polls once this rank has no chunk left to start
_SHORTEST_NAP = 0.0002
_POLLS_IN_TIME_LEFT = 5
_NO_THREAD = "the system will start no thread; raise its limit of processes (ulimit -u) or memory (ulimit -v)"


def run_chunks(
    team: Team,
    threads: int,
    chunks: int,
    make_worker: Callable[[], Callable[[int], Any]],
    make_buffer: Callable[[], ResultBuffer],
    hand_over: Callable[[Any], None],
    progress: Progress | None = None,
    is_due: Callable[[], bool] = bool,
    short_of_threads: Callable[[int], object] = bool,
) -> None:
    """Do each chunk once, somewhere in the team. Collective.

    All ranks call `hand_over` with their buffers together: whenever one is full or `is_due`, and at the end.
    If the system starts fewer threads than were asked for, `short_of_threads` is told how many.
    """
    workers = _WorkerThreads(Share(team, chunks), make_worker, make_buffer)
    try:
        if 0 < (started := workers.start(min(threads, chunks))) < min(threads, chunks):
            short_of_threads(started)
        _supervise(team, workers, chunks, hand_over, progress, is_due)
    finally:
        workers.dismiss()
    if team.size > 1:
        workers.share.settle()
    if workers.failure:
        raise workers.failure
    workers.join()
    hand_over(workers.buffer)


class _WorkerThreads:
    """The worker threads of one rank, and what they have finished."""

    def __init__(
        self, share: Share, make_worker: Callable[[], Any], make_buffer: Callable[[], ResultBuffer]
    ) -> None:
        self.share = share
        self.buffer = make_buffer()
        self.finished = 0
        self.failure: BaseException | None = None
        self.wants_attention = threading.Event()
        self._buffer_changed = threading.Condition()
        self._is_dismissed = False
        self._make_worker, self._make_buffer = make_worker, make_buffer
        self._threads: list[threading.Thread] = []

    def start(self, threads: int) -> int:
        """Returns how many have started. None at all is a failure, which the tally tells the other ranks."""
        try:
            for _ in range(threads):
                thread = threading.Thread(target=self._work, daemon=True)  # Ctrl-C need not wait for a chunk
                thread.start()
                self._threads.append(thread)
        except RuntimeError:
            if not self._threads:
                self.failure = InputError(_NO_THREAD)
        return len(self._threads)

    def join(self) -> None:
        for thread in self._threads:
            thread.join()

    def dismiss(self) -> None:
        self.share.close()
        with self._buffer_changed:
            self._is_dismissed = True
            self._buffer_changed.notify_all()

    def swap_buffers(self) -> ResultBuffer:
        empty = self._make_buffer()
        with self._buffer_changed:
            full, self.buffer = self.buffer, empty
            self._buffer_changed.notify_all()
        return full

    def _work(self) -> None:
        try:
            worker = None
            while (chunk := self.share.take()) is not None:
                worker = worker or self._make_worker()
                result = worker(chunk)
                with self._buffer_changed:
                    self._buffer_changed.wait_for(lambda: self._is_dismissed or not self.buffer.is_full)
                    self.buffer.add(chunk, result)
                    self.finished += 1
                if self.buffer.is_full or not self.share.left:
                    self.wants_attention.set()
        except BaseException as error:
            self.failure = error
            self.share.close()
            self.wants_attention.set()


def _supervise(
    team: Team,
    workers: _WorkerThreads,
    chunks: int,
    hand_over: Callable[[ResultBuffer], None],
    progress: Progress | None,
    is_due: Callable[[], bool],
) -> None:
    """Returns on all ranks after the same tally: once every chunk is done or something has failed."""
    started = time.monotonic()

    def rest() -> None:
        """Polls take time from the workers; but a rank that asks for work must not wait long for it."""
        elapsed = time.monotonic() - started
        if left := workers.share.left:
            nap = min(elapsed * left / (workers.finished + 1) / _POLLS_IN_TIME_LEFT, _BUSY_NAP)
        else:
            nap = min(elapsed / 400, IDLE_NAP)
        workers.wants_attention.wait(_SHORTEST_NAP + nap)
        workers.wants_attention.clear()

    while True:
        tally = np.array([workers.finished, workers.failure is not None, workers.buffer.is_full or is_due()])
        if team.size > 1:
            from mpi4py import MPI

            request = team.comm.Iallreduce(MPI.IN_PLACE, tally)
            workers.share.trade()
            while not request.Test():
                rest()
                workers.share.trade()
        finished, failures, due = tally.tolist()
        if failures:
            workers.failure = workers.failure or PeerError("a worker on another rank failed")
            return
        if finished == chunks:
            return
        try:
            if progress:
                progress(finished, chunks)
        except Exception as error:  # the user's function: the next tally tells the other ranks
            workers.failure = error
        if due:
            hand_over(workers.swap_buffers())
        rest()
