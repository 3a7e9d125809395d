# Sums of int64 weights along a path, which cannot overflow in 128 bits.

from mpigraph.core.kinds cimport OutLongs, i64, u64

cdef extern from *:
    """
    typedef __int128 mpigraph_total __attribute__((aligned(8)));
    """
    ctypedef long long total "mpigraph_total"

ctypedef total* total_ptr

cdef inline total_ptr totals_in(OutLongs space) noexcept:  # two items each
    return <total_ptr>&space[0]

cdef inline total no_path() noexcept nogil:  # below every sum, and safe to add a few of
    return -(<total>1 << 120)

cdef inline object python_int(total value):
    if value == <i64>value:
        return <i64>value
    return (<object>(<i64>(value >> 64)) << 64) + <object>(<u64>value)

cdef inline total total_of(object value):
    return (<total><i64>(value >> 62)) * (<total>1 << 62) + <i64>(value & 0x3FFFFFFFFFFFFFFF)
