"""Where a trainee chooses an exercise, and finds their own attempts."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial

import solara

from station_abm.texts import Text, joined
from station_abm.training.course import course
from station_abm.training.exercise import KIND_NAMES, Exercise, in_language
from station_abm.training.generator import DIFFICULTIES, generate
from station_abm.training.records import AttemptRow, Trainee, digest_of
from station_abm.web import controls
from station_abm.web.language import language, tr
from station_abm.web.training import parts, visit

MODES = {"practice": Text("Practice"), "exam": Text("Exam")}


@solara.component
def LobbyBar() -> None:
    _ = visit.changes.value
    who = visit.trainee()
    with solara.Div(classes=["who"]):
        controls.field(Text("Your name"), who.name if who else "", visit.rename)
    controls.choice(
        Text("Mode"),
        MODES,
        "exam" if visit.is_exam.value else "practice",
        lambda mode: visit.is_exam.set(mode == "exam"),
    )
    solara.Checkbox(label=tr(Text("Clock runs on")), value=visit.is_running)
    controls.upload(
        Text("Your own scenario"),
        parts.UPLOAD_HINT,
        lambda picked: visit.start(lambda: parts.uploaded(picked(), {})),
        multiple=True,
    )


@solara.component
def Lobby() -> None:
    _ = visit.changes.value
    who = visit.trainee()
    entries = visit.records().entries(who.id) if who else []
    with solara.Div(classes=["lobby"]):
        with solara.Div(classes=["shelf"]):
            if assignments := visit.records().assignments():
                parts.text("h2", Text("Set by the instructor"))
                with solara.Div(classes=["cards"]):
                    for digest, kind, title, lesson, set_as in assignments:
                        start = partial(visit.start, partial(_assigned, digest), set_as)
                        label = joined(KIND_NAMES[kind], MODES.get(set_as, ""), by=" · ")
                        _card(label, title, lesson, _best(entries, digest), start)
            parts.text("h2", Text("The course"))
            with solara.Div(classes=["cards"]):
                for n, (name, exercise) in enumerate(course().items(), 1):
                    written, start = (
                        exercise.written,
                        partial(visit.start, partial(course().__getitem__, name)),
                    )
                    label = joined(str(n), KIND_NAMES[exercise.kind], by=" · ")
                    _card(label, written.title, written.lesson, _best(entries, _digest(name)), start)
        with solara.Div(classes=["side"]):
            if entries:
                parts.text("h2", Text("Your attempts"))
                parts.attempts(entries, of_class=False)
            parts.text("h2", Text("A fresh exercise"))
            Generator(Text("Begin"), visit.start).key("generator")
            _identity(who)


@solara.component
def Generator(label: str, on_made: Callable[[Callable[[], Exercise]], None]) -> None:
    kind, difficulty, seed = (
        solara.use_reactive("sorting"),
        solara.use_reactive("2"),
        solara.use_reactive("1"),
    )

    def make() -> Exercise:
        is_whole = seed.peek().isdecimal() and len(seed.peek()) < 20
        return generate(kind.peek(), int(difficulty.peek()), int(seed.peek()) if is_whole else -1)

    with solara.Div(classes=["line-of-fields", "generator"]):
        controls.choice(Text("Kind"), KIND_NAMES, kind.value, kind.set)
        controls.choice(
            Text("Difficulty"), {str(n): str(n) for n in DIFFICULTIES}, difficulty.value, difficulty.set
        )
        controls.field(Text("Seed"), seed.value, lambda typed: seed.set(typed or "0"))
        solara.Button(tr(label), on_click=lambda: on_made(make), color="primary")


def _card(label: str, title: Mapping, lesson: Mapping, best: float | None, start: Callable[[], None]) -> None:
    with solara.Div(classes=["exercise"]):
        parts.text("p", label, "kind")
        parts.text("h3", in_language(title, language.value))
        parts.text("p", in_language(lesson, language.value), "lesson")
        with solara.Div(classes=["foot"]):
            solara.Button(
                tr(Text("Begin")), on_click=start, color="primary", small=True, outlined=best is not None
            )
            parts.text("span", "" if best is None else Text("Best score: {score}", score=best))


def _identity(who: Trainee | None) -> None:
    parts.text("h2", Text("Your record"))
    if who:
        parts.text(
            "p",
            Text("Your code is {code}. It opens your attempts on another computer.", code=who.code),
            "code",
        )
        solara.Button(tr(Text("Sign out")), on_click=visit.sign_out, outlined=True, small=True)
    else:
        parts.text(
            "p", Text("This browser will remember your attempts. If you began on another, enter your code.")
        )
        controls.field(Text("Your code"), "", visit.sign_in)


def _best(entries: Sequence[AttemptRow], digest: str) -> float | None:
    return max((e.score for e in entries if e.exercise == digest and e.score is not None), default=None)


def _assigned(digest: str) -> Exercise:
    return Exercise.unpack(visit.records().archive(digest))


@cache
def _digest(name: str) -> str:
    return digest_of(course()[name].pack())
