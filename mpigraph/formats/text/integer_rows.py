"""The scanner's short cut through what most large files are: rows of two or three short integers."""

import cython
from cython.cimports.mpigraph.core.kinds import const_u8_ptr, i32_ptr, i64, i64_ptr, u8
from cython.cimports.mpigraph.formats.text.integer_rows import short_run


@cython.cfunc
@cython.nogil
def plain_edges(
    text: const_u8_ptr,
    position: i64_ptr,
    size: i64,
    mark: u8,
    columns: i64,
    most: i64,
    ids: i32_ptr,
    numbers: i64_ptr,
) -> i64:
    """Read up to `most` rows, and stop before the first that is unusual in any way. `numbers` may be NULL."""
    other_mark: u8 = ord("\t") if mark == ord(" ") else mark
    start: i64 = position[0]
    rows: i64 = 0
    value: i64 = 0
    while rows < most and start + 32 <= size:
        at: const_u8_ptr = text + start
        digits: i64 = short_run(at, cython.address(value))
        if (
            digits == 0
            or (at[0] == ord("0") and digits > 1)
            or (at[digits] != mark and at[digits] != other_mark)
        ):
            break
        ids[2 * rows] = value
        at += digits + 1
        digits = short_run(at, cython.address(value))
        if digits == 0 or (at[0] == ord("0") and digits > 1):
            break
        ids[2 * rows + 1] = value
        at += digits
        if columns == 3:
            digits = short_run(at + 1, cython.address(value))
            if digits == 0 or (at[0] != mark and at[0] != other_mark):
                break
            if numbers:
                numbers[rows] = value
            at += digits + 1
        if at[0] == ord("\r"):
            at += 1
        if at[0] != ord("\n"):
            break
        start = at + 1 - text
        rows += 1
    position[0] = start
    return rows
