cimport cython

from mpigraph.core.kinds cimport i32_ptr, i64, i64_ptr, u8_ptr, u32_ptr
from mpigraph.core.workspace cimport Workspace

@cython.final
cdef class Levels(Workspace):
    cdef i64_ptr offsets, covered_from
    cdef i32_ptr heads, cover
    cdef i64 num_vertices, max_depth, visit_room, link_room
    cdef u32_ptr offered  # by vertex: the lanes that reach it at the level in hand
    cdef i32_ptr frontier
    cdef bint is_broad  # the batch has had a level that was worth a scan of all vertices

    # What a search leaves
    cdef u32_ptr seen  # by vertex: the lanes that have reached it
    cdef u8_ptr nearness  # only if the graph has a fringe
    cdef i32_ptr reached  # each vertex once
    cdef i32_ptr tail, link_count  # by visit that has links
    cdef i32_ptr link_head
    cdef u32_ptr link_lanes
    cdef i32_ptr link_place  # in its tail's row; only for edge scores
    cdef i64 reach, visits, tails, links
    cdef i64_ptr level_starts  # by depth: its first visit that has links
    cdef i64 levels
    cdef i64 first_tails  # those of the sources themselves

    cdef bint search(self, i32_ptr sources, i64 used) noexcept nogil
    cdef void forget(self) noexcept nogil
    cdef bint _find_links(self, i64 width) noexcept nogil
    cdef i64 _narrow_level(self, i64 first_link) noexcept nogil
    cdef i64 _broad_level(self, i64 first_link) noexcept nogil
