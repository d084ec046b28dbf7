"""The attempts in the records, with each of their decisions."""

import json
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from station_abm.errors import InputError, at
from station_abm.texts import Text
from station_abm.training.assignments import Assignments, decoded
from station_abm.training.class_list import ClassList
from station_abm.training.database import moment

_IF_OPEN = "WHERE id = ? AND ended_at ISNULL"
_ATTEMPTS = """
SELECT attempts.*, trainees.name, kind, title, lesson,
    (SELECT count(*) FROM events WHERE attempt = attempts.id AND events.kind = 'order') AS orders,
    (SELECT count(*) FROM events WHERE attempt = attempts.id AND events.kind = 'refused') AS refusals,
    (SELECT count(*) FROM events WHERE attempt = attempts.id AND events.kind = 'hint') AS hints,
    (SELECT count(*) FROM events WHERE attempt = attempts.id AND events.kind = 'undo') AS undos,
    (
        SELECT count(*) FROM attempts AS sat
        WHERE sat.trainee = attempts.trainee AND sat.exam = attempts.exam AND sat.id <= attempts.id
    ) AS sitting
FROM attempts JOIN trainees ON trainees.id = trainee JOIN exercises ON digest = exercise
"""


class Event(NamedTuple):
    """One thing that happened in an attempt."""

    kind: str  # order, refused, hint or undo; or failure, which the instructor put in
    choice: str = ""
    waited_s: float = 0
    reached_s: float = 0  # the model's time after an order: another engine that differs would miss it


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
    is_exam: bool  # it is played under an exam's rules, be it a sitting or the trainee's own mock exam
    is_running: bool
    exam: int | None  # the assignment of which it is a sitting
    sitting: int  # counted from 1; 0 if it is none
    started_at: str
    deadline_at: str | None  # from when on it takes no orders
    ended_at: str | None
    ended_by: str | None  # trainee, instructor or closing. None, with a deadline, is the time limit.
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

    @property
    def is_due(self) -> bool:
        """Whether it is past its deadline, and has yet to be graded."""
        return not self.ended_at and self.deadline_at is not None and self.deadline_at <= moment()


class Records(ClassList, Assignments):
    """All that training keeps, read from the database and written to it."""

    def __init__(self, path: Path | None) -> None:
        super().__init__(path)
        self.clocks_s: dict[int, float] = {}  # of panel shifts, by attempt. They tick too often for the disk.

    def begin(self, trainee: int, exercise: str, **columns: Any) -> int:
        """Save a new attempt at the exercise with this digest. Returns the attempt's number."""
        return self._insert("attempts", trainee=trainee, exercise=exercise, started_at=moment(), **columns)

    def entries(self, trainee: int | None = None) -> list[AttemptRow]:
        """A trainee's attempts, the newest first. Without a trainee, the whole class's."""
        if trainee is None:
            return self._entries("TRUE")
        return self._entries("trainee = ?", trainee)

    def entry(self, attempt: int) -> AttemptRow:
        """The attempt with this number."""
        return self._entries("attempts.id = ?", attempt)[0]

    def due_entries(self) -> list[AttemptRow]:
        """The attempts that are past their deadlines, and have yet to be graded."""
        return self._entries("ended_at ISNULL AND deadline_at <= ?", moment())

    def events(self, attempt: int) -> list[Event]:
        """All that happened in an attempt, in order."""
        query = "SELECT kind, choice, waited_s, reached_s FROM events WHERE attempt = ? ORDER BY number"
        return [Event(*row) for row in self._rows(query, attempt)]

    def last_answered_at(self, attempt: int) -> str | None:
        """When an attempt last went a step on, if it ever did."""
        query = "SELECT max(made_at) FROM events WHERE attempt = ? AND kind IN ('order', 'failure')"
        return self._rows(query, attempt)[0][0]

    def add(self, attempt: int, before: Sequence[Event], event: Event) -> bool:
        """Save an event, and say whether it was.

        It is not if the attempt is over, or has gone beyond the events `before`, as in a second tab.
        """
        query = f"""
            INSERT OR IGNORE INTO events SELECT id, ?, ?, ?, ?, ?, ? FROM attempts
            {_IF_OPEN} AND (deadline_at ISNULL OR deadline_at > ?)
        """
        number = len(before) + 1
        now = moment()
        with self.transaction() as connection:
            cursor = connection.execute(query, (number, now, *event, attempt, now))
            return cursor.rowcount == 1

    def call_in(self, attempt: int, ended_by: str) -> None:
        """Let an attempt take no more orders. It is then due to be graded."""
        self._call_in("id = ?", attempt, ended_by)

    def end(self, attempt: int, replay: Mapping[str, Any] | None, **columns: Any) -> None:
        """Close an attempt with its results and its recording, unless it has ended already."""
        columns["ended_at"] = moment()
        assignments = ", ".join(f"{name} = ?" for name in columns)
        query = f"UPDATE attempts SET {assignments} {_IF_OPEN}"
        data = _packed(replay) if replay else None
        with self.transaction() as connection:
            if connection.execute(query, (*columns.values(), attempt)).rowcount and data:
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

    def send_failure(self, attempt: int, what: str) -> None:
        """Leave a failure for a trainee's panel, which takes it up at its clock's next step."""
        self._insert("failures", attempt=attempt, what=what)

    def failures_sent(self, attempt: int) -> list[str]:
        """The failures that the instructor has sent to an attempt, in order."""
        rows = self._rows("SELECT what FROM failures WHERE attempt = ? ORDER BY id", attempt)
        return [row["what"] for row in rows]

    def _entries(self, which: str, *values: Any) -> list[AttemptRow]:
        rows = self._rows(f"{_ATTEMPTS} WHERE {which} ORDER BY attempts.id DESC", *values)
        return [AttemptRow(**decoded(row)) for row in rows]


def _packed(replay: Mapping[str, Any]) -> bytes:
    return zlib.compress(json.dumps(replay, separators=(",", ":")).encode(), 1)
