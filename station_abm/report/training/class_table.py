"""The instructor's record of the class."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from station_abm.report.sheet import Sheet, Table
from station_abm.report.training.voice import voice_of
from station_abm.texts import Text
from station_abm.training.exercise import in_language
from station_abm.training.records import AttemptRow


def trainee_name(name: str, number: int) -> str:
    return name or Text("Trainee {n}", n=number)


def local_time(moment: str) -> str:
    return f"{datetime.fromisoformat(moment).astimezone():%Y-%m-%d %H:%M}"


def mode_of(entry: AttemptRow) -> Text:
    return Text("Exam") if entry.is_exam else Text("Practice")


def state_of(entry: AttemptRow) -> Text:
    if not entry.ended_at:
        return Text("in progress")
    return Text("finished") if entry.is_solved else Text("unfinished")


def best_scores(entries: Sequence[AttemptRow], language: str) -> Table:
    """A row for each trainee, and a column for each exercise. An exam has a column of its own."""
    columns, names, best = {}, {}, dict[tuple[int, tuple[str, bool]], float]()
    for entry in reversed(entries):
        column, title = (entry.exercise, entry.is_exam), in_language(entry.title, language)
        columns[column] = Text("{title} (exam)", title=title) if entry.is_exam else title
        names[entry.trainee] = trainee_name(entry.name, entry.trainee)
        if entry.score is not None:
            best[entry.trainee, column] = max(entry.score, best.get((entry.trainee, column), 0))
    rows = [
        [number, names[number], *(best.get((number, column)) for column in columns)]
        for number in sorted(names, key=lambda number: names[number].casefold())
    ]
    return Table(Text("Best scores"), [Text("No."), Text("Trainee"), *columns.values()], rows, (".1f",))


def class_sheet(entries: Sequence[AttemptRow], language: str) -> Sheet:
    header = (
        *(Text("No."), Text("Trainee"), Text("Exercise"), Text("Mode"), Text("Clock runs on")),
        *(Text("Started"), Text("State"), Text("Score"), Text("Result"), Text("Par"), Text("Unit")),
        *(Text("Orders"), Text("Hints"), Text("Undone"), Text("Refused orders"), Text("Violations")),
    )
    attempts = Table(Text("Attempts"), header, [_row(entry, language) for entry in entries])
    note = Text("A finished run scores over 50, and par or better scores 100, before any violations.")
    return Sheet(Text("Class record"), [note], [best_scores(entries, language), attempts])


def _row(entry: AttemptRow, language: str) -> list[Any]:
    voice = voice_of(entry.kind)
    costs = (None if cost is None else cost / voice.per_unit for cost in (entry.cost, entry.par_cost))
    return [
        *(entry.trainee, trainee_name(entry.name, entry.trainee), in_language(entry.title, language)),
        *(mode_of(entry), Text("yes") if entry.is_running else Text("no")),
        *(local_time(entry.started_at), state_of(entry), entry.score, *costs, voice.unit),
        *(entry.orders, entry.hints, entry.undos, entry.refusals, entry.violations),
    ]
