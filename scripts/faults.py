"""Tries faults for real, on Linux: killed ranks, no memory, a full or read-only disk, a slow rank."""

import argparse
import os
import random
import re
import signal
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from scripts.launch import finish, run, start

DEADLINE = 10.0  # seconds from a fault to the end of the job

# Leaves rank 1 too little address space for a workspace, once it is about to search.
_STARVED = """
import resource, sys
from mpi4py import MPI
from mpigraph.brandes import __main__
from mpigraph.brandes.kernels import scorer
tally = scorer.Tally
held = []
def starved(slots):
    used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (used + 2**20, used + 2**20))
    try:
        while True:  # what the allocator has reserved already
            held.append(bytearray(1 << 18))
    except MemoryError:
        held.pop()
    return tally(slots)
if MPI.COMM_WORLD.rank == 1:
    scorer.Tally = starved
__main__.main(sys.argv[1:])
"""
# Prints the share of the work queue's time in which rank 0 had no chunk, and its share of the chunks.
_WATCHED = """
import sys, time
from mpi4py import MPI
from mpigraph.brandes import __main__
from mpigraph.parallel import driver
from mpigraph.parallel import stealing
take, queue, taken, busy = stealing.Share.take, driver.run_chunks, [], []
def timed_take(share):
    busy.extend(time.monotonic() - start for start in taken[-1:])
    chunk = take(share)
    taken.append(time.monotonic())
    return chunk
def timed_queue(*args):
    started = time.monotonic()
    queue(*args)
    if MPI.COMM_WORLD.rank == 0:
        print(1 - sum(busy) / (time.monotonic() - started), len(busy) / args[2])
stealing.Share.take, driver.run_chunks = timed_take, timed_queue
__main__.main(sys.argv[1:])
"""


def check(holds: object, what: str) -> None:
    if not holds:
        raise AssertionError(what)


def _descendants(pid: int) -> list[int]:
    children: list[int] = []
    with suppress(OSError):
        for listing in Path(f"/proc/{pid}/task").glob("*/children"):
            children += map(int, listing.read_text().split())
    return children + [pid for child in children for pid in _descendants(child)]


def rank_pids(job: Any, ranks: int) -> dict[int, int]:
    """The process of each rank of a job that we started, once all are there. Empty if it has ended."""
    deadline = time.monotonic() + 60
    while job.poll() is None and time.monotonic() < deadline:
        found = {}
        for pid in _descendants(job.pid):
            with suppress(OSError):
                for entry in Path(f"/proc/{pid}/environ").read_bytes().split(b"\0"):
                    if entry.startswith((b"PMI_RANK=", b"OMPI_COMM_WORLD_RANK=")):
                        found[int(entry.split(b"=")[1])] = pid
        if len(found) == ranks:
            return found
        time.sleep(0.005)
    return {}


def _is_running(pid: int) -> bool:
    with suppress(OSError):
        return Path(f"/proc/{pid}/stat").read_text().rsplit(")", 1)[1].split()[0] != "Z"
    return False


def _ends_cleanly(job: Any, pids: dict[int, int]) -> tuple[subprocess.CompletedProcess[str], float]:
    started = time.monotonic()
    done = finish(job, DEADLINE)
    while any(map(_is_running, pids.values())):
        check(time.monotonic() - started < DEADLINE, "a rank outlived its job")
        time.sleep(0.01)
    return done, time.monotonic() - started


def kill_and_resume(words: list[Any], folder: Path, kills: int, seed: int = 0) -> str:
    """Kill a rank at a random moment and resume on another team, over and over. OUT stands for the output."""
    draw, output, checkpoint = random.Random(seed), folder / "killed.txt", folder / "killed.checkpoint"
    command, flags = words[0], [output if word == "OUT" else word for word in words[1:]]
    started = time.monotonic()
    run(command, *flags, ranks=2, timeout=600)
    expected, span = output.read_bytes(), time.monotonic() - started
    flags += ["--checkpoint", checkpoint, "--checkpoint-every", 0.02]
    killed = resumed = completed = 0
    slowest = 0.0
    while killed < kills or checkpoint.exists():
        output.unlink(missing_ok=True)
        resumed += checkpoint.exists()
        ranks = draw.choice([2, 3])
        job = start(["-m", f"mpigraph.{command}", *flags, "--threads", draw.choice([1, 2])], ranks)
        pids = rank_pids(job, ranks)
        with suppress(subprocess.TimeoutExpired):
            job.wait(draw.uniform(0, 0.7 * span) if killed < kills else 600)
        if job.poll() is None:
            with suppress(ProcessLookupError):
                os.kill(pids[draw.choice([0, draw.randrange(ranks)])], signal.SIGKILL)
        done, seconds = _ends_cleanly(job, pids)
        check(done.returncode != 2, f"refused: {done.stderr}")
        check(done.returncode or output.exists(), "a killed job exited with 0")
        check(
            not output.exists() or output.read_bytes() == expected,
            "the output differs from an unbroken run's",
        )
        check(killed < kills or not done.returncode, f"the last run failed: {done.stderr}")
        killed, completed = killed + bool(done.returncode), completed + output.exists()
        slowest = max(slowest, seconds)
    counts = f"{killed} kills, {resumed} resumes, {completed} finished jobs with the unbroken run's bytes"
    return f"{command}: {counts}; the slowest end took {slowest:.2f} s"


def _fails(words: list[Any], output: Path, cause: str) -> str:
    job = start(words, 3)
    done, seconds = _ends_cleanly(job, rank_pids(job, 3))
    said = re.search(cause, done.stderr)
    check(done.returncode and said, f"exit {done.returncode}: {done.stderr}")
    check(not output.exists(), "a failed job left an output")
    return f"{said and said[0]}: exit {done.returncode} after {seconds:.2f} s"


def out_of_memory(graph: Path, folder: Path) -> str:
    """Now and then the MPI library is the first to want memory, and aborts the job itself."""
    output = folder / "starved.txt"
    return _fails(["-c", _STARVED, graph, output], output, r"rank 1 ran out of memory|Abort\(\d+\) on node 1")


@contextmanager
def _small_disk(folder: Path, options: str) -> Iterator[Path]:
    folder.mkdir(exist_ok=True)
    subprocess.run(["mount", "-t", "tmpfs", "-o", options, "none", folder], check=True, timeout=30)
    try:
        yield folder / "out.txt"
    finally:
        subprocess.run(["umount", folder], check=True, timeout=30)


def bad_disks(graph: Path, folder: Path) -> Iterator[str]:
    for options, cause in [("ro", "Read-only file system"), ("size=8k", "No space left")]:
        with _small_disk(folder / "disk", options) as output:
            yield _fails(["-m", "mpigraph.brandes", graph, output, "--samples", 64], output, cause)
            check(not list(output.parent.iterdir()), "a failed job left a file behind")


def slow_rank(graph: Path, folder: Path) -> str:
    """Rank 1 is stopped for two thirds of the time. A measurement: on a quiet machine, expect under 10%."""
    job = start(["-c", _WATCHED, graph, folder / "slow.txt", "--quiet"], 2)
    slowed, deadline = rank_pids(job, 2)[1], time.monotonic() + 600
    with suppress(ProcessLookupError):
        while job.poll() is None and time.monotonic() < deadline:
            for number, seconds in ((signal.SIGSTOP, 0.02), (signal.SIGCONT, 0.01)):
                os.kill(slowed, number)
                time.sleep(seconds)
    idle, chunks = map(float, finish(job).stdout.split())
    return (
        f"one of two ranks slowed to a third: the other did {chunks:.0%} of the chunks and idled {idle:.1%}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m scripts.faults", description=__doc__)
    parser.add_argument("--kills", type=int, default=50, help="for each command (default: %(default)s)")
    kills = parser.parse_args().kills
    with tempfile.TemporaryDirectory() as scratch:
        folder, graph = Path(scratch), Path(scratch, "graph.mpg")
        run("generate", "preferential", graph, "--size", 15_000, "--degree", 4, "--seed", 1)
        print(kill_and_resume(["brandes", graph, "OUT"], folder, kills))
        print(
            kill_and_resume(
                ["montecarlo", "OUT", "--density", 0.2, 0.4, "--runs", 100_000, "--seed", 1], folder, kills
            )
        )
        print(out_of_memory(graph, folder))
        print(
            *(["skipped the disks: mounting needs root"] if os.geteuid() else bad_disks(graph, folder)),
            sep="\n",
        )
        run("generate", "preferential", graph, "--size", 30_000, "--degree", 4, "--seed", 1)
        print(slow_rank(graph, folder))


if __name__ == "__main__":
    main()
