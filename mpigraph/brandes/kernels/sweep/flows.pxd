cimport cython

from mpigraph.brandes.kernels.sweep.decay cimport Decay
from mpigraph.brandes.kernels.sweep.lanes cimport link_ptr, node_ptr, rows_ptr, weighed_ptr
from mpigraph.brandes.kernels.tally cimport Tally
from mpigraph.brandes.kernels.weighting cimport PairWeighting
from mpigraph.core.kinds cimport f64, f64_ptr, i32, i32_ptr, i64, i64_ptr, u8_ptr, u64
from mpigraph.core.workspace cimport Workspace
from mpigraph.engine.search.chains cimport Chains
from mpigraph.hierarchy.unpacking cimport Unpacker

@cython.final
cdef class Flows(Workspace):
    cdef i64 num_vertices, arcs, rows
    cdef int kind
    cdef i32 height
    cdef i32 no_shortcut  # the spare one, for the steps within a vertex
    cdef f64_ptr paths, target_weights, arrival_weights, source_weights, search_weights, endpoint_weights
    cdef i32_ptr shortcut_of, sources
    cdef bint is_halved, scores_arcs
    cdef f64 arc_share
    cdef Tally tally
    cdef Unpacker unpacker

    cdef node_ptr nodes  # by row
    cdef rows_ptr flows
    cdef link_ptr links  # the cells of the tape
    cdef f64_ptr lane_weight
    cdef f64_ptr lane_back  # the sources' weights as targets if the work is halved, or else 0
    cdef bint has_backs  # that differ from the weights
    cdef f64_ptr spare
    cdef weighed_ptr weighed
    cdef f64 ends  # 1 if a pair counts for its ends too
    cdef f64_ptr flow  # by shortcut, for this chunk
    cdef f64_ptr score  # by vertex

    cdef PairWeighting weighting  # if pairs have weights of their own
    cdef Decay decay
    cdef Chains trips
    cdef i64 columns
    cdef i64 column  # that `nodes`, `flows`, `flow`, `score` and `weighed` point into

    cdef void start_batch(self, i64 first, i64 used) noexcept nogil
    cdef void end_batch(self, i64 first, i64 used) noexcept nogil
    cdef void start_classes(self, f64_ptr weights) noexcept nogil
    cdef bint dependencies_at(self, i32 row, f64_ptr dependencies) noexcept nogil
    cdef void take_back(self, i32 row, f64_ptr dependencies, u64 lanes) noexcept nogil
    cdef void enter_weighted(self, i32 row, u8_ptr distances) noexcept nogil
    cdef void leave(self, i32 row) noexcept nogil
    cdef void hand_in(self) noexcept nogil
    cdef void clear(self) noexcept nogil

    cdef void _leave_weighted(self, i32 row) noexcept nogil
    cdef void _pass_back(self, i32 row, bint has_pair_weights) noexcept nogil
    cdef void _weigh(self, f64_ptr weights, f64_ptr backs, u64 lanes) noexcept nogil
    cdef f64 _end_trips(self, i32 row) noexcept nogil
    cdef void _split(
        self, i32 row, f64 target_weight, f64 source_weight, f64_ptr weights, f64_ptr backs, f64 fade
    ) noexcept nogil
    cdef void _turn_to(self, i64 column) noexcept nogil
    cdef void _forget_sums_of_weights(self) noexcept nogil
