from mpigraph.core.kinds cimport i64

cdef extern from "mpigraph/montecarlo/lanes.h" nogil:
    enum: PIVOTS
    void relax_row(double* row, const double* pivots, i64 stride, i64 vertex, i64 count)
