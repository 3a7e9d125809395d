cimport cython

from mpigraph.brandes.kernels.sweep.flows cimport Flows
from mpigraph.brandes.kernels.sweep.lanes cimport rows_ptr
from mpigraph.brandes.kernels.sweep.tape cimport roll_ptr, strip_ptr, tape_ptr
from mpigraph.core.kinds cimport f64_ptr, i32, i32_ptr, i64, i64_ptr, u8_ptr, u32, u32_ptr, u64, u64_ptr
from mpigraph.core.workspace cimport Workspace

@cython.final
cdef class Classes(Workspace):
    cdef int kind
    cdef u32 hash_mask
    cdef Flows flows
    cdef tape_ptr tape
    cdef u8_ptr distances
    cdef f64_ptr ones, zero_rows
    cdef i64_ptr boundary_starts
    cdef i32_ptr boundary_rows
    cdef u8_ptr is_entrance  # by vertex of each boundary: some path of a class goes in by it
    cdef roll_ptr rolls  # by part

    cdef i32_ptr rows  # the boundary in hand
    cdef i64 width  # its number of vertices
    cdef u8_ptr keys  # a row for each of them
    cdef f64_ptr ratios  # likewise
    cdef f64_ptr nearest, digests, spare  # by lane
    cdef u32_ptr hashes
    cdef rows_ptr sigma  # by vertex of the boundary
    cdef u64_ptr reached

    cdef void join(self, Flows flows, tape_ptr tape, u8_ptr distances, f64_ptr zero_rows) noexcept
    cdef u64 sort(self, i32 part, u64 wanted, i32_ptr places) noexcept nogil
    cdef strip_ptr close_roll(self, i32 part) noexcept nogil
    cdef void start_at_boundary(self, i32 part, strip_ptr strip) noexcept nogil
    cdef void keep_dependencies(self, i32 part, strip_ptr strip) noexcept nogil
    cdef void hand_back(self, i32 part, u64 lanes, i32_ptr places) noexcept nogil

    cdef void _turn_to(self, i32 part) noexcept nogil
    cdef u64 _read_boundary(self, u64 wanted) noexcept nogil
    cdef u64 _look_up(self, roll_ptr roll, u64 lanes, i32_ptr places) noexcept nogil
    cdef i32 _place_of(self, strip_ptr strip) noexcept nogil
    cdef i32 _next_place(self, roll_ptr roll) noexcept nogil
    cdef strip_ptr _strip_of(self, i32 place) noexcept nogil
    cdef bint _has_same_distances(self, i64 lane, strip_ptr strip, i64 column) noexcept nogil
    cdef bint _has_same_counts(self, i64 lane, strip_ptr strip, i64 column) noexcept nogil
    cdef bint _has_same_zeros(self, i64 lane, strip_ptr strip, i64 column) noexcept nogil
    cdef void _found_class(self, i64 lane, i32 place) noexcept nogil
    cdef void _add_strip(self, roll_ptr roll) noexcept nogil
    cdef void _grow_table(self, roll_ptr roll) noexcept nogil
