"""The exercises in the records, and those of them that the instructor has set for the class."""

import json
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import Field

from station_abm.files.schema import Settings
from station_abm.files.values import Number, Whole
from station_abm.training.class_list import digest_of
from station_abm.training.database import Database, moment, seconds_since
from station_abm.training.exercise import Exercise

MAX_SITTINGS = 20
MAX_LIMIT_MIN = 600
_ASSIGNMENTS = """
SELECT id, digest, kind, title, lesson, assignments.set_as, state, sittings, limit_min, is_running,
    varied_difficulty
FROM assignments JOIN exercises ON digest = exercise
"""


class ExamRules(Settings):
    """What the instructor says of an exam. None is no limit."""

    sittings: Annotated[Whole, Field(ge=1, le=MAX_SITTINGS)] | None = 1
    limit_min: Annotated[Number, Field(ge=0.1, le=MAX_LIMIT_MIN)] | None = None
    is_running: bool = False
    varied_difficulty: int | None = None  # if given, each sitting has a generated task of its own


@dataclass(frozen=True)
class Assignment:
    """An exercise that the instructor has set for the class."""

    id: int
    digest: str
    kind: str
    title: dict[str, str]
    lesson: dict[str, str]
    set_as: str  # practice, exam or either
    state: str  # ready, open, closed or withdrawn. Only an exam is ever ready or closed.
    sittings: int | None
    limit_min: float | None
    is_running: bool
    varied_difficulty: int | None

    @property
    def is_exam(self) -> bool:
        """Whether its attempts are sittings, under its rules."""
        return self.set_as == "exam"


class Assignments(Database):
    """The part of the records that is about exercises."""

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

    def assign(self, digest: str, set_as: str, rules: ExamRules | None = None) -> int:
        """Set an exercise for the class, and return its number. An exam has yet to be opened."""
        columns: dict[str, Any] = {"state": "open"}
        if set_as == "exam":
            columns = {"state": "ready", **(rules or ExamRules()).model_dump()}
        return self._insert("assignments", exercise=digest, set_as=set_as, set_at=moment(), **columns)

    def assignments(self) -> list[Assignment]:
        """The exercises that are set, in the order in which they were."""
        rows = self._rows(f"{_ASSIGNMENTS} WHERE state != 'withdrawn' ORDER BY id")
        return [Assignment(**decoded(row)) for row in rows]

    def assignment(self, number: int) -> Assignment:
        """The one with this number, even if it is withdrawn."""
        rows = self._rows(f"{_ASSIGNMENTS} WHERE id = ?", number)
        return Assignment(**decoded(rows[0]))

    def set_state(self, number: int, state: str) -> None:
        """Open, close or withdraw an assignment. Sittings under way are over when their exam is."""
        with self.transaction() as connection:
            connection.execute("UPDATE assignments SET state = ? WHERE id = ?", (state, number))
            if state != "open":
                self._call_in("exam = ?", number, "closing")

    def set_rules(self, number: int, rules: ExamRules) -> None:
        """Change an exam's sittings and time limit. A sitting under way may gain time, but loses none."""
        with self.transaction():
            query = "UPDATE assignments SET sittings = ?, limit_min = ? WHERE id = ?"
            self._rows(query, rules.sittings, rules.limit_min, number)
            query = "SELECT id, started_at, deadline_at FROM attempts WHERE exam = ? AND deadline_at > ?"
            for sitting, started_at, deadline_at in self._rows(query, number, moment()):
                later_at = None
                if rules.limit_min:
                    later_at = max(deadline_at, moment(60 * rules.limit_min - seconds_since(started_at)))
                self._rows("UPDATE attempts SET deadline_at = ? WHERE id = ?", later_at, sitting)

    def _call_in(self, which: str, number: int, ended_by: str) -> None:
        """Bring the deadline of attempts under way forward to now."""
        query = f"""
            UPDATE attempts SET deadline_at = ?, ended_by = ?
            WHERE {which} AND ended_at ISNULL AND (deadline_at ISNULL OR deadline_at > ?)
        """
        now = moment()
        self._rows(query, now, ended_by, number, now)


def decoded(row: Any) -> dict[str, Any]:
    """A row's columns, with those that hold JSON read."""
    columns = dict(row)
    for name in ("title", "lesson", "par"):
        if name in columns:
            columns[name] = json.loads(columns[name])
    return columns
