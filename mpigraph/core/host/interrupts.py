"""Keeps a loop that runs for long without the GIL within reach of Ctrl-C, a progress meter and a budget."""

from collections.abc import Callable

import cython
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.libc.stdint import INT64_MAX
from cython.cimports.mpigraph.core.kinds import i64


class OverBudget(Exception):
    """The work needs more time or memory than it was given."""


@cython.final
@cython.cclass
class InterruptCheck:
    def __init__(self, listener: Callable[[], object] | None = None) -> None:
        self.listener = listener
        self.steps, self.due, self.budget = 0, 1 << 23, INT64_MAX

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=True)
    def advance(self, steps: i64) -> cython.int:
        """Count steps of about a nanosecond each. Raises what a signal's handler or the listener raises."""
        self.steps += steps
        if self.steps > min(self.due, self.budget):
            with cython.gil:
                if self.steps > self.budget:
                    raise OverBudget
                PyErr_CheckSignals()
                if self.listener is not None:
                    self.listener()
            self.due = self.steps + (1 << 25)
        return 0
