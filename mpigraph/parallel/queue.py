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
from mpigraph.parallel.stealing import Share
from mpigraph.parallel.team import PeerError, Team
from mpigraph.parallel.trays import Tray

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
    make_tray: Callable[[], Tray],
    hand_over: Callable[[Any], None],
    progress: Progress | None = None,
    is_due: Callable[[], bool] = bool,
    short_of_threads: Callable[[int], object] = bool,
) -> None:
    """Do each chunk once, somewhere in the team. Collective.

    All ranks call `hand_over` with their trays together: whenever one is full or `is_due`, and at the end.
    If the system starts fewer threads than were asked for, `short_of_threads` is told how many.
    """
    crew = _Crew(Share(team, chunks), make_worker, make_tray)
    try:
        if 0 < (started := crew.start(min(threads, chunks))) < min(threads, chunks):
            short_of_threads(started)
        _supervise(team, crew, chunks, hand_over, progress, is_due)
    finally:
        crew.dismiss()
    if team.size > 1:
        crew.share.settle()
    if crew.failure:
        raise crew.failure
    crew.join()
    hand_over(crew.tray)


class _Crew:
    """The worker threads of one rank, and what they have finished."""

    def __init__(self, share: Share, make_worker: Callable[[], Any], make_tray: Callable[[], Tray]) -> None:
        self.share = share
        self.tray = make_tray()
        self.finished = 0
        self.failure: BaseException | None = None
        self.wants_attention = threading.Event()
        self._tray_changed = threading.Condition()
        self._is_dismissed = False
        self._make_worker, self._make_tray = make_worker, make_tray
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
        with self._tray_changed:
            self._is_dismissed = True
            self._tray_changed.notify_all()

    def swap_trays(self) -> Tray:
        empty = self._make_tray()
        with self._tray_changed:
            full, self.tray = self.tray, empty
            self._tray_changed.notify_all()
        return full

    def _work(self) -> None:
        try:
            worker = None
            while (chunk := self.share.take()) is not None:
                worker = worker or self._make_worker()
                result = worker(chunk)
                with self._tray_changed:
                    self._tray_changed.wait_for(lambda: self._is_dismissed or not self.tray.is_full)
                    self.tray.add(chunk, result)
                    self.finished += 1
                if self.tray.is_full or not self.share.left:
                    self.wants_attention.set()
        except BaseException as error:
            self.failure = error
            self.share.close()
            self.wants_attention.set()


def _supervise(
    team: Team,
    crew: _Crew,
    chunks: int,
    hand_over: Callable[[Tray], None],
    progress: Progress | None,
    is_due: Callable[[], bool],
) -> None:
    """Returns on all ranks after the same tally: once every chunk is done or something has failed."""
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
        tally = np.array([crew.finished, crew.failure is not None, crew.tray.is_full or is_due()])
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
        if finished == chunks:
            return
        try:
            if progress:
                progress(finished, chunks)
        except Exception as error:  # the user's function: the next tally tells the other ranks
            crew.failure = error
        if due:
            hand_over(crew.swap_trays())
        rest()
