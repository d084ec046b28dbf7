"""Where a trainee chooses an exercise, and finds their own attempts."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial

import solara

from station_abm.texts import Text, joined
from station_abm.training.course import course
from station_abm.training.exercise import KIND_NAMES, Exercise, in_language
from station_abm.training.generator import DIFFICULTIES, generate
from station_abm.training.records import Assignment, AttemptRow, Trainee, digest_of
from station_abm.web import controls
from station_abm.web.language import language, tr
from station_abm.web.training import parts, visit

MODES = {"practice": Text("Practice"), "exam": Text("Exam")}


@solara.component
def LobbyBar() -> None:
    """The trainee's name, how the next exercise is played, and the upload of their own scenario."""
    _ = visit.changes.value  # so that it is drawn again when the records change
    trainee = visit.trainee()
    mode = "exam" if visit.is_exam.value else "practice"

    def start_own(picked: controls.Picked) -> None:
        visit.start(lambda: parts.uploaded(picked(), {}))

    with solara.Div(classes=["who"]):
        controls.field(Text("Your name"), trainee.name if trainee else "", visit.rename)
    controls.choice(Text("Mode"), MODES, mode, lambda chosen: visit.is_exam.set(chosen == "exam"))
    solara.Checkbox(label=tr(Text("Clock runs on")), value=visit.is_running)
    controls.upload(Text("Your own scenario"), parts.UPLOAD_HINT, start_own, multiple=True)


@solara.component
def Lobby() -> None:
    """A card for each exercise, beside the trainee's attempts."""
    _ = visit.changes.value  # so that it is drawn again when the records change
    entries = visit.own_attempts()
    with solara.Div(classes=["lobby"]):
        with solara.Div(classes=["shelf"]):
            _assigned_cards(visit.records().assignments(), entries)
            _course_cards(entries)
        with solara.Div(classes=["side"]):
            if entries:
                parts.text("h2", Text("Your attempts"))
                parts.attempts(entries, of_class=False)
            parts.text("h2", Text("A fresh exercise"))
            Generator(Text("Begin"), visit.start).key("generator")
            _identity(visit.trainee())


@solara.component
def Generator(label: str, on_made: Callable[[Callable[[], Exercise]], None]) -> None:
    """The fields of a fresh exercise. Its button hands `on_made` the function that makes it."""
    kind = solara.use_reactive("sorting")
    difficulty = solara.use_reactive("2")
    seed = solara.use_reactive("1")

    def make() -> Exercise:
        return generate(kind.peek(), int(difficulty.peek()), _seed_number(seed.peek()))

    difficulties = {str(level): str(level) for level in DIFFICULTIES}
    with solara.Div(classes=["line-of-fields", "generator"]):
        controls.choice(Text("Kind"), KIND_NAMES, kind.value, kind.set)
        controls.choice(Text("Difficulty"), difficulties, difficulty.value, difficulty.set)
        controls.field(Text("Seed"), seed.value, lambda typed: seed.set(typed or "0"))
        solara.Button(tr(label), on_click=lambda: on_made(make), color="primary")


def _seed_number(typed: str) -> int:
    if typed.isdecimal() and len(typed) < 20:
        return int(typed)
    return -1  # which the generator refuses, with its own message


def _assigned_cards(assignments: Sequence[Assignment], entries: Sequence[AttemptRow]) -> None:
    if not assignments:
        return
    parts.text("h2", Text("Set by the instructor"))
    with solara.Div(classes=["cards"]):
        for assignment in assignments:
            label = joined(KIND_NAMES[assignment.kind], MODES.get(assignment.set_as, ""), by=" · ")
            best_score = _best_score(entries, assignment.digest)
            start = partial(visit.start_kept, assignment.digest, assignment.set_as)
            _card(label, assignment.title, assignment.lesson, best_score, start)


def _course_cards(entries: Sequence[AttemptRow]) -> None:
    parts.text("h2", Text("The course"))
    with solara.Div(classes=["cards"]):
        for number, (name, exercise) in enumerate(course().items(), 1):
            label = joined(str(number), KIND_NAMES[exercise.kind], by=" · ")
            best_score = _best_score(entries, _digest(name))
            start = partial(_start_lesson, name)
            _card(label, exercise.written.title, exercise.written.lesson, best_score, start)


def _start_lesson(name: str) -> None:
    visit.start(lambda: course()[name])


def _card(
    label: str, title: Mapping, lesson: Mapping, best_score: float | None, start: Callable[[], None]
) -> None:
    is_done = best_score is not None
    score = ""
    if is_done:
        score = Text("Best score: {score}", score=best_score)
    with solara.Div(classes=["exercise"]):
        parts.text("p", label, "kind")
        parts.text("h3", in_language(title, language.value))
        parts.text("p", in_language(lesson, language.value), "lesson")
        with solara.Div(classes=["foot"]):
            solara.Button(tr(Text("Begin")), on_click=start, color="primary", small=True, outlined=is_done)
            parts.text("span", score)


def _identity(trainee: Trainee | None) -> None:
    parts.text("h2", Text("Your record"))
    if trainee:
        about = Text("Your code is {code}. It opens your attempts on another computer.", code=trainee.code)
        parts.text("p", about, "code")
        solara.Button(tr(Text("Sign out")), on_click=visit.sign_out, outlined=True, small=True)
    else:
        about = Text("This browser will remember your attempts. If you began on another, enter your code.")
        parts.text("p", about)
        controls.field(Text("Your code"), "", visit.sign_in)


def _best_score(entries: Sequence[AttemptRow], digest: str) -> float | None:
    scores = [entry.score for entry in entries if entry.exercise == digest and entry.score is not None]
    return max(scores, default=None)


@cache
def _digest(name: str) -> str:
    return digest_of(course()[name].pack())
