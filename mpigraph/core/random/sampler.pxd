from mpigraph.core.kinds cimport OutInts, OutLongs, i64
from mpigraph.core.random.streams cimport Stream

cdef void draw_edges(Stream stream, i64 vertices, OutInts tails, OutInts heads, OutLongs table) noexcept nogil
