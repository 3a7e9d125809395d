"""Progress with the time left: a bar on a terminal, occasional plain lines in a log."""

import os
import sys
import time
from typing import Any

_FIRST_BAR = 0.5
_FIRST_LINE = 2.0
_LONGEST_SILENCE = 60.0


class ProgressMeter:
    """Call it with (done, total). A short job shows nothing, and does not pay for importing tqdm."""

    def __init__(self, title: str) -> None:
        self._title = title
        self._started = time.monotonic()
        self._on_terminal = sys.stderr.isatty()
        self._next = _FIRST_BAR if self._on_terminal else _FIRST_LINE
        self._done_before: int | None = None  # a resumed job does not start at zero
        self._bar: Any = None

    def __call__(self, done: int, total: int) -> None:
        elapsed = time.monotonic() - self._started
        if self._done_before is None:
            self._done_before = done
        if elapsed < self._next or done >= total:
            return
        from tqdm import tqdm

        new = done - self._done_before
        left = tqdm.format_interval(elapsed * (total - done) / new) if new > 0 else "?"
        times = f"{tqdm.format_interval(elapsed)} elapsed, {left} left"
        if self._on_terminal:
            if self._bar is None:
                # tqdm draws nothing on a terminal that reports no size, as a container's may.
                width = min(os.get_terminal_size(sys.stderr.fileno()).columns or 80, 100) - 1
                layout = "{l_bar}{bar}| {unit}"
                self._bar = tqdm(
                    desc=self._title,
                    total=total,
                    unit=times,
                    bar_format=layout,
                    ncols=width,
                    nrows=20,
                    leave=False,
                )
            self._bar.n, self._bar.total, self._bar.unit = done, total, times
            self._bar.refresh()
            self._next = elapsed + 0.2
        else:
            print(f"{self._title}: {100 * done // total}%, {times}", file=sys.stderr, flush=True)
            self._next = elapsed + min(elapsed, _LONGEST_SILENCE)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
