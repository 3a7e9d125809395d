# Names for the C types in kernels' signatures. `Out` marks an array that the kernel writes.

from libc.stdint cimport int8_t, int32_t, int64_t, uint8_t, uint32_t, uint64_t

ctypedef int8_t i8
ctypedef short i16
ctypedef int32_t i32
ctypedef int64_t i64
ctypedef uint8_t u8
ctypedef uint32_t u32
ctypedef uint64_t u64
ctypedef double f64

ctypedef const uint8_t[::1] Bytes
ctypedef const int32_t[::1] Ints
ctypedef const int64_t[::1] Longs
ctypedef const double[::1] Values

ctypedef uint8_t[::1] OutBytes
ctypedef short[::1] OutShorts
ctypedef int32_t[::1] OutInts
ctypedef int64_t[::1] OutLongs
ctypedef double[::1] OutValues

ctypedef uint8_t* u8_ptr
ctypedef int32_t* i32_ptr
ctypedef int64_t* i64_ptr
ctypedef uint32_t* u32_ptr
ctypedef uint64_t* u64_ptr
ctypedef double* f64_ptr
ctypedef const uint8_t* const_u8_ptr
ctypedef const int32_t* const_i32_ptr
ctypedef const int64_t* const_i64_ptr
ctypedef const double* const_f64_ptr
