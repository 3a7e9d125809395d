cimport cython

from mpigraph.core.heap cimport Heap
from mpigraph.core.kinds cimport i32, i32_ptr, i64, i64_ptr, u64_ptr
from mpigraph.core.workspace cimport Workspace

@cython.final
cdef class SingleSearch(Workspace):
    # The result: the vertices reached, in order, and links between places in that order.
    cdef i32_ptr reached, link_tail, link_head
    cdef i64_ptr link_arc  # filled only for edge scores or lengths
    cdef i64 reach, links
    cdef i64_ptr keys  # if a kernel sets this: the distance of each place
    cdef i32_ptr goal, goals_end  # if a kernel sets these: a search by lengths stops once they are settled

    cdef i64_ptr offsets, lengths
    cdef i32_ptr heads
    cdef bint weighted, is_sparse, floating, bucketed, scores_arcs, has_zeros
    cdef i64 limit, buckets
    cdef i32_ptr place  # by vertex
    cdef i64_ptr distance, last_arc, zeros
    cdef Heap heap
    cdef i32_ptr bucket_top, offer_below, offer_tail, offer_head
    cdef i64_ptr offer_arc
    cdef u64_ptr occupied

    cdef void run(self, i32 source) noexcept nogil
    cdef void cut_back(self, i64 limit) noexcept nogil
    cdef i32 _next_goal(self, i64 settled_to) noexcept nogil
    cdef void _by_hops(self, i32 source) noexcept nogil
    cdef void _by_hops_in_one_pass(self, i32 source) noexcept nogil
    cdef void _by_buckets(self, i32 source) noexcept nogil
    cdef void _by_heap(self, i32 source) noexcept nogil
    cdef void _by_fewest_zeros(self) noexcept nogil
    cdef void _drop_slack_links(self) noexcept nogil
