"""What every benchmark topic shares: inputs, timing and the page that it writes."""

import copy
import gc
import json
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np

from scripts.launch import run

T = TypeVar("T")


@dataclass
class Bench:
    data: Path | None  # downloaded graphs; without them a topic uses generated ones
    scratch: Path
    out: Path  # charts go here
    lines: list[str] = field(default_factory=list)

    def real_file(self, name: str) -> Path | None:
        """The downloaded file of this name, anywhere below the data folder."""
        return next(self.data.rglob(name), None) if self.data else None

    def table(self, title: str, method: str, header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
        cells = [header, ["---"] * len(header), *rows]
        self._add(
            f"## {title}", "", method, "", *("| " + " | ".join(map(_cell, row)) + " |" for row in cells)
        )

    def chart(self, name: str, caption: str) -> str:
        """Show a chart on the page, and return the path to save it under."""
        self._add(f"![{caption}]({name})")
        return str(self.out / name)

    def report(self, command: str, *words: Any, ranks: int = 0, **options: Any) -> Any:
        """Run a command and return its --report."""
        path = self.scratch / "report.json"
        run(command, *words, "--quiet", "--report", path, ranks=ranks, timeout=3600, **options)
        return json.loads(path.read_text())

    def _add(self, *lines: str) -> None:
        self.lines += [*lines, ""]
        print(*lines, "", sep="\n", flush=True)


class Timings(NamedTuple):
    seconds: Any  # by task and round
    results: Sequence[Any]


def fresh(graph: T) -> T:
    """The same arrays, without what earlier calls have left with the graph."""
    return copy.copy(graph)


def first_call(function: Callable[..., T], graph: Any, **options: Any) -> Callable[..., T]:
    """As `partial`, but every call has all its preparation to do."""
    spares = [fresh(graph) for _ in range(20)]  # copying would show in the time of a tiny job
    return lambda **more: function(spares.pop() if spares else fresh(graph), **options, **more)


def best_time(task: Callable[[], T], repeats: int = 3, enough_seconds: float = 4) -> tuple[float, T]:
    """The fastest of a few runs, and the result. Slow tasks are repeated less often."""
    times: list[float] = []
    while True:
        gc.collect()
        started = time.perf_counter()
        result = task()
        times.append(time.perf_counter() - started)
        if len(times) >= repeats or sum(times) > enough_seconds:
            return min(times), result
        del result


def interleaved(tasks: Sequence[Callable[[], Any]], rounds: int = 5, enough_seconds: float = 20) -> Timings:
    """Runs the tasks in turn, so that a noisy host slows them alike. Slow ones get fewer rounds."""
    seconds: list[list[float]] = []
    while len(seconds) < rounds and np.sum(seconds) < enough_seconds:
        times, results = zip(*(best_time(task, 1) for task in tasks), strict=True)
        seconds.append(list(times))
    return Timings(np.array(seconds).T, results)


def ratio(slow: Any, quick: Any) -> str:
    """The median over the rounds, and the range."""
    low, middle, high = (_cell(float(it)) for it in np.quantile(slow / quick, [0, 0.5, 1]))
    return middle if len(quick) == 1 else f"{middle} ({low}–{high})"


def medians_and_ratio(slow: Any, quick: Any) -> list[Any]:
    """Three cells of a table, from the seconds of two tasks by round."""
    return [float(np.median(slow)), float(np.median(quick)), ratio(slow, quick)]


def require(agrees: object, what: str) -> None:
    """A fast wrong answer is no result."""
    if not agrees:
        raise SystemExit(f"wrong values: {what}")


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"
    return f"{value:,}" if isinstance(value, int) else str(value)
