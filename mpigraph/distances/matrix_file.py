"""Writes a matrix of distances to a .npy file as its rows arrive, and its labels to a file beside it."""

import io
import json
import os
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from mpigraph import engine
from mpigraph.core.csr import Array, Csr
from mpigraph.core.derived import NEW
from mpigraph.core.host.files import check_room, lasting_draft, whole_file
from mpigraph.core.options import LengthOptions
from mpigraph.core.weights import real_weights
from mpigraph.distances.matrix import fill_rows, rows_ledger
from mpigraph.engine.distances.ends import Ends
from mpigraph.parallel.checkpoint.identity import fingerprint, job_on
from mpigraph.parallel.driver import Driver
from mpigraph.parallel.ledger import Ledger

_NO_CHECKSUM = -1.0
_WAY_ROUND = "choose fewer --sources or --targets, or list just the pairs within a --cutoff in a text file"


def labels_path(path: str) -> str:
    return str(Path(path).with_suffix(".labels.json"))


def write_matrix(path: str, ends: Ends, options: LengthOptions, driver: Driver) -> None:
    height, width = len(ends.sources), len(ends.targets)
    ends = ends.around_zones(options).from_the_fewer()
    ends.question(options)  # refuses unfit weights before a draft is left behind
    if not (driver.checkpoint and driver.checkpoint.path.exists()):  # or some of it is on the disk already
        check_room(path, 8 * height * width, f"a matrix of {height:,} by {width:,} distances", _WAY_ROUND)
    with _draft(path, ends, options, driver) as (file, backwards):
        ends = ends._replace(is_backwards=backwards)
        plan = engine.plan(ends.question(options), driver)
        rows = _RowFile(file, _header((height, width), backwards), ends, driver)
        if driver.checkpoint and (lost := rows.forget_spoilt(rows_ledger(ends, driver))):
            driver.checkpoint.warn(
                f"the unfinished matrix beside {path} was cut short or changed; "
                f"{lost:,} of its {'columns' if backwards else 'rows'} are computed again"
            )
        driver.save()  # before a later row is written, and fills the gap of a file that was cut short
        fill_rows(ends, plan, rows.put, driver)
        file.truncate(rows.place_of(len(ends.starts)))
        driver.save()
        labels = {name: ends.graph.labels[getattr(ends, name)].tolist() for name in ("sources", "targets")}
        with whole_file(labels_path(path)) as beside:
            beside.write(json.dumps(labels, indent=0, ensure_ascii=False).encode() + b"\n")


class _RowFile:
    """The rows in the draft. Under a checkpoint each has a checksum, since the draft is out of our hands."""

    def __init__(self, file: BinaryIO, header: bytes, ends: Ends, driver: Driver) -> None:
        self._file, self._starts = file, ends.starts
        self._header_bytes, self._row_bytes = len(header), 8 * len(ends.goals)
        self._is_checked = driver.checkpoint is not None
        unknown = np.full((len(ends.starts), 1), _NO_CHECKSUM)
        self._checksums = driver.ledger("checksums", unknown).results[:, 0]
        file.seek(0)
        file.write(header)

    def place_of(self, row: int) -> int:
        return self._header_bytes + row * self._row_bytes

    def put(self, places: Array, rows: Array, which: Array) -> None:
        for place, row in zip(places.tolist(), which.tolist(), strict=True):
            self._file.seek(self.place_of(place))
            self._file.write(rows[row].data)
            if self._is_checked:
                self._checksums[place] = zlib.crc32(rows[row].data)

    def forget_spoilt(self, ledger: Ledger[Array]) -> int:
        """Take the rows that are not as they were written out of the ledger, and count them."""
        written = np.flatnonzero(ledger.is_done(self._starts)).tolist()
        spoilt = [place for place in written if not self._is_intact(place)]
        ledger.untick(self._starts[spoilt])
        return len(spoilt)

    def _is_intact(self, place: int) -> bool:
        self._file.seek(self.place_of(place))
        row = self._file.read(self._row_bytes)
        if self._checksums[place] == _NO_CHECKSUM:  # as in the checkpoints of 0.3.0
            return len(row) == self._row_bytes
        return bool(self._checksums[place] == zlib.crc32(row))


@contextmanager
def _draft(path: str, ends: Ends, options: LengthOptions, driver: Driver) -> Iterator[tuple[BinaryIO, bool]]:
    """The file that will become `path`, and whether it holds the matrix column by column.

    A checkpoint names the draft and says which of its rows are there.
    """
    if not (checkpoint := driver.checkpoint):
        with whole_file(path) as file:
            yield file, ends.is_backwards
        return
    choices = {"by column": ends.is_backwards, "draft": None}
    job = checkpoint.open(_identity(ends, options) | choices, may_differ=tuple(choices))
    with lasting_draft(path, job["draft"]) as (file, mark):
        if mark != job["draft"] and checkpoint.ledgers:
            checkpoint.warn(f"the unfinished matrix beside {path} is gone, so the job starts again")
            checkpoint.ledgers.clear()
        job["draft"] = mark

        def sync() -> None:
            file.flush()
            os.fsync(file.fileno())

        checkpoint.before_save = sync
        checkpoint.save()
        yield file, job["by column"]


def _identity(ends: Ends, options: LengthOptions) -> dict[str, Any]:
    """As 0.3.0 wrote it. With zones, that has plain lengths on the split graph, and 0 within a zone."""
    graph, csr = ends.graph, ends.graph.csr
    if options.no_through is not None:
        lengths: Array
        lengths, decimals = np.ones(len(csr.heads), np.int64), 0
        if options.uses_weights and csr.weights is not None:
            plain = csr.weights, csr.decimals
            lengths, decimals = (1 / real_weights(*plain), 0) if options.invert else plain
        lengths = np.where(ends.origin.slots(True, len(lengths)) == NEW, 0, lengths)
        graph = replace(graph, csr=Csr(csr.offsets, csr.heads, lengths, decimals), directed=True)
        options = LengthOptions(weighted=True, cutoff=options.cutoff)
    listed = {"sources": fingerprint(ends.sources), "targets": fingerprint(ends.targets)}
    return job_on("distances", graph, options) | listed


def _header(shape: tuple[int, int], is_by_column: bool) -> bytes:
    header = io.BytesIO()
    fields = {"descr": np.dtype(np.float64).str, "fortran_order": is_by_column, "shape": shape}
    np.lib.format.write_array_header_1_0(header, fields)
    return header.getvalue()
