"""What the instructor has set for the class: opening and closing exams, and their rules."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import solara

from station_abm.files.schema import validate
from station_abm.texts import Text
from station_abm.training import exams
from station_abm.training.assignments import Assignment, ExamRules
from station_abm.training.exercise import in_language
from station_abm.web import controls
from station_abm.web.language import language, tr
from station_abm.web.training import parts, visit

RULE_LABELS = {"sittings": Text("Sittings"), "limit_min": Text("Time limit, min")}
_STATES = {"ready": Text("not yet open"), "open": Text("open"), "closed": Text("closed")}
_CLOSING = Text("Closing ends and grades the sittings under way, and shows trainees the solution.")


def checked_rules(typed: Mapping[str, Any]) -> ExamRules:
    """An exam's rules from what was typed. A fault is named by its field."""
    return validate(ExamRules, dict(typed), lambda key, *_: RULE_LABELS[key])


@solara.component
def ExamsTab() -> None:
    """The exercises that are set, each with what can be done to it."""
    _ = visit.changes.value  # so that it is drawn again when the records change
    edited: solara.Reactive[int | None] = solara.use_reactive(None)
    records = visit.records()
    assignments = records.assignments()
    header = [Text("Exercise"), Text("Mode"), Text("Rules"), Text("State")]
    with solara.Div(classes=["assignments"]):
        if not assignments:
            return
        parts.text("h2", Text("Set by the instructor"))
        parts.listing(header, [_row(assignment, edited.set) for assignment in assignments])
        if any(assignment.is_exam for assignment in assignments):
            parts.text("p", _CLOSING, "hint")
            if not any(trainee.is_listed for trainee in records.trainees()):
                warning = Text(
                    "Only the class list may sit an exam, and it is empty. Add your trainees to it first."
                )
                parts.text("p", warning, "hint warning")
        if edited.value is not None:
            _rules_form(records.assignment(edited.value), lambda: edited.set(None))


def _row(assignment: Assignment, on_edit: Callable[[int], None]) -> parts.ListedRow:
    number = assignment.id
    buttons: dict[str, Callable[[], None]] = {}
    if assignment.is_exam:
        if assignment.state == "open":
            buttons[Text("Close the exam")] = partial(_set_state, number, "closed")
        else:
            buttons[Text("Open the exam")] = partial(_open_exam, number)
        buttons[Text("Rules")] = partial(on_edit, number)
    if not (assignment.is_exam and assignment.state == "open"):
        buttons[Text("Withdraw")] = partial(_set_state, number, "withdrawn")
    title = in_language(assignment.title, language.value)
    cells = [title, parts.SET_AS[assignment.set_as], parts.rules_of(assignment), _STATES[assignment.state]]
    return parts.ListedRow(number, cells, buttons)


def _open_exam(number: int) -> None:
    with visit.reporting():
        exams.open_exam(visit.records(), number)


def _set_state(number: int, state: str) -> None:
    with visit.reporting():
        visit.records().set_state(number, state)


def _rules_form(exam: Assignment, on_done: Callable[[], None]) -> None:
    rules = {"sittings": exam.sittings, "limit_min": exam.limit_min}

    def change(key: str, typed: str | None) -> None:
        with visit.reporting():
            visit.records().set_rules(exam.id, checked_rules(rules | {key: typed}))

    with solara.Div(classes=["line-of-fields", "row-form"]):
        parts.text("b", in_language(exam.title, language.value))
        for key, label in RULE_LABELS.items():
            controls.field(label, rules[key], partial(change, key))
        solara.Button(tr(Text("Close")), on_click=on_done, outlined=True, small=True)
