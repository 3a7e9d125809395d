"""Tries `shortest_paths` on random weighted graphs, with every method on several numbers of ranks."""

import argparse
import sys
import warnings
from contextlib import suppress
from pathlib import Path

import numpy as np

from mpigraph.parallel.world import World
from scripts.launch import ROOT, finish, start
from scripts.stress.small_trees import run_trials

RANKS = (1, 2, 3, 5)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m scripts.stress.ranks", description=__doc__)
    parser.add_argument("--trials", type=int, default=200, metavar="T", help="default: %(default)s")
    parser.add_argument("--seed", type=int, default=int(np.random.default_rng().integers(2**32)))
    parser.add_argument("--keep", type=Path, default=ROOT / "stress-failures", metavar="FOLDER")
    parser.add_argument("--as-rank", action="store_true", help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.as_rank:
        warnings.simplefilter("error")
        sys.exit(run_trials(World(), args.trials, args.seed, args.keep) > 0)
    failed = False
    for ranks in RANKS:
        words = ["-m", "mpi4py", "-m", "scripts.stress.ranks", "--as-rank", "--keep", args.keep]
        process = start(
            [*words, "--trials", args.trials, "--seed", args.seed], ranks, stdout=None, stderr=None
        )
        code = finish(process, timeout=120 + 5 * args.trials).returncode
        verdict = f"FAILED; the inputs are in {args.keep}" if code else "all agree"
        print(f"{args.trials} graphs from seed {args.seed}, mpiexec -n {ranks}: {verdict}", flush=True)
        failed |= code != 0
    with suppress(OSError):  # it stays if it holds an input
        args.keep.rmdir()
    sys.exit(failed)


if __name__ == "__main__":
    main()
