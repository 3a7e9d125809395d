from mpigraph.core.kinds cimport OutInts, OutLongs, const_u8_ptr, i32, i64, u64

cdef class LabelTable:
    cdef readonly i64 count
    cdef u64 salt
    cdef OutInts slots
    cdef OutLongs entries

    cdef i32 number(self, i64 key, const_u8_ptr text, i64 start, i64 length) noexcept nogil
    cdef i64 home(self, i64 key) noexcept nogil
