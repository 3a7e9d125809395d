"""The checkpoint file: a job's identity and its ledgers. docs/checkpoint-format.md specifies it."""

import hashlib
import json
import struct
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from mpigraph.core.files import FilePath, discard_abandoned, whole_file
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.metric import LengthOptions
from mpigraph.errors import InputError, file_error
from mpigraph.parallel.ledger import Ledger
from mpigraph.parallel.sums import ExactSums
from mpigraph.parallel.team import Team

_MAGIC = b"MPGCHECK"
_VERSION = 1
_PREFIX = struct.Struct("<8sII")  # magic, version, bytes of JSON
_DIGEST_BYTES = 32
_ADVICE = "it is left as it is: remove it or name another file"


class Stopped(Exception):
    """The job was asked to stop, and has saved its state. Raised on every rank."""


class Checkpoint:
    """Every rank has one, to ask for a save. Only rank 0 reads and writes the file."""

    def __init__(self, path: FilePath, every: float, warn: Callable[[str], None]) -> None:
        if not (isinstance(every, int | float | np.number) and every > 0):
            raise InputError(f"checkpoint_every must be a positive number of seconds, not {every!r}")
        if str(path) == "-":
            raise InputError("a checkpoint must be a file, not standard output")
        self.path = Path(path)
        self.ledgers: dict[str, Ledger] = {}
        self.is_asked_to_stop = False
        self._every = every
        self._warn = warn
        self._saved_at = time.monotonic()
        self._job: dict[str, Any] = {}

    def open(self, job: dict[str, Any], may_differ: tuple[str, ...] = ()) -> dict[str, Any]:
        """Load the file, if there is one, and return its job: the same but for the keys that `may_differ`."""
        self._job = json.loads(json.dumps(job))
        if self.path.exists():
            saved, self.ledgers = self._read()
            for key in {**self._job, **saved}:
                if key not in may_differ and saved.get(key) != self._job.get(key):
                    raise file_error(
                        self.path, f"{_difference(key, saved.get(key), job.get(key))}; {_ADVICE}"
                    )
            self._job = saved
        discard_abandoned(self.path)
        return self._job

    def ledger(self, name: str, size: int) -> Ledger:
        ledger = self.ledgers.setdefault(name, Ledger(ExactSums(size)))
        if len(ledger.sums) != size:
            raise file_error(self.path, f"the checkpoint has {len(ledger.sums)} sums, not {size}; {_ADVICE}")
        return ledger

    def is_due(self, team: Team) -> bool:
        return self.is_asked_to_stop or (team.is_root and time.monotonic() - self._saved_at >= self._every)

    def save(self, team: Team, latest: Callable[[], dict[str, Ledger]] = dict) -> None:
        """Write the ledgers, with `latest()` from rank 0 in place of their older states. Collective."""
        stopping = team.allreduce(np.array([int(self.is_asked_to_stop)]), "max")[0]

        def write() -> None:
            try:
                self._write({**self.ledgers, **latest()})
            except InputError as error:
                if stopping:
                    raise
                self._warn(f"{error}; the job goes on, and any earlier checkpoint is kept")

        team.on_root(write)
        self._saved_at = time.monotonic()
        if stopping:
            raise Stopped(f"stopped; run the same command again to resume from {self.path}")

    def remove(self) -> None:
        self.path.unlink(missing_ok=True)

    def _write(self, ledgers: dict[str, Ledger]) -> None:
        contents = [
            {"name": name, "ranges": len(it.done), "sums": len(it.sums)} for name, it in ledgers.items()
        ]
        header = json.dumps({"job": self._job, "ledgers": contents}).encode()
        header += b" " * (-len(header) % 8)
        arrays = [array for ledger in ledgers.values() for array in (ledger.done, ledger.sums.limbs)]
        parts: list[Any] = [_PREFIX.pack(_MAGIC, _VERSION, len(header)), header]
        digest = hashlib.sha256()
        with whole_file(self.path) as file:
            for part in parts + [np.ascontiguousarray(array, "<i8").reshape(-1).data for array in arrays]:
                digest.update(part)
                file.write(part)
            file.write(digest.digest())

    def _read(self) -> tuple[dict[str, Any], dict[str, Ledger]]:
        try:
            data = memoryview(self.path.read_bytes())
        except OSError as error:
            raise file_error(self.path, f"cannot read the checkpoint: {error.strerror}") from None
        if len(data) < _PREFIX.size or data[: len(_MAGIC)] != _MAGIC:
            raise file_error(self.path, f"not an mpigraph checkpoint, or a damaged one; {_ADVICE}")
        _, version, header_bytes = _PREFIX.unpack_from(data)
        if version > _VERSION:
            raise file_error(self.path, f"checkpoint version {version} needs a newer mpigraph; {_ADVICE}")
        if hashlib.sha256(data[:-_DIGEST_BYTES]).digest() != data[-_DIGEST_BYTES:]:
            raise file_error(self.path, f"the checkpoint is damaged (wrong checksum); {_ADVICE}")
        try:
            header = json.loads(bytes(data[_PREFIX.size :][:header_bytes]))
            numbers = np.frombuffer(data[_PREFIX.size + header_bytes : -_DIGEST_BYTES], "<i8").astype(
                np.int64
            )
            ledgers = {}
            for entry in header["ledgers"]:
                done, limbs, numbers = np.split(numbers, np.cumsum([2 * entry["ranges"], 3 * entry["sums"]]))
                ledgers[entry["name"]] = Ledger(ExactSums(0), done.reshape(entry["ranges"], 2))
                ledgers[entry["name"]].sums.limbs = limbs.reshape(entry["sums"], 3)
            return dict(header["job"]), ledgers
        except (ValueError, KeyError, TypeError):
            raise file_error(self.path, f"the checkpoint is damaged (bad contents); {_ADVICE}") from None


def job_on(command: str, graph: GraphArrays, options: LengthOptions) -> dict[str, Any]:
    """The part of a job's identity that says how its paths are measured. An absent key counts as None."""
    csr, cutoff = graph.csr, options.exact_cutoff
    lengths = (
        [csr.weights, np.array([csr.decimals])] if options.uses_weights and csr.weights is not None else []
    )
    return {
        "command": command,
        "directed": graph.directed,
        "weighted": options.uses_weights,
        "invert": options.invert or None,
        "graph": fingerprint(csr.offsets, csr.heads, *lengths),
        "cutoff": None if cutoff is None else str(cutoff),
    }


def fingerprint(*arrays: Any) -> str:
    """Identifies arrays of integers or float64 by their values alone."""
    digest = hashlib.sha256()
    for array in arrays:
        digest.update(struct.pack("<q", len(array)))
        for start in range(0, len(array), 1 << 20):
            digest.update(
                array[start : start + (1 << 20)].astype("<f8" if array.dtype.kind == "f" else "<i8").data
            )
    return digest.hexdigest()


def _difference(key: str, saved: Any, wanted: Any) -> str:
    if key == "graph":
        return "the checkpoint belongs to another graph"
    if key in ("sources", "targets", "source weights", "target weights"):
        return f"the checkpoint belongs to a job with other {key}"
    return f"the checkpoint belongs to a job with {key} {json.dumps(saved)}, not {json.dumps(wanted)}"
