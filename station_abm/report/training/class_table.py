"""The instructor's record of the class."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any, NamedTuple

from station_abm.report.common_words import yes_or_no
from station_abm.report.sheet import Sheet, Table
from station_abm.report.training.voice import voice_of
from station_abm.texts import Text
from station_abm.training.exercise import in_language
from station_abm.training.records import AttemptRow

_ATTEMPTS_HEADER = (
    Text("No."),
    Text("Trainee"),
    Text("Exercise"),
    Text("Mode"),
    Text("Clock runs on"),
    Text("Started"),
    Text("State"),
    Text("Score"),
    Text("Result"),
    Text("Par"),
    Text("Unit"),
    Text("Orders"),
    Text("Hints"),
    Text("Undone"),
    Text("Refused orders"),
    Text("Violations"),
)


class _ScoreColumn(NamedTuple):
    exercise: str
    is_exam: bool


def trainee_name(name: str, number: int) -> str:
    """The name that a trainee gave, or else one made of their number."""
    return name or Text("Trainee {n}", n=number)


def local_time(moment: str) -> str:
    """A stored moment as the server's own clock shows it, to the minute."""
    return f"{datetime.fromisoformat(moment).astimezone():%Y-%m-%d %H:%M}"


def mode_of(entry: AttemptRow) -> Text:
    """Whether an attempt is an exam or practice, in a word."""
    return Text("Exam") if entry.is_exam else Text("Practice")


def state_of(entry: AttemptRow) -> Text:
    """Whether an attempt is in progress, finished or unfinished, in a word."""
    if not entry.ended_at:
        return Text("in progress")
    return Text("finished") if entry.is_solved else Text("unfinished")


def best_scores(entries: Sequence[AttemptRow], language: str) -> Table:
    """A row for each trainee, and a column for each exercise. An exam has a column of its own."""
    titles: dict[_ScoreColumn, str] = {}
    names: dict[int, str] = {}
    best: dict[tuple[int, _ScoreColumn], float] = {}
    for entry in reversed(entries):
        column = _ScoreColumn(entry.exercise, entry.is_exam)
        title = in_language(entry.title, language)
        if entry.is_exam:
            title = Text("{title} (exam)", title=title)
        titles[column] = title
        names[entry.trainee] = trainee_name(entry.name, entry.trainee)
        if entry.score is not None:
            cell = (entry.trainee, column)
            best[cell] = max(entry.score, best.get(cell, 0))
    rows = []
    for trainee in sorted(names, key=lambda trainee: names[trainee].casefold()):
        scores = [best.get((trainee, column)) for column in titles]
        rows.append([trainee, names[trainee], *scores])
    return Table(Text("Best scores"), [Text("No."), Text("Trainee"), *titles.values()], rows, (".1f",))


def class_sheet(entries: Sequence[AttemptRow], language: str) -> Sheet:
    """The best scores, and a row for every attempt."""
    attempts = Table(Text("Attempts"), _ATTEMPTS_HEADER, [_row(entry, language) for entry in entries])
    note = Text("A finished run scores over 50, and par or better scores 100, before any violations.")
    return Sheet(Text("Class record"), [note], [best_scores(entries, language), attempts])


def _row(entry: AttemptRow, language: str) -> list[Any]:
    voice = voice_of(entry.kind)

    def in_units(cost: float | None) -> float | None:
        if cost is None:
            return None
        return cost / voice.per_unit

    return [
        entry.trainee,
        trainee_name(entry.name, entry.trainee),
        in_language(entry.title, language),
        mode_of(entry),
        yes_or_no(entry.is_running),
        local_time(entry.started_at),
        state_of(entry),
        entry.score,
        in_units(entry.cost),
        in_units(entry.par_cost),
        voice.unit,
        entry.orders,
        entry.hints,
        entry.undos,
        entry.refusals,
        entry.violations,
    ]
