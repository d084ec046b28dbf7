"""Who a visitor is, what they have open, and all that they may do. Solara keeps these values apart."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import solara

from station_abm.core.progress import ProgressCallback
from station_abm.errors import InputError
from station_abm.report.training.board import board
from station_abm.report.training.debrief import so_far
from station_abm.report.training.marking import grade, grade_due
from station_abm.texts import Text
from station_abm.training import exams
from station_abm.training.assignments import Assignment
from station_abm.training.attempt import Attempt, Outdated
from station_abm.training.class_list import Trainee
from station_abm.training.classroom import classroom, is_key
from station_abm.training.exercise import Exercise
from station_abm.training.panel.attempt import take_up
from station_abm.training.records import AttemptRow, Records
from station_abm.web.language import language


@dataclass(frozen=True, eq=False)
class Watched:
    """An attempt that is looked at, and can't be played on."""

    entry: AttemptRow
    recording: Mapping[str, Any]  # by language. It is empty while it is being graded, or its exam is open.

    def shown(self, code: str) -> dict[str, Any]:
        """Its recording in a language, or in the one that it has."""
        return self.recording.get(code) or next(iter(self.recording.values()))


opened: solara.Reactive[Attempt | Watched | None] = solara.reactive(None)
waiting_for: solara.Reactive[Callable[[ProgressCallback], None] | None] = solara.reactive(None)
about_to_sit: solara.Reactive[Assignment | None] = solara.reactive(None)
problem = solara.reactive("")
is_teaching = solara.reactive(False)  # the instructor's side is shown
has_key = solara.reactive(False)
instructors_tab = solara.reactive("work")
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


def is_instructor() -> bool:
    """Whether the instructor's side is shown, and its key was given."""
    return has_key.peek() and is_teaching.peek()


@contextmanager
def reporting() -> Iterator[None]:
    """Makes a fault in its block the page's `problem`, and has the lists read again afterwards."""
    problem.set("")
    try:
        yield
    except InputError as error:
        problem.set(error.message)
    changes.set(changes.peek() + 1)


def enrol(typed: str | None) -> None:
    """Begins a record under a name on this browser. An empty name signs its trainee out."""
    with reporting():
        if typed:
            records().enrol(solara.get_session_id(), typed)
        else:
            records().sign_out(solara.get_session_id())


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
    """Makes an exercise in the background, and opens an attempt at it that is no sitting of an exam."""
    browser = solara.get_session_id()
    as_exam = set_as == "exam"
    if set_as == "either":
        as_exam = is_exam.value

    def work(on_progress: ProgressCallback) -> None:
        enrolled = records().trainee_at(browser) or records().enrol(browser, "")
        _open(exams.practise(records(), enrolled, exercise(), as_exam, is_running.peek(), on_progress))

    waiting_for.set(work)


def start_kept(digest: str, set_as: str) -> None:
    """Opens an attempt at an exercise that the records keep."""
    start(lambda: Exercise.unpack(records().archive(digest)), set_as)


def ask_to_sit(exam: Assignment) -> None:
    """Shows an exam's rules and the trainee's name before a sitting is used, unless they may not sit it."""
    with reporting():
        exams.check_admitted(records(), trainee(), exam.id)
        about_to_sit.set(records().assignment(exam.id))


def sit(exam: Assignment) -> None:
    """Begins a sitting of an exam in the background, and opens it."""
    candidate = trainee()
    about_to_sit.set(None)
    waiting_for.set(lambda on_progress: _open(exams.sit(records(), candidate, exam.id, on_progress)))


def end(attempt: Attempt) -> None:
    """Grades an attempt in the background, and opens its debrief."""
    number = attempt.entry.id

    def work(on_progress: ProgressCallback) -> None:
        if attempt.entry.is_exam:
            records().call_in(number, "trainee")
            grade_due(records())
        else:
            grade(attempt, on_progress)
        _open(number)

    waiting_for.set(work)


def open_attempt(number: int) -> None:
    """Opens an attempt. One's own goes on where it stopped. The instructor watches any."""
    with reporting():
        _open(number)


def _open(number: int) -> None:
    try:
        opened.set(_as_it_stands(number))
    except Outdated:
        opened.set(_recorded(records().entry(number)))
        raise


def _as_it_stands(number: int) -> Attempt | Watched:
    entry = _allowed_entry(number)
    if entry.ended_at or entry.is_due:
        return _recorded(entry)
    if not is_instructor():
        exams.check_may_go_on(records(), entry)
        return take_up(records(), number)
    attempt = take_up(records(), number)
    view = board(attempt, language.peek(), is_whole=True)
    return Watched(entry, so_far(attempt, view, language.peek()))


def _allowed_entry(number: int) -> AttemptRow:
    allowed = records().entries() if is_instructor() else own_attempts()
    for entry in allowed:
        if entry.id == number:
            return entry
    raise InputError(Text("This attempt is not yours."))


def is_hidden(entry: AttemptRow) -> bool:
    """Whether this visitor may not see an attempt's debrief and files now."""
    return entry.is_due or (not is_instructor() and exams.is_sealed(records(), entry))


def _recorded(entry: AttemptRow) -> Watched:
    recording = {} if is_hidden(entry) else records().replay(entry.id)
    return Watched(entry, recording)


def leave() -> None:
    """Closes the open attempt, and has the lists read again."""
    with reporting():
        opened.set(None)
        about_to_sit.set(None)


def news() -> object:
    """What differs whenever another visitor, or the time, has changed what this one should see."""
    shown = opened.peek()
    if shown is None and is_instructor():
        return records().changes
    if shown is None:
        return records().assignments(), own_attempts(), trainee()
    entry = records().entry(shown.entry.id)
    if isinstance(shown, Watched):
        return entry, is_hidden(entry), records().clocks_s.get(entry.id)
    return entry.id, entry.ended_at, entry.deadline_at, entry.is_due, is_hidden(entry), trainee()


def catch_up() -> None:
    """Shows the `news`. A board stays as it is while it may be played on, unless it is given more time."""
    changes.set(changes.peek() + 1)
    shown = opened.peek()
    if shown is None:
        return
    try:
        if isinstance(shown, Attempt) and not is_over(shown):
            check_may_play(shown)
            if records().entry(shown.entry.id).deadline_at == shown.entry.deadline_at:
                return
        latest = _as_it_stands(shown.entry.id)
        if opened.peek() is shown:  # the visitor may have left it meanwhile
            opened.set(latest)
    except Outdated:
        pass  # it was said when the attempt was opened
    except InputError as error:
        opened.set(None)
        problem.set(error.message)


def is_over(attempt: Attempt) -> bool:
    """Whether an attempt has ended, or is due to."""
    entry = records().entry(attempt.entry.id)
    return bool(entry.ended_at) or entry.is_due


def check_may_play(attempt: Attempt) -> None:
    """Refuses a board that was left open by a trainee who has signed out, or while an exam began."""
    known = trainee()
    if known is None or known.id != attempt.entry.trainee:
        raise InputError(Text("This attempt is not yours."))
    exams.check_may_go_on(records(), attempt.entry)
