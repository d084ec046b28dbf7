"""The instructor's side: the class at work, its marks, its exams and its list. It opens with the key."""

from collections.abc import Callable, Sequence
from functools import partial

import solara

from station_abm.report.sheet import Sheet
from station_abm.report.training.class_table import class_sheet, score_tables
from station_abm.report.training.marking import grade_due
from station_abm.texts import Text
from station_abm.training.records import AttemptRow
from station_abm.web import controls
from station_abm.web.language import language, tr
from station_abm.web.training import parts, visit
from station_abm.web.training.class_tab import ClassTab
from station_abm.web.training.exams_tab import ExamsTab
from station_abm.web.training.setting import SettingForm
from station_abm.web.training.shift_form import ShiftForm

_TABS = {
    "work": Text("Attempts"),
    "marks": Text("Scores"),
    "class": Text("Class list"),
    "shift": Text("Own panel shift"),
}


@solara.component
def Instructor() -> None:
    """The instructor's side, or its lock until the key has been given."""
    tab = visit.instructors_tab
    with solara.Div(classes=["lobby"]):
        if not visit.has_key.value:
            Lock()
            return
        with solara.Div(classes=["shelf", "class-table"]):
            ExamsTab()
            with solara.Div(classes=["class-tabs"]):
                for name, label in _TABS.items():
                    controls.tab_button(label, name == tab.value, partial(tab.set, name))
                controls.download(Text("Class record"), "class.xlsx", _class_record)
            {"work": AttemptsTab, "marks": MarksTab, "class": ClassTab, "shift": ShiftForm}[tab.value]()
        SettingForm()


@solara.component
def Lock() -> None:
    """The field for the instructor's key."""
    typed = solara.use_reactive("")

    def enter(key: str | None) -> None:
        typed.set(key or "")
        visit.unlock(typed.value)

    with solara.Div(classes=["lock"]):
        parts.text("p", Text("The class table opens with the key that the server printed when it started."))
        with solara.Div(classes=["line-of-fields"]):
            controls.field(Text("Instructor's key"), typed.value, enter, "secret")
            solara.Button(tr(Text("Open")), on_click=lambda: visit.unlock(typed.value), color="primary")


@solara.component
def AttemptsTab() -> None:
    """Every attempt as it stands now, those under way first."""
    _ = visit.changes.value  # so that it is drawn again when the records change
    entries = sorted(visit.records().entries(), key=lambda entry: bool(entry.ended_at))
    with solara.Div(classes=["attempts"]):
        if entries:
            parts.listing(parts.CLASS_HEADER, _attempt_rows(entries))
        else:
            parts.text("p", Text("Nobody has begun an exercise yet."))


@solara.component
def MarksTab() -> None:
    """Every sitting's mark, and the best scores of practice."""
    _ = visit.changes.value  # so that it is drawn again when the records change
    code = language.value
    records = visit.records()
    scores = Sheet("", [], score_tables(records.entries(), records.trainees(), code)).tables_html(code)
    solara.HTML(unsafe_innerHTML=scores, classes=["paper", "scores"])  # escaped by its template


def end_and_grade(number: int) -> None:
    """Ends a trainee's attempt as it stands, and grades it in the background."""
    visit.records().call_in(number, "instructor")
    visit.waiting_for.set(lambda _: grade_due(visit.records()))


def _attempt_rows(entries: Sequence[AttemptRow]) -> list[parts.ListedRow]:
    rows = []
    for entry in entries:
        label = Text("Open") if entry.ended_at else Text("Watch")
        buttons: dict[str, Callable[[], None]] = {label: partial(visit.open_attempt, entry.id)}
        rows.append(parts.ListedRow(entry.id, parts.class_cells(entry), buttons))
    return rows


def _class_record() -> bytes:
    records = visit.records()
    grade_due(records)
    return class_sheet(records.entries(), records.trainees(), language.value).xlsx(language.value)
