"""How a job is getting on: the times of its phases, and its progress as a bar or as lines in a log."""

import os
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import accumulate
from typing import Any

from mpigraph.core.arguments import yes_or_no

Progress = Callable[[int, int], object]  # done, total
ProgressChoice = bool | Progress
_FIRST_BAR = 0.5
_FIRST_LINE = 2.0
_LONGEST_SILENCE = 60.0
_LAYOUT = "{l_bar}{bar}| {unit}"  # the unit is our own text of the times


class _Times:
    """The time left follows from the rate of finished work, so that preparation does not count."""

    def __init__(self) -> None:
        self._started = time.monotonic()
        self._first: tuple[int, float] | None = None  # what was done when the work began, and when that was
        self.elapsed = 0.0

    def note(self, done: int, total: int) -> None:
        self.elapsed = time.monotonic() - self._started
        if self._first is None and total:
            self._first = done, self.elapsed

    def text(self, done: int, total: int) -> str:
        from tqdm import tqdm

        left = "preparing"
        if self._first and total and done > self._first[0]:
            seconds_each = (self.elapsed - self._first[1]) / (done - self._first[0])
            left = f"{tqdm.format_interval(seconds_each * (total - done))} left"
        return f"{tqdm.format_interval(self.elapsed)} elapsed, {left}"


class ProgressMeter:
    """Call it with (done, total), or with (0, 0) while preparing. A short job shows nothing."""

    def __init__(self, title: str) -> None:
        self._title = title
        self._times = _Times()
        self._on_terminal = sys.stderr.isatty()
        self._next = _FIRST_BAR if self._on_terminal else _FIRST_LINE
        self._bar: Any = None

    def __call__(self, done: int, total: int) -> None:
        self._times.note(done, total)
        if (elapsed := self._times.elapsed) < self._next or done >= total > 0:
            return
        from tqdm import tqdm

        times = self._times.text(done, total)
        if self._on_terminal:
            if self._bar is None:
                # tqdm draws nothing on a terminal that reports no size, as a container's may.
                width = min(os.get_terminal_size(sys.stderr.fileno()).columns or 80, 100) - 1
                self._bar = tqdm(
                    desc=self._title,
                    total=1,
                    unit=times,
                    bar_format=_LAYOUT,
                    ncols=width,
                    nrows=20,
                    leave=False,
                )
            self._bar.n, self._bar.total, self._bar.unit = done, total or 1, times
            self._bar.refresh()
            self._next = elapsed + 0.2
        else:
            print(f"{self._title}: {100 * done // (total or 1)}%, {times}", file=sys.stderr, flush=True)
            self._next = elapsed + min(elapsed, _LONGEST_SILENCE)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()


def in_units(show: Progress, chunks: Any, units: int) -> Progress:
    """For chunks, rows [first, last), that hold all that is left of so many units."""
    left = [*accumulate((last - first for first, last in chunks[::-1].tolist()), initial=0)][::-1]
    return lambda done, _: show(units - left[done], units)


@contextmanager
def library_progress(choice: ProgressChoice, title: str) -> Iterator[Progress | None]:
    """What `progress=` asks for: nothing, a function of (done, total), or a bar or notebook widget."""
    if callable(choice):
        last = [0, 1]

        def report(done: int, total: int) -> None:
            if total:
                last[:] = done, total
                choice(done, total)

        yield report
        if last[0] < last[1]:
            choice(last[1], last[1])
    elif not yes_or_no("progress", choice, "; a function of (done, total) will do too"):
        yield None
    else:
        with warnings.catch_warnings(action="ignore"):  # without ipywidgets a notebook gets a plain bar
            from tqdm.auto import tqdm
        times = _Times()
        with tqdm(desc=title, total=1, bar_format=_LAYOUT, unit=times.text(0, 0), miniters=0) as bar:

            def show(done: int, total: int) -> None:
                times.note(done, total)
                bar.unit = times.text(done, total)
                bar.update(max(done / (total or 1) - bar.n, 0))

            yield show
            times.note(0, 0)
            bar.n, bar.unit = 1, f"{tqdm.format_interval(times.elapsed)} elapsed"
            bar.refresh()


class Clock:
    """Seconds by phase. Time in a nested phase counts for that phase alone."""

    def __init__(self) -> None:
        self.seconds = {"read": 0.0, "distribute": 0.0, "compute": 0.0, "write": 0.0}

    @contextmanager
    def phase(self, name: str) -> Iterator[None]:
        started, counted = time.perf_counter(), sum(self.seconds.values())
        try:
            yield
        finally:
            nested = sum(self.seconds.values()) - counted
            self.seconds[name] += time.perf_counter() - started - nested
