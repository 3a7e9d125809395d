"""Writes a matrix of distances to a .npy file as its rows arrive, and its labels to a file beside it."""

import io
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

import numpy as np

from mpigraph.core.csr import Array
from mpigraph.core.files import check_room, lasting_draft, whole_file
from mpigraph.core.metric import LengthOptions
from mpigraph.distances.matrix import fill_rows
from mpigraph.engine.distances.ends import Ends
from mpigraph.engine.run import Driver
from mpigraph.engine.units import metric_of
from mpigraph.parallel.checkpoint.identity import fingerprint, job_on

_WAY_ROUND = "choose fewer --sources or --targets, or list just the pairs within a --cutoff in a text file"


def labels_path(path: str) -> str:
    return str(Path(path).with_suffix(".labels.json"))


def write_matrix(path: str, ends: Ends, options: LengthOptions, driver: Driver) -> None:
    height, width = len(ends.sources), len(ends.targets)
    metric_of(ends.graph, options, counts_paths=False)  # refuses unfit weights before a draft is left behind
    if not (driver.checkpoint and driver.checkpoint.path.exists()):  # or some of it is on the disk already
        check_room(path, 8 * height * width, f"a matrix of {height:,} by {width:,} distances", _WAY_ROUND)
    with _draft(path, ends, options, driver) as (file, backwards):
        header = _header((height, width), backwards)
        file.seek(0)
        file.write(header)

        def put(places: Array, rows: Array, which: Array) -> None:
            for place, row in zip(places.tolist(), which.tolist(), strict=True):
                file.seek(len(header) + place * 8 * rows.shape[1])
                file.write(rows[row].data)

        fill_rows(ends.searches(options, backwards, driver), put, driver)
        driver.save()
        labels = {name: ends.graph.labels[getattr(ends, name)].tolist() for name in ("sources", "targets")}
        with whole_file(labels_path(path)) as beside:
            beside.write(json.dumps(labels, indent=0, ensure_ascii=False).encode() + b"\n")


@contextmanager
def _draft(path: str, ends: Ends, options: LengthOptions, driver: Driver) -> Iterator[tuple[BinaryIO, bool]]:
    """The file that will become `path`, and whether it holds the matrix column by column.

    A checkpoint names the draft and says which of its rows are there.
    """
    if not (checkpoint := driver.checkpoint):
        with whole_file(path) as file:
            yield file, ends.has_few_targets()
        return
    identity = job_on("distances", ends.graph, options)
    identity |= {"sources": fingerprint(ends.sources), "targets": fingerprint(ends.targets)}
    choices = {"by column": ends.has_few_targets(), "draft": None}
    job = checkpoint.open(identity | choices, may_differ=tuple(choices))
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


def _header(shape: tuple[int, int], is_by_column: bool) -> bytes:
    header = io.BytesIO()
    fields = {"descr": np.dtype(np.float64).str, "fortran_order": is_by_column, "shape": shape}
    np.lib.format.write_array_header_1_0(header, fields)
    return header.getvalue()
