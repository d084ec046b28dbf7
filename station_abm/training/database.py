"""The SQLite file that holds the records. One that is damaged, foreign or newer is never written to."""

import re
import shutil
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

from station_abm.errors import InputError, at
from station_abm.files.data_folder import data_folder
from station_abm.texts import Text
from station_abm.training.schema import STEPS

SCHEMA_VERSION = len(STEPS)
_APPLICATION = int.from_bytes(b"StAb")


def records_path() -> Path:
    """Where the records are kept: in STATION_ABM_DATA, or else in the user's own data folder."""
    return data_folder() / "training.sqlite"


def moment(after_s: float = 0) -> str:
    """The present time, or one so much later, as the records write it. Such texts sort by time."""
    return (datetime.now(UTC) + timedelta(seconds=after_s)).isoformat(timespec="milliseconds")


def seconds_since(stored: str) -> float:
    """How long ago a stored moment was. For one that is yet to come it is negative."""
    return (datetime.now(UTC) - datetime.fromisoformat(stored)).total_seconds()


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
        """All of it is on the disk when the block ends, or none of it. One inside another is part of that."""
        with self._lock, self._reporting():
            if self._connection.in_transaction:
                yield self._connection
                return
            with self._connection:
                self._connection.execute("BEGIN")
                yield self._connection

    @property
    def changes(self) -> int:
        """A number that grows whenever something is written."""
        return self._connection.total_changes

    def close(self) -> None:
        """Let go of the file."""
        self._connection.close()

    def _prepare(self) -> None:
        connection = self._connection
        (version,) = connection.execute("PRAGMA user_version").fetchone()
        (verdict,) = connection.execute("PRAGMA quick_check(1)").fetchone()
        if verdict != "ok":
            raise sqlite3.DatabaseError(verdict.splitlines()[-1])
        tables = {name for (name,) in connection.execute("SELECT name FROM sqlite_master")}
        for name in re.findall(r"CREATE TABLE (\w+)", "".join(STEPS[:version])):
            if name not in tables:
                raise sqlite3.DatabaseError(f"no such table: {name}")
        if version < SCHEMA_VERSION:
            self._migrate(version)
        connection.execute("PRAGMA foreign_keys = ON")
        connection.row_factory = sqlite3.Row

    def _migrate(self, version: int) -> None:
        """Take the missing steps, all or none. A copy is left for the release that wrote the file."""
        if version and self.path:
            shutil.copyfile(self.path, self.path.with_stem(f"{self.path.stem}-schema-{version}"))
        steps = "".join(STEPS[version:])
        marks = f"PRAGMA application_id = {_APPLICATION}; PRAGMA user_version = {SCHEMA_VERSION};"
        self._connection.executescript(f"BEGIN; {steps} {marks} COMMIT;")

    def _rows(self, query: str, *values: Any) -> list[Any]:
        with self.transaction() as connection:
            return connection.execute(query, values).fetchall()

    def _insert(self, table: str, **columns: Any) -> int:
        names = ", ".join(columns)
        marks = ", ".join("?" for _ in columns)
        query = f"INSERT INTO {table} ({names}) VALUES ({marks})"
        with self.transaction() as connection:
            return connection.execute(query, tuple(columns.values())).lastrowid or 0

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
