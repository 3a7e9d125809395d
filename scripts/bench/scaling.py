"""Betweenness across ranks and threads, and its memory."""

import json
from pathlib import Path
from statistics import median
from typing import Any

from scripts.bench import networks
from scripts.bench.harness import Bench, require
from scripts.launch import finish, start
from scripts.speedup import HEADER, speedup_rows

_SAMPLE = 512
_ROUNDS = 5


def run(bench: Bench) -> None:
    _teams(bench, *networks.stored(bench, networks.ENRON))
    classic = bench.real_file("wiki-vote-sort.txt")
    name, path = (classic.name, classic) if classic else networks.stored(bench, networks.WIKI)
    method = (
        f"`python -m scripts.speedup` times {name} on m ranks, planning included, which is serial. T(m) is "
        "the median of nine rounds, and the speed-up S(m) is T(1) / T(m)."
    )
    bench.table("Speed-up", method, HEADER, speedup_rows(path, []))
    bench.table(
        "Memory and large graphs",
        "Peak resident memory on 2 ranks, Python and MPI included. The "
        f"generated graphs use `--samples {_SAMPLE}`, whose scattered sources cost more than an exact job's. "
        "Time is compute time on both cores, reductions included.",
        [
            "graph",
            "vertices",
            "sources",
            "compute, s",
            "ns of a core / (sources × arcs)",
            "rank 0, MB",
            "rank 1, MB",
        ],
        [_memory(bench, networks.BRIGHTKITE, None)]
        + [_memory(bench, network, _SAMPLE) for network in (networks.MILLION, networks.TEN_MILLION)],
    )


def _teams(bench: Bench, name: str, graph: Path) -> None:
    outputs: set[bytes] = set()

    def seconds(ranks: int, threads: int, copies: int) -> float:
        files = [(bench.scratch / f"out{copy}.txt", bench.scratch / f"{copy}.json") for copy in range(copies)]
        words = ["-m", "mpigraph.brandes", graph, "--threads", threads]
        for job in [start([*words, output, "--report", report], ranks) for output, report in files]:
            require(finish(job, 3600).returncode == 0, "a job failed")
        outputs.update(output.read_bytes() for output, _ in files)
        return 1 / sum(1 / float(json.loads(report.read_text())["seconds"]["compute"]) for _, report in files)

    teams = [(0, 1, 2), (2, 1, 1), (1, 2, 1), (8, 1, 1)]
    rounds = [[seconds(*team) for team in teams] for _ in range(_ROUNDS)]
    apart, ranks, threads, eight = map(median, zip(*rounds, strict=True))
    require(len(outputs) == 1, "the output depends on the team")
    bench.table(
        f"Teams on {name}",
        f"The table has the seconds of `compute` for each job done, as the median of {_ROUNDS} rounds in "
        "turn. All outputs are the same bytes.",
        ["team", "seconds", "measure"],
        [
            ["two independent processes", apart, ""],
            ["2 ranks", ranks, f"{apart / ranks:.0%} of their throughput"],
            ["1 rank, 2 threads", threads, f"{apart / threads:.0%} of their throughput"],
            ["8 ranks", eight, f"{eight / ranks:.2f} × the time of 2"],
        ],
    )


def _memory(bench: Bench, network: networks.Network, samples: int | None) -> list[Any]:
    name, path = networks.stored(bench, network)
    flags = ["--samples", samples, "--seed", 1] if samples else []
    report = bench.report("brandes", path, bench.scratch / "out.txt", *flags, ranks=2)
    sources, seconds = samples or report["vertices"], report["seconds"]["compute"]
    per_arc = 2 * seconds / sources / (2 * report["edges"]) * 1e9
    return [name, report["vertices"], sources, seconds, per_arc, *report["peak_rss_mb"]]
