cimport cython

from mpigraph.brandes.kernels.sweep.classes cimport Classes
from mpigraph.brandes.kernels.sweep.flows cimport Flows
from mpigraph.brandes.kernels.sweep.lanes cimport node_ptr, rows_ptr
from mpigraph.brandes.kernels.sweep.tape cimport Tape, entry_ptr, strip_ptr
from mpigraph.core.kinds cimport f64_ptr, i32, i32_ptr, i64, i64_ptr, u8_ptr, u64, u64_ptr
from mpigraph.hierarchy.walk cimport Walk

@cython.final
cdef class Search(Walk):
    cdef Flows flows
    cdef i32_ptr sources
    cdef bint is_halved, has_pair_weights, has_radii
    cdef f64_ptr paths  # by shortcut
    cdef f64_ptr zeros  # likewise, if the graph has arcs of length 0
    cdef i32 no_shortcut  # the spare one, for the steps within a vertex

    cdef node_ptr nodes  # by row
    cdef u8_ptr distances
    cdef f64_ptr sigma  # by row, for a strip that is not recorded
    cdef f64_ptr zero_rows
    cdef f64_ptr ones  # the counts of a source
    cdef f64_ptr no_zeros
    cdef bint overflows
    cdef Tape tape
    cdef i32_ptr last_offer  # by vertex: the rising shortcuts that have reached it, as a list
    cdef i32_ptr offers  # the offer before, the row it comes from, and its shortcut
    cdef i32_ptr tails  # what a risen vertex is entered by
    cdef i64_ptr tail_lengths
    cdef i32_ptr tail_shortcuts
    cdef u64_ptr tight
    cdef rows_ptr tail_sigma  # by link of the row in hand
    cdef f64_ptr tail_paths

    cdef Classes classes  # if the tree has cuts
    cdef i32_ptr part_of, root_of_part
    cdef i32_ptr next_entry  # where to note the place of the next one, while a strip is recorded

    cdef void from_sources(self, i64 first, i64 used, i32_ptr recording) noexcept nogil
    cdef void from_classes(self, i32 part, strip_ptr strip, i32_ptr recording) noexcept nogil
    cdef void finish_sources(self, i64 first, i64 used, i32 recording) noexcept nogil
    cdef void finish_classes(self, i32 part, strip_ptr strip) noexcept nogil

    cdef void _start_lanes(self, i64 first, i64 used) noexcept nogil
    cdef i32 _rise(self, i32_ptr sources, i64 used) noexcept nogil
    cdef void _fall(self, i32 top, i32 lowest, i32_ptr sources, i64 used, i32 risen, bint is_recorded) noexcept nogil
    cdef void _set_tail(self, i64 place, i32 row, i32 shortcut) noexcept nogil
    cdef bint _enter_risen(self, i32 row, i32 v, i64 count, u64 own, u64 wanted) noexcept nogil
    cdef void _link(self, i32 row, i32 v, i32_ptr tails, i64_ptr lengths, i64 count, i64 first) noexcept nogil
    cdef void _settle(self, i32 row) noexcept nogil
    cdef void _count(self, i32 row) noexcept nogil
    cdef void _leave(self, i32 row) noexcept nogil
    cdef void _record(self, i32 row) noexcept nogil
    cdef void _pass_by(self, i32 part, u64 wanted) noexcept nogil
    cdef entry_ptr _new_entry(self, i64 size) noexcept nogil
    cdef void _replay(self, i32 place, i32 top_row) noexcept nogil
