"""What the trainee's side and the instructor's side share."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import solara

from station_abm.errors import InputError
from station_abm.files.document import read_document
from station_abm.files.source import Uploads, unpacked
from station_abm.report.training.class_table import local_time, mode_of, state_of, trainee_name
from station_abm.texts import Text, joined
from station_abm.training.exercise import Exercise, in_language, is_exercise
from station_abm.training.records import AttemptRow
from station_abm.web.language import language, tr
from station_abm.web.scenario_input import shipped
from station_abm.web.training import visit
from station_abm.web.training.widgets import ListWidget

UPLOAD_HINT = Text("A scenario or an exercise, with the files that it names, or a .zip of them")


def text(tag: str, content: str, look: str = "") -> None:
    solara.v.Html(tag=tag, class_=look, children=[tr(content)])


def listing(
    header: Sequence[str], rows: Sequence[tuple[Any, Sequence[str], str]], on_pick: Callable[[Any], None]
) -> None:
    """Each row is its id, its cells and its button's label."""
    said = [{"id": key, "cells": list(map(tr, cells)), "button": tr(button)} for key, cells, button in rows]
    ListWidget.element(
        table={"header": list(map(tr, header)), "rows": said}, on_picked=lambda picked: on_pick(picked["id"])
    )


def attempts(entries: Sequence[AttemptRow], of_class: bool) -> None:
    def cells(entry: AttemptRow) -> list[str]:
        score = "" if entry.score is None else Text("{score}", score=entry.score)
        own = [
            in_language(entry.title, language.value),
            mode_of(entry),
            local_time(entry.started_at),
            state_of(entry),
            score,
        ]
        counts = map(str, (entry.orders, entry.hints, entry.undos, entry.violations))
        return [trainee_name(entry.name, entry.trainee), *own, *counts] if of_class else own

    header = [Text("Exercise"), Text("Mode"), Text("Started"), Text("State"), Text("Score")]
    if of_class:
        header = [Text("Trainee"), *header, Text("Orders"), Text("Hints"), Text("Undone"), Text("Violations")]
    rows = [(e.id, cells(e), Text("Open") if e.ended_at or of_class else Text("Continue")) for e in entries]
    listing(header, rows, visit.open_attempt)


def uploaded(files: Mapping[str, bytes], keys: Mapping[str, Any]) -> Exercise:
    """An exercise as it is, or one made of a scenario and these `keys`."""
    files = dict(each for pair in files.items() for each in unpacked(*pair))
    folder = Uploads({**shipped(), **files})
    typed = [folder.read(name) for name in files if name.lower().endswith((".yaml", ".yml"))]
    if exercises := [file for file in typed if is_exercise(file)]:
        return Exercise(_only(exercises))
    scenarios = {file: read_document(file).data for file in typed}
    named = {str(value) for data in scenarios.values() for value in data.values() if isinstance(value, str)}
    chosen = _only([file for file, data in scenarios.items() if "kind" in data and file.name not in named])
    return Exercise.of_scenario(chosen, keys)


def _only(files: Sequence[Any]) -> Any:
    if len(files) != 1:
        raise InputError(
            Text("Choose one scenario, a YAML file with the key `kind`, and the files that it names.")
        )
    return files[0]


def about(entry: AttemptRow) -> str:
    return joined(
        in_language(entry.title, language.value),
        mode_of(entry),
        trainee_name(entry.name, entry.trainee),
        by=" · ",
    )
