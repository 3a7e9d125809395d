from mpigraph.core.kinds cimport i64

cdef extern from "mpigraph/core/decay.h" nogil:
    double falloff(double exponent)
    void fall_off(double* values, const double* exponents, i64 count)
