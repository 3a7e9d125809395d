"""How many threads can run at once."""

import math
import os
import time
from functools import lru_cache

from mpigraph.core.host.groups import core_limits


def usable_cores() -> int:
    """The cores that the process is bound to, or fewer under a quota."""
    bound = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return math.ceil(min([bound, *_quotas(int(time.monotonic()))]))


@lru_cache(maxsize=1)
def _quotas(second: int) -> list[float]:
    """Read at most once a second, as that takes half a millisecond."""
    return list(core_limits())
