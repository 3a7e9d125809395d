"""A projection of exact betweenness to many cores."""

import json
import math
import pickle
import time
from typing import Any

import numpy as np

import mpigraph
from mpigraph.brandes.exact import planned
from mpigraph.brandes.kernels.inputs import Scoring
from mpigraph.brandes.kernels.scorer import Scorer
from mpigraph.brandes.options import BetweennessOptions
from mpigraph.brandes.pairs import pairs_of
from mpigraph.engine import Plan
from mpigraph.graph import Graph, arrays_of
from mpigraph.parallel.driver import Driver
from mpigraph.parallel.ledger import Ledger
from mpigraph.parallel.queue import IDLE_NAP
from mpigraph.parallel.sums import ExactSums
from scripts.bench import networks
from scripts.bench.harness import Bench, best_time, fresh
from scripts.launch import finish, start

CORES = (64, 1024, 16384)
_THREADS = 32  # a rank for each socket
_MESSAGES = """
import json, time
import numpy as np
from mpigraph.parallel.world import World
from mpigraph.parallel.sums import ExactSums
world, block, sums = World(), np.ones(1 << 26, np.uint8), ExactSums(1 << 20)
def least(task):
    times = []
    for _ in range(5):
        world.barrier()
        started = time.perf_counter()
        task()
        world.barrier()
        times.append(time.perf_counter() - started)
    return min(times)
costs = least(lambda: world.broadcast(block)) / len(block), least(lambda: sums.allreduce(world)) / len(sums)
if world.is_root:
    print(json.dumps(costs))
"""


def run(bench: Bench) -> None:
    per_byte, per_sum = json.loads(finish(start(["-c", _MESSAGES], 2)).stdout)
    measured, projected = [], []
    for network in (networks.BRIGHTKITE, networks.MILLION, networks.TEN_MILLION):
        name, serial, chunks, chunk, size, slots = _costs(bench, network)
        measured.append([name, serial, chunks, chunk, size / 2**20])
        row: list[Any] = [name, serial + chunks * chunk]
        for cores in CORES:
            steps = math.log2(cores / _THREADS)
            messages = steps * (size * per_byte + slots * per_sum + 2 * IDLE_NAP)
            seconds = serial + math.ceil(chunks / cores) * chunk + messages
            row.append(f"{seconds:.3g} ({row[1] / seconds:,.0f}×)")
        projected.append(row)
    bench.table(
        "Measured costs",
        "Serial time is rank 0's: opening the .mpg file, reductions, planning and collecting. A chunk's "
        "time is the mean of eight spread over the job. Between two ranks of this machine a broadcast "
        f"moves {1e-9 / per_byte:.1f} GB/s and the exact allreduce takes {per_sum * 1e9:.0f} ns a score.",
        ["graph", "serial, s", "chunks", "a chunk, s", "broadcast, MB"],
        measured,
    )
    bench.table(
        "Projection, not a measurement",
        f"Seconds, and speed-up, on C cores in ranks of {_THREADS} threads: serial + ⌈chunks / C⌉ × a chunk "
        "+ log₂(ranks) × (a whole broadcast + a whole allreduce + two waits for a message). It assumes a "
        "network as fast as the messages above, and that each core keeps this machine's memory bandwidth, "
        "which a full socket will not.",
        ["graph", "1 core", *(f"{cores:,} cores" for cores in CORES)],
        projected,
    )


def _planned(graph: Graph) -> tuple[float, Plan, Scoring]:
    """The seconds that rank 0 spends alone on an exact job, and what it then sends to the others."""

    def serial_part() -> Any:
        pairs = pairs_of(arrays_of(fresh(graph)), BetweennessOptions())
        plan, sums = planned(pairs, Ledger(ExactSums(pairs.slots)), Driver())
        plan = sums.left_of(plan)
        sums.enter(np.arange(len(plan.chunks)), ExactSums(plan.slots))
        return plan, sums.scoring

    serial, (plan, scoring) = best_time(serial_part)
    return serial, plan, scoring


def _costs(bench: Bench, network: networks.Network) -> tuple[str, float, int, float, int, int]:
    name, path = networks.stored(bench, network)
    opening, graph = best_time(lambda: mpigraph.read(path))
    serial, plan, scoring = _planned(graph)
    scorer = Scorer(plan, scoring)
    chunks, sums = plan.chunks.tolist(), ExactSums(plan.slots)
    scorer(*chunks[0])
    started = time.perf_counter()
    for eighth in range(8):
        sums.add(*scorer(*chunks[len(chunks) * (2 * eighth + 1) // 16]))
    a_chunk = (time.perf_counter() - started) / 8
    return name, opening + serial, len(chunks), a_chunk, len(pickle.dumps((plan, scoring))), plan.slots
