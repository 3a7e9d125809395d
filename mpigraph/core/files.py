"""Writes files whole or not at all."""

import os
import stat
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from mpigraph.errors import file_error

FilePath = str | os.PathLike[str]
_unfinished: set[Path] = set()


def check_writable(path: FilePath) -> None:
    """Raise now what writing would raise after hours of work."""
    if os.fspath(path) == "-":
        return
    try:
        if Path(path).is_dir() or os.fspath(path).endswith(os.sep):
            raise file_error(path, "cannot write: it is a folder")
        if Path(path).exists() and not os.access(path, os.W_OK):
            raise file_error(path, "cannot write: the file is read-only")
        if not _is_stream(path):
            with _draft(Path(path).resolve()) as (_, file):
                file.write(b"\n")  # a full disk still lets one create an empty file
    except OSError as error:
        raise file_error(path, f"cannot write: {error.strerror}") from None


@contextmanager
def whole_file(path: FilePath) -> Iterator[BinaryIO]:
    """A file that durably replaces `path` once the block ends well. `-` is standard output."""
    try:
        if os.fspath(path) == "-":
            yield sys.stdout.buffer
            sys.stdout.buffer.flush()
        elif _is_stream(path):
            with Path(path).open("ab") as stream:
                yield stream
        else:
            target = Path(path).resolve()
            with _draft(target) as (draft, file):
                yield file
                file.flush()
                os.fsync(file.fileno())
                with suppress(OSError):  # no earlier file, or a file system without modes
                    draft.chmod(stat.S_IMODE(target.stat().st_mode))
                draft.replace(target)
            _sync_folder(target.parent)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise file_error(path, f"cannot write: {error.strerror}") from None


def discard_unfinished() -> None:
    """For a process that must exit without unwinding."""
    for draft in list(_unfinished):
        draft.unlink(missing_ok=True)


def discard_abandoned(path: FilePath) -> None:
    """Remove the drafts of a file that killed processes left. For the one job that writes it."""
    target = Path(path).resolve()
    with suppress(OSError):
        for other in target.parent.iterdir():
            if other.name.startswith(_draft_prefix(target)):
                other.unlink()


def _draft_prefix(target: Path) -> str:
    return f".{target.name[:48]}.{zlib.crc32(os.fsencode(target.name)):08x}."


def _is_stream(path: FilePath) -> bool:
    """Pipes, devices and inherited descriptors are written in place: renaming would replace them."""
    inherited = os.fspath(path).startswith(("/dev/std", "/dev/fd/"))
    return inherited or (Path(path).exists() and not Path(path).is_file())


@contextmanager
def _draft(target: Path) -> Iterator[tuple[Path, BinaryIO]]:
    draft = target.with_name(f"{_draft_prefix(target)}{os.urandom(4).hex()}.part")
    _unfinished.add(draft)
    try:
        with draft.open("xb") as file:
            yield draft, file
    finally:
        with suppress(OSError):
            draft.unlink()
        _unfinished.discard(draft)


def _sync_folder(folder: Path) -> None:
    with suppress(OSError):  # some network file systems refuse; the file itself is safe
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
