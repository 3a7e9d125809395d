from mpigraph.core.kinds cimport const_u8_ptr, i64, i64_ptr, u8, u8_ptr

cdef enum:  # what a field is
    NO_NUMBER, EXACT, TOO_LONG, NOT_FINITE

cdef enum:  # its decimal mark; DOUBTFUL_COMMA could also group thousands, as in 1,200
    NO_MARK, POINT, COMMA, DOUBTFUL_COMMA

cdef enum:
    LONGEST_GROUPED = 512  # bytes of a number with grouped thousands; the largest double takes 411

ctypedef struct Numeral:
    int kind
    int mark
    i64 digits  # the value is digits * 10^exponent, and digits has no trailing zero
    i64 exponent

ctypedef Numeral* numeral_ptr

cdef void parse_numeral(const_u8_ptr text, i64 length, numeral_ptr numeral) noexcept nogil
cdef i64 ungroup(const_u8_ptr text, i64 length, u8 mark, u8_ptr plain) noexcept nogil
cdef bint is_missing(const_u8_ptr text, i64 length) noexcept nogil
cdef bint is_no_edge(const_u8_ptr text, i64 length) noexcept nogil
cdef bint scale_up(i64_ptr value, i64 zeros) noexcept nogil
cdef bint parse_integer(const_u8_ptr text, i64 length, i64_ptr value) noexcept nogil
cdef double nearest_double(const_u8_ptr text, i64 length, numeral_ptr numeral) noexcept nogil
