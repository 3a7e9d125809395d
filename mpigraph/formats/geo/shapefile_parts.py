"""The files that make up a Shapefile. GDAL reads as far as the shortest goes, so they are checked first."""

import codecs
import io
import struct
import zipfile
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import partial
from itertools import takewhile
from pathlib import Path, PurePosixPath

import numpy as np

from mpigraph.errors import InputError, file_error

_HEADER = 100  # bytes, of the .shp and the .shx
_STATED_LENGTH = slice(24, 28)
_WORD = 2  # bytes; the unit of their lengths and offsets
_INDEX_ENTRY = 8  # bytes
_RECORD_HEADER = 4  # words
_DBF_HEADER = struct.Struct("<4xIHH17xB2x")  # the rows, the bytes before them and in each, and the code page
_DBF_FIELD, _DBF_NAME = 32, 11  # bytes that describe a column, and that name it
_DBF_TYPE, _DBF_WIDTH, _DBF_DECIMALS = 11, 16, 17  # places in that description
_WIDEST_INTEGER = 18  # digits; GDAL reads a wider column as doubles
_NO_CODE_PAGE, _ANSI = 0, 0x57

Part = tuple[int, Callable[[], bytes]]  # a file's size, and what reads it


class ShapefileParts:
    def __init__(self, name: str, parts: dict[str, Part], shp_header: bytes) -> None:
        """`parts` is by ending, in lower case."""
        self._name, self._parts, self._shp_header = name, parts, shp_header
        self._dbf = parts[".dbf"][1]() if ".dbf" in parts else None
        self.warnings = ["it has no .dbf file, and so no columns"] if self._dbf is None else []

    @classmethod
    def beside(cls, name: str, path: Path) -> "ShapefileParts":
        endings = (".SHX", ".DBF", ".CPG", ".shx", ".dbf", ".cpg")  # GDAL prefers the lower case
        files = [it for it in (*map(path.with_suffix, endings), path) if it.is_file()]
        with path.open("rb") as file:
            header = file.read(_HEADER)
        return cls(name, {it.suffix.lower(): (it.stat().st_size, it.read_bytes) for it in files}, header)

    @classmethod
    def zipped(cls, name: str, data: bytes, layer: str, stack: ExitStack) -> "ShapefileParts":
        archive = stack.enter_context(zipfile.ZipFile(io.BytesIO(data)))
        paths = {PurePosixPath(it.filename): it for it in archive.infolist()}
        outermost_last = sorted(paths, key=lambda path: -len(path.parts))
        members = {path.suffix.lower(): paths[path] for path in outermost_last if path.stem == layer}
        with archive.open(members[".shp"]) as file:
            header = file.read(_HEADER)
        parts: dict[str, Part] = {
            end: (it.file_size, partial(archive.read, it)) for end, it in members.items()
        }
        return cls(name, parts, header)

    def check_whole(self) -> None:
        if ".shx" not in self._parts:
            raise file_error(self._name, "its .shx file is missing; a Shapefile must lie with its companions")
        shx, shp_size = self._parts[".shx"][1](), self._parts[".shp"][0]
        self._check_size(".shp", shp_size, _stated_size(self._shp_header))
        self._check_size(".shx", len(shx), _stated_size(shx))
        shapes = (_stated_size(shx) - _HEADER) // _INDEX_ENTRY
        offsets, lengths = np.frombuffer(shx, ">u4", 2 * shapes, _HEADER).reshape(-1, 2).astype(np.int64).T
        self._check_size(".shp", shp_size, _WORD * int((offsets + _RECORD_HEADER + lengths).max(initial=0)))
        if self._dbf is not None:
            self._check_size(".dbf", len(self._dbf), _DBF_HEADER.size)
            rows, start, row_size, _ = _DBF_HEADER.unpack_from(self._dbf)
            self._check_size(".dbf", len(self._dbf), start + rows * row_size)
            if rows != shapes:
                raise self._damage(
                    f"its .dbf file has {rows:,} rows, but its .shx file lists {shapes:,} shapes"
                )

    def _check_size(self, ending: str, size: int, needed: int) -> None:
        if size < needed:
            raise self._damage(f"its {ending} file is cut short, with {size:,} of {needed:,} bytes")

    def _damage(self, cause: str) -> InputError:
        return file_error(self._name, f"this Shapefile is damaged: {cause}; copy or export it again")

    def _fields(self) -> list[bytes]:
        if self._dbf is None:
            return []
        start = _DBF_HEADER.unpack_from(self._dbf)[1]
        places = range(_DBF_HEADER.size, start - _DBF_FIELD, _DBF_FIELD)
        return list(takewhile(lambda it: it[:1] != b"\r", (self._dbf[it : it + _DBF_FIELD] for it in places)))

    def wide_integers(self) -> list[int]:
        """The places of the columns of whole numbers that GDAL would round."""
        return [
            place
            for place, field in enumerate(self._fields())
            if field[_DBF_TYPE] == ord("N")
            and field[_DBF_WIDTH] > _WIDEST_INTEGER
            and not field[_DBF_DECIMALS]
        ]

    def encoding(self) -> str | None:
        """The encoding to name to GDAL. None if the files name one themselves, or need none."""
        stated = self._parts[".cpg"][1]().strip().decode(errors="replace") if ".cpg" in self._parts else ""
        if self._dbf is None or stated:
            return name if (name := usual_name(stated)) != stated else None
        rows, start, row_size, code_page = _DBF_HEADER.unpack_from(self._dbf)
        names = [field[:_DBF_NAME].partition(b"\0")[0] for field in self._fields()]
        text = b" ".join([*names, self._dbf[start : start + rows * row_size]])
        if text.isascii() or code_page not in (_NO_CODE_PAGE, _ANSI):
            return None
        if code_page == _NO_CODE_PAGE and _is_mostly_utf8(text):
            return "UTF-8"
        # GDAL would drop the five bytes that cp1252 lacks.
        western = "ISO-8859-1" if "\ufffd" in text.decode("cp1252", "replace") else "cp1252"
        if code_page == _NO_CODE_PAGE:
            self.warnings.append(
                f"no .cpg file names the encoding of its text, which is read as {western}; see --encoding"
            )
        return western


def usual_name(encoding: str) -> str:
    """GDAL ignores a name that it does not know, such as `shiftjis`."""
    with suppress(LookupError, ValueError):
        if not encoding.isdecimal():
            return codecs.lookup(encoding).name.replace("_", "-").upper()
    return encoding


def _stated_size(header: bytes) -> int:
    return max(_HEADER, _WORD * int.from_bytes(header[_STATED_LENGTH], "big"))


def _is_mostly_utf8(text: bytes) -> bool:
    """Not wholly, since a column's width may have cut a letter in two."""
    decoded = text.decode(errors="replace")
    beyond_ascii = len(decoded) - len(decoded.encode("ascii", "ignore"))
    return 2 * decoded.count("\ufffd") < beyond_ascii
