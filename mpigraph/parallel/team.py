"""The ranks that share a job. One process is a team of one, which needs no MPI library."""

import os
import pickle
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import numpy as np

from mpigraph.core.csr import Array
from mpigraph.errors import InputError

T = TypeVar("T")
PIECE_BYTES = 1 << 26  # far below the 2^31 elements that Open MPI can send at once
_GATHERED = 9  # a tag
_EAGER_SECONDS = 5e-3
_LONGEST_NAP = 2e-3


def wait(request: Any) -> None:
    wait_until(request.Test)


def wait_until(finished: Callable[[], bool], deadline: float = float("inf")) -> bool:
    """Poll without hogging a core: MPI's own waits spin, and hold off signals.

    A message moves a piece at each poll, so at first only yield the core to any rank that shares it.
    """
    started = time.monotonic()
    while not finished():
        now = time.monotonic()
        if now > deadline:
            return False
        if now - started < _EAGER_SECONDS:
            os.sched_yield()
        else:
            time.sleep(min((now - started) / 64, _LONGEST_NAP))
    return True


def pieces(array: Array) -> Iterator[Array]:
    """Views that cover a contiguous array, each small enough for one message."""
    flat = array.reshape(-1)
    step = max(PIECE_BYTES // flat.itemsize, 1)
    return (flat[start : start + step] for start in range(0, len(flat), step))


class Team:
    """Every method is collective: all ranks call it, in the same order."""

    def __init__(self, comm: Any = None) -> None:
        self.comm = comm
        self.rank: int = 0 if comm is None else comm.Get_rank()
        self.size: int = 1 if comm is None else comm.Get_size()

    @property
    def is_root(self) -> bool:
        return self.rank == 0

    def barrier(self) -> None:
        if self.size > 1:
            wait(self.comm.Ibarrier())

    def broadcast(self, value: Any) -> Any:
        """Rank 0's value on every rank. The arrays inside it travel as plain buffers, in pieces."""
        if self.size == 1:
            return value
        buffers: list[pickle.PickleBuffer] = []
        outline = pickle.dumps(value, protocol=5, buffer_callback=buffers.append) if self.is_root else b""
        parts = [np.frombuffer(outline, np.uint8), *(np.asarray(buffer.raw()) for buffer in buffers)]
        count = np.array([0 if value is None else len(parts)])
        self._spread([count])
        if not count[0]:
            return None
        sizes = np.array([len(part) for part in parts] if self.is_root else [0] * count[0])
        self._spread([sizes])
        if self.is_root:
            self._spread(parts)
            return value
        parts = [np.empty(size, np.uint8) for size in sizes]
        self._spread(parts)
        return pickle.loads(parts[0].data, buffers=[part.data for part in parts[1:]])

    def allreduce(self, array: Array, operation: str = "sum") -> Array:
        """Combine a contiguous array in place, by `sum`, `min` or `max`, and return it."""
        if self.size > 1:
            from mpi4py import MPI

            for piece in pieces(array):
                wait(self.comm.Iallreduce(MPI.IN_PLACE, piece, getattr(MPI, operation.upper())))
        return array

    def allgather(self, number: float) -> list[float]:
        """One number from each rank."""
        numbers = np.zeros(self.size)
        numbers[self.rank] = number
        return list(self.allreduce(numbers).tolist())

    def joined(self, numbers: list[int]) -> Array:
        """The lists of all ranks, one after the other."""
        if self.size == 1:
            return np.array(numbers, np.int64)
        lengths = np.array(self.allgather(len(numbers)), np.int64)
        everyones, start = np.zeros(lengths.sum(), np.int64), lengths[: self.rank].sum()
        everyones[start : start + len(numbers)] = numbers
        return self.allreduce(everyones)

    def gather(self, array: Array) -> list[Array]:
        """On rank 0, each rank's array. They are contiguous, of one type, and differ only in length."""
        if self.size == 1:
            return [array]
        lengths = self.allgather(len(array))
        if not self.is_root:
            requests, arrays = [self.comm.Isend(piece, 0, _GATHERED) for piece in pieces(array)], []
        else:
            arrays = [array, *(np.empty((int(it), *array.shape[1:]), array.dtype) for it in lengths[1:])]
            requests = [
                self.comm.Irecv(piece, rank, _GATHERED)
                for rank in range(1, self.size)
                for piece in pieces(arrays[rank])
            ]
        for request in requests:
            wait(request)
        return arrays

    def on_root(self, task: Callable[[], T]) -> T | None:
        """Run a task on rank 0 alone, where it returns its result. If it fails, every rank raises."""
        result = failure = None
        if self.is_root:
            try:
                result = task()
            except Exception as error:
                failure = error
        shared = self.broadcast(failure and portable(failure))
        if failure or shared:
            raise failure or shared
        return result

    def from_root(self, task: Callable[[], T]) -> T:
        """As `on_root`, but every rank gets the result."""
        result: T = self.broadcast(self.on_root(task))
        return result

    def everywhere(self, check: Callable[[], T]) -> T:
        """Run a check on each rank. If any of them finds bad input, all raise what the first one found."""
        failure = None
        try:
            result = check()
        except InputError as error:
            failure = error
        first = self.allreduce(np.array([self.rank if failure else self.size]), "min")[0]
        if first < self.size:
            cause = np.frombuffer(str(failure).encode()[:1024].ljust(1024), np.uint8) * (self.rank == first)
            raise InputError(self.allreduce(cause, "max").tobytes().decode(errors="replace").rstrip())
        return result

    def _spread(self, arrays: list[Array]) -> None:
        for request in [self.comm.Ibcast(piece, root=0) for array in arrays for piece in pieces(array)]:
            wait(request)


class PeerError(RuntimeError):
    """Another rank failed, and raises the cause itself."""


class Stopped(Exception):
    """The job was asked to stop, and has saved its state. Raised on every rank."""


def portable(error: Exception) -> Exception:
    """What the other ranks raise when rank 0 fails."""
    return error if isinstance(error, InputError | Stopped) else PeerError(f"rank 0 failed: {error!r}")


@contextmanager
def team_of(comm: Any) -> Iterator[Team]:
    """A team on a private copy of the caller's communicator, so that our messages never meet theirs."""
    if comm is not None and not hasattr(comm, "Idup"):
        raise InputError(f"comm must be an mpi4py communicator, not {type(comm).__name__}")
    if comm is None or comm.Get_size() == 1:
        yield Team(comm)
        return
    private, request = comm.Idup()
    wait(request)
    try:
        yield Team(private)
    finally:
        private.Free()
