from mpigraph.core.kinds cimport f64, f64_ptr, i32, i64, u64

# A shortcut that shortest paths take, in some lanes.
ctypedef struct Link:
    u64 lanes
    i32 tail  # a row
    i32 shortcut

# What goes with a row. Its flow is `shared_delta` x the sources' weights, plus any row of flows.
ctypedef struct Node:
    u64 reached
    u64 own  # the lane of which it is the source
    u64 wanted  # the lanes for which it is a target
    f64_ptr sigma  # may be another row's, and is NULL until it is needed
    f64_ptr zeros  # likewise: the arcs of length 0 on the way, if the graph has any
    f64_ptr weights  # likewise: the sources' weights, which have decayed to these times `fade`
    f64_ptr backs  # and those for the way back
    f64 fade
    f64 shared_delta
    f64 shared_delta_back  # the same for the way back, if the work is halved
    f64 delta  # the flow that goes on from it, over all lanes but its own
    i32 first_link
    i32 links
    i32 vertex
    i32 columns  # of scores, whose radii hold it in some lane
    i32 entry  # its place on the tape, if it is recorded
    char has_row
    char is_tied  # some lane has several links
    char is_plain  # a target for all lanes, and the source of none

# The last sum of the sources' weights that was taken. The next vertex mostly needs the same.
ctypedef struct Weighed:
    u64 lanes
    f64_ptr weights
    f64 total
    f64 back

ctypedef Weighed* weighed_ptr
ctypedef Link* link_ptr
ctypedef Node* node_ptr
ctypedef f64_ptr* rows_ptr

cdef extern from "mpigraph/brandes/kernels/sweep/lanes.h" nogil:
    void row_combine(double* to, bint is_first, double** rows, const double* scales, const u64* masks, i64 count)
    void row_add(double* to, double* row, double scale, u64 mask)
    bint row_exceeds(const double* row, double most)
    void row_scaled(double* flow, bint is_first, const double* weights, double scale)
    void row_divide(double* flow, const double* sigma)
    double row_pass(double* to, bint is_first, const double* row, const double* sigma, double scale, u64 mask)
    double row_total(const double* row, u64 mask)
    void rows_relative(int kind, void* keys, void* nearest, void* hashes, const void* rows, const i32* which, i64 count)
    void rows_in_proportion(double* ratios, double* digest, double** rows, const u64* masks, u64 lanes, i64 count)
