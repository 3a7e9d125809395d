"""A *tray* holds the results of one rank's chunks until all ranks hand theirs over to rank 0."""

import numpy as np

from mpigraph.core.csr import Array
from mpigraph.parallel.sums import ExactSums
from mpigraph.parallel.team import Team

_BYTES_ON_A_TRAY = 1 << 25


class SumTray:
    is_full = False

    def __init__(self, size: int) -> None:
        self._chunks: list[int] = []
        self._sums = ExactSums(size)

    def add(self, chunk: int, result: tuple[Array, Array]) -> None:
        self._chunks.append(chunk)
        self._sums.add(*result)

    def gathered(self, team: Team) -> tuple[Array, ExactSums]:
        self._sums.allreduce(team)
        return team.joined(self._chunks), self._sums


class RowTray:
    def __init__(self, columns: int) -> None:
        self._chunks: list[int] = []
        self._blocks, self._bytes = [np.empty((0, columns))], 0

    @property
    def is_full(self) -> bool:
        return self._bytes > _BYTES_ON_A_TRAY

    def add(self, chunk: int, result: Array) -> None:
        self._chunks.append(chunk)
        self._blocks.append(result)
        self._bytes += result.nbytes

    def gathered(self, team: Team) -> tuple[Array, list[Array]]:
        """Rank 0 gets the chunks, and blocks of rows that follow each other in their order."""
        chunks = team.joined(self._chunks)
        if not team.is_root:
            return chunks, team.gather(np.concatenate(self._blocks))
        return chunks, self._blocks + team.gather(self._blocks[0])


Tray = SumTray | RowTray
