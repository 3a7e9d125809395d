from mpigraph.core.kinds cimport i32, i64, i64_ptr

# While `size` is positive, `keys[0]` is the least key and `items[0]` its item.
ctypedef struct Heap:
    i64* keys
    i32* items
    i32* slots  # by item: its place plus one, or 0 if it is absent
    i64 size

ctypedef Heap* heap_ptr

cdef Heap heap_on(i64_ptr space, i64 capacity) noexcept nogil
cdef void heap_push(heap_ptr heap, i32 item, i64 key) noexcept nogil
cdef i32 heap_pop(heap_ptr heap) noexcept nogil
cdef void heap_clear(heap_ptr heap) noexcept nogil
