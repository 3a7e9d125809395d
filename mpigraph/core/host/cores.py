"""How many threads can run at once."""

import math
import os

from mpigraph.core.host.groups import core_limits


def usable_cores() -> int:
    """The cores that the process is bound to, or fewer under a quota."""
    bound = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return math.ceil(min([bound, *core_limits()]))
