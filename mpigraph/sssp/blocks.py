"""Cuts a graph into blocks of consecutive vertices, one for each rank, if need be in a new numbering."""

from bisect import bisect_left
from copy import deepcopy
from dataclasses import dataclass, replace

import numpy as np

from mpigraph.core.csr import Array, Csr, offsets_of
from mpigraph.core.parts.cells import Numbering, in_cells, wants_cells
from mpigraph.parallel.exchange import Exchange, scatter
from mpigraph.parallel.team import Team

VERTEX_COST = 6  # to queue a vertex and fetch its row takes as long as to scan this many arcs
_WORK_WORTH_SPREADING = 1 << 23  # in arcs; a search of less takes about as long as its messages would


@dataclass(frozen=True, eq=False)
class Block:
    """The arcs out of one rank's vertices. Heads keep their numbers in the whole graph."""

    bounds: Array  # rank r owns the vertices from bounds[r] up to bounds[r + 1]
    rank: int
    rows: Csr
    numbering: Numbering | None = None  # if the vertices do not have their numbers in the graph

    @property
    def first(self) -> int:
        return int(self.bounds[self.rank])

    @property
    def last(self) -> int:
        return int(self.bounds[self.rank + 1])

    @property
    def vertices(self) -> int:
        """Of the whole graph."""
        return int(self.bounds[-1])

    @property
    def real(self) -> bool:
        return self.rows.weights is not None and self.rows.weights.dtype.kind == "f"

    @property
    def work(self) -> int:
        return len(self.rows.heads) + VERTEX_COST * self.rows.num_vertices

    @property
    def nbytes(self) -> int:
        rows = self.rows
        return sum(array.nbytes for array in (rows.offsets, rows.heads, rows.weights) if array is not None)

    def detached(self) -> "Block":
        """A copy, which lets go of the whole graph that this block's arrays are views of."""
        return replace(self, rows=deepcopy(self.rows))

    def with_weights(self, weights: Array | None) -> "Block":
        return replace(self, rows=Csr(self.rows.offsets, self.rows.heads, weights))


def balanced_bounds(offsets: Array, ranks: int) -> Array:
    """Blocks of about equal work."""
    vertices = len(offsets) - 1
    total = int(offsets[-1]) + VERTEX_COST * vertices
    cuts = (total * rank // ranks for rank in range(ranks + 1))
    return np.array(
        [bisect_left(range(vertices), cut, key=lambda v: offsets[v] + VERTEX_COST * v) for cut in cuts]
    )


def is_worth_spreading(vertices: int, arcs: int) -> bool:
    return arcs + VERTEX_COST * vertices >= _WORK_WORTH_SPREADING


def gains_from_ranks(csr: Csr) -> bool:
    """For a graph that rank 0 holds. To find its cells would take longer than to search it."""
    return is_worth_spreading(csr.num_vertices, len(csr.heads)) and not wants_cells(csr)


def scatter_blocks(team: Team, csr: Csr | None) -> Block:
    """Each rank's block of rank 0's graph. Collective."""

    def outline() -> tuple[Array, Numbering | None, list[str], int]:
        nonlocal csr
        assert csr is not None
        csr, numbering = in_cells(csr) if team.size > 1 and wants_cells(csr) else (csr, None)
        kinds = [array.dtype.str for array in (csr.offsets, csr.heads, csr.weights) if array is not None]
        return balanced_bounds(csr.offsets, team.size), numbering, kinds, csr.decimals

    def part_for(rank: int) -> list[Array]:
        assert csr is not None
        offsets = csr.offsets[bounds[rank] : bounds[rank + 1] + 1]
        arcs = [array[offsets[0] : offsets[-1]] for array in (csr.heads, csr.weights) if array is not None]
        return [offsets - offsets[0] if offsets[0] else offsets, *arcs]

    bounds, numbering, kinds, decimals = team.from_root(outline)
    offsets, heads, *weights = scatter(team, kinds, part_for)
    return Block(bounds, team.rank, Csr(offsets, heads, weights[0] if weights else None, decimals), numbering)


def column_block(block: Block, exchange: Exchange) -> Block:
    """The arcs into this rank's vertices, with a row for every vertex of the graph. Collective."""
    rows = block.rows
    owners = np.searchsorted(block.bounds, rows.heads, side="right") - 1
    order = np.argsort(owners, kind="stable")
    arcs = np.zeros((len(order), 2), np.int64)
    arcs[:, 0] = ((rows.tails().astype(np.int64) + block.first) << 32 | rows.heads)[order]
    if rows.weights is not None:
        arcs[:, 1] = rows.weights.view(np.int64)[order]
    starts = offsets_of(np.bincount(owners, minlength=exchange.team.size))
    parts = dict(enumerate(np.split(arcs, starts[1:-1])))
    ends, bits = exchange.all_to_all(parts, np.zeros(1, np.int64)).T  # they arrive in order of tail
    offsets = offsets_of(np.bincount(ends >> 32, minlength=block.vertices))
    weights = None if rows.weights is None else bits.copy().view(rows.weights.dtype)
    return replace(block, rows=Csr(offsets, (ends & 0xFFFFFFFF).astype(np.int32), weights, rows.decimals))
