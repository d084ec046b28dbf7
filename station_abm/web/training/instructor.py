"""The instructor's side: the class table, and the exercises set for the class. It opens with the key."""

from collections.abc import Callable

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
    """The instructor's side, or its lock until the key has been given."""
    with solara.Div(classes=["lobby"]):
        if visit.has_key.value:
            ClassTable()
            SetExercises()
        else:
            Lock()


@solara.component
def Lock() -> None:
    """The field for the instructor's key."""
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
    """The best scores, every attempt, and the trainees' codes."""
    code = language.value
    version = (visit.changes.value, code)
    entries = visit.records().entries()

    def class_record() -> bytes:
        return class_sheet(entries, code).xlsx(code)

    with solara.Div(classes=["shelf", "class-table"]):
        with solara.Div(classes=["line-of-fields"]):
            solara.Button(tr(Text("Refresh")), on_click=visit.leave, outlined=True, color="primary")
            controls.download(Text("Class record"), "class.xlsx", class_record, version)
        if not entries:
            parts.text("p", Text("Nobody has begun an exercise yet."))
            return
        scores = Sheet("", [], [best_scores(entries, code)]).tables_html(code)
        solara.HTML(unsafe_innerHTML=scores, classes=["paper", "scores"])  # escaped by its template
        parts.text("h2", Text("Attempts"))
        parts.attempts(entries, of_class=True)
        with solara.Details(tr(Text("Trainees' codes"))):
            for trainee in visit.records().trainees():
                name = trainee_name(trainee.name, trainee.id)
                parts.text("div", Text("{name}: {code}", name=name, code=trainee.code))


@solara.component
def SetExercises() -> None:
    """The exercises that are set for the class, and the three ways to set another."""
    set_as = solara.use_reactive("either")
    _ = visit.changes.value  # so that it is drawn again when the records change
    records = visit.records()

    def assign(exercise: Callable[[], Exercise]) -> None:
        def work(on_progress: ProgressCallback) -> None:
            _, digest = par_of(records, exercise(), on_progress)
            records.assign(digest, set_as.peek())

        visit.waiting_for.set(work)

    def assign_lesson(name: str) -> None:
        assign(lambda: course()[name])

    titles = {name: in_language(lesson.written.title, language.value) for name, lesson in course().items()}
    with solara.Div(classes=["side"]):
        with solara.Div():  # always there, so that the fields below keep their places
            _assignments()
        parts.text("h2", Text("Set an exercise for the class"))
        controls.choice(Text("Mode"), _SET_AS, set_as.value, set_as.set)
        parts.text("h3", Text("From the course"))
        controls.choice(Text("Exercise"), titles, None, assign_lesson)
        parts.text("h3", Text("A fresh exercise"))
        Generator(Text("Set it"), assign)
        parts.text("h3", Text("From your own station"))
        _use_own_exercise(assign)


def _assignments() -> None:
    assignments = visit.records().assignments()
    if not assignments:
        return
    rows = []
    for assignment in assignments:
        title = in_language(assignment.title, language.value)
        cells = [title, KIND_NAMES[assignment.kind], _SET_AS[assignment.set_as]]
        rows.append(parts.ListedRow(assignment.digest, cells, Text("Withdraw")))
    parts.text("h2", Text("Set by the instructor"))
    parts.listing([Text("Exercise"), Text("Kind"), Text("Mode")], rows, _withdraw)


def _withdraw(digest: str) -> None:
    with visit.reporting():
        visit.records().assign(digest, None)


def _use_own_exercise(assign: Callable[[Callable[[], Exercise]], None]) -> None:
    """Shows the form that makes an exercise of an uploaded scenario."""
    keys = solara.use_reactive(dict[str, str | None]())
    files = solara.use_reactive(dict[str, bytes]())

    def take(picked: controls.Picked) -> None:
        with visit.reporting():
            files.set(picked())

    def exercise() -> Exercise:
        if not files.peek():
            raise InputError(Text("Upload a scenario first."))
        filled = {key: value for key, value in keys.peek().items() if value}
        return parts.uploaded(files.peek(), filled)

    def field(label: str, key: str) -> None:
        controls.field(label, keys.value.get(key), lambda typed: keys.set(keys.peek() | {key: typed}))

    controls.upload(", ".join(files.value) or Text("Scenario"), parts.UPLOAD_HINT, take, multiple=True)
    field(Text("Title"), "title")
    field(Text("Lesson"), "lesson")
    with solara.Div(classes=["line-of-fields"]):
        field(Text("From hour"), "from_h")
        field(Text("For hours"), "hours")
    parts.text("p", Text("The hours are for a station or a line, counted from the scenario's start."), "hint")
    solara.Button(tr(Text("Set it")), on_click=lambda: assign(exercise), color="primary", classes=["set-own"])
