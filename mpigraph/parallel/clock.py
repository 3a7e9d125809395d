"""Times the phases of a job."""

import time
from collections.abc import Iterator
from contextlib import contextmanager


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
