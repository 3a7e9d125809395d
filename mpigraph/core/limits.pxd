cdef extern from "mpigraph/core/limits.h" nogil:
    const int FLOAT_TIE
    const double MOST_PATHS
