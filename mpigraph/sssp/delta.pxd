from mpigraph.core.kinds cimport i64
from mpigraph.sssp.offers cimport Offer

ctypedef struct Bucket:
    Offer* offers
    i64 count
    i64 room

ctypedef Bucket* bucket_ptr

cdef enum:
    RING = 1024  # buckets in the ring; a power of two
    BATCH = 256  # offers collected before they are considered
    AHEAD = 12  # how many vertices before its scan a row is fetched
    PASSES = 12  # over one bucket, before the rest of it is taken in exact order
