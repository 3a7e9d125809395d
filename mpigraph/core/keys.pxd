# Path lengths that are not negative, as uint64 keys: an integer itself, or the bit pattern of a double.
# Both order as the lengths do. A sum that overflows still orders rightly, above `longest_length`, so it is
# an error only if it turns out to be a distance. Inline, since these sit in the innermost loops.

from mpigraph.core.kinds cimport f64, i64, u64

ctypedef union Word:
    u64 bits
    f64 real

cdef inline f64 real_of(u64 bits) noexcept nogil:
    cdef Word word
    word.bits = bits
    return word.real

cdef inline u64 bits_of(f64 real) noexcept nogil:
    cdef Word word
    word.real = real
    return word.bits

cdef inline u64 extended(u64 length, i64 weight, bint real) noexcept nogil:
    return bits_of(real_of(length) + real_of(weight)) if real else length + <u64>weight

cdef inline u64 longest_length(bint real) noexcept nogil:
    return <u64>0x7FEFFFFFFFFFFFFF if real else <u64>0x7FFFFFFFFFFFFFFF

# Flipping the top bit turns the order of uint64 into that of int64, which the heap and MPI use.
cdef inline i64 signed_key(u64 key) noexcept nogil:
    return <i64>(key ^ (<u64>1 << 63))

cdef inline u64 unsigned_key(i64 key) noexcept nogil:
    return <u64>key ^ (<u64>1 << 63)
