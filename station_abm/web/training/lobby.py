"""Where a trainee chooses an exercise, and finds their own attempts."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial

import solara

from station_abm.texts import Text, joined
from station_abm.training.assignments import Assignment
from station_abm.training.class_list import Trainee
from station_abm.training.course import course, lesson_in, with_local_names
from station_abm.training.exams import sittings_of
from station_abm.training.exercise import KIND_NAMES, Written, in_language
from station_abm.training.records import AttemptRow
from station_abm.web import controls
from station_abm.web.language import language, tr
from station_abm.web.training import parts, visit
from station_abm.web.training.generator_fields import Wish, wish_fields

_MODES = {"practice": Text("Practice"), "exam": Text("Mock exam")}
_wish = solara.reactive(Wish())


@solara.component
def LobbyBar() -> None:
    """The trainee's name, how the next exercise is played, and the upload of their own scenario."""
    _ = visit.changes.value  # so that it is drawn again when the records change
    trainee = visit.trainee()
    mode = "exam" if visit.is_exam.value else "practice"

    def start_own(picked: controls.Picked) -> None:
        visit.start(lambda: parts.uploaded(picked(), {}))

    with solara.Div(classes=["who"]):
        controls.field(Text("Your name"), trainee.name if trainee else "", visit.enrol)
    controls.choice(Text("Mode"), _MODES, mode, lambda chosen: visit.is_exam.set(chosen == "exam"))
    solara.Checkbox(label=tr(Text("Clock runs on")), value=visit.is_running)
    controls.upload(Text("Your own scenario"), parts.UPLOAD_HINT, start_own, multiple=True)


@solara.component
def Lobby() -> None:
    """A card for each exercise, beside the trainee's record."""
    _ = visit.changes.value  # so that it is drawn again when the records change
    entries = visit.own_attempts()
    with solara.Div(classes=["lobby"]):
        with solara.Div(classes=["shelf"]):
            _assigned_cards(visit.records().assignments(), entries)
            _course_cards(entries)
        with solara.Div(classes=["side"]):
            _identity(visit.trainee())
            with solara.Div():  # always there, so that the fields below keep their places
                if entries:
                    parts.text("h2", Text("Your attempts"))
                    parts.listing(parts.OWN_HEADER, [_attempt_row(entry) for entry in entries])
            parts.text("h2", Text("A fresh exercise"))
            wish_fields(_wish.value, _wish.set)
            solara.Button(tr(Text("Begin")), on_click=_start_fresh, color="primary", classes=["begin-fresh"])


@solara.component
def ExamDoor(exam: Assignment) -> None:
    """Who is about to sit an exam, and under which rules. The sitting begins at its button."""
    trainee = visit.trainee()
    sitting = len(sittings_of(visit.own_attempts(), exam)) + 1
    with solara.Div(classes=["notice-board", "exam-door"]):
        parts.text("h2", in_language(exam.title, language.value))
        parts.text("h3", Text("{name}, sitting {n}", name=trainee.name if trainee else "", n=sitting))
        parts.text("p", parts.rules_of(exam))
        rules = Text(
            "There are no hints and no undo, and each refused order is a violation. "
            "A sitting counts once it is begun, and its time runs on if you leave."
        )
        parts.text("p", rules)
        with solara.Div(classes=["line-of-fields"]):
            solara.Button(tr(Text("Begin the exam")), on_click=lambda: visit.sit(exam), color="primary")
            solara.Button(tr(Text("Not now")), on_click=visit.leave, outlined=True)


def _start_fresh() -> None:
    visit.start(lambda: _wish.peek().exercise())


def _attempt_row(entry: AttemptRow) -> parts.ListedRow:
    label = Text("Open") if entry.ended_at or entry.is_due else Text("Continue")
    return parts.ListedRow(entry.id, parts.own_cells(entry), {label: partial(visit.open_attempt, entry.id)})


def _assigned_cards(assignments: Sequence[Assignment], entries: Sequence[AttemptRow]) -> None:
    shown = [assignment for assignment in assignments if assignment.state != "ready"]
    if not shown:
        return
    parts.text("h2", Text("Set by the instructor"))
    with solara.Div(classes=["cards"]):
        for assignment in shown:
            mode = "" if assignment.set_as == "either" else parts.SET_AS[assignment.set_as]
            label = joined(KIND_NAMES[assignment.kind], mode, by=" · ")
            with _card(label, assignment, in_language(assignment.lesson, language.value)):
                if assignment.is_exam:
                    _exam_foot(assignment, sittings_of(entries, assignment))
                else:
                    start = partial(visit.start_kept, assignment.digest, assignment.set_as)
                    _practice_foot([each for each in entries if each.exercise == assignment.digest], start)


def _course_cards(entries: Sequence[AttemptRow]) -> None:
    parts.text("h2", Text("The course"))
    with solara.Div(classes=["cards"]):
        for number, (name, exercise) in enumerate(course().items(), 1):
            label = joined(str(number), KIND_NAMES[exercise.kind], by=" · ")
            lesson = with_local_names(in_language(exercise.written.lesson, language.value), language.value)
            with _card(label, exercise.written, lesson):
                # By its title, since attempts at an earlier release's version of a lesson count too.
                attempts = [entry for entry in entries if entry.title == exercise.written.title]
                _practice_foot(attempts, partial(_start_lesson, name))


def _start_lesson(name: str) -> None:
    visit.start(partial(lesson_in, name, language.value))


@contextmanager
def _card(label: str, exercise: Assignment | Written, lesson: str) -> Iterator[None]:
    """What is drawn in its block goes at the card's foot."""
    with solara.Div(classes=["exercise"]):
        parts.text("p", label, "kind")
        parts.text("h3", in_language(exercise.title, language.value))
        parts.text("p", lesson, "lesson")
        with solara.Div(classes=["foot"]):
            yield


def _practice_foot(entries: Sequence[AttemptRow], start: Callable[[], None]) -> None:
    attempts = [entry for entry in entries if entry.exam is None]
    scores = [entry.score for entry in attempts if entry.score is not None]
    if attempts and not attempts[0].ended_at:
        _button(Text("Continue"), partial(visit.open_attempt, attempts[0].id))
        if not attempts[0].is_exam:
            _button(Text("Begin again"), start, is_second=True)
    else:
        _button(Text("Begin"), start, is_second=bool(scores))
    if scores:
        parts.text("span", Text("Best score: {score}", score=max(scores)))


def _exam_foot(exam: Assignment, sittings: Sequence[AttemptRow]) -> None:
    parts.text("p", parts.rules_of(exam), "rules")
    if sittings and not sittings[0].ended_at:
        _button(Text("Continue"), partial(visit.open_attempt, sittings[0].id))
    elif exam.state == "closed":
        parts.text("p", Text("The exam is closed."))
    elif exam.sittings and len(sittings) >= exam.sittings:
        parts.text("p", Text("No sitting is left."))
    else:
        _button(Text("Begin"), partial(visit.ask_to_sit, exam))
    marks = [Text("{score}", score=entry.score) for entry in reversed(sittings) if entry.score is not None]
    parts.text("span", joined(*marks, by="; "))


def _button(label: str, on_click: Callable[[], None], is_second: bool = False) -> None:
    solara.Button(tr(label), on_click=on_click, color="primary", small=True, outlined=is_second)


def _identity(trainee: Trainee | None) -> None:
    parts.text("h2", Text("Your record"))
    about = Text("Type your name above. If you have a record, or the instructor gave you a code, enter that.")
    if trainee:
        about = Text("Your code is {code}. It opens your attempts on another computer.", code=trainee.code)
    parts.text("p", about, "code")
    with solara.Div(classes=["line-of-fields"]):
        controls.field(Text("Your code"), "", visit.sign_in)
        if trainee:
            solara.Button(tr(Text("Sign out")), on_click=visit.sign_out, outlined=True, small=True)
