"""An open input, as far as it has been unpacked, and the optional library that reads it."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from typing import Any

from mpigraph.core.host.resources import usable_memory
from mpigraph.errors import InputError, file_error

_OPENING = 1 << 16
_OF_VALID_FILES = ("GeometryError", "CRSError", "FieldError")  # pyogrio's, for what it does not support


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


@contextmanager
def library(source: Source, module: str, what: str, extra: str = "tables") -> Iterator[Any]:
    try:
        found = import_module(module)
    except ImportError:
        package = module.partition(".")[0]
        cause = f"reading a {what} needs the `{extra}` extra: pip install {package}"
        raise file_error(source.name, cause) from None
    try:
        with warnings.catch_warnings(action="ignore"):
            yield found
    except (InputError, MemoryError):
        raise
    except Exception as error:  # these libraries let all kinds through on a damaged file
        is_valid = isinstance(error, NotImplementedError) or type(error).__name__ in _OF_VALID_FILES
        verdict = f"holds something that {module} cannot read" if is_valid else "is damaged"
        raise file_error(source.name, f"this {what} {verdict}: {error or type(error).__name__}") from None
