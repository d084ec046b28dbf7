"""Who a visitor is, what they have open, and all that they may do. Solara keeps these values apart."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import solara
from pydantic import TypeAdapter, ValidationError

from station_abm.core.progress import ProgressCallback
from station_abm.errors import InputError
from station_abm.files.values import MAX_NAME, Name
from station_abm.report.training.board import board
from station_abm.report.training.debrief import recording, so_far
from station_abm.texts import Text
from station_abm.training.attempt import Attempt, Outdated
from station_abm.training.classroom import classroom, is_key
from station_abm.training.exercise import Exercise
from station_abm.training.records import AttemptRow, Records, Trainee
from station_abm.web.language import language


@dataclass(frozen=True, eq=False)
class Watched:
    entry: AttemptRow
    recording: Mapping[str, Any]  # by language

    def shown(self, code: str) -> dict[str, Any]:
        return self.recording.get(code) or next(iter(self.recording.values()))


opened: solara.Reactive[Attempt | Watched | None] = solara.reactive(None)
waiting_for: solara.Reactive[Callable[[ProgressCallback], None] | None] = solara.reactive(None)
problem = solara.reactive("")
is_teaching = solara.reactive(False)  # the instructor's side is shown
has_key = solara.reactive(False)
is_exam = solara.reactive(False)
is_running = solara.reactive(False)
changes = solara.reactive(0)  # to the records, so that lists are read again


def records() -> Records:
    return classroom().records


def trainee() -> Trainee | None:
    return records().trainee_at(solara.get_session_id())


@contextmanager
def reporting() -> Iterator[None]:
    problem.set("")
    try:
        yield
    except InputError as error:
        problem.set(error.message)
    changes.set(changes.peek() + 1)


def rename(typed: str | None) -> None:
    with reporting():
        try:
            name = TypeAdapter(Name).validate_python(typed) if typed else ""
        except ValidationError:
            raise InputError(
                Text("a name has at most {n} printable characters. Shorten it.", n=MAX_NAME)
            ) from None
        records().enrol(solara.get_session_id(), name)


def sign_in(code: str | None) -> None:
    with reporting():
        if code:
            records().sign_in(solara.get_session_id(), code)


def sign_out() -> None:
    with reporting():
        records().sign_out(solara.get_session_id())


def unlock(typed: str) -> None:
    has_key.set(is_key(typed))
    problem.set("" if has_key.value else Text("That is not the key. The server printed it when it started."))


def start(exercise: Callable[[], Exercise], set_as: str = "either") -> None:
    browser, as_exam = solara.get_session_id(), is_exam.value if set_as == "either" else set_as == "exam"

    def work(on_progress: ProgressCallback) -> None:
        who = records().trainee_at(browser) or records().enrol(browser, "")
        attempt = Attempt.start(records(), who.id, exercise(), as_exam, is_running.peek(), on_progress)
        opened.set(attempt)

    waiting_for.set(work)


def end(attempt: Attempt) -> None:
    def work(on_progress: ProgressCallback) -> None:
        review = attempt.review(on_progress)
        attempt.end(review, recording(attempt, review))
        opened.set(Watched(records().entry(attempt.entry.id), records().replay(attempt.entry.id)))

    waiting_for.set(work)


def open_attempt(number: int) -> None:
    """One's own goes on where it stopped. The instructor watches any, and changes none."""
    with reporting():
        who, as_instructor = trainee(), has_key.value and is_teaching.value
        allowed = records().entries() if as_instructor else records().entries(who.id) if who else []
        entry = next((each for each in allowed if each.id == number), None)
        if entry is None:
            raise InputError(Text("This attempt is not yours."))
        try:
            attempt = None if entry.ended_at else Attempt(records(), number)
        except Outdated:
            opened.set(Watched(entry, records().replay(number)))
            raise
        if attempt is None:
            opened.set(Watched(entry, records().replay(number)))
        elif as_instructor:
            opened.set(
                Watched(entry, so_far(attempt, board(attempt, language.value, is_whole=True), language.value))
            )
        else:
            opened.set(attempt)


def leave() -> None:
    with reporting():
        opened.set(None)
