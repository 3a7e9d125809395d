"""From a path to bytes, and from those to UTF-8: pipes, compression, byte-order marks and code pages."""

import codecs
import io
import os
import sys
from importlib import import_module
from pathlib import Path

from mpigraph.core.files import FilePath
from mpigraph.errors import InputError, file_error

MPG_MAGIC = b"\x89MPG\r\n\x1a\n"
COMPRESSIONS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}
_FOREIGN = {
    b"PK\x03\x04": "a zip archive or a workbook; unpack it, or save the sheet as CSV",
    b"\xd0\xcf\x11\xe0": "an Excel workbook; save the sheet as CSV",
    b"\x28\xb5\x2f\xfd": "compressed with zstd; unpack it, or use gz, bz2 or xz",
    b"\x93NUMPY": "a NumPy array; pass it to Graph.from_edges",
    b"%PDF-": "a PDF document",
    b"version https://git-lfs": "a Git LFS pointer; fetch the file with `git lfs pull`",
}
_MARKS = {  # UTF-32's little-endian mark starts like UTF-16's
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}


def shown_name(path: FilePath) -> str:
    return "standard input" if os.fspath(path) == "-" else os.fspath(path)


def extension(path: FilePath) -> str:
    """Such as `.csv` for `Edges.CSV.gz`."""
    name = Path(os.fspath(path).lower())
    return Path(name.stem).suffix if name.suffix in COMPRESSIONS else name.suffix


def is_mpg(path: FilePath) -> bool:
    """Whether this is a plain `.mpg` file, which can be read in parts. A pipe is left unread."""
    try:
        if os.fspath(path) == "-" or not Path(path).is_file():
            return False
        with Path(path).open("rb", buffering=0) as file:
            return os.pread(file.fileno(), len(MPG_MAGIC), 0) == MPG_MAGIC
    except OSError:
        return False


def read_bytes(path: FilePath) -> bytes:
    """The whole content, unpacked. `-` is standard input."""
    name = shown_name(path)
    try:
        data = sys.stdin.buffer.read() if os.fspath(path) == "-" else Path(path).read_bytes()
    except OSError as error:
        cause = "it is a folder" if isinstance(error, IsADirectoryError) else error.strerror
        raise file_error(name, f"cannot read: {cause}") from None
    for _ in range(2):  # browsers sometimes compress a download again
        if packer := _packer(data):
            data = _unpacked(name, data, packer)
    if data[257:263] in (b"ustar\0", b"ustar "):
        raise file_error(name, "this is a tar archive; unpack it, and name the graph's own file")
    for start, what in _FOREIGN.items():
        if data.startswith(start):
            raise file_error(name, f"this is {what}")
    return data


def as_utf8(name: str, data: bytes, encoding: str | None) -> bytes:
    """A byte-order mark outranks `encoding`. UTF-8 passes as it is: only its labels get decoded."""
    try:
        b"".decode(encoding or "utf-8")
        "".encode(encoding or "utf-8")
    except (LookupError, ValueError):
        raise InputError(f"unknown encoding {encoding!r}; try utf-8, cp1252 or latin-1") from None
    marked = next((codec for mark, codec in _MARKS.items() if data.startswith(mark)), None)
    codec = codecs.lookup(marked or encoding or _unmarked_encoding(data[:400])).name
    if codec != "utf-8":
        try:
            data = data.decode(codec).encode()
        except UnicodeError as error:
            line = data[: getattr(error, "start", 0)].decode("latin-1").count("\n") + 1
            raise file_error(name, f"this is not {codec} text; name its --encoding", line) from None
    return data.removeprefix(codecs.BOM_UTF8).removesuffix(b"\x1a")  # DOS ended files with Ctrl-Z


def line_at(data: bytes, place: int) -> int:
    return 1 + data.count(b"\n", 0, place) + data.count(b"\r", 0, place) - data.count(b"\r\n", 0, place)


def _unmarked_encoding(start: bytes) -> str:
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > max(len(start) // 4, 8 * min(even, odd)):
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8"


def _packer(data: bytes) -> str | None:
    if data.startswith(b"BZh") and data[4:10] in (b"1AY&SY", b"\x17rE8P\x90"):
        return "bz2"
    return "gzip" if data.startswith(b"\x1f\x8b") else "lzma" if data.startswith(b"\xfd7zXZ\0") else None


def _unpacked(name: str, data: bytes, packer: str) -> bytes:
    module = import_module(packer)
    faults = (OSError, EOFError, import_module("zlib").error, getattr(module, "LZMAError", OSError))
    unpacked = io.BytesIO()
    try:
        with module.open(io.BytesIO(data)) as stream:
            while piece := stream.read(1 << 20):
                unpacked.write(piece)
    except faults as error:
        raise file_error(name, f"the compressed data is damaged or cut short ({error})") from None
    return unpacked.getvalue()
