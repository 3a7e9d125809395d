from mpigraph.brandes.kernels.sweep.lanes cimport link_ptr, node_ptr
from mpigraph.core.kinds cimport f64_ptr, i32

cdef void fewest_zeros(node_ptr nodes, i32 row, link_ptr links, f64_ptr zeros, f64_ptr own, f64_ptr none) noexcept nogil
