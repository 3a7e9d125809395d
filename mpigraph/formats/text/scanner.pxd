from mpigraph.core.kinds cimport const_u8_ptr, i32_ptr, i64, i64_ptr

cpdef enum Stop:
    DONE, FULL, WIDE_ID, TEXT_ID, INEXACT,  # the caller makes room, or starts again in a wider mode
    SHORT_ROW, LONG_ROW, EMPTY_FIELD, BAD_NUMBER, TINY_NUMBER, BAD_TAG, OPEN_QUOTE, AFTER_QUOTE, LONG_FIELD, NUL

cpdef enum Ids:
    NARROW, WIDE, TEXT  # 32-bit integers as they are; 64-bit ones, or texts, numbered by a table

cdef enum:  # kinds of byte
    ORDINARY, BLANK, SEPARATOR, LINE_END

ctypedef struct Plan:  # the arguments of `Scanner.scan`
    const_u8_ptr roles
    i64 role_count, repeat_from, least
    bint has_gaps  # some label or number may be missing
    i32_ptr ids
    i64_ptr numbers
    i32_ptr widths
    i64 id_room, number_room, row_room
