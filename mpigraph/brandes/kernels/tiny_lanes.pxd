from mpigraph.core.kinds cimport i32, i64

cdef extern from "mpigraph/brandes/kernels/tiny_lanes.h" nogil:
    enum:
        TINY_LANES
    void rows_along(double* sums, const double* rows, i64 size, const i32* to, const i32* other_end, i64 arcs)
    bint rows_keep_new(double* level, double* sigma, i64 size)
    void rows_settle(
        double* coefficients, double* scores, const double* level, const double* weights, const double* target_weights, i64 size
    )
    void rows_flow(double* flows, const double* level, const double* coefficients, const i32* tails, const i32* heads, i64 arcs)
    double row_sum(const double* rows, i64 v)
