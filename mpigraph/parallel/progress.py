"""Progress with the time left: a bar on a terminal, occasional plain lines in a log."""

import os
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from mpigraph.core.arguments import yes_or_no

Progress = Callable[[int, int], object]  # done, total
ProgressChoice = bool | Progress
_FIRST_BAR = 0.5
_FIRST_LINE = 2.0
_LONGEST_SILENCE = 60.0


class ProgressMeter:
    """Call it with (done, total), or with (0, 0) while preparing. A short job shows nothing."""

    def __init__(self, title: str) -> None:
        self._title = title
        self._started = time.monotonic()
        self._on_terminal = sys.stderr.isatty()
        self._next = _FIRST_BAR if self._on_terminal else _FIRST_LINE
        self._first: tuple[int, float] | None = None  # what was done when the work began, and when that was
        self._bar: Any = None

    def __call__(self, done: int, total: int) -> None:
        elapsed = time.monotonic() - self._started
        if self._first is None and total:
            self._first = done, elapsed
        if elapsed < self._next or done >= total > 0:
            return
        from tqdm import tqdm

        left = "preparing"
        if self._first and total and done > self._first[0]:
            seconds_each = (elapsed - self._first[1]) / (done - self._first[0])
            left = f"{tqdm.format_interval(seconds_each * (total - done))} left"
        times = f"{tqdm.format_interval(elapsed)} elapsed, {left}"
        if self._on_terminal:
            if self._bar is None:
                # tqdm draws nothing on a terminal that reports no size, as a container's may.
                width = min(os.get_terminal_size(sys.stderr.fileno()).columns or 80, 100) - 1
                layout = "{l_bar}{bar}| {unit}"
                self._bar = tqdm(
                    desc=self._title,
                    total=1,
                    unit=times,
                    bar_format=layout,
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
        layout = "{l_bar}{bar}| {elapsed} elapsed, {remaining} left"
        with tqdm(desc=title, total=1, bar_format=layout, miniters=0) as bar:

            def show(done: int, total: int) -> None:
                bar.update(max(done / (total or 1) - bar.n, 0))

            yield show
            bar.n = 1
            bar.refresh()
