"""`.mpg`, the binary format that docs/mpg.md specifies. Nothing leaves this module unchecked."""

import mmap
import os
import struct
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np

from mpigraph.core import integrity
from mpigraph.core.csr import MAX_VERTICES, Array, Csr, offsets_of
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.host.files import FilePath
from mpigraph.core.parts.cells import Numbering, in_cells, wants_cells
from mpigraph.errors import InputError, file_error
from mpigraph.formats.options import Output
from mpigraph.formats.source.opening import MPG_MAGIC, is_mpg
from mpigraph.graph import Graph, graph_of

__all__ = ["MpgFile", "is_mpg", "write"]

VERSION = 2
PIECE = 1 << 16  # bytes under one checksum
_ALIGNMENT = 64
_HEADER = struct.Struct("<8sIIQQqQQQ")
_DIRECTED, _EXACT_WEIGHTS, _REAL_WEIGHTS, _TEXT_LABELS, _CELLS = 1, 2, 4, 8, 16
_FEWEST_FOR_CELLS = 1 << 19  # vertices; a smaller graph is not worth dividing
_MOST_DECIMALS = 22
_MAPPED_FROM = 1 << 22  # less is copied, which is as quick and safe from later changes to the file


class _Section(NamedTuple):
    start: int
    size: int  # with padding
    sums: int  # where its checksums are


class MpgFile:
    """An open file, or its content as `data`. Each method reads and checks only the pieces that it needs."""

    def __init__(self, path: FilePath, data: bytes | None = None) -> None:
        self.path, self._data = path, data
        self._stamp: tuple[int, ...] | None = None
        _insist_on_little_endian()
        size = len(data) if data is not None else self._size()
        header = self._bytes(0, min(size, _HEADER.size)).tobytes()
        if not header.startswith(MPG_MAGIC[: len(header)]):
            raise file_error(path, "not a .mpg file, or a corrupted one: it lacks the magic number")
        if len(header) < _HEADER.size:
            raise file_error(path, f"the file is truncated: it has {size} bytes, less than a header")
        _, version, flags, vertices, arcs, root, decimals, text_bytes, checksum = _HEADER.unpack(header)
        if version > VERSION:
            cause = f"it has format version {version}, newer than this release's {VERSION}; upgrade mpigraph"
            raise file_error(path, cause)
        if checksum != _header_checksum(header):
            raise file_error(path, "the file is corrupted: the header's checksum does not match")
        self.vertices: int = vertices
        self.arcs: int = arcs
        self.directed = bool(flags & _DIRECTED)
        self.weighted = bool(flags & (_EXACT_WEIGHTS | _REAL_WEIGHTS))
        self.has_cells = bool(flags & _CELLS)
        self.decimals: int = decimals
        self.root: int | None = None if root == -1 else root
        self._flags, self._text_bytes = flags, text_bytes
        sensible = version == 1 + flags // _CELLS and not (flags & _EXACT_WEIGHTS and flags & _REAL_WEIGHTS)
        sensible = sensible and decimals <= (_MOST_DECIMALS if flags & _EXACT_WEIGHTS else 0)
        if not (sensible and vertices <= MAX_VERTICES and -1 <= root < vertices):
            raise self._invalid("the header's fields are out of range")
        self._sections, declared = _sections(flags, vertices, arcs, text_bytes)
        if size != declared:
            state = "truncated" if size < declared else "corrupted"
            raise file_error(
                path, f"the file is {state}: it has {size:,} bytes, its header says {declared:,}"
            )

    def offsets(self, in_cells: bool = False) -> Array:
        """Where each vertex's arcs start, and after the last vertex the number of arcs."""
        return self._offsets("cell " * in_cells, 0, self.vertices)

    def labels(self) -> Array:
        if not self._flags & _TEXT_LABELS:
            labels = self._items("labels", np.int64, 0, self.vertices)
            if not (labels[:-1] < labels[1:]).all():
                raise self._invalid("its labels do not rise")
            return labels
        ends = np.append(0, self._items("labels", np.int64, 0, self.vertices))
        if ends[-1] != self._text_bytes or (ends[:-1] > ends[1:]).any():
            raise self._invalid("its labels overlap")
        text = self._items("text", np.uint8, 0, self._text_bytes).tobytes()
        try:
            names = [text[start:end].decode() for start, end in pairwise(ends.tolist())]
        except UnicodeDecodeError:
            raise self._invalid("a label is not UTF-8") from None
        if len(set(names)) < len(names):
            raise self._invalid("a label is repeated")
        return np.array(names, object)

    def numbering(self) -> Numbering:
        """That of the rows `in_cells`, if the file `has_cells`."""
        number, vertex = (self._items(name, np.int32, 0, self.vertices) for name in ("numbers", "vertices"))
        if not integrity.are_inverse(number, vertex, int.from_bytes(os.urandom(8))):
            raise self._invalid("its numbers are no order of the vertices")
        return Numbering(number, vertex)

    def block(self, first: int, last: int, weights: bool = True, in_cells: bool = False) -> Csr:
        """Rows first..last-1, with offsets from 0 and global heads. Symmetry is left to `asymmetry`."""
        if not 0 <= first <= last <= self.vertices:
            raise ValueError(f"rows {first} to {last} are not among the {self.vertices}")
        copy = "cell " * in_cells
        offsets = self._offsets(copy, first, last)
        start, end = int(offsets[0]), int(offsets[-1])
        offsets = offsets - start if start else offsets
        heads = self._items(f"{copy}heads", np.int32, start, end)
        if fault := integrity.row_fault(offsets, heads, first, self.vertices, not in_cells):
            raise self._invalid(fault)
        if not (weights and self.weighted):
            return Csr(offsets, heads)
        values = self._items(
            f"{copy}weights", np.float64 if self._flags & _REAL_WEIGHTS else np.int64, start, end
        )
        if self._flags & _REAL_WEIGHTS and not np.isfinite(values).all():
            raise self._invalid("a weight is not finite")
        return Csr(offsets, heads, values, self.decimals)

    def asymmetry(self, block: Csr, first: int, salt: int = 0) -> int:
        """An int64 for the block from row `first` on. Pass the sum over all blocks to `check_symmetry`."""
        if self.directed:
            return 0
        bits = np.empty(0, np.int64) if block.weights is None else block.weights.view(np.int64)
        return (integrity.asymmetry(block.offsets, block.heads, bits, first, salt) + 2**63) % 2**64 - 2**63

    def check_symmetry(self, total: int) -> None:
        """The sum may have wrapped around."""
        if int(total) % 2**64:
            raise self._invalid("it is undirected, but an arc lacks a reverse of the same weight")

    def graph(self, weights: bool = True) -> Graph:
        """The whole graph. Every byte of it is checked, also of weights that are not wanted."""
        csr = self.block(0, self.vertices)
        self.check_symmetry(self.asymmetry(csr, 0, int.from_bytes(os.urandom(8))))
        csr = csr if weights else Csr(csr.offsets, csr.heads)
        return graph_of(GraphArrays(self.labels(), csr, self.directed, self.root))

    def _offsets(self, copy: str, first: int, last: int) -> Array:
        offsets = self._items(f"{copy}offsets", np.int64, first, last + 1)
        starts_well = offsets[0] == 0 if first == 0 else offsets[0] >= 0
        ends_well = offsets[-1] == self.arcs if last == self.vertices else offsets[-1] <= self.arcs
        if not (starts_well and ends_well and (offsets[:-1] <= offsets[1:]).all()):
            raise self._invalid("its offsets do not rise from 0 to the number of arcs")
        return offsets

    def _items(self, name: str, kind: type, first: int, last: int) -> Array:
        if first == last:
            return np.empty(0, kind)
        section, width = self._sections[name], np.dtype(kind).itemsize
        low, high = first * width // PIECE, -(-last * width // PIECE)
        data = self._bytes(section.start + low * PIECE, min(high * PIECE, section.size) - low * PIECE)
        expected = self._bytes(section.sums + 8 * low, 8 * (high - low)).view(np.int64)
        if (wrong := integrity.checksums(data, PIECE) != expected).any():
            place = section.start + (low + int(wrong.argmax())) * PIECE
            cause = f"the file is corrupted: the checksum of its {name} from byte {place:,} does not match"
            raise file_error(self.path, cause)
        return data[first * width - low * PIECE : last * width - low * PIECE].view(kind)

    def _size(self) -> int:
        with self._opened() as file:
            return os.fstat(file.fileno()).st_size

    def _bytes(self, start: int, count: int) -> Array:
        if self._data is not None:
            return np.frombuffer(self._data, np.uint8, count, start)
        with self._opened() as file:
            if count < _MAPPED_FROM:
                return np.frombuffer(os.pread(file.fileno(), count, start), np.uint8)
            lead = start % mmap.ALLOCATIONGRANULARITY
            flags = mmap.MAP_SHARED | getattr(mmap, "MAP_POPULATE", 0)
            try:
                pages = mmap.mmap(file.fileno(), lead + count, flags, mmap.PROT_READ, offset=start - lead)
            except OSError:  # a file system that cannot map, or no address space: then a MemoryError follows
                return np.fromfile(file, np.uint8, count, offset=start)
            return np.frombuffer(pages, np.uint8, count, lead)

    @contextmanager
    def _opened(self) -> Iterator[BinaryIO]:
        try:
            with Path(self.path).open("rb") as file:
                status = os.fstat(file.fileno())
                stamp = status.st_ino, status.st_size, status.st_mtime_ns
                if self._stamp not in (None, stamp):
                    raise file_error(self.path, "the file changed while it was read")
                self._stamp = stamp
                yield file
        except OSError as error:
            raise file_error(self.path, f"cannot read: {error.strerror}") from None

    def _invalid(self, fault: str) -> InputError:
        return file_error(self.path, f"not a valid .mpg file: {fault}")


def write(graph: GraphArrays, output: Output) -> GraphArrays:
    """The graph's labels are rising int64, or text."""
    _insist_on_little_endian()
    csr, labels, text, file = graph.csr, graph.labels, b"", output.file
    flags = _DIRECTED * graph.directed
    if csr.weights is not None:
        flags |= _REAL_WEIGHTS if csr.weights.dtype.kind == "f" else _EXACT_WEIGHTS
    if labels.dtype == object:
        names = [label.encode() for label in labels]
        flags, text = flags | _TEXT_LABELS, b"".join(names)
        labels = offsets_of(np.fromiter(map(len, names), np.int64, len(names)))[1:]
    root = -1 if graph.root is None else graph.root
    decimals = csr.decimals if flags & _EXACT_WEIGHTS else 0
    arrays, version = [csr.offsets, csr.heads, csr.weights, labels, np.frombuffer(text, np.uint8)], 1
    if csr.num_vertices >= _FEWEST_FOR_CELLS and wants_cells(csr):  # earlier releases can read any other file
        cells, numbering = in_cells(csr)
        arrays = [*arrays, *numbering, cells.offsets, cells.heads, cells.weights]
        version = 2
        flags = flags | _CELLS
    fields = MPG_MAGIC, version, flags, csr.num_vertices, len(csr.heads), root, decimals, len(text)
    file.write(_HEADER.pack(*fields, _header_checksum(_HEADER.pack(*fields, 0))))
    sums = []
    for array in arrays:
        data = np.ascontiguousarray(() if array is None else array).view(np.uint8)
        whole = len(data) - len(data) % PIECE
        for part in (data[:whole], np.pad(data[whole:], (0, -len(data) % _ALIGNMENT))):
            file.write(part.data)
            sums.append(integrity.checksums(part, PIECE))
    file.write(np.concatenate(sums).tobytes())
    return graph


def _sections(flags: int, vertices: int, arcs: int, text_bytes: int) -> tuple[dict[str, _Section], int]:
    """Where each array lies, and the size of the file."""
    weights = 8 * arcs if flags & (_EXACT_WEIGHTS | _REAL_WEIGHTS) else 0
    rows = {"offsets": 8 * (vertices + 1), "heads": 4 * arcs, "weights": weights}
    sizes = rows | {"labels": 8 * vertices, "text": text_bytes}
    if flags & _CELLS:
        sizes |= {"numbers": 4 * vertices, "vertices": 4 * vertices} | {f"cell {it}": rows[it] for it in rows}
    sizes = {name: size + -size % _ALIGNMENT for name, size in sizes.items()}
    start, sums, sections = _HEADER.size, _HEADER.size + sum(sizes.values()), {}
    for name, size in sizes.items():
        sections[name] = _Section(start, size, sums)
        start, sums = start + size, sums + 8 * -(-size // PIECE)
    return sections, sums


def _header_checksum(header: bytes) -> int:
    return int(integrity.checksums(header[:-8] + bytes(8), PIECE)[0]) % 2**64


def _insist_on_little_endian() -> None:
    if sys.byteorder != "little":
        raise InputError(".mpg files need a little-endian processor")
