"""Trainees, their attempts and each of their decisions, and the exercises that the instructor has set."""

import hashlib
import json
import secrets
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any, NamedTuple

from station_abm.errors import InputError, at
from station_abm.texts import Text
from station_abm.training.database import Database
from station_abm.training.exercise import Exercise

_CODE_LETTERS = "ABCDEFGHJKMNPQRSTUVWXYZ23456789"  # none that looks like another
_IF_OPEN = "WHERE id = ? AND ended_at ISNULL"
_ATTEMPTS = """
SELECT attempts.*, trainees.name, kind, title, lesson,
    (SELECT count(*) FROM events WHERE attempt = attempts.id AND events.kind = 'order') AS orders,
    (SELECT count(*) FROM events WHERE attempt = attempts.id AND events.kind = 'refused') AS refusals,
    (SELECT count(*) FROM events WHERE attempt = attempts.id AND events.kind = 'hint') AS hints,
    (SELECT count(*) FROM events WHERE attempt = attempts.id AND events.kind = 'undo') AS undos
FROM attempts JOIN trainees ON trainees.id = trainee JOIN exercises ON digest = exercise
"""
_JSON_COLUMNS = ("title", "lesson", "par")


class Trainee(NamedTuple):
    """A person whose attempts are recorded."""

    id: int
    name: str
    code: str  # opens this record in another browser


class Event(NamedTuple):
    """One thing that a trainee did in an attempt."""

    kind: str  # order, refused, hint or undo
    choice: str = ""
    waited_s: float = 0
    reached_s: float = 0  # the model's time after an order: another engine that differs would miss it


class Assignment(NamedTuple):
    """An exercise that the instructor has set for the class."""

    digest: str
    kind: str
    title: dict[str, str]
    lesson: dict[str, str]
    set_as: str  # practice, exam or either


@dataclass(frozen=True)
class AttemptRow:
    """An attempt, as a row of the class table."""

    id: int
    trainee: int
    name: str
    exercise: str  # its digest
    kind: str
    title: dict[str, str]
    lesson: dict[str, str]
    seed: str
    engine: str
    par: list[str]
    is_exam: bool
    is_running: bool
    started_at: str
    ended_at: str | None
    score: float | None
    is_solved: bool | None
    cost: float | None
    par_cost: float | None
    orders: int
    refusals: int
    hints: int
    undos: int

    @property
    def violations(self) -> int:
        """How many refused orders count against the score. Only those of an exam do."""
        return self.refusals if self.is_exam else 0


def new_code(length: int = 10) -> str:
    """A secret code that is easy to read out and to type."""
    return as_code("".join(secrets.choice(_CODE_LETTERS) for _ in range(length)))


def as_code(typed: str) -> str:
    """A code in its proper form, from any letter case and with or without its dashes."""
    letters = "".join(filter(str.isalnum, typed.upper()))
    return "-".join(letters[start : start + 5] for start in range(0, len(letters), 5))


def digest_of(data: bytes) -> str:
    """A name for these bytes that no others have."""
    return hashlib.sha256(data).hexdigest()


class Records(Database):
    """All that training keeps, read from the database and written to it."""

    def trainee_at(self, browser: str) -> Trainee | None:
        """The trainee who is signed in on a browser, if any is."""
        query = "SELECT id, name, code FROM trainees JOIN browsers ON trainee = id WHERE mark = ?"
        rows = self._rows(query, digest_of(browser.encode()))
        if not rows:
            return None
        return Trainee(**rows[0])

    def enrol(self, browser: str, name: str) -> Trainee:
        """Sign a new trainee in on a browser, or rename the one who is there.

        A name proves nothing: a namesake in another browser is another trainee.
        """
        with self.transaction() as connection:
            known = self.trainee_at(browser)
            if known:
                connection.execute("UPDATE trainees SET name = ? WHERE id = ?", (name, known.id))
                return known._replace(name=name)
            code = new_code()
            connection.execute("INSERT INTO trainees (name, code) VALUES (?, ?)", (name, code))
            return self.sign_in(browser, code)

    def sign_in(self, browser: str, code: str) -> Trainee:
        """Open the record that has this code on a browser."""
        rows = self._rows("SELECT id, name, code FROM trainees WHERE code = ?", as_code(code))
        if not rows:
            raise InputError(Text("No trainee has this code. Check it, or ask the instructor for yours."))
        trainee = Trainee(**rows[0])
        self._rows("REPLACE INTO browsers VALUES (?, ?)", digest_of(browser.encode()), trainee.id)
        return trainee

    def sign_out(self, browser: str) -> None:
        """Leave a browser with no trainee. The record stays."""
        self._rows("DELETE FROM browsers WHERE mark = ?", digest_of(browser.encode()))

    def trainees(self) -> list[Trainee]:
        """All the trainees, by name."""
        return [Trainee(*row) for row in self._rows("SELECT id, name, code FROM trainees ORDER BY name, id")]

    def keep(self, exercise: Exercise) -> str:
        """Save an exercise with all its files, unless it is saved already. Returns its digest."""
        archive = exercise.pack()
        digest = digest_of(archive)
        title = json.dumps(exercise.written.title)
        lesson = json.dumps(exercise.written.lesson)
        query = "INSERT OR IGNORE INTO exercises VALUES (?, ?, ?, ?, ?, NULL, NULL)"
        self._rows(query, digest, exercise.kind, title, lesson, archive)
        return digest

    def archive(self, digest: str) -> bytes:
        """A saved exercise, as `Exercise.unpack` takes it."""
        rows = self._rows("SELECT archive FROM exercises WHERE digest = ?", digest)
        return rows[0]["archive"]

    def assign(self, digest: str, set_as: str | None) -> None:
        """Set an exercise for the class. None takes it off the list, and attempts at it stay."""
        self._rows("UPDATE exercises SET set_as = ?, set_at = ? WHERE digest = ?", set_as, _now(), digest)

    def assignments(self) -> list[Assignment]:
        """The exercises that are set, in the order in which they were."""
        query = (
            "SELECT digest, kind, title, lesson, set_as FROM exercises WHERE set_as NOTNULL ORDER BY set_at"
        )
        return [Assignment(**_decoded(row)) for row in self._rows(query)]

    def begin(self, trainee: int, exercise: str, **columns: Any) -> int:
        """Save a new attempt at the exercise with this digest. Returns the attempt's number."""
        columns |= {"trainee": trainee, "exercise": exercise, "started_at": _now()}
        names = ", ".join(columns)
        marks = ", ".join("?" for _ in columns)
        query = f"INSERT INTO attempts ({names}) VALUES ({marks})"
        with self.transaction() as connection:
            return connection.execute(query, tuple(columns.values())).lastrowid or 0

    def entries(self, trainee: int | None = None) -> list[AttemptRow]:
        """A trainee's attempts, the newest first. Without a trainee, the whole class's."""
        rows = self._rows(f"{_ATTEMPTS} WHERE ?1 ISNULL OR trainee = ?1 ORDER BY attempts.id DESC", trainee)
        return [AttemptRow(**_decoded(row)) for row in rows]

    def entry(self, attempt: int) -> AttemptRow:
        """The attempt with this number."""
        rows = self._rows(f"{_ATTEMPTS} WHERE attempts.id = ?", attempt)
        return AttemptRow(**_decoded(rows[0]))

    def events(self, attempt: int) -> list[Event]:
        """All that the trainee did in an attempt, in order."""
        query = "SELECT kind, choice, waited_s, reached_s FROM events WHERE attempt = ? ORDER BY number"
        return [Event(*row) for row in self._rows(query, attempt)]

    def add(self, attempt: int, before: Sequence[Event], event: Event) -> bool:
        """Save an event, and say whether it was.

        It is not if the attempt has ended or gone beyond the events `before`, as in a second tab.
        """
        query = f"INSERT OR IGNORE INTO events SELECT id, ?, ?, ?, ?, ?, ? FROM attempts {_IF_OPEN}"
        number = len(before) + 1
        with self.transaction() as connection:
            cursor = connection.execute(query, (number, _now(), *event, attempt))
            return cursor.rowcount == 1

    def end(self, attempt: int, replay: Mapping[str, Any], **columns: Any) -> None:
        """Close an attempt with its results and its recording, unless it has ended already."""
        columns["ended_at"] = _now()
        assignments = ", ".join(f"{name} = ?" for name in columns)
        query = f"UPDATE attempts SET {assignments} {_IF_OPEN}"
        data = _packed(replay)
        with self.transaction() as connection:
            if connection.execute(query, (*columns.values(), attempt)).rowcount:
                connection.execute("REPLACE INTO replays VALUES (?, ?)", (attempt, data))

    def keep_replay(self, attempt: int, replay: Mapping[str, Any]) -> None:
        """Save the picture so far of an attempt that hasn't ended."""
        query = f"REPLACE INTO replays SELECT id, ? FROM attempts {_IF_OPEN}"
        self._rows(query, _packed(replay), attempt)

    def replay(self, attempt: int) -> dict[str, Any]:
        """What was recorded, which plays without the engine."""
        rows = self._rows("SELECT data FROM replays WHERE attempt = ?", attempt)
        try:
            return json.loads(zlib.decompress(rows[0]["data"]))
        except (IndexError, zlib.error, ValueError):
            cause = Text("this attempt's recording is missing or damaged.")
            raise InputError(at(str(self.path), cause)) from None

    def _rows(self, query: str, *values: Any) -> list[Any]:
        with self.transaction() as connection:
            return connection.execute(query, values).fetchall()


def _decoded(row: Any) -> dict[str, Any]:
    columns = dict(row)
    for name in _JSON_COLUMNS:
        if name in columns:
            columns[name] = json.loads(columns[name])
    return columns


def _packed(replay: Mapping[str, Any]) -> bytes:
    return zlib.compress(json.dumps(replay, separators=(",", ":")).encode(), 1)


def _now() -> str:
    return datetime.now(UTC).isoformat(timespec="milliseconds")
