"""The instructor's record of the class."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from station_abm.report.common_words import yes_or_no
from station_abm.report.sheet import Sheet, Table
from station_abm.report.training.voice import voice_of
from station_abm.texts import Text, joined
from station_abm.training.class_list import Trainee
from station_abm.training.exercise import in_language
from station_abm.training.records import AttemptRow
from station_abm.training.trainee_names import alphabetical

_ATTEMPTS_HEADER = (
    Text("No."),
    Text("Trainee"),
    Text("Exercise"),
    Text("Mode"),
    Text("Sitting"),
    Text("Clock runs on"),
    Text("Started"),
    Text("Ended"),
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


class _SittingColumn(NamedTuple):
    exam: int
    sitting: int


def trainee_name(name: str, number: int) -> str:
    """The name that a trainee gave, or else one made of their number."""
    return name or Text("Trainee {n}", n=number)


def local_time(moment: str) -> str:
    """A stored moment as the server's own clock shows it, to the minute."""
    return f"{datetime.fromisoformat(moment).astimezone():%Y-%m-%d %H:%M}"


def mode_of(entry: AttemptRow) -> Text:
    """Whether an attempt is a sitting of an exam, the trainee's own mock exam, or practice."""
    if entry.exam is not None:
        return Text("Exam, sitting {n}", n=entry.sitting)
    return Text("Mock exam") if entry.is_exam else Text("Practice")


def state_of(entry: AttemptRow) -> Text:
    """Whether an attempt is in progress, finished or unfinished, and who cut it short."""
    if entry.is_due:
        return Text("being graded")
    if not entry.ended_at:
        return Text("in progress")
    if entry.score is None:
        return Text("can't be graded")
    if entry.is_solved:
        return Text("finished")
    causes = {
        None: Text("time ran out") if entry.deadline_at else "",
        "instructor": Text("ended by the instructor"),
        "closing": Text("the exam closed"),
    }
    return joined(Text("unfinished"), causes.get(entry.ended_by, ""), by=", ")


def exam_marks(entries: Sequence[AttemptRow], trainees: Sequence[Trainee], language: str) -> Table:
    """A row for each trainee who is listed or has sat an exam, and a column for each sitting of each exam."""
    names = {trainee.id: trainee.name for trainee in trainees if trainee.is_listed}
    titles: dict[_SittingColumn, str] = {}
    marks: dict[tuple[int, _SittingColumn], float | str] = {}
    for entry in entries:
        if entry.exam is None:
            continue
        column = _SittingColumn(entry.exam, entry.sitting)
        titles[column] = Text(
            "{title}, sitting {n}", title=in_language(entry.title, language), n=entry.sitting
        )
        names[entry.trainee] = trainee_name(entry.name, entry.trainee)
        marks[entry.trainee, column] = state_of(entry) if entry.score is None else entry.score
    return _by_trainee(Text("Exam marks"), names, dict(sorted(titles.items())), marks)


def best_scores(entries: Sequence[AttemptRow], language: str) -> Table:
    """A row for each trainee, and a column for each exercise that was practised or taken as a mock exam."""
    titles: dict[_ScoreColumn, str] = {}
    names: dict[int, str] = {}
    best: dict[tuple[int, _ScoreColumn], float] = {}
    for entry in reversed(entries):
        if entry.exam is not None:
            continue
        column = _ScoreColumn(entry.exercise, entry.is_exam)
        title = in_language(entry.title, language)
        if entry.is_exam:
            title = Text("{title} (mock exam)", title=title)
        titles[column] = title
        names[entry.trainee] = trainee_name(entry.name, entry.trainee)
        if entry.score is not None:
            cell = (entry.trainee, column)
            best[cell] = max(entry.score, best.get(cell, 0))
    return _by_trainee(Text("Best scores"), names, titles, best)


def score_tables(entries: Sequence[AttemptRow], trainees: Sequence[Trainee], language: str) -> list[Table]:
    """The exam marks and the best scores of practice, each if there are any."""
    tables = [exam_marks(entries, trainees, language), best_scores(entries, language)]
    return [table for table in tables if table.rows]


def class_sheet(entries: Sequence[AttemptRow], trainees: Sequence[Trainee], language: str) -> Sheet:
    """The marks and the best scores, and a row for every attempt."""
    attempts = Table(Text("Attempts"), _ATTEMPTS_HEADER, [_row(entry, language) for entry in entries])
    note = Text("A finished run scores over 50, and par or better scores 100, before any violations.")
    return Sheet(Text("Class record"), [note], [*score_tables(entries, trainees, language), attempts])


def codes_sheet(trainees: Sequence[Trainee]) -> Sheet:
    """The class list with each trainee's code, to hand out."""
    rows = [[trainee.name, trainee.code] for trainee in trainees if trainee.is_listed]
    return Sheet(
        Text("Class list"), [], [Table(Text("Trainees' codes"), [Text("Trainee"), Text("Code")], rows)]
    )


def _by_trainee(
    title: str, names: Mapping[int, str], titles: Mapping[Any, str], cells: Mapping[tuple[int, Any], Any]
) -> Table:
    rows = []
    for trainee in sorted(names, key=lambda trainee: alphabetical(names[trainee])):
        scores = [cells.get((trainee, column)) for column in titles]
        rows.append([trainee, names[trainee], *scores])
    return Table(title, [Text("No."), Text("Trainee"), *titles.values()], rows, (".1f",))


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
        entry.sitting or None,
        yes_or_no(entry.is_running),
        local_time(entry.started_at),
        local_time(entry.ended_at) if entry.ended_at else None,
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
