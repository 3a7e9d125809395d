cimport cython

from mpigraph.core.kinds cimport Ints, Longs, OutInts, OutLongs, i32, i64

@cython.final
cdef class Search:
    # The result: the vertices reached, in order, and links between places in that order.
    cdef OutInts reached, link_tail, link_head
    cdef OutLongs link_arc  # filled only for edge scores or lengths
    cdef i64 reach, links

    cdef Longs offsets, lengths
    cdef Ints heads
    cdef bint weighted, floating, bucketed, edges
    cdef i64 limit
    cdef OutInts place  # by vertex
    cdef OutLongs distance, last_arc, heap
    cdef OutInts bucket_top, offer_below, offer_tail, offer_head
    cdef OutLongs occupied, offer_arc

    cdef void run(self, i32 source) noexcept nogil
    cdef void _by_hops(self, i32 source) noexcept nogil
    cdef void _by_buckets(self, i32 source) noexcept nogil
    cdef void _by_heap(self, i32 source) noexcept nogil
    cdef void _drop_slack_links(self) noexcept nogil
