cimport cython

from mpigraph.brandes.kernels.sweep.lanes cimport link_ptr, node_ptr, rows_ptr
from mpigraph.core.kinds cimport f64_ptr, i64, u64_ptr
from mpigraph.core.workspace cimport Workspace

@cython.final
cdef class Decay(Workspace):
    cdef f64_ptr factor  # by shortcut
    cdef f64_ptr own_rows, scales
    cdef rows_ptr tail_rows
    cdef u64_ptr masks

    cdef bint carry(self, node_ptr nodes, i64 row, link_ptr links, bint has_backs) noexcept nogil
