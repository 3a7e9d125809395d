"""Prints the speed-up S(m) = T(1) / T(m) of betweenness on m = 1 to 8 ranks, for any graph file."""

import argparse
import json
import os
import tempfile
from pathlib import Path
from statistics import median

from scripts.launch import run

HEADER = ["ranks m", "T(m), s", "S(m)", "range", ""]


def speedup_rows(graph: Path, flags: list[str], most: int = 8, repeats: int = 9) -> list[list[str]]:
    """Medians of a few rounds that take the teams in turn. T is the compute time, reductions included."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    with tempfile.TemporaryDirectory() as scratch:
        report = Path(scratch, "report.json")

        def seconds(ranks: int) -> float:
            run("brandes", graph, os.devnull, *flags, "--report", report, ranks=ranks, timeout=86400)
            return float(json.loads(report.read_text())["seconds"]["compute"])

        rounds = [[seconds(ranks) for ranks in range(1, most + 1)] for _ in range(repeats)]
    rows = []
    for ranks, times in enumerate(zip(*rounds, strict=True), 1):
        gains = [each[0] / time for each, time in zip(rounds, times, strict=True)]
        spread = f"{min(gains):.2f}–{max(gains):.2f}" * (ranks > 1)
        remark = "more ranks than cores" * (ranks > cores)
        rows.append([str(ranks), f"{median(times):.3f}", f"{median(gains):.2f}", spread, remark])
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="python -m scripts.speedup", description=__doc__, epilog="Other flags go to `mpigraph brandes`."
    )
    parser.add_argument("graph", type=Path)
    parser.add_argument("--most", type=int, default=8, help="ranks (default: %(default)s)")
    parser.add_argument("--repeats", type=int, default=9, help="runs for each row (default: %(default)s)")
    args, flags = parser.parse_known_args()
    for row in [HEADER, *speedup_rows(args.graph, flags, args.most, args.repeats)]:
        print("{:>7} {:>10} {:>6} {:>10}  {}".format(*row).rstrip())


if __name__ == "__main__":
    main()
