"""Who a visitor is, what they have open, and all that they may do. Solara keeps these values apart."""

from collections.abc import Callable, Iterator, Mapping, Sequence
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
    """An attempt that is looked at, and can't be played on."""

    entry: AttemptRow
    recording: Mapping[str, Any]  # by language

    def shown(self, code: str) -> dict[str, Any]:
        """Its recording in a language, or in the one that it has."""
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
    """The records of the whole class."""
    return classroom().records


def trainee() -> Trainee | None:
    """The trainee whom the records know by this browser, if any."""
    return records().trainee_at(solara.get_session_id())


def own_attempts() -> Sequence[AttemptRow]:
    """The attempts of this browser's trainee."""
    known = trainee()
    if known is None:
        return []
    return records().entries(known.id)


@contextmanager
def reporting() -> Iterator[None]:
    """Makes a fault in its block the page's `problem`, and has the lists read again afterwards."""
    problem.set("")
    try:
        yield
    except InputError as error:
        problem.set(error.message)
    changes.set(changes.peek() + 1)


def rename(typed: str | None) -> None:
    """Gives this browser's trainee a name, and enrols them if they are new."""
    with reporting():
        records().enrol(solara.get_session_id(), _checked_name(typed))


def _checked_name(typed: str | None) -> str:
    if not typed:
        return ""
    try:
        return TypeAdapter(Name).validate_python(typed)
    except ValidationError:
        cause = Text("a name has at most {n} printable characters. Shorten it.", n=MAX_NAME)
        raise InputError(cause) from None


def sign_in(code: str | None) -> None:
    """Makes this browser that of the trainee who has the code."""
    with reporting():
        if code:
            records().sign_in(solara.get_session_id(), code)


def sign_out() -> None:
    """Makes the records forget whose browser this is."""
    with reporting():
        records().sign_out(solara.get_session_id())


def unlock(typed: str) -> None:
    """Opens the instructor's side, if what was typed is the key."""
    has_key.set(is_key(typed))
    if has_key.value:
        problem.set("")
    else:
        problem.set(Text("That is not the key. The server printed it when it started."))


def start(exercise: Callable[[], Exercise], set_as: str = "either") -> None:
    """Makes an exercise in the background, and opens an attempt at it. `set_as` may fix its mode."""
    browser = solara.get_session_id()
    as_exam = set_as == "exam"
    if set_as == "either":
        as_exam = is_exam.value

    def work(on_progress: ProgressCallback) -> None:
        enrolled = records().trainee_at(browser) or records().enrol(browser, "")
        attempt = Attempt.start(records(), enrolled.id, exercise(), as_exam, is_running.peek(), on_progress)
        opened.set(attempt)

    waiting_for.set(work)


def start_kept(digest: str, set_as: str) -> None:
    """Opens an attempt at an exercise that the records keep."""
    start(lambda: Exercise.unpack(records().archive(digest)), set_as)


def end(attempt: Attempt) -> None:
    """Grades an attempt in the background, and opens its debrief."""

    def work(on_progress: ProgressCallback) -> None:
        review = attempt.review(on_progress)
        attempt.end(review, recording(attempt, review))
        _watch_recording(records().entry(attempt.entry.id))

    waiting_for.set(work)


def open_attempt(number: int) -> None:
    """Opens an attempt. One's own goes on where it stopped. The instructor watches any, and changes none."""
    with reporting():
        as_instructor = has_key.value and is_teaching.value
        entry = _allowed_entry(number, as_instructor)
        if entry.ended_at:
            _watch_recording(entry)
            return
        try:
            attempt = Attempt(records(), number)
        except Outdated:
            _watch_recording(entry)
            raise
        if as_instructor:
            view = board(attempt, language.value, is_whole=True)
            opened.set(Watched(entry, so_far(attempt, view, language.value)))
        else:
            opened.set(attempt)


def _allowed_entry(number: int, as_instructor: bool) -> AttemptRow:
    allowed = records().entries() if as_instructor else own_attempts()
    for entry in allowed:
        if entry.id == number:
            return entry
    raise InputError(Text("This attempt is not yours."))


def _watch_recording(entry: AttemptRow) -> None:
    opened.set(Watched(entry, records().replay(entry.id)))


def leave() -> None:
    """Closes the open attempt, and has the lists read again."""
    with reporting():
        opened.set(None)
