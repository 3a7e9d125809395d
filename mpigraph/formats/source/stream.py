"""An open input, as far as it has been unpacked."""

import io
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from mpigraph.core.host.memory import usable_memory
from mpigraph.errors import file_error

_OPENING = 1 << 16


@dataclass
class Source:
    name: str  # a member's follows its archive's
    stream: Any  # it can seek, and stands at its start
    member: str | None  # asked for, and not yet found
    is_packed: bool = False
    kind: str = "bytes"  # or xlsx, parquet, npy, mat or geo
    notes: list[str] = field(default_factory=list)

    @property
    def path(self) -> Path | None:
        """The file on disk, if it is read as it stands. Some formats need the files beside it."""
        return Path(self.name).resolve() if not self.is_packed and Path(self.name).is_file() else None

    def opening(self) -> bytes:
        start: bytes = self.stream.read(_OPENING)
        self.stream.seek(0)
        return start

    def check_size(self, size: int) -> None:
        """Its graph needs about as much again."""
        if size > _OPENING << 8 and 2 * size > (usable := usable_memory()):
            cause = (
                f"unpacked, it has {size >> 20:,} MiB or more: too large for {usable >> 20:,} MiB of memory"
            )
            raise file_error(self.name, cause)

    def read(self) -> bytes:
        if not self.is_packed:
            return self.stream.read()
        unpacked = io.BytesIO()
        while piece := self.stream.read(1 << 22):
            unpacked.write(piece)
            self.check_size(unpacked.tell())
        return unpacked.getvalue()
