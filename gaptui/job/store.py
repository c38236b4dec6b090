"""The job file: one SQLite table of records that can only grow."""

import gc
import os
import sqlite3
import struct
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from datetime import datetime
from pathlib import Path
from urllib.parse import quote

from gaptui.errors import InputError
from gaptui.files.writing import replacing, unused
from gaptui.job.carving import has_rows
from gaptui.job.entries import Record, entry_kinds

APPLICATION_ID = 0x47415054  # "GAPT"
FORMAT = 2
MIGRATIONS: dict[int, Callable[[sqlite3.Connection], object]] = {  # each from its key to the next
    1: lambda connection: connection.execute("ALTER TABLE records ADD COLUMN site TEXT"),
}

_HEADER = struct.Struct(">16s44xI4xI")  # the magic text, user_version and application_id
_IMPLAUSIBLE_FORMAT = 1000
_WAIT_S = 2.0
_SCHEMA = f"""
PRAGMA application_id = {APPLICATION_ID};
PRAGMA user_version = {FORMAT};
CREATE TABLE records (
    id INTEGER PRIMARY KEY,
    uid TEXT NOT NULL UNIQUE,
    at TEXT NOT NULL,
    run TEXT,
    kind TEXT NOT NULL,
    entry TEXT NOT NULL,
    samples BLOB,
    site TEXT
);
CREATE TRIGGER no_changes BEFORE UPDATE ON records
    BEGIN SELECT RAISE(ABORT, 'records are never changed'); END;
CREATE TRIGGER no_removals BEFORE DELETE ON records
    BEGIN SELECT RAISE(ABORT, 'records are never removed'); END;
"""
_CAUSES = {
    "SQLITE_FULL": "the disk is full",
    "SQLITE_IOERR": "the disk is full or failing",
    "SQLITE_READONLY": "the file or its folder is read-only",
    "SQLITE_CANTOPEN": "its folder is read-only or gone",
    "SQLITE_BUSY": "another program has locked the file",
    "SQLITE_CORRUPT": "the file is damaged",
}


class SaveError(Exception):
    """The records are not on disk. The message says why."""


class DamagedError(InputError):
    def __init__(self, path: Path, fault: str) -> None:
        super().__init__(
            f"{path} is damaged ({fault}), and was left as it is. To save all that can still be "
            f'read: gaptui rescue "{path.name}" -o rescued.gap'
        )
        self.path = path


def _cause(error: sqlite3.Error) -> str:
    name = getattr(error, "sqlite_errorname", "")
    return next((cause for code, cause in _CAUSES.items() if name.startswith(code)), str(error))


def _connect(path: Path) -> sqlite3.Connection:
    # With mode=rw, a file that has gone is not silently made anew.
    name = path.absolute().as_posix()
    address = f"file://{quote(name if name.startswith('/') else '/' + name, safe='/:')}?mode=rw"
    connection = sqlite3.connect(address, uri=True, timeout=_WAIT_S, isolation_level=None)
    try:
        # FULL leaves the journal's removal unsynced, so a power cut could undo the last commit.
        connection.execute("PRAGMA synchronous = EXTRA")
        connection.execute("PRAGMA fullfsync = ON")
    except (sqlite3.Error, UnicodeError):
        connection.close()
        raise
    return connection


@contextmanager
def _transaction(connection: sqlite3.Connection) -> Iterator[None]:
    with connection:
        connection.execute("BEGIN IMMEDIATE")
        yield


@contextmanager
def _no_collection() -> Iterator[None]:
    """Records hold no cycles, and collecting among them makes a large job slow to open."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()


def _insert(connection: sqlite3.Connection, records: Sequence[Record]) -> None:
    connection.executemany(
        "INSERT INTO records (uid, at, run, kind, entry, samples, site) "
        "VALUES (?, ?, ?, ?, ?, ?, ?) ON CONFLICT (uid) DO NOTHING",
        (
            (
                record.uid,
                record.at.isoformat(timespec="milliseconds"),
                record.run,
                type(record.entry).__name__,
                # Defaults are written too, so that a later change of default cannot alter a job.
                record.entry.model_dump_json(),
                record.samples,
                record.site,
            )
            for record in records
        ),
    )


def create(path: Path, records: Sequence[Record] = ()) -> None:
    """A new job file, which appears whole or not at all."""
    if path.exists():
        raise InputError(f"{path} exists already. Choose another name.")
    with replacing(path) as draft:
        draft.touch()
        try:
            with closing(_connect(draft)) as connection:
                connection.executescript(f"PRAGMA journal_mode = MEMORY; {_SCHEMA}")
                with _transaction(connection):
                    _insert(connection, records)
        except sqlite3.Error as error:
            raise InputError(f"{path} cannot be written: {_cause(error)}.") from None


def _format_of(path: Path) -> int:
    """Reads the bytes itself: SQLite would recover, and so change, a file that is not ours."""
    try:
        with path.open("rb") as file:
            header = file.read(_HEADER.size).ljust(_HEADER.size, b"\0")
            magic, version, application = _HEADER.unpack(header)
            ours = magic == b"SQLite format 3\0" and application == APPLICATION_ID
            if not (ours and 0 < version < _IMPLAUSIBLE_FORMAT) and has_rows(file.read(1 << 18)):
                raise DamagedError(path, "its first bytes are wrong")
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such job. Check the name and folder.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    if not (ours and version):
        raise InputError(f"{path} is not a gaptui job, and was left as it is. Name a .gap file.")
    if version > FORMAT:
        raise InputError(
            f"{path} is from a newer gaptui (format {version}; this one reads {FORMAT}), and was "
            "left as it is. Upgrade gaptui."
        )
    return int(version)


def _format_in(connection: sqlite3.Connection) -> int:
    return int(connection.execute("PRAGMA user_version").fetchone()[0])


def _upgrade(path: Path, version: int) -> None:
    """Wholly or not at all, and only once a copy of the old file stands beside it."""
    backup = unused(path.with_stem(f"{path.stem}.format-{version}"))
    with closing(_connect(path)) as connection:
        with replacing(backup) as draft, closing(sqlite3.connect(draft)) as copy:
            connection.backup(copy)
        try:
            with _transaction(connection):
                for step in range(_format_in(connection), FORMAT):
                    MIGRATIONS[step](connection)
                connection.execute(f"PRAGMA user_version = {FORMAT}")
        except sqlite3.Error:
            backup.unlink()  # or each later try would leave another
            raise


class Store:
    """Connects for each read or write, so that a moved file or a pulled drive shows at once.

    A file of an older format is read as it is, and migrated only when it is first written to.
    """

    def __init__(self, path: Path) -> None:
        self.format = _format_of(path)
        self.path = path
        self._seen, self._last_uid = 0, ""

    @property
    def read_only(self) -> bool:
        return not (os.access(self.path, os.W_OK) and self.path.stat().st_mode & 0o222)

    def read(self) -> list[Record]:
        try:
            with closing(_connect(self.path)) as connection, _no_collection():
                records = self._records_after(connection, 0)
        except UnicodeError:
            raise DamagedError(self.path, "its list of tables cannot be read") from None
        except sqlite3.Error as error:
            name = getattr(error, "sqlite_errorname", None) or "SQLITE_CORRUPT"
            if name.startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB", "SQLITE_ERROR")):
                raise DamagedError(self.path, "part of it is cut off or overwritten") from None
            raise InputError(
                f"{self.path} cannot be opened: {_cause(error)}. It was left as it is."
            ) from None
        # Records are never removed, so a gap in their numbers is a page that SQLite passed over.
        if records and len(records) != max(records):
            raise DamagedError(self.path, "some of its records are missing")
        self._seen, self._last_uid = max(records, default=0), ""
        if records:
            self._last_uid = records[self._seen].uid
        return list(records.values())

    def append(self, records: Sequence[Record]) -> list[Record]:
        """Returns once the records are on disk, with any that another program wrote first."""
        try:
            if not self.path.exists():
                raise SaveError("the file has been moved or removed")
            if self.read_only:
                raise SaveError("the file is read-only")
            if (version := _format_of(self.path)) < FORMAT:
                _upgrade(self.path, version)
            self.format = FORMAT
            with closing(_connect(self.path)) as connection, _transaction(connection):
                seen = connection.execute("SELECT uid FROM records WHERE id = ?", [self._seen])
                if self._seen and seen.fetchone() != (self._last_uid,):
                    raise SaveError("another file has taken its place")
                others = self._records_after(connection, self._seen)
                _insert(connection, records)
                last = connection.execute("SELECT max(id), uid FROM records").fetchone()
        except sqlite3.Error as error:
            raise SaveError(_cause(error)) from None
        except (OSError, InputError) as error:
            raise SaveError(str(error)) from None
        self._seen, self._last_uid = last[0] or 0, last[1]
        return list(others.values())

    def _records_after(self, connection: sqlite3.Connection, seen: int) -> dict[int, Record]:
        records = {}
        columns = "id, uid, at, run, kind, entry, samples, "
        columns += "site" if _format_in(connection) > 1 else "NULL"
        for number, uid, at, run, kind, entry, samples, site in connection.execute(
            f"SELECT {columns} FROM records WHERE id > ? ORDER BY id",
            [seen],
        ):
            try:
                parsed = entry_kinds()[kind].model_validate_json(entry)
                records[number] = Record(
                    uid, datetime.fromisoformat(at), run, parsed, samples, site
                )
            except (KeyError, ValueError, TypeError):
                raise DamagedError(self.path, f"record {number} cannot be read") from None
        return records
