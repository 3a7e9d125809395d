cimport cython

from mpigraph.core.kinds cimport i32, i64
from mpigraph.core.workspace cimport Workspace

@cython.final
cdef class Heap(Workspace):
    # While `size` is positive, `keys[0]` is the least key and `items[0]` its item.
    cdef i64* keys
    cdef i32* items
    cdef i32* slots  # by item: its place plus one, or 0 if it is absent
    cdef i64 size

    cdef void push(self, i32 item, i64 key) noexcept nogil
    cdef i32 pop(self) noexcept nogil
    cdef void clear(self) noexcept nogil
