"""Hands out chunk numbers across ranks with no central counter.

Each rank starts with every P-th chunk. One that runs dry asks a random other for half of what it has
left. The messages are ordinary two-sided ones, so they move on any network as long as each rank polls.
"""

import random
import threading
from collections.abc import Callable
from typing import Any

import numpy as np

from mpigraph.parallel.team import Team, wait_until

_ASK, _GIVE = 1, 2
_NOTHING = np.empty(0, np.int64)


class Share:
    """The chunks that this rank has yet to start. Workers take; the main thread trades."""

    def __init__(self, team: Team, count: int) -> None:
        self._team = team
        self._chunks = range(team.rank, count, team.size)
        self._changed = threading.Condition()
        self._closed = False
        self._gift = np.zeros(3, np.int64)
        self._awaited: Any = None
        self._sends: list[Any] = []
        self._random = random.Random(team.rank)

    @property
    def left(self) -> int:
        return len(self._chunks)

    def take(self) -> int | None:
        """The next chunk, waiting for one if need be, or None once closed."""
        with self._changed:
            self._changed.wait_for(lambda: self._closed or self._chunks)
            if self._closed:
                return None
            chunk, self._chunks = self._chunks[0], self._chunks[1:]
            return chunk

    def close(self) -> None:
        with self._changed:
            self._closed = True
            self._changed.notify_all()

    def trade(self) -> None:
        """Answer those who ask, and ask if this rank has run dry."""
        from mpi4py import MPI

        comm = self._team.comm
        status = MPI.Status()
        while comm.Iprobe(MPI.ANY_SOURCE, _ASK, status):
            comm.Recv(_NOTHING, status.source, _ASK)
            with self._changed:
                middle = len(self._chunks) // 2
                self._chunks, given = self._chunks[:middle], self._chunks[middle:]
            gift = np.array([given.start, given.stop, given.step])
            self._sends.append(comm.Isend(gift, status.source, _GIVE))
        if self._awaited is not None and self._awaited.Test():
            self._awaited = None
            with self._changed:
                self._chunks = range(*self._gift.tolist())
                self._changed.notify_all()
        if self._awaited is None and not self.left and not self._closed:
            other = (self._team.rank + self._random.randrange(1, self._team.size)) % self._team.size
            self._awaited = comm.Irecv(self._gift, other, _GIVE)
            self._sends.append(comm.Isend(_NOTHING, other, _ASK))
        self._sends = [send for send in self._sends if not send.Test()]

    def settle(self) -> None:
        """After closing: leave no message in flight. Collective."""
        self._trade_until(lambda: self._awaited is None)
        self._trade_until(self._team.comm.Ibarrier().Test)
        self._trade_until(lambda: not self._sends)

    def _trade_until(self, finished: Callable[[], bool]) -> None:
        def poll() -> bool:
            self.trade()
            return finished()

        wait_until(poll)
