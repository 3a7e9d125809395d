"""Fills new memory with a pattern, so that a kernel that reads what it never wrote goes wrong every time.

Call `dirty_the_heap` before any kernel is imported: core/workspace.py looks at the environment only once.
"""

import ctypes
import os
import platform
from collections.abc import Callable
from functools import wraps
from typing import Any

import numpy as np

FREED = 165
FRESH = FREED ^ 0xFF  # as an index it is far out of range, and as a double it is about 1e127
HAS_GLIBC = platform.libc_ver()[0] == "glibc"
_M_PERTURB = -6  # from malloc.h
_LARGEST_CACHED = 2048  # bytes; NumPy and glibc hand out blocks of about half that again as they were left


def dirty_the_heap() -> None:
    """In this process, and in those that it starts. There, NumPy's small arrays escape."""
    os.environ["MALLOC_PERTURB_"] = str(FREED)
    if HAS_GLIBC:
        ctypes.CDLL(None).mallopt(_M_PERTURB, FREED)
    for name in ("empty", "empty_like"):
        setattr(np, name, _spoiling_small_arrays(getattr(np, name)))


def _spoiling_small_arrays(allocate: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(allocate)
    def spoiling(*arguments: Any, **keywords: Any) -> Any:
        array = allocate(*arguments, **keywords)
        if type(array) is np.ndarray and array.dtype.kind in "iuf" and array.nbytes <= _LARGEST_CACHED:
            array.ravel("K").view(np.uint8).fill(FRESH)
        return array

    return spoiling
