from libc.string cimport memcpy

from mpigraph.core.kinds cimport const_u8_ptr, i32_ptr, i64, i64_ptr, u8, u64
from mpigraph.core.machine cimport trailing_zeros

cdef extern from "Python.h":
    enum: PY_LITTLE_ENDIAN

# The length and value of the digits that open these eight bytes; 0 if there are none, or eight.
cdef inline i64 short_run(const_u8_ptr text, i64_ptr value) noexcept nogil:
    cdef u64 word = 0
    memcpy(&word, text, 8)
    word ^= 0x3030303030303030ULL
    cdef u64 others = (word | word + 0x7676767676767676ULL) & 0x8080808080808080ULL
    if others == 0 or others & 0x80 or not PY_LITTLE_ENDIAN:
        return 0
    cdef i64 digits = trailing_zeros(others) >> 3
    word <<= 64 - 8 * digits
    word = (word * (10 * 0x100ULL + 1) >> 8) & 0x00FF00FF00FF00FFULL  # pairs, then fours, then all
    word = (word * (100 * 0x10000ULL + 1) >> 16) & 0x0000FFFF0000FFFFULL
    value[0] = word * (10000 * 0x100000000ULL + 1) >> 32
    return digits

cdef i64 plain_edges(
    const_u8_ptr text, i64_ptr position, i64 size, u8 mark, i64 columns, i64 most, i32_ptr ids, i64_ptr numbers
) noexcept nogil
