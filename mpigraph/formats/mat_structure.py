"""Checks the skeleton of a MAT-file of version 5 to 7. SciPy's reader trusts it, and crashes where it lies.

The file is a run of *elements*, each with a type and a size. An array is an element that holds further
ones: its flags, its shape and its name, and then numbers, or arrays if it is a cell or a struct.
"""

import math
import struct
import zlib
from collections.abc import Iterator

_HEADER_BYTES = 128
_BYTE_ORDERS = {b"IM": "<", b"MI": ">"}
_ARRAY, _COMPRESSED = 14, 15  # types of element
_NUMBER_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_CELL, _STRUCT, _OBJECT, _TEXT, _SPARSE, _FUNCTION, _OPAQUE = 1, 2, 3, 4, 5, 16, 17  # classes of array
_IS_COMPLEX = 1 << 11
_PARTS_AFTER_NAME = {_CELL: 0, _STRUCT: 2, _OBJECT: 3, _TEXT: 1, _SPARSE: 3, _FUNCTION: 0, _OPAQUE: 1}
_MOST_BLANKS = 1 << 24  # SciPy fills in a text or struct that has a shape, but no contents


def check_mat_structure(data: bytes) -> None:
    """Raises ValueError, or the error of zlib or struct."""
    is_version_4 = 0 in data[:4]  # SciPy reads that in plain Python
    if is_version_4:
        return
    order = _BYTE_ORDERS.get(data[_HEADER_BYTES - 2 : _HEADER_BYTES])
    if order is None:
        raise ValueError("its header has no mark of the byte order")
    for kind, body in _elements(memoryview(data)[_HEADER_BYTES:], order, is_padded=False):
        if kind == _COMPRESSED:
            unpacked = memoryview(zlib.decompressobj().decompress(body))
            kind, body = next(_elements(unpacked, order), (0, unpacked))
        if kind != _ARRAY:
            raise ValueError("a variable is no array")
        _check_array(body, order)


def _elements(data: memoryview, order: str, is_padded: bool = True) -> Iterator[tuple[int, memoryview]]:
    while len(data):
        kind, size = struct.unpack_from(f"{order}II", data)
        if small_size := kind >> 16:  # up to four bytes share their eight with the type and the size
            yield kind & 0xFFFF, data[4:8][:small_size]
            data = data[8:]
            continue
        if 8 + size > len(data) and kind != _ARRAY:  # Octave has overstated the sizes of arrays
            raise ValueError("it is cut short, or a size in it is wrong")
        yield kind, data[8 : 8 + size]
        data = data[8 + size + (-size % 8 if is_padded else 0) :]


def _check_array(data: memoryview, order: str) -> None:
    if not len(data):
        return
    elements = list(_elements(data, order))
    if len(elements) < 3 or len(elements[0][1]) != 8:
        raise ValueError("an array lacks its flags, shape or name")
    (flags,) = struct.unpack_from(f"{order}I", elements[0][1])
    array_class = flags & 0xFF
    is_numeric = array_class == _SPARSE or array_class not in _PARTS_AFTER_NAME
    parts = 3 + _PARTS_AFTER_NAME.get(array_class, 1) + bool(is_numeric and flags & _IS_COMPLEX)
    numbers, members = elements[:parts], elements[parts:]
    if len(numbers) < parts or any(kind not in _NUMBER_TYPES for kind, _ in numbers):
        raise ValueError("an array lacks some of its numbers")
    if [kind for kind, _ in members] != [_ARRAY] * min(_members(array_class, numbers, order), len(data)):
        raise ValueError("an array does not hold what its shape says")
    for _, member in members:
        _check_array(member, order)


def _members(array_class: int, numbers: list[tuple[int, memoryview]], order: str) -> int:
    """How many arrays this one should hold."""
    if array_class in (_FUNCTION, _OPAQUE):
        return 1
    shape = [size for (size,) in struct.iter_unpack(f"{order}i", numbers[1][1])]
    if not shape or min(shape) < 0:
        raise ValueError("an array has an impossible shape")
    cells, contents = math.prod(shape), numbers[-1][1]
    if array_class in (_TEXT, _STRUCT, _OBJECT) and not len(contents) and cells > _MOST_BLANKS:
        raise ValueError("an array does not hold what its shape says")
    if array_class in (_STRUCT, _OBJECT):
        (name_length,) = struct.unpack(f"{order}i", numbers[-2][1])
        return int(cells * (len(contents) // max(name_length, 1)))
    return cells if array_class == _CELL else 0
