cimport cython

from mpigraph.brandes.kernels.hop_lanes cimport LaneRows
from mpigraph.engine.search.levels cimport Levels
from mpigraph.brandes.kernels.tally cimport Tally
from mpigraph.core.kinds cimport f64_ptr, i32_ptr, i64, i64_ptr, u32_ptr
from mpigraph.core.workspace cimport Workspace

@cython.final
cdef class FringePass(Workspace):
    cdef i64_ptr ahead_offsets, feeder_offsets
    cdef i32_ptr ahead, feeders, members, row_of
    cdef i32_ptr all_rows, nearby, served  # lists of rows of `feeders`
    cdef f64_ptr target_weights, arrival_weights, copies
    cdef u32_ptr barred  # by vertex: the lanes whose source it is, or is next to
    cdef u32_ptr lanes  # by entry of `served`: the lanes that reach it by a longer path
    cdef u32_ptr masks
    cdef i64 size, broad_reach, count
    cdef bint has_arrivals
    cdef f64_ptr flows, new_flows  # for edge scores, by entry of `feeders`: of the chunk, and of the batch
    cdef i64_ptr feeder_slots, ahead_slots

    cdef void serve(self, Levels levels, LaneRows rows, i32_ptr sources, i64 used) noexcept nogil
    cdef void add_ends(self, Tally tally, LaneRows rows, i32_ptr sources, f64_ptr endpoint_weights, i64 used) noexcept nogil
    cdef void hand_in_flows(self, Tally tally) noexcept nogil
    cdef i64 _list_nearby(self, Levels levels) noexcept nogil
    cdef void _flip_bars(self, i32_ptr sources, i64 used) noexcept nogil
