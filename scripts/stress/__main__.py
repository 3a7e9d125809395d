"""Compares every measure with a literal version, on random graphs with random options.

The planner chooses each kernel by itself. The run ends with counts of the trials that met each one.
"""

import argparse
import itertools
import math
import secrets
import sys
import time
from collections import Counter, defaultdict
from collections.abc import Iterable
from contextlib import suppress

from scripts.dirty_heap import dirty_the_heap
from scripts.stress.literal import IS_COMPILED
from scripts.stress.trials import trial_runner
from scripts.stress.worker import Event, Worker

_HEADINGS = {
    "measure": "Trials by measure",
    "kernel": "Trials by kernel",
    "loose": "Trials in which doubles nearly tied, so that the check allowed for either choice",
}


def report_faults(events: Iterable[Event], seed: int, number: int, verbose: bool) -> set[Event]:
    """Prints each fault of a trial as it comes. Returns the trial's events."""
    seen, latest = set(), {"graph": "", "call": ""}
    for kind, text in events:
        seen.add((kind, text))
        latest[kind] = text
        if kind == "fault":
            lines = [
                text,
                latest["graph"],
                latest["call"],
                f"repeat it: make stress SEED={seed} ONLY={number}",
            ]
            print(f"FAILED trial {number}: " + "\n    ".join(lines), flush=True)
        elif verbose:
            print(f"{kind}: {text}", flush=True)
    return seen


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m scripts.stress", description=__doc__)
    parser.add_argument("--seed", type=int, default=secrets.randbits(32), help="default: a new one")
    extent = parser.add_mutually_exclusive_group()
    extent.add_argument("--trials", type=int, default=200, metavar="T", help="default: %(default)s")
    extent.add_argument("--minutes", type=float, metavar="M", help="start trials for so long")
    extent.add_argument("--only", type=int, metavar="N", help="repeat this trial, and show its steps")
    parser.add_argument(
        "--patience", type=float, default=600, metavar="S", help="a trial hangs after %(default)s seconds"
    )
    if not IS_COMPILED:
        parser.error("the literal search would take hours unless it is compiled: use `make stress`")
    return parser.parse_args()


def main() -> None:
    args, started = _arguments(), time.monotonic()
    numbers: Iterable[int] = itertools.count() if args.minutes else range(args.trials)
    deadline = started + 60 * (args.minutes or math.inf)
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    done = failed = 0
    dirty_the_heap()
    worker = Worker(trial_runner, args.patience)
    print(f"Seed {args.seed}", flush=True)
    with suppress(KeyboardInterrupt):  # the counts so far are still of use
        for number in numbers if args.only is None else [args.only]:
            events = report_faults(worker.run(args.seed, number), args.seed, number, args.only is not None)
            for kind, text in events:
                counts[kind][text] += 1
            done, failed = done + 1, failed + any(kind == "fault" for kind, _ in events)
            if time.monotonic() > deadline:
                break
    worker.stop()
    for kind, heading in _HEADINGS.items():
        if counts[kind]:
            print(heading, *(f"{count:7,}  {name}" for name, count in sorted(counts[kind].items())), sep="\n")
    print(f"{done:,} trials from seed {args.seed} in {time.monotonic() - started:.0f} s: {failed} failed")
    sys.exit(failed > 0)


if __name__ == "__main__":
    main()
