"""A projection of exact betweenness to many cores."""

import json
import math
import pickle
import time
from pathlib import Path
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
    files = dict([networks.stored(bench, networks.NEW_YORK)])
    files["generated roads, a million"] = bench.scratch / "roads.mpg"
    mpigraph.write(networks.road_like(10**6), bench.scratch / "roads.mpg")
    for network in (networks.BRIGHTKITE, networks.MILLION, networks.TEN_MILLION):
        files.update([networks.stored(bench, network)])
    for name, path in files.items():
        serial, chunks, chunk, longest, size, slots = _costs(path)
        row: list[Any] = [name, serial + chunks * chunk]
        measured.append([name, serial, f"{serial / row[1]:.2%}", chunks, chunk, longest, size / 2**20])
        for cores in CORES:
            steps = math.log2(cores / _THREADS)
            messages = steps * (size * per_byte + slots * per_sum + 2 * IDLE_NAP)
            seconds = serial + max(math.ceil(chunks / cores) * chunk, longest) + messages
            row.append(f"{seconds:.3g} ({row[1] / seconds:,.0f}×)")
        projected.append(row)
    bench.table(
        "Measured costs",
        "Serial time is rank 0's: opening the .mpg file, reductions, planning and collecting. A chunk's "
        "time is the mean of eight spread over the job. Roads go by their lengths. Between two ranks of "
        f"this machine a broadcast moves {1e-9 / per_byte:.1f} GB/s and the exact allreduce takes "
        f"{per_sum * 1e9:.0f} ns a score.",
        ["graph", "serial, s", "serial share", "chunks", "a chunk, s", "the longest, s", "broadcast, MB"],
        measured,
    )
    bench.table(
        "Projection, not a measurement",
        f"Seconds, and speed-up, on C cores in ranks of {_THREADS} threads: serial + ⌈chunks / C⌉ × a chunk "
        "(or the longest, if that is more) + log₂(ranks) × (a whole broadcast + a whole allreduce + two "
        "waits for a message). It assumes a network as fast as the messages above, and that each core keeps "
        "this machine's memory bandwidth, which a full socket will not.",
        ["graph", "1 core", *(f"{cores:,} cores" for cores in CORES)],
        projected,
    )


def _planned(graph: Graph) -> tuple[float, Plan, Scoring]:
    """The seconds that rank 0 spends alone on an exact job, and what it then sends to the others."""

    def serial_part() -> Any:
        pairs = pairs_of(arrays_of(fresh(graph)), BetweennessOptions(weighted=graph.weighted))
        plan, sums = planned(pairs, Ledger(ExactSums(pairs.slots)), Driver())
        plan = sums.left_of(plan)
        sums.enter(np.arange(len(plan.chunks)), ExactSums(plan.slots))
        return plan, sums.scoring

    serial, (plan, scoring) = best_time(serial_part)
    return serial, plan, scoring


def _costs(path: Path) -> tuple[float, int, float, float, int, int]:
    opening, graph = best_time(lambda: mpigraph.read(path))
    serial, plan, scoring = _planned(graph)
    scorer = Scorer(plan, scoring)
    chunks, sums = plan.chunks.tolist(), ExactSums(plan.slots)
    scorer(*chunks[0])
    seconds = []
    for eighth in range(8):
        started = time.perf_counter()
        sums.add(*scorer(*chunks[len(chunks) * (2 * eighth + 1) // 16]))
        seconds.append(time.perf_counter() - started)
    size = len(pickle.dumps((plan, scoring)))
    return opening + serial, len(chunks), float(np.mean(seconds)), max(seconds), size, plan.slots
