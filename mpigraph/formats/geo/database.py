"""SQLite files, whose latest rows may lie in a journal beside them, and which other programs may be using."""

import shutil
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

from mpigraph.errors import InputError, file_error
from mpigraph.formats.source.stream import Source

_JOURNALS = ("-wal", "-journal")
_WAL_INDEX = "-shm"
_JOURNAL_MODE = slice(18, 20)  # of the header
_ROLLBACK_MODE = b"\1\1"
_PATIENCE = 3.0  # seconds to wait for another program's lock


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def connected(path: Path, query: str = "mode=rw") -> closing[sqlite3.Connection]:
    uri = f"{path.absolute().as_uri()}?{query}"
    return closing(sqlite3.connect(uri, _PATIENCE, isolation_level=None, uri=True))


@contextmanager
def snapshot(source: Source) -> Iterator[tuple[bytes, sqlite3.Connection]]:
    """All that is committed, as the bytes of a file and as a connection. The input is left as it is."""
    with ExitStack() as stack:
        path = source.path
        if path and any(_has_content(Path(f"{path}{ending}")) for ending in _JOURNALS):
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
            path = _copy_of_committed(source.name, path, folder)
        data = path.read_bytes() if path else source.read()
        if data[_JOURNAL_MODE] != _ROLLBACK_MODE:  # a database in memory can have no write-ahead log
            data = b"".join([data[: _JOURNAL_MODE.start], _ROLLBACK_MODE, data[_JOURNAL_MODE.stop :]])
        if path:
            database = stack.enter_context(connected(path, "immutable=1"))
        else:
            database = stack.enter_context(closing(sqlite3.connect(":memory:")))
            database.deserialize(data)
        yield data, database


def _has_content(path: Path) -> bool:
    return path.is_file() and path.stat().st_size > 0


def _copy_of_committed(name: str, path: Path, folder: Path) -> Path:
    copy = folder / "committed"
    may_be_in_use = Path(f"{path}{_WAL_INDEX}").exists() or not Path(f"{path}-wal").exists()
    if may_be_in_use:
        try:
            with connected(path, "mode=ro") as database:
                copy_database(database, copy)
            return copy
        except sqlite3.OperationalError as error:
            if _is_busy(error):
                raise file_error(name, "another program is writing it; try again when it has done") from None
    # SQLite must write in order to take in a journal that was left behind, and the folder may be read-only.
    for ending in ("", *_JOURNALS):
        with suppress(FileNotFoundError):
            shutil.copyfile(f"{path}{ending}", f"{copy}{ending}")
    with connected(copy) as database:
        database.execute("PRAGMA journal_mode = DELETE")
    return copy


def copy_database(database: sqlite3.Connection, path: Path) -> None:
    # A backup would wait for ever for its lock, so the lock is taken first.
    database.execute("BEGIN")
    database.execute("SELECT count(*) FROM sqlite_master").fetchall()
    with connected(path, "mode=rwc") as copy:
        database.backup(copy)
    database.execute("COMMIT")


@contextmanager
def held_alone(name: str, path: Path, merges_log: bool = False) -> Iterator[sqlite3.Connection]:
    """A connection that locks every other program out.

    With `merges_log`, the write-ahead log is first merged into the file for good. Otherwise closing the
    connection would touch a log that by then belongs to the file's successor.
    """
    try:
        with connected(path) as database:
            if merges_log:
                database.execute("PRAGMA journal_mode = DELETE")
            database.execute("PRAGMA locking_mode = EXCLUSIVE")
            database.execute("BEGIN EXCLUSIVE")
            database.execute("COMMIT")
            yield database
    except sqlite3.Error as error:
        raise _refusal(name, error) from None


def _refusal(name: str, error: sqlite3.Error) -> InputError:
    if _is_busy(error):
        return file_error(
            name, "cannot write: another program has it open; close it there, or name a new file"
        )
    return file_error(name, f"cannot write: {error}; name a new file")


def _is_busy(error: sqlite3.Error) -> bool:
    return getattr(error, "sqlite_errorname", "").startswith(("SQLITE_BUSY", "SQLITE_LOCKED"))


def journals_of(path: Path) -> list[Path]:
    return [Path(f"{path}{ending}") for ending in (*_JOURNALS, _WAL_INDEX)]
