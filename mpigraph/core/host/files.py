"""Writes files whole or not at all."""

import errno
import fcntl
import io
import os
import re
import resource
import shutil
import stat
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path
from typing import BinaryIO

from mpigraph.errors import file_error, size_text

FilePath = str | os.PathLike[str]
COMPRESSIONS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}
_MOST_LINKS = 40
_unfinished: set[Path] = set()


def check_writable(path: FilePath) -> None:
    """Raise now what writing would raise after hours of work, and clear away what killed jobs left."""
    try:
        if os.fspath(path) == "-":
            _check_standard_output()
        elif Path(path).is_dir() or os.fspath(path).endswith(os.sep):
            raise file_error(path, "cannot write: it is a folder")
        elif Path(path).exists() and not os.access(path, os.W_OK):
            raise file_error(path, "cannot write: the file is read-only")
        elif not is_stream(path):
            _discard_abandoned(Path(path).resolve())
            with _draft(Path(path).resolve()) as (_, file):
                file.write(b"\n")  # a full disk still lets one create an empty file
        elif _descriptor(path) or not Path(path).is_fifo():  # opening a named pipe would wait for its reader
            with _opened_stream(path) as stream:
                os.write(stream.fileno(), b"")
    except OSError as error:
        raise file_error(path, f"cannot write: {error.strerror}") from None


def _check_standard_output() -> None:
    if sys.stdout is None:
        raise file_error("-", "cannot write: standard output is closed")
    with suppress(io.UnsupportedOperation, BrokenPipeError):  # a caller may have put a buffer in its place
        os.write(sys.stdout.fileno(), b"")


@contextmanager
def whole_file(path: FilePath) -> Iterator[BinaryIO]:
    """A file that durably replaces `path` once the block ends well. `-` is standard output."""
    try:
        if os.fspath(path) == "-":
            yield sys.stdout.buffer
            sys.stdout.buffer.flush()
        elif is_stream(path):
            with _opened_stream(path) as stream:
                yield stream
        else:
            target = Path(path).resolve()
            with _draft(target) as (draft, file):
                yield file
                _finish(draft, file, target)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise file_error(path, f"cannot write: {error.strerror}") from None


@contextmanager
def lasting_draft(path: FilePath, mark: str | None) -> Iterator[tuple[BinaryIO, str]]:
    """As `whole_file`, but the draft outlasts a failure. Yields it with the mark that opens it again.

    If the draft of that `mark` is gone, an empty one gets a new mark.
    """
    target = Path(path).resolve()
    is_there = mark is not None and Path(f"{target}.{mark}.part").is_file()
    mark = mark if mark and is_there else os.urandom(4).hex()
    draft = Path(f"{target}.{mark}.part")
    try:
        with draft.open("r+b" if is_there else "xb") as file:
            if not _lock(file):
                raise file_error(path, "another job is writing it from the same checkpoint")
            yield file, mark
            _finish(draft, file, target)
    except OSError as error:
        raise file_error(path, f"cannot write: {error.strerror}") from None


def _finish(draft: Path, file: BinaryIO, target: Path) -> None:
    file.flush()
    os.fsync(file.fileno())
    with suppress(OSError):  # no earlier file, or a file system without modes
        draft.chmod(stat.S_IMODE(target.stat().st_mode))
    _put_in_place(draft, target)
    draft.unlink(missing_ok=True)
    _sync_folder(target.parent)


def check_room(path: FilePath, size: int, what: str, way_round: str) -> None:
    """Refuse a result that the disk cannot hold."""
    if os.fspath(path) != "-" and not is_stream(path):
        disk = shutil.disk_usage(Path(path).resolve().parent)
        if disk.total and size > disk.free:  # some file systems report no size
            sizes = f"{size_text(size)}, and the disk has {size_text(disk.free)} free"
            raise file_error(path, f"{what} needs {sizes}; {way_round}")
        if size > (largest := resource.getrlimit(resource.RLIMIT_FSIZE)[0]) != resource.RLIM_INFINITY:
            sizes = f"{size_text(size)}, and `ulimit -f` allows {size_text(largest)}"
            raise file_error(path, f"{what} needs {sizes}; {way_round}")


@contextmanager
def packed_file(path: FilePath) -> Iterator[BinaryIO]:
    """A `whole_file` that is compressed if its name says so."""
    packer = COMPRESSIONS.get(Path(path).suffix.lower())
    with whole_file(path) as file:
        if packer is None:
            yield file
            return
        module = import_module(packer)
        # Without a name and a time in it, the same content gives the same bytes.
        with module.GzipFile("", "wb", 6, file, 0) if packer == "gzip" else module.open(file, "wb") as packed:
            yield packed


def discard_unfinished() -> None:
    """For a process that must exit without unwinding."""
    for draft in list(_unfinished):
        draft.unlink(missing_ok=True)


def _discard_abandoned(target: Path) -> None:
    """Remove the drafts of a file that killed processes left. A live one holds a lock on its draft."""
    prefix = _draft_prefix(target)
    with suppress(OSError):  # a folder may take files, yet not list them
        for name in os.listdir(target.parent):  # noqa: PTH208, since a Path for each of many files is slow
            if name.startswith(prefix):
                with suppress(OSError), (target.parent / name).open("r+b") as file:
                    if _lock(file):
                        (target.parent / name).unlink()


def _lock(file: BinaryIO) -> bool:
    """False if another process holds the file. The system lets go of a lock when its process dies."""
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return not isinstance(error, BlockingIOError)  # or else the file system has no locks
    return True


def _draft_prefix(target: Path) -> str:
    return f".{target.name[:48]}.{zlib.crc32(os.fsencode(target.name)):08x}."


def file_and_column(given: FilePath) -> tuple[FilePath, str | None]:
    """`FILE:COLUMN` names a column of a file, unless a file has that whole name."""
    name = os.fspath(given)
    if not os.path.lexists(name):
        for colon in reversed([place for place, letter in enumerate(name[:-1]) if letter == ":"]):
            if name[:colon] == "-" or os.path.lexists(name[:colon]):
                return name[:colon], name[colon + 1 :]
    return given, None


def is_stream(path: FilePath) -> bool:
    """Pipes, devices and inherited descriptors are written in place: renaming would replace them."""
    return _descriptor(path) is not None or (Path(path).exists() and not Path(path).is_file())


def _descriptor(path: FilePath) -> Path | None:
    """The entry in a process's table of open files that this name leads to, through any links."""
    step = Path(path)
    for _ in range(_MOST_LINKS):
        step = step.parent.resolve() / step.name
        if re.fullmatch(r"(/dev|/proc/\d+(/task/\d+)?)/fd/\d+", str(step)):
            return step
        if not step.is_symlink():
            break
        step = step.parent / step.readlink()
    return None


def _opened_stream(path: FilePath) -> BinaryIO:
    """Our own descriptor is shared, not opened anew, so that other writers keep their place after ours."""
    entry = _descriptor(path)
    if entry and entry.parts[2] in ("fd", str(os.getpid())):
        return os.fdopen(os.dup(int(entry.name)), "wb")
    return Path(path).open("ab")


def _put_in_place(draft: Path, target: Path) -> None:
    try:
        draft.replace(target)
    except OSError as error:
        # A mounted file, or another user's in a shared folder, can be written but not replaced.
        if error.errno not in (errno.EBUSY, errno.EXDEV, errno.EPERM):
            raise
        with draft.open("rb") as source, target.open("r+b") as file:
            file.writelines(iter(lambda: source.read(1 << 20), b""))
            file.truncate()
            os.fsync(file.fileno())


@contextmanager
def _draft(target: Path) -> Iterator[tuple[Path, BinaryIO]]:
    while True:
        draft = target.with_name(f"{_draft_prefix(target)}{os.urandom(4).hex()}.part")
        _unfinished.add(draft)
        try:
            with draft.open("xb") as file:
                if _lock(file) and draft.exists():  # or another job has just taken it for abandoned
                    yield draft, file
                    return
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
