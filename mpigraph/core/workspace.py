"""The base of a kernel's class: it keeps arrays alive, and hands out plain pointers to them.

A pointer can be offset, passed on and copied to a local at no cost; copying a memoryview takes a lock.
"""

import os
from typing import Any

import cython
import numpy as np
from cython.cimports.cpython.buffer import PyBUF_C_CONTIGUOUS, PyBuffer_Release, PyObject_GetBuffer
from cython.cimports.cpython.bytearray import PyByteArray_AsString, PyByteArray_FromStringAndSize
from cython.cimports.libc.string import memset
from cython.cimports.mpigraph.core.kinds import f64_ptr, i32_ptr, i64, i64_ptr, u8_ptr, u32_ptr, u64_ptr
from cython.cimports.mpigraph.core.workspace import forbid

_CACHE_LINE = cython.declare(cython.size_t, 64)
_LITTLE = cython.declare(i64, 1 << 15)
# Under this variable glibc spoils new memory, to expose a read before a write. It misses small blocks.
_SPOILS_SCRATCH = cython.declare(cython.bint, "MALLOC_PERTURB_" in os.environ)
_DIRT = cython.declare(cython.int, 0x5A)
_BYTE, _INT, _LONG, _REAL = map(np.dtype, (np.uint8, np.int32, np.int64, np.float64))


@cython.cclass
class Workspace:
    def __cinit__(self) -> None:
        self._arrays = []  # type: ignore[var-annotated]

    @cython.cfunc
    @cython.exceptval(check=True)
    def raw(self, array: Any) -> u8_ptr:
        view = cython.declare(cython.Py_buffer)
        PyObject_GetBuffer(array, cython.address(view), PyBUF_C_CONTIGUOUS)
        start: u8_ptr = cython.cast(u8_ptr, view.buf)
        PyBuffer_Release(cython.address(view))
        self._arrays.append(array)
        return start

    @cython.cfunc
    @cython.exceptval(check=True)
    def ints(self, array: Any) -> i32_ptr:
        return cython.cast(i32_ptr, self.raw(_of_kind(array, _INT)))

    @cython.cfunc
    @cython.exceptval(check=True)
    def longs(self, array: Any) -> i64_ptr:
        return cython.cast(i64_ptr, self.raw(_of_kind(array, _LONG)))

    @cython.cfunc
    @cython.exceptval(check=True)
    def reals(self, array: Any) -> f64_ptr:
        return cython.cast(f64_ptr, self.raw(_of_kind(array, _REAL)))

    @cython.cfunc
    @cython.exceptval(check=True)
    def reals_or(self, array: Any, count: i64, value: cython.double) -> f64_ptr:
        """In place of None, `count` times the value."""
        if array is not None:
            return self.reals(array)
        filled: f64_ptr = self.new_reals(count)
        i: i64
        for i in range(count if value else 0):
            filled[i] = value
        return filled

    @cython.cfunc
    @cython.exceptval(check=True)
    def scratch(self, count: i64) -> u8_ptr:
        """As `new_bytes`, but not cleared."""
        start: u8_ptr
        if count < _LITTLE:  # a fifth of NumPy's time
            self._arrays.append(block := PyByteArray_FromStringAndSize(cython.NULL, count + _CACHE_LINE))
            start = cython.cast(u8_ptr, PyByteArray_AsString(block))
        else:
            start = self.raw(np.empty(count + _CACHE_LINE, _BYTE))
        if _SPOILS_SCRATCH:
            memset(start, _DIRT, count + _CACHE_LINE)
        return _aligned(start, count)

    @cython.cfunc
    @cython.exceptval(check=True)
    def new_bytes(self, count: i64) -> u8_ptr:
        """Zeros that start on a cache line. NumPy asks for huge pages, and untouched ones cost nothing."""
        if count < _LITTLE:
            return cython.cast(u8_ptr, memset(self.scratch(count), 0, count))
        return _aligned(self.raw(np.zeros(count + _CACHE_LINE, _BYTE)), count)

    @cython.cfunc
    @cython.exceptval(check=True)
    def new_ints(self, count: i64) -> i32_ptr:
        return cython.cast(i32_ptr, self.new_bytes(4 * count))

    @cython.cfunc
    @cython.exceptval(check=True)
    def new_longs(self, count: i64) -> i64_ptr:
        return cython.cast(i64_ptr, self.new_bytes(8 * count))

    @cython.cfunc
    @cython.exceptval(check=True)
    def new_reals(self, count: i64) -> f64_ptr:
        return cython.cast(f64_ptr, self.new_bytes(8 * count))

    @cython.cfunc
    @cython.exceptval(check=True)
    def new_masks(self, count: i64) -> u32_ptr:
        return cython.cast(u32_ptr, self.new_bytes(4 * count))

    @cython.cfunc
    @cython.exceptval(check=True)
    def new_words(self, count: i64) -> u64_ptr:
        return cython.cast(u64_ptr, self.new_bytes(8 * count))


@cython.cfunc
def _aligned(block: u8_ptr, count: i64) -> u8_ptr:
    """The first cache line of a block that has one to spare. AddressSanitizer guards the spare bytes."""
    before: cython.size_t = (-cython.cast(cython.size_t, block)) % _CACHE_LINE
    forbid(block, before)
    forbid(block + before + count, _CACHE_LINE - before)
    return block + before


def aligned_zeros(count: Any, kind: Any) -> Any:
    """As `Workspace.new_bytes`, for an array that Python reads too."""
    size = count * np.dtype(kind).itemsize
    raw = np.zeros(size + _CACHE_LINE, np.uint8)
    return raw[-raw.ctypes.data % _CACHE_LINE :][:size].view(kind)


def _of_kind(array: Any, kind: Any) -> Any:
    if array.dtype is not kind and array.dtype != kind:
        raise TypeError(f"a kernel expected an array of {kind}, not {array.dtype}")
    return array
