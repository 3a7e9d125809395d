"""Moves arrays between the ranks of a job in which each owns a block of the data. All of it is collective."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from mpigraph.core.csr import Array
from mpigraph.parallel.team import Team, pieces, wait

_TAG = 3
_SHORT_ROWS = 15  # this many rows travel with their count, so that a small round costs one latency


def scatter(team: Team, kinds: Sequence[Any], part_for: Callable[[int], Sequence[Array]]) -> Sequence[Array]:
    """Each rank's flat arrays, of the given types. Rank 0 makes them, for one rank at a time."""
    if team.is_root:
        for rank in range(1, team.size):
            arrays = part_for(rank)
            for array in (np.array([len(array) for array in arrays]), *arrays):
                _finish(_sends(team, array, rank))
        return part_for(0)
    lengths = np.empty(len(kinds), np.int64)
    wait(team.comm.Irecv(lengths, 0, _TAG))
    arrays = [np.empty(length, kind) for length, kind in zip(lengths, kinds, strict=True)]
    for array in arrays:
        _finish(_receives(team, array, 0))
    return arrays


def gather_blocks(team: Team, array: Array, bounds: Array) -> None:
    """Fill every rank's `array[bounds[r]:bounds[r + 1]]` with rank r's, for all r."""
    if team.size > 1:
        from mpi4py import MPI

        _finish([team.comm.Iallgatherv(MPI.IN_PLACE, [array, (np.diff(bounds), bounds[:-1])])])


class Exchange:
    """Rounds in which ranks trade rows of two int64, with a count of the rounds and of this rank's bytes."""

    def __init__(self, team: Team) -> None:
        self.team = team
        self.rounds = 0
        self.bytes_sent = 0
        self._out, self._in = np.zeros((2, team.size, 1 + _SHORT_ROWS, 2), np.int64)
        self._inbox: Array = np.empty((0, 2), np.int64)
        self._pair: Array = np.zeros(1, np.dtype([("value", np.int64), ("location", np.int32)], align=True))
        if team.size > 1:
            from mpi4py import MPI

            self._mpi = MPI

    def all_to_all(
        self, parts: Mapping[int, Array], minima: Array, meanwhile: Callable[[], bool] = bool
    ) -> Array:
        """Send the rows `parts[r]` to each rank r, and return those that arrive, in rank order.

        They hold until the next round. In the same round an allreduce makes `minima` the team's. Until all
        ranks have come, `meanwhile` is called again and again, for as long as it finds work.
        """
        team = self.team
        if team.size == 1:
            return parts.get(0, np.empty((0, 2), np.int64))
        self.rounds += 1
        requests = [team.comm.Iallreduce(self._mpi.IN_PLACE, minima, self._mpi.MIN)]
        self._out[:, 0, 0] = 0
        for rank, rows in parts.items():
            self._out[rank, 0, 0] = len(rows)
            if len(rows) > _SHORT_ROWS:
                requests += _sends(team, rows, rank)
                self.bytes_sent += rows.nbytes * (rank != team.rank)
            else:
                self._out[rank, 1 : 1 + len(rows)] = rows
        self.bytes_sent += self._out[1:].nbytes + minima.nbytes
        counting = team.comm.Ialltoall(self._out, self._in)
        while not counting.Test() and meanwhile():
            pass
        wait(counting)
        counts = self._in[:, 0, 0].tolist()
        if len(self._inbox) < sum(counts):  # kept, since fresh pages cost more than filling them
            self._inbox = np.empty((2 * sum(counts), 2), np.int64)
        arrived = self._inbox[: sum(counts)]
        start = 0
        for rank, count in enumerate(counts):
            if count > _SHORT_ROWS:
                requests += _receives(team, arrived[start : start + count], rank)
            elif count:
                arrived[start : start + count] = self._in[rank, 1 : 1 + count]
            start += count
        _finish(requests)
        return arrived

    def min_with_location(self, value: int, location: int) -> tuple[int, int]:
        """The least int64 value of any rank, and the least int32 location that came with it."""
        self.rounds += 1
        self.bytes_sent += 12
        mpi = self._mpi
        self._pair[0] = value, location
        _finish([self.team.comm.Iallreduce(mpi.IN_PLACE, [self._pair, 1, mpi.LONG_INT], mpi.MINLOC)])
        least: tuple[int, int] = self._pair.tolist()[0]
        return least


def _sends(team: Team, array: Array, rank: int) -> list[Any]:
    return [team.comm.Isend(piece, rank, _TAG) for piece in pieces(array)]


def _receives(team: Team, array: Array, rank: int) -> list[Any]:
    return [team.comm.Irecv(piece, rank, _TAG) for piece in pieces(array)]


def _finish(requests: list[Any]) -> None:
    for request in requests:
        wait(request)
