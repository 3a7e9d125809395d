"""From bytes to UTF-8: byte-order marks and code pages."""

import codecs

from mpigraph.errors import InputError, file_error

_MARKS = {  # UTF-32's little-endian mark starts like UTF-16's
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}


def as_utf8(name: str, data: bytes, encoding: str | None) -> bytes:
    """A byte-order mark outranks `encoding`. UTF-8 passes as it is: only its labels get decoded."""
    try:
        b"".decode(encoding or "utf-8")
        "".encode(encoding or "utf-8")
    except (LookupError, ValueError):
        raise InputError(f"unknown encoding {encoding!r}; try utf-8, cp1252 or latin-1") from None
    marked = next((codec for mark, codec in _MARKS.items() if data.startswith(mark)), None)
    codec = codecs.lookup(marked or encoding or unmarked_encoding(data[:400])).name
    if codec != "utf-8":
        try:
            data = data.decode(codec).encode()
        except UnicodeError as error:
            line = data[: getattr(error, "start", 0)].decode("latin-1").count("\n") + 1
            raise file_error(name, f"this is not {codec} text; name its --encoding", line) from None
    return data.removeprefix(codecs.BOM_UTF8).removesuffix(b"\x1a")  # DOS ended files with Ctrl-Z


def line_at(data: bytes, place: int) -> int:
    return 1 + data.count(b"\n", 0, place) + data.count(b"\r", 0, place) - data.count(b"\r\n", 0, place)


def unmarked_encoding(start: bytes) -> str:
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > max(len(start) // 4, 8 * min(even, odd)):
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8"
