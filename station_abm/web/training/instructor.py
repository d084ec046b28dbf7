"""The instructor's side: the class table, and the exercises set for the class. It opens with the key."""

from collections.abc import Callable
from functools import partial

import solara

from station_abm.core.progress import ProgressCallback
from station_abm.errors import InputError
from station_abm.report.sheet import Sheet
from station_abm.report.training.class_table import best_scores, class_sheet, trainee_name
from station_abm.texts import Text
from station_abm.training.attempt import par_of
from station_abm.training.course import course
from station_abm.training.exercise import KIND_NAMES, Exercise, in_language
from station_abm.web import controls
from station_abm.web.language import language, tr
from station_abm.web.training import parts, visit
from station_abm.web.training.lobby import MODES, Generator

_SET_AS = {"either": Text("Trainee's choice"), **MODES}


@solara.component
def Instructor() -> None:
    with solara.Div(classes=["lobby"]):
        if visit.has_key.value:
            ClassTable()
            SetExercises()
        else:
            Lock()


@solara.component
def Lock() -> None:
    typed = solara.use_reactive("")
    with solara.Div(classes=["lock"]):
        parts.text("p", Text("The class table opens with the key that the server printed when it started."))
        with solara.Div(classes=["line-of-fields"]):
            label = tr(Text("Instructor's key"))
            solara.InputText(
                label, typed, on_value=visit.unlock, password=True, update_events=["keyup.enter", "blur"]
            )
            solara.Button(tr(Text("Open")), on_click=lambda: visit.unlock(typed.value), color="primary")


@solara.component
def ClassTable() -> None:
    version, code, entries = visit.changes.value, language.value, visit.records().entries()
    with solara.Div(classes=["shelf", "class-table"]):
        with solara.Div(classes=["line-of-fields"]):
            solara.Button(tr(Text("Refresh")), on_click=visit.leave, outlined=True, color="primary")
            controls.download(
                Text("Class record"),
                "class.xlsx",
                lambda: class_sheet(entries, code).xlsx(code),
                (version, code),
            )
        if not entries:
            parts.text("p", Text("Nobody has begun an exercise yet."))
            return
        scores = Sheet("", [], [best_scores(entries, code)]).tables_html(code)
        solara.HTML(unsafe_innerHTML=scores, classes=["paper", "scores"])  # escaped by its template
        parts.text("h2", Text("Attempts"))
        parts.attempts(entries, of_class=True)
        with solara.Details(tr(Text("Trainees' codes"))):
            for who in visit.records().trainees():
                parts.text("div", Text("{name}: {code}", name=trainee_name(who.name, who.id), code=who.code))


@solara.component
def SetExercises() -> None:
    _, code, records = visit.changes.value, language.value, visit.records()
    set_as, keys = solara.use_reactive("either"), solara.use_reactive(dict[str, str | None]())
    files = solara.use_reactive(dict[str, bytes]())

    def assign(exercise: Callable[[], Exercise]) -> None:
        def work(on_progress: ProgressCallback) -> None:
            records.assign(par_of(records, exercise(), on_progress)[1], set_as.peek())

        visit.waiting_for.set(work)

    def take(picked: controls.Picked) -> None:
        with visit.reporting():
            files.set(picked())

    def own() -> Exercise:
        if not files.peek():
            raise InputError(Text("Upload a scenario first."))
        return parts.uploaded(files.peek(), {key: value for key, value in keys.peek().items() if value})

    def field(label: str, key: str) -> None:
        controls.field(label, keys.value.get(key), lambda typed: keys.set(keys.peek() | {key: typed}))

    def withdraw(digest: str) -> None:
        with visit.reporting():
            records.assign(digest, None)

    with solara.Div(classes=["side"]):
        with solara.Div():  # always there, so that the fields below keep their places
            if assignments := records.assignments():
                parts.text("h2", Text("Set by the instructor"))
                rows = [
                    (
                        a.digest,
                        [in_language(a.title, code), KIND_NAMES[a.kind], _SET_AS[a.set_as]],
                        Text("Withdraw"),
                    )
                    for a in assignments
                ]
                parts.listing([Text("Exercise"), Text("Kind"), Text("Mode")], rows, withdraw)
        parts.text("h2", Text("Set an exercise for the class"))
        controls.choice(Text("Mode"), _SET_AS, set_as.value, set_as.set)
        parts.text("h3", Text("From the course"))
        titles = {name: in_language(each.written.title, code) for name, each in course().items()}
        controls.choice(
            Text("Exercise"), titles, None, lambda name: assign(partial(course().__getitem__, name))
        )
        parts.text("h3", Text("A fresh exercise"))
        Generator(Text("Set it"), assign)
        parts.text("h3", Text("From your own station"))
        controls.upload(", ".join(files.value) or Text("Scenario"), parts.UPLOAD_HINT, take, multiple=True)
        field(Text("Title"), "title")
        field(Text("Lesson"), "lesson")
        with solara.Div(classes=["line-of-fields"]):
            field(Text("From hour"), "from_h")
            field(Text("For hours"), "hours")
        parts.text(
            "p", Text("The hours are for a station or a line, counted from the scenario's start."), "hint"
        )
        solara.Button(tr(Text("Set it")), on_click=lambda: assign(own), color="primary", classes=["set-own"])
