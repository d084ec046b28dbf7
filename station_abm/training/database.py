"""The SQLite file that holds the records. One that is damaged, foreign or newer is never written to."""

import re
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from station_abm.errors import InputError, at
from station_abm.files.data_folder import data_folder
from station_abm.texts import Text

SCHEMA_VERSION = 1
_APPLICATION = int.from_bytes(b"StAb")
_SCHEMA = """
CREATE TABLE trainees (id INTEGER PRIMARY KEY, name TEXT NOT NULL, code TEXT NOT NULL UNIQUE);
CREATE TABLE browsers (mark TEXT PRIMARY KEY, trainee INTEGER NOT NULL REFERENCES trainees);
CREATE TABLE exercises (
    digest TEXT PRIMARY KEY, kind TEXT NOT NULL, title TEXT NOT NULL, lesson TEXT NOT NULL,
    archive BLOB NOT NULL, set_as TEXT, set_at TEXT
);
CREATE TABLE attempts (
    id INTEGER PRIMARY KEY, trainee INTEGER NOT NULL REFERENCES trainees,
    exercise TEXT NOT NULL REFERENCES exercises, seed TEXT NOT NULL, engine TEXT NOT NULL, par TEXT NOT NULL,
    is_exam INTEGER NOT NULL, is_running INTEGER NOT NULL, started_at TEXT NOT NULL, ended_at TEXT,
    score REAL, is_solved INTEGER, cost REAL, par_cost REAL
);
CREATE TABLE events (
    attempt INTEGER NOT NULL REFERENCES attempts, number INTEGER NOT NULL, made_at TEXT NOT NULL,
    kind TEXT NOT NULL, choice TEXT NOT NULL, waited_s REAL NOT NULL, reached_s REAL NOT NULL,
    PRIMARY KEY (attempt, number)
);
CREATE TABLE replays (attempt INTEGER PRIMARY KEY REFERENCES attempts, data BLOB NOT NULL);
CREATE INDEX attempts_by_trainee ON attempts (trainee);
"""


def records_path() -> Path:
    """Where the records are kept: in STATION_ABM_DATA, or else in the user's own data folder."""
    return data_folder() / "training.sqlite"


class Database:
    """One connection, which the server's threads take in turn. Without a path it lives in memory."""

    def __init__(self, path: Path | None) -> None:
        self.path = path
        self._lock = threading.RLock()
        with self._reporting():
            if path:
                _check_header(path)
                path.parent.mkdir(parents=True, exist_ok=True)
            self._connection = sqlite3.connect(path or ":memory:", check_same_thread=False)
            try:
                self._prepare()
            except sqlite3.Error:
                self.close()
                raise

    @contextmanager
    def transaction(self) -> Iterator[sqlite3.Connection]:
        """All of it is on the disk when the block ends, or none of it."""
        with self._lock, self._reporting(), self._connection:
            yield self._connection

    def close(self) -> None:
        """Let go of the file."""
        self._connection.close()

    def _prepare(self) -> None:
        connection = self._connection
        (version,) = connection.execute("PRAGMA user_version").fetchone()
        if not version:  # the file is new
            marks = f"PRAGMA application_id = {_APPLICATION}; PRAGMA user_version = {SCHEMA_VERSION};"
            connection.executescript(f"BEGIN; {_SCHEMA} {marks} COMMIT;")
        (verdict,) = connection.execute("PRAGMA quick_check(1)").fetchone()
        if verdict != "ok":
            raise sqlite3.DatabaseError(verdict.splitlines()[-1])
        tables = {name for (name,) in connection.execute("SELECT name FROM sqlite_master")}
        for name in re.findall(r"CREATE TABLE (\w+)", _SCHEMA):
            if name not in tables:
                raise sqlite3.DatabaseError(f"no such table: {name}")
        connection.execute("PRAGMA foreign_keys = ON")
        connection.row_factory = sqlite3.Row

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except (OSError, sqlite3.OperationalError) as error:
            cause = Text(
                "the records can't be used ({reason}). Check the disk and the folder's rights, "
                "or name another folder in STATION_ABM_DATA.",
                reason=getattr(error, "strerror", None) or str(error),
            )
            raise InputError(at(str(self.path), cause)) from None
        except sqlite3.DatabaseError as error:
            raise _damaged(self.path, str(error)) from None


def _check_header(path: Path) -> None:
    """Read without SQLite, which may mend a file as it opens it."""
    if not path.exists() or not path.stat().st_size:
        return
    with path.open("rb") as stream:
        header = stream.read(100)
    version = int.from_bytes(header[60:64])
    application = int.from_bytes(header[68:72])
    if not header.startswith(b"SQLite format 3\0") or application != _APPLICATION or not version:
        raise _damaged(path, Text("its header is not that of training records"))
    if version > SCHEMA_VERSION:
        cause = Text(
            "the records have schema {written}, and this program reads schema {known}. "
            "The file is left as it is. Upgrade station-abm.",
            written=version,
            known=SCHEMA_VERSION,
        )
        raise InputError(at(str(path), cause))


def _damaged(path: Path | None, reason: str) -> InputError:
    cause = Text(
        "the records are damaged ({reason}). The file is left as it is. "
        "Restore a copy, or move it away to start afresh.",
        reason=reason,
    )
    return InputError(at(str(path), cause))
