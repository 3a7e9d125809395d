"""The rounds of local work and exchange of each method. All are collective.

Each returns every vertex's key (see `offers`) and parent, on every rank. With a target, keys above the
target's may be unfinished.
"""

import numpy as np

from mpigraph.core.csr import Array
from mpigraph.core.dijkstra import DistanceOverflowError, dijkstra
from mpigraph.parallel.exchange import Exchange, gather_blocks
from mpigraph.parallel.progress import Progress
from mpigraph.sssp.bellman_ford import SIGNED_ZERO, QueueSearch
from mpigraph.sssp.blocks import Block, column_block
from mpigraph.sssp.delta import NO_BUCKET, DeltaSearch, bucket_width
from mpigraph.sssp.nearest import NearestSearch
from mpigraph.sssp.parents import parent_cycle

# A rank with less work than this in a round, or that waits for others, goes on into later buckets. Some of
# that work may be redone, but it costs less than the exchanges and the waits that it saves.
_ARCS_A_ROUND = (1 << 17, 1 << 19)  # the least and the most, around a share of the block
_ROUNDS_WANTED = 20
_ARCS_BETWEEN_POLLS = 1 << 14
_OFFER_COST = 2  # in arcs
_ARCS_AT_ONCE = 1 << 22


class CycleFound(Exception):
    """Its argument lists the vertices of a negative cycle."""


def delta_stepping(
    block: Block, exchange: Exchange, source: int, target: int, progress: Progress | None = None
) -> tuple[Array, Array]:
    width = exchange.team.allreduce(np.array([bucket_width(block.rows)]), "min").item()
    search = DeltaSearch(block, width)
    search.start(source)
    keys = search.keys.view(np.uint64)
    agreed, final = 0, NO_BUCKET - 1
    ahead = a_round = int(np.clip(block.work // _ROUNDS_WANTED, *_ARCS_A_ROUND))
    if block.numbering:  # beyond its own cells' part of the front, a rank's work is mostly redone
        ahead = a_round = _ARCS_A_ROUND[0]

    def run_ahead() -> bool:
        scanned = search.scanned
        search.advance(-1, _ARCS_BETWEEN_POLLS, target)
        return bool(search.scanned > scanned)

    while agreed <= final:
        waiting = search.advance(agreed if exchange.team.size > 1 else final, ahead, target)
        offers, least = search.outgoing()
        goal = search.bucket(keys.item(target)) if target >= 0 else NO_BUCKET
        minima = np.array([min(waiting, search.bucket(least)), min(goal, final)])
        search.receive(arrived := exchange.all_to_all(offers, minima, run_ahead))
        agreed, final = minima.tolist()
        ahead = a_round - _OFFER_COST * len(arrived)
        if progress:
            progress(min(search.scanned, block.last - block.first), block.last - block.first)
    return _gathered(block, exchange, search.keys, search.parents)


def heap_dijkstra(block: Block, source: int, target: int) -> tuple[Array, Array]:
    distances, parents, _ = dijkstra(block.rows, source, target)
    return np.where(distances < 0, -1, distances.view(np.int64)), parents


def team_dijkstra(
    block: Block, exchange: Exchange, source: int, target: int, progress: Progress | None
) -> tuple[Array, Array]:
    search = NearestSearch(column_block(block, exchange))
    search.start(source)
    farthest = longest_key(block.real) - 2**63
    for settled in range(block.vertices):
        key, vertex = exchange.min_with_location(*search.nearest())
        if key > farthest:
            break
        if vertex == target:
            farthest = key
        search.settle(key, vertex)
        if progress and settled % 1024 == 0:
            progress(settled, block.vertices)
    return _gathered(block, exchange, search.keys, search.parents)


def bellman_ford(block: Block, exchange: Exchange, source: int, negative: bool) -> tuple[Array, Array]:
    search = QueueSearch(block, negative)
    search.start(source, SIGNED_ZERO if negative else 0)
    budget = min(len(block.rows.heads) + block.vertices, _ARCS_AT_ONCE)
    rounds, idle = 0, False
    while not idle:
        busy = search.advance(budget)
        offers, _ = search.outgoing()
        minima = np.array([not busy and not offers, not search.underflowed], np.int64)
        search.receive(exchange.all_to_all(offers, minima))
        idle, in_range = minima.tolist()
        rounds += 1
        if negative and (idle or not in_range or rounds.bit_count() == 1):
            gather_blocks(exchange.team, search.parents, block.bounds)
            if cycle := parent_cycle(search.parents):
                raise CycleFound(cycle)
        if not in_range:
            raise DistanceOverflowError
    return _gathered(block, exchange, search.keys, search.parents)


def longest_key(real: bool) -> int:
    """Of a length that has not overflowed, where no weight is negative."""
    return 0x7FEFFFFFFFFFFFFF if real else 2**63 - 1


def _gathered(block: Block, exchange: Exchange, keys: Array, parents: Array) -> tuple[Array, Array]:
    gather_blocks(exchange.team, keys, block.bounds)
    gather_blocks(exchange.team, parents, block.bounds)
    return keys, parents
