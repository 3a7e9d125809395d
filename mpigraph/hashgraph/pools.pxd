from mpigraph.core.kinds cimport i32, i64

cdef enum:
    NONE = -1
    OUT = 0
    IN = 1

ctypedef struct Vertex:
    i64 id
    i32 chain  # the next in its bucket, or the next free slot
    i32 first[2]  # of its OUT and IN lists
    i32 used

ctypedef struct Edge:
    i64 weight  # an integer, or the bits of a double
    i32 ends[2]  # the slots of tail and head; NONE if this slot is free
    i32 after[2]  # in the tail's OUT list and the head's IN list
    i32 before[2]
    i32 chain
    i32 real

ctypedef Vertex* vertex_ptr
ctypedef Edge* edge_ptr
