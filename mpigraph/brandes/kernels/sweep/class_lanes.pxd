from mpigraph.core.kinds cimport i32, i64, u64

cdef extern from "mpigraph/brandes/kernels/sweep/class_lanes.h" nogil:
    void rows_relative(int kind, void* keys, void* nearest, void* hashes, const void* rows, const i32* which, i64 count)
    void rows_in_proportion(double* ratios, double* digest, double** rows, const u64* masks, u64 lanes, i64 count)
