from mpigraph.core.kinds cimport i32, i64, u64
from mpigraph.core.workspace cimport Workspace

# A path to `head` whose last arc leaves `tail`. On the wire it is a row of two int64.
ctypedef struct Offer:
    u64 key
    i32 head
    i32 tail

ctypedef Offer* offer_ptr

cdef class BlockSearch(Workspace):
    cdef readonly object block, keys, parents
    cdef object _outbox_rows
    cdef const i64* offsets  # shifted, so that a vertex's own number finds its row
    cdef const i32* heads
    cdef const i64* weights  # NULL for weights of 1
    cdef u64* key_of
    cdef i32* parent_of
    cdef Offer* outbox
    cdef u64* is_posted  # a bit for each vertex whose best offer is yet to be sent
    cdef u64* has_posted  # and for each word of those
    cdef i64 first, last, ranks
    cdef bint real, breaks_ties

    cdef const i32* vertex_of  # by number, if the vertices were numbered anew

    cdef void consider(self, offer_ptr offers, i64 count) noexcept nogil
    cdef void enqueue(self, offer_ptr offers, i64 count) noexcept nogil
