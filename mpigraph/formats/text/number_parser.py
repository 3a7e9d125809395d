"""Decimal text to exact numbers, for the scanner. Nothing here depends on the locale."""

import cython
from cython.cimports.libc.math import INFINITY, NAN
from cython.cimports.libc.stdio import snprintf
from cython.cimports.libc.stdlib import strtod
from cython.cimports.mpigraph.core.kinds import const_u8_ptr, i64, i64_ptr, u8, u8_ptr
from cython.cimports.mpigraph.core.machine import add_overflows, product_overflows
from cython.cimports.mpigraph.formats.text.number_parser import (
    COMMA,
    DOUBTFUL_COMMA,
    EXACT,
    LONGEST_GROUPED,
    NO_MARK,
    NO_NUMBER,
    NOT_FINITE,
    POINT,
    TOO_LONG,
    Numeral,
    numeral_ptr,
)

_EXACT_BELOW = cython.declare(i64, 2**53)
_POWERS = cython.declare(cython.double[23], [float(10**exponent) for exponent in range(23)])


@cython.cfunc
@cython.nogil
def _is_digit(byte: u8) -> cython.bint:
    return ord("0") <= byte <= ord("9")


@cython.cfunc
@cython.nogil
def _spells(text: const_u8_ptr, length: i64, word: cython.p_const_char) -> cython.bint:
    place: i64 = 0
    while place < length and word[place] == text[place] | 32:
        place += 1
    return place == length and word[place] == 0


@cython.cfunc
@cython.nogil
def is_missing(text: const_u8_ptr, length: i64) -> cython.bint:
    """Whether a field is empty, or has one of the words that programs write for a missing value."""
    if length <= 1:
        return length == 0 or text[0] in b"-?."
    if text[0] == ord("\\"):
        return length == 2 and text[1] == ord("N")
    if text[0] == ord("#"):
        return _spells(text + 1, length - 1, b"n/a")
    if _spells(text, length, b"na") or _spells(text, length, b"nan") or _spells(text, length, b"n/a"):
        return True
    return _spells(text, length, b"null") or _spells(text, length, b"none") or _spells(text, length, b"<na>")


@cython.cfunc
@cython.nogil
def is_no_edge(text: const_u8_ptr, length: i64) -> cython.bint:
    """Of a matrix's cell: it is empty, a dash, infinite or missing."""
    if length and (text[0] == ord("-") or text[0] == ord("+")):
        text, length = text + 1, length - 1
    is_infinite: cython.bint = _spells(text, length, b"inf") or _spells(text, length, b"infinity")
    return length == 0 or is_infinite or _spells(text, length, b"nan") or _spells(text, length, b"na")


@cython.cfunc
@cython.nogil
def scale_up(value: i64_ptr, zeros: i64) -> cython.bint:
    """Multiply by 10^zeros. False on overflow."""
    while zeros > 0 and value[0] != 0:
        if product_overflows(value[0], 10, value):
            return False
        zeros -= 1
    return True


@cython.cfunc
@cython.nogil
def ungroup(text: const_u8_ptr, length: i64, mark: u8, plain: u8_ptr) -> i64:
    """Copy a field without the marks between its thousands. The new length, or 0 if a mark is misplaced."""
    if length > LONGEST_GROUPED:
        return 0
    start: i64 = text[0] == ord("-") or text[0] == ord("+")
    end: i64 = start  # of the whole part
    while end < length and (_is_digit(text[end]) or text[end] == mark):
        end += 1
    count: i64 = 0
    place: i64
    for place in range(length):
        if (text[place] == mark) != (start < place < end and (end - place) & 3 == 0):
            return 0
        if text[place] != mark:
            plain[count] = text[place]
            count += 1
    return count if text[start] != ord("0") and (end - start) & 3 else 0


@cython.cfunc
@cython.nogil
def parse_numeral(text: const_u8_ptr, length: i64, numeral: numeral_ptr) -> cython.void:
    """Read a field that is not empty."""
    start: i64 = text[0] == ord("-") or text[0] == ord("+")
    sign: i64 = -1 if text[0] == ord("-") else 1
    place: i64 = start
    mark_at: i64 = -1
    digits: i64 = 0  # with the sign, since -2^63 fits and 2^63 does not
    zeros: i64 = 0  # read, but not yet in `digits`
    fits: cython.bint = True
    numeral.kind, numeral.mark = NO_NUMBER, NO_MARK
    while place < length:
        if text[place] == ord("0"):
            zeros += 1
        elif _is_digit(text[place]):
            fits = fits and scale_up(cython.address(digits), zeros + 1)
            fits = fits and not add_overflows(digits, sign * (text[place] - ord("0")), cython.address(digits))
            zeros = 0
        elif mark_at < 0 and (text[place] == ord(".") or text[place] == ord(",")):
            mark_at = place
        else:
            break
        place += 1
    if place - start == (mark_at >= 0):
        word: const_u8_ptr = text + start
        length -= start
        if (
            _spells(word, length, b"inf")
            or _spells(word, length, b"infinity")
            or _spells(word, length, b"nan")
        ):
            numeral.kind = NOT_FINITE
        return
    if mark_at >= 0:
        zeros -= place - mark_at - 1
        numeral.mark = POINT if text[mark_at] == ord(".") else COMMA
        grouped: cython.bint = length == place == mark_at + 4 and 1 <= mark_at - start <= 3
        if numeral.mark == COMMA and grouped and text[start] != ord("0"):
            numeral.mark = DOUBTFUL_COMMA
    exponent: i64 = 0
    if place + 1 < length and text[place] | 32 == ord("e"):
        sign = -1 if text[place + 1] == ord("-") else 1
        place += 1 + (place + 2 < length and (sign < 0 or text[place + 1] == ord("+")))
        while place < length and _is_digit(text[place]):
            exponent = min(exponent * 10 + text[place] - ord("0"), 100_000_000)
            place += 1
        exponent *= sign
    if place == length:
        numeral.kind = EXACT if fits else TOO_LONG
        numeral.digits = digits
        numeral.exponent = exponent + zeros if digits or not fits else 0


@cython.cfunc
@cython.nogil
def parse_integer(text: const_u8_ptr, length: i64, value: i64_ptr) -> cython.bint:
    """An id: 3, 3.0 or 3.0e+00. Names such as 007, +3, 3. and 3E5 are none."""
    place: i64 = text[0] == ord("-")
    if place == length or not _is_digit(text[place]) or not _is_digit(text[length - 1]):
        return False
    if text[place] == ord("0") and place + 1 < length and _is_digit(text[place + 1]):
        return False
    numeral = cython.declare(Numeral)
    parse_numeral(text, length, cython.address(numeral))
    if numeral.kind != EXACT or numeral.exponent < 0 or numeral.mark == DOUBTFUL_COMMA:
        return False
    for place in range(length - 1):
        if text[place] | 32 == ord("e") and text[place + 1] != ord("+"):
            return False
    value[0] = numeral.digits
    return scale_up(value, numeral.exponent)


@cython.cfunc
@cython.nogil
def nearest_double(text: const_u8_ptr, length: i64, numeral: numeral_ptr) -> cython.double:
    """The correctly rounded value of a parsed field."""
    sign: cython.double = -1 if text[0] == ord("-") else 1
    if numeral.kind == NOT_FINITE:
        return NAN if text[length - 1] | 32 == ord("n") else sign * INFINITY
    if (
        numeral.kind == EXACT
        and -_EXACT_BELOW < numeral.digits < _EXACT_BELOW
        and -22 <= numeral.exponent <= 22
    ):
        if numeral.exponent < 0:  # both operands are exact, so there is one rounding
            return numeral.digits / _POWERS[-numeral.exponent]
        return numeral.digits * _POWERS[numeral.exponent]
    # strtod gets the digits without a mark, which it would read by the locale.
    plain = cython.declare(cython.char[832])
    count: i64 = 0
    significant: i64 = 0
    place: i64
    for place in range(length):
        if text[place] | 32 == ord("e"):
            break
        if _is_digit(text[place]) and (count or text[place] != ord("0")):
            if count < 800:
                plain[count] = text[place]
            count += 1
            if text[place] != ord("0"):
                significant = count
    kept: i64 = min(significant, 800)
    exponent: cython.longlong = numeral.exponent + significant - kept
    snprintf(plain + kept, 32, b"e%lld", exponent)
    return sign * strtod(plain, cython.NULL)
