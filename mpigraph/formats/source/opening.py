"""Opens a file or a pipe, through any compression and into any archive, and gives the text of a table."""

import io
import os
import re
import stat
import sys
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any

from mpigraph.core.host.files import FilePath
from mpigraph.errors import InputError, file_error
from mpigraph.formats.source.stream import Source
from mpigraph.formats.text.encodings import as_utf8
from mpigraph.formats.text.preview import Text

MPG_MAGIC = b"\x89MPG\r\n\x1a\n"
SQLITE_MAGIC = b"SQLite format 3\0"
_MOST_LAYERS = 4
_KINDS = {b"PAR1\x15": "parquet", b"\x93NUMPY": "npy", b"MATLAB 5.0 MAT": "mat", b"MATLAB 7.3 MAT": "mat"}
_KINDS |= {SQLITE_MAGIC: "geo", b"\0\0\x27\x0a": "geo"}  # GeoPackage and Shapefile
starts_json_object = re.compile(rb"(\xef\xbb\xbf)?\s*\{").match
_HAS_FEATURES = re.compile(rb'"type"\s*:\s*"Feature(Collection)?"').search
_FOREIGN = {
    b"\xd0\xcf\x11\xe0": "an old or locked Excel workbook; save it as .xlsx or CSV",
    b"\x28\xb5\x2f\xfd": "compressed with zstd; unpack it, or use gz, bz2 or xz",
    b"7z\xbc\xaf\x27\x1c": "a 7z archive; unpack it, or use zip or tar",
    b"Rar!\x1a\x07": "a RAR archive; unpack it, or use zip or tar",
    b"%PDF-": "a PDF document",
    b"version https://git-lfs": "a Git LFS pointer; fetch the file with `git lfs pull`",
}


class OpenFile(os.PathLike[str]):
    """What a file object holds, under its name."""

    def __init__(self, file: Any) -> None:
        content = file.read()
        self.is_text = isinstance(content, str)
        self.data = content.encode(errors="surrogateescape") if self.is_text else content
        self._name = name if isinstance(name := getattr(file, "name", None), str) else "the open file"

    def __fspath__(self) -> str:
        return self._name


def shown_name(path: FilePath) -> str:
    return "standard input" if os.fspath(path) == "-" else os.fspath(path)


def is_mpg(path: FilePath) -> bool:
    """Whether this is a plain `.mpg` file, which can be read in parts. A pipe is left unread."""
    try:
        if isinstance(path, OpenFile) or os.fspath(path) == "-" or not Path(path).is_file():
            return False
        with Path(path).open("rb", buffering=0) as file:
            return os.pread(file.fileno(), len(MPG_MAGIC), 0) == MPG_MAGIC
    except OSError:
        return False


@contextmanager
def opened(path: FilePath, member: str | None = None) -> Iterator[Source]:
    """`-` is standard input. Damage that shows only while the block reads is reported as bad input too."""
    source = Source(shown_name(path), None, member)
    try:
        with ExitStack() as stack:
            source.stream = _seekable(path, stack)
            for _ in range(_MOST_LAYERS):  # browsers sometimes compress a download again
                if not _peel(source, stack):
                    break
            if source.member is not None and source.kind not in ("xlsx", "mat", "geo"):
                raise file_error(
                    source.name, "this is no archive, workbook or MAT-file, so --member does not apply"
                )
            yield source
    except InputError:
        raise
    except Exception as error:
        is_damage = type(error).__module__ in ("zipfile", "tarfile", "_lzma")
        if source.is_packed and (is_damage or isinstance(error, OSError | EOFError | zlib.error)):
            raise file_error(source.name, f"the compressed data is damaged or cut short ({error})") from None
        if isinstance(error, OSError):
            cause = "it is a folder" if isinstance(error, IsADirectoryError) else error.strerror
            raise file_error(source.name, f"cannot read: {cause}") from None
        raise


def _seekable(path: FilePath, stack: ExitStack) -> Any:
    if isinstance(path, OpenFile):
        return io.BytesIO(path.data)
    if os.fspath(path) == "-":
        return io.BytesIO(sys.stdin.buffer.read())
    file = stack.enter_context(Path(path).open("rb", buffering=0))
    return file if stat.S_ISREG(os.fstat(file.fileno()).st_mode) else io.BytesIO(file.read())


def _peel(source: Source, stack: ExitStack) -> bool:
    """Step into a compression or an archive, if this is one."""
    start = source.opening()
    if packer := _packer(start):
        source.stream, source.is_packed = stack.enter_context(import_module(packer).open(source.stream)), True
        return True
    if (is_zip := start.startswith((b"PK\3\4", b"PK\5\6"))) or start[257:263] in (b"ustar\0", b"ustar "):
        from mpigraph.formats.source.archives import enter_tar, enter_zip

        (enter_zip if is_zip else enter_tar)(source, stack)
        return source.kind == "bytes"
    source.kind = next((kind for sign, kind in _KINDS.items() if start.startswith(sign)), source.kind)
    if starts_json_object(start) and _HAS_FEATURES(start) and re.search(rb'"features"\s*:\s*\[', start):
        source.kind = "geo"
    if source.name.lower().endswith(".mat") and b"\0" in start[:4]:  # version 4 has no signature
        source.kind = "mat"
    for sign, what in _FOREIGN.items():
        if start.startswith(sign):
            raise file_error(source.name, f"this is {what}")
    return False


def _packer(data: bytes) -> str | None:
    if data.startswith(b"BZh") and data[4:10] in (b"1AY&SY", b"\x17rE8P\x90"):
        return "bz2"
    return "gzip" if data.startswith(b"\x1f\x8b") else "lzma" if data.startswith(b"\xfd7zXZ\0") else None


def text_of(source: Source, encoding: str | None) -> Text:
    if source.kind == "xlsx":
        from mpigraph.formats.source.workbook import workbook_text

        return workbook_text(source)
    if source.kind == "parquet":
        from mpigraph.formats.source.parquet import parquet_text

        return parquet_text(source)
    if source.kind == "geo":
        raise file_error(
            source.name, "this file has geometries, which go only with a graph of lines, as its points"
        )
    if source.kind != "bytes":
        raise file_error(
            source.name, f"this is a .{source.kind} file, which this command does not read; save it as CSV"
        )
    return Text(source.name, as_utf8(source.name, source.read(), encoding))


def table_text(path: FilePath, encoding: str | None, skip_rows: int = 0) -> Text:
    with opened(path) as source:
        text = text_of(source, encoding)
    for cause in text.unfit_columns.values() if source.kind == "xlsx" else ():
        raise text.error(cause)
    return text.without_lines(skip_rows).unwrapped()
