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
SELECT attempts.*, trainees.name, kind, title, lesson, {counts}
FROM attempts JOIN trainees ON trainees.id = trainee JOIN exercises ON digest = exercise
""".format(
    counts=", ".join(
        f"(SELECT count(*) FROM events WHERE attempt = attempts.id AND events.kind = '{kind}') AS {name}"
        for kind, name in {"order": "orders", "refused": "refusals", "hint": "hints", "undo": "undos"}.items()
    )
)


class Trainee(NamedTuple):
    id: int
    name: str
    code: str  # opens this record in another browser


class Event(NamedTuple):
    kind: str  # order, refused, hint or undo
    choice: str = ""
    waited_s: float = 0
    reached_s: float = 0  # the model's time after an order: another engine that differs would miss it


class Assignment(NamedTuple):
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
        return self.refusals if self.is_exam else 0


def new_code(length: int = 10) -> str:
    letters = "".join(secrets.choice(_CODE_LETTERS) for _ in range(length))
    return "-".join(letters[i : i + 5] for i in range(0, length, 5))


def as_code(typed: str) -> str:
    """In any letter case, with or without its dashes."""
    letters = "".join(filter(str.isalnum, typed.upper()))
    return "-".join(letters[i : i + 5] for i in range(0, len(letters), 5))


def digest_of(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


class Records(Database):
    def trainee_at(self, browser: str) -> Trainee | None:
        query = "SELECT id, name, code FROM trainees JOIN browsers ON trainee = id WHERE mark = ?"
        return next((Trainee(*row) for row in self._rows(query, digest_of(browser.encode()))), None)

    def enrol(self, browser: str, name: str) -> Trainee:
        """A name proves nothing: a namesake in another browser is another trainee."""
        with self.transaction() as connection:
            if known := self.trainee_at(browser):
                connection.execute("UPDATE trainees SET name = ? WHERE id = ?", (name, known.id))
                return known._replace(name=name)
            connection.execute("INSERT INTO trainees (name, code) VALUES (?, ?)", (name, code := new_code()))
            return self.sign_in(browser, code)

    def sign_in(self, browser: str, code: str) -> Trainee:
        found = self._rows("SELECT id, name, code FROM trainees WHERE code = ?", as_code(code))
        if not found:
            raise InputError(Text("No trainee has this code. Check it, or ask the instructor for yours."))
        self._rows("REPLACE INTO browsers VALUES (?, ?)", digest_of(browser.encode()), found[0]["id"])
        return Trainee(*found[0])

    def sign_out(self, browser: str) -> None:
        self._rows("DELETE FROM browsers WHERE mark = ?", digest_of(browser.encode()))

    def trainees(self) -> list[Trainee]:
        return [Trainee(*row) for row in self._rows("SELECT id, name, code FROM trainees ORDER BY name, id")]

    def keep(self, exercise: Exercise) -> str:
        """Returns its digest."""
        archive, written = exercise.pack(), exercise.written
        values = digest_of(archive), exercise.kind, json.dumps(written.title), json.dumps(written.lesson)
        self._rows("INSERT OR IGNORE INTO exercises VALUES (?, ?, ?, ?, ?, NULL, NULL)", *values, archive)
        return values[0]

    def archive(self, digest: str) -> bytes:
        return self._rows("SELECT archive FROM exercises WHERE digest = ?", digest)[0][0]

    def assign(self, digest: str, set_as: str | None) -> None:
        """None takes it off the class's list. Attempts at it stay."""
        self._rows("UPDATE exercises SET set_as = ?, set_at = ? WHERE digest = ?", set_as, _now(), digest)

    def assignments(self) -> list[Assignment]:
        query = (
            "SELECT digest, kind, title, lesson, set_as FROM exercises WHERE set_as NOTNULL ORDER BY set_at"
        )
        return [Assignment(**_decoded(row)) for row in self._rows(query)]

    def begin(self, trainee: int, exercise: str, **columns: Any) -> int:
        columns |= {"trainee": trainee, "exercise": exercise, "started_at": _now()}
        query = f"INSERT INTO attempts ({', '.join(columns)}) VALUES ({', '.join('?' * len(columns))})"
        with self.transaction() as connection:
            return connection.execute(query, tuple(columns.values())).lastrowid or 0

    def entries(self, trainee: int | None = None) -> list[AttemptRow]:
        """The newest first. Without a trainee, the whole class's."""
        rows = self._rows(f"{_ATTEMPTS} WHERE ?1 ISNULL OR trainee = ?1 ORDER BY attempts.id DESC", trainee)
        return [AttemptRow(**_decoded(row)) for row in rows]

    def entry(self, attempt: int) -> AttemptRow:
        return AttemptRow(**_decoded(self._rows(f"{_ATTEMPTS} WHERE attempts.id = ?", attempt)[0]))

    def events(self, attempt: int) -> list[Event]:
        query = "SELECT kind, choice, waited_s, reached_s FROM events WHERE attempt = ? ORDER BY number"
        return [Event(*row) for row in self._rows(query, attempt)]

    def add(self, attempt: int, before: Sequence[Event], event: Event) -> bool:
        """False if the attempt has ended or gone beyond the events `before`, as in a second tab."""
        query = f"INSERT OR IGNORE INTO events SELECT id, ?, ?, ?, ?, ?, ? FROM attempts {_IF_OPEN}"
        with self.transaction() as connection:
            return connection.execute(query, (len(before) + 1, _now(), *event, attempt)).rowcount == 1

    def end(self, attempt: int, replay: Mapping[str, Any], **columns: Any) -> None:
        columns["ended_at"] = _now()
        query = f"UPDATE attempts SET {', '.join(f'{name} = ?' for name in columns)} {_IF_OPEN}"
        data = _packed(replay)
        with self.transaction() as connection:
            if connection.execute(query, (*columns.values(), attempt)).rowcount:
                connection.execute("REPLACE INTO replays VALUES (?, ?)", (attempt, data))

    def keep_replay(self, attempt: int, replay: Mapping[str, Any]) -> None:
        """The picture so far, of an attempt that hasn't ended."""
        query = f"REPLACE INTO replays SELECT id, ? FROM attempts {_IF_OPEN}"
        self._rows(query, _packed(replay), attempt)

    def replay(self, attempt: int) -> dict[str, Any]:
        """What was recorded, which plays without the engine."""
        try:
            return json.loads(
                zlib.decompress(self._rows("SELECT data FROM replays WHERE attempt = ?", attempt)[0][0])
            )
        except (IndexError, zlib.error, ValueError):
            raise InputError(
                at(str(self.path), Text("this attempt's recording is missing or damaged."))
            ) from None

    def _rows(self, query: str, *values: Any) -> list[Any]:
        with self.transaction() as connection:
            return connection.execute(query, values).fetchall()


def _decoded(row: Any) -> dict[str, Any]:
    return {
        key: json.loads(value) if key in ("title", "lesson", "par") else value
        for key, value in dict(row).items()
    }


def _packed(replay: Mapping[str, Any]) -> bytes:
    return zlib.compress(json.dumps(replay, separators=(",", ":")).encode(), 1)


def _now() -> str:
    return datetime.now(UTC).isoformat(timespec="milliseconds")
