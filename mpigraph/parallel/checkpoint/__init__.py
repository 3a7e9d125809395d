"""A job's checkpoint: when it is saved, and whether a file belongs to this job."""

import json
import os
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from mpigraph.core.host.files import FilePath
from mpigraph.errors import InputError, file_error
from mpigraph.parallel.checkpoint import layout
from mpigraph.parallel.checkpoint.identity import are_alike, difference
from mpigraph.parallel.ledger import Ledger, Results
from mpigraph.parallel.team import Stopped, Team

_ADVICE = "it is left as it is: remove it or name another file"
_DIGEST_BYTES = 32  # at the end of the file


class Checkpoint:
    """Every rank has one, to ask for a save. Only rank 0 reads and writes the file."""

    def __init__(self, path: FilePath, every: float, warn: Callable[[str], None]) -> None:
        if not (isinstance(every, int | float | np.number) and every > 0):
            raise InputError(f"checkpoint_every must be a positive number of seconds, not {every!r}")
        if str(path) == "-":
            raise InputError("a checkpoint must be a file, not standard output")
        self.path = Path(path)
        self.ledgers: dict[str, Ledger[Any]] = {}
        self.is_asked_to_stop = False
        self.before_save: Callable[[], None] | None = None  # syncs results that are kept elsewhere
        self._every = every
        self.warn = warn
        self._saved_at = time.monotonic()
        self._job: dict[str, Any] = {}
        self._digest: bytes | None = None  # of the file, as this job last read or wrote it

    def open(self, job: dict[str, Any], may_differ: tuple[str, ...] = ()) -> dict[str, Any]:
        """Load the file, if there is one, and return its job: the same but for the keys that `may_differ`."""
        self._job = json.loads(json.dumps(job))
        if self.path.exists():
            saved, self.ledgers = self._read()
            for key in {**self._job, **saved}:
                if key not in may_differ and not are_alike(saved.get(key), self._job.get(key)):
                    raise file_error(self.path, f"{difference(key, saved.get(key), job.get(key))}; {_ADVICE}")
            self._job, self._digest = saved, self._digest_on_disk()
        return self._job

    def ledger(self, name: str, empty: Results) -> Ledger[Results]:
        ledger: Ledger[Results] = self.ledgers.setdefault(name, Ledger(empty))
        if type(ledger.results) is not type(empty) or ledger.results.shape != empty.shape:
            raise file_error(self.path, f"the checkpoint's results have the wrong shape; {_ADVICE}")
        return ledger

    def is_due(self, team: Team) -> bool:
        return self.is_asked_to_stop or (team.is_root and time.monotonic() - self._saved_at >= self._every)

    def save(self) -> None:
        """Write the ledgers as they stand. Raises `Stopped` if that was asked for."""
        stopping = self.is_asked_to_stop
        if self.before_save:
            self.before_save()
        try:
            if self._is_anothers():
                raise file_error(
                    self.path, "another job saves to this file too; give each its own checkpoint"
                )
            layout.write(self.path, self._job, self.ledgers)
            self._digest = self._digest_on_disk()
        except InputError as error:
            if stopping:
                raise
            self.warn(f"{error}; the job goes on, and any earlier checkpoint is kept")
        self._saved_at = time.monotonic()
        if stopping:
            raise Stopped(f"stopped; run the same command again to resume from {self.path}")

    def remove(self) -> None:
        if not self._is_anothers():
            self.path.unlink(missing_ok=True)

    def _is_anothers(self) -> bool:
        return self._digest_on_disk() not in (None, self._digest)

    def _digest_on_disk(self) -> bytes | None:
        try:
            with self.path.open("rb") as file:
                file.seek(-_DIGEST_BYTES, os.SEEK_END)
                return file.read()
        except OSError:
            return None

    def _read(self) -> tuple[dict[str, Any], dict[str, Ledger[Any]]]:
        try:
            return layout.parse(memoryview(self.path.read_bytes()))
        except OSError as error:
            raise file_error(self.path, f"cannot read the checkpoint: {error.strerror}") from None
        except layout.Unreadable as cause:
            raise file_error(self.path, f"{cause}; {_ADVICE}") from None
