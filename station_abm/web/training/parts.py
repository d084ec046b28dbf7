"""What the trainee's side and the instructor's side share."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import solara

from station_abm.files.archives import unpacked
from station_abm.files.document import read_document
from station_abm.files.source import File
from station_abm.project.archive import is_yaml
from station_abm.project.examples import with_shipped
from station_abm.report.training.class_table import local_time, mode_of, state_of, trainee_name
from station_abm.texts import Plural, Text, joined
from station_abm.training.assignments import Assignment
from station_abm.training.exercise import Exercise, in_language, is_exercise
from station_abm.training.records import AttemptRow
from station_abm.web.language import language, tr
from station_abm.web.scenario_input import not_one_scenario
from station_abm.web.training.widgets import ListWidget

UPLOAD_HINT = Text("A scenario or an exercise, with the files that it names, or a .zip of them")
SET_AS = {"either": Text("Trainee's choice"), "practice": Text("Practice"), "exam": Text("Exam")}
WHAT_FAILS = {"turnout": Text("Turnout"), "track": Text("Track"), "signal": Text("Signal")}
OWN_HEADER = [Text("Exercise"), Text("State"), Text("Score")]
CLASS_HEADER = [
    Text("Trainee"),
    Text("Exercise"),
    Text("State"),
    Text("Score"),
    Text("Orders"),
    Text("Hints; undone"),
    Text("Violations"),
]


class ListedRow(NamedTuple):
    """A row of a `listing`."""

    id: int
    cells: Sequence[str]
    buttons: Mapping[str, Callable[[], None]]  # by label


def text(tag: str, content: str, look: str = "") -> None:
    """Shows a text in the visitor's language, as an HTML element with the CSS class `look`."""
    solara.v.Html(tag=tag, class_=look, children=[tr(content)])


def listing(header: Sequence[str], rows: Sequence[ListedRow]) -> None:
    """Shows a table with buttons in each row."""

    def press(picked: Mapping[str, Any]) -> None:
        for row in rows:
            if row.id == picked["id"] and picked["action"] in row.buttons:  # the row may have changed since
                row.buttons[picked["action"]]()

    table = {
        "header": [tr(heading) for heading in header],
        "rows": [_for_the_browser(row) for row in rows],
    }
    ListWidget.element(table=table, on_picked=press)


def _for_the_browser(row: ListedRow) -> dict[str, Any]:
    buttons = [{"action": str(label), "label": tr(label)} for label in row.buttons]
    return {"id": row.id, "cells": [tr(cell) for cell in row.cells], "buttons": buttons}


def own_cells(entry: AttemptRow) -> list[str]:
    """An attempt under `OWN_HEADER`, which must fit a narrow column."""
    return [_exercise_cell(entry), state_of(entry), _score(entry)]


def class_cells(entry: AttemptRow) -> list[str]:
    """An attempt under `CLASS_HEADER`, which must fit beside the instructor's form."""
    counts = [str(entry.orders), f"{entry.hints}; {entry.undos}", str(entry.violations)]
    return [trainee_name(entry.name, entry.trainee), *own_cells(entry), *counts]


def _exercise_cell(entry: AttemptRow) -> str:
    when = joined(mode_of(entry), local_time(entry.started_at), by=", ")
    return joined(in_language(entry.title, language.value), when, by="\n")


def _score(entry: AttemptRow) -> str:
    return "" if entry.score is None else Text("{score}", score=entry.score)


def rules_of(assignment: Assignment) -> str:
    """An exam's rules in a few words. Any other exercise has none."""
    if not assignment.is_exam:
        return ""
    rules = [Text("any number of sittings"), Text("no time limit")]
    if assignment.sittings:
        rules[0] = Plural("{n} sitting", "{n} sittings", n=assignment.sittings)
    if assignment.limit_min:
        rules[1] = Text("{n} min", n=assignment.limit_min)
    if assignment.is_running:
        rules.append(Text("the clock runs on"))
    if assignment.varied_difficulty:
        rules.append(Text("a different task for each"))
    return joined(*rules, by=", ")


def uploaded(files: Mapping[str, bytes], keys: Mapping[str, Any]) -> Exercise:
    """An exercise, or one made of a scenario, with any `keys` that were typed for it."""
    files = unpacked(files)
    folder = with_shipped(files)
    yaml_files = [folder.read(name) for name in files if is_yaml(name)]
    exercises = [file for file in yaml_files if is_exercise(file)]
    if exercises and keys:
        return Exercise.made(read_document(_only(exercises)).data | dict(keys), folder)
    if exercises:
        return Exercise(_only(exercises))
    return Exercise.of_scenario(_only(_main_scenarios(yaml_files)), keys)


def _main_scenarios(yaml_files: Sequence[File]) -> list[File]:
    """The scenarios that no other file names, as a station's names its line's."""
    keys_by_file = {file: read_document(file).data for file in yaml_files}
    named = set()
    for keys in keys_by_file.values():
        named |= {value for value in keys.values() if isinstance(value, str)}
    return [file for file, keys in keys_by_file.items() if "kind" in keys and file.name not in named]


def _only(files: Sequence[File]) -> File:
    if len(files) != 1:
        raise not_one_scenario()
    return files[0]


def about(entry: AttemptRow) -> str:
    """The heading of an open attempt: its exercise, its mode and its trainee."""
    return joined(
        in_language(entry.title, language.value),
        mode_of(entry),
        trainee_name(entry.name, entry.trainee),
        by=" · ",
    )
