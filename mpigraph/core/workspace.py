"""The base of a kernel's class: it keeps arrays alive, and hands out plain pointers to them.

A pointer can be offset, passed on and copied to a local at no cost; copying a memoryview takes a lock.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.mpigraph.core.kinds import Bytes, f64_ptr, i32_ptr, i64_ptr, u8_ptr


@cython.cclass
class Workspace:
    def __cinit__(self) -> None:
        self._arrays = []  # type: ignore[var-annotated]

    @cython.cfunc
    @cython.exceptval(check=True)
    def raw(self, array: Any) -> u8_ptr:
        if not array.flags.c_contiguous:
            raise ValueError("a kernel's array must be contiguous")
        view: Bytes = array.reshape(-1).view(np.uint8)
        self._arrays.append(array)
        return cython.cast(u8_ptr, cython.address(view[0]))

    @cython.cfunc
    @cython.exceptval(check=True)
    def ints(self, array: Any) -> i32_ptr:
        return cython.cast(i32_ptr, self.raw(_of_kind(array, np.int32)))

    @cython.cfunc
    @cython.exceptval(check=True)
    def longs(self, array: Any) -> i64_ptr:
        return cython.cast(i64_ptr, self.raw(_of_kind(array, np.int64)))

    @cython.cfunc
    @cython.exceptval(check=True)
    def reals(self, array: Any) -> f64_ptr:
        return cython.cast(f64_ptr, self.raw(_of_kind(array, np.float64)))


def aligned_zeros(count: Any, kind: Any) -> Any:
    """An array that starts on a cache line. NumPy asks for huge pages, and untouched ones cost nothing."""
    size = count * np.dtype(kind).itemsize
    raw = np.zeros(size + 64, np.uint8)
    return raw[-raw.ctypes.data % 64 :][:size].view(kind)


def _of_kind(array: Any, kind: Any) -> Any:
    if array.dtype != kind:
        raise TypeError(f"a kernel expected an array of {np.dtype(kind)}, not {array.dtype}")
    return array
