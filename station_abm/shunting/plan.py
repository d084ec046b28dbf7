"""A shunting plan: its steps, and the table that they are read from and written to."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from station_abm.errors import Problems, suggestion
from station_abm.files.columns import Column, columns_of
from station_abm.files.schema import Settings
from station_abm.files.source import File
from station_abm.files.table import read_table
from station_abm.files.usual_columns import AT, TRACK, WAGONS
from station_abm.files.values import MAX_LENGTH_M, Name, Number, Whole
from station_abm.shunting.site import Site
from station_abm.shunting.wagon_list import MAX_WAGONS
from station_abm.texts import Text, joined
from station_abm.texts.names import by_spelling, squeezed
from station_abm.track.build import no_such_track
from station_abm.track.layout import Layout

MAX_STEPS = 20_000
COLUMNS = ("action", "track", "wagons", "at_m", "locomotive", "end")

_ACTIONS = {
    "pull": "pick up|взять|забрать|прицепить|вытянуть|вытягивание|прицепка|"
    "взяти|забрати|причепити|витягти|витягування|причеплення",
    "set": "set out|поставить|осадить|отцепить|оставить|осаживание|постановка|отцепка|"
    "поставити|осадити|відчепити|залишити|осаджування|відчеплення",
    "kick": "толчок|толкнуть|толчком|поштовх|штовхнути|поштовхом",
    "hump": "роспуск|распустить|спустить|с горки|розпуск|розпустити|спустити|з гірки",
    "go": "следовать|ехать|заехать|заезд|возврат|следование|прямувати|їхати|заїхати|заїзд|повернення",
}
_ACTION_OF = by_spelling(_ACTIONS)
_LOOKALIKES = str.maketrans("АВБ", "ABB")  # the ends, typed on a Cyrillic keyboard


@dataclass(frozen=True)
class Step:
    """One order to a locomotive: a row of a plan."""

    number: int
    locomotive: str
    action: str  # pull, set, kick, hump or go
    track: str
    wagons: int = 0
    at_m: float = 0
    end: str | None = None
    source: str = ""  # where it is written, for messages
    further: tuple["Step", ...] = ()  # the cuts that are humped after it, with no stop

    @property
    def series(self) -> tuple["Step", ...]:
        """This step, and its further ones."""
        return (self, *self.further)

    def as_row(self) -> dict[str, Any]:
        """Its values by the names of a plan's columns, without an `end` that it leaves open."""
        values = {column: getattr(self, column) for column in COLUMNS}
        return {column: value for column, value in values.items() if value is not None}


def _action_in_english(typed: str) -> str:
    return _ACTION_OF.get(squeezed(typed), typed.lower())


def _known_action(typed: str) -> str:
    action = _action_in_english(typed)
    if action not in _ACTIONS:
        way_out = Text("Choose from: pull, set, kick, hump, go.")
        spellings = "|".join([*_ACTIONS, *_ACTIONS.values()]).split("|")
        if nearest := get_close_matches(action[:60], spellings, n=1, cutoff=0.75):
            way_out = suggestion(action, nearest)
        raise ValueError(joined(Text("“{value}” is not a choice here.", value=typed[:60]), way_out))
    return action


def _end_in_latin(typed: str) -> str:
    return typed.upper().translate(_LOOKALIKES)


class _PlanRow(Settings):
    action: Annotated[Literal["pull", "set", "kick", "hump", "go"], BeforeValidator(_known_action)]
    track: Name
    wagons: Annotated[Whole, Field(ge=0, le=MAX_WAGONS)] = 0
    at_m: Annotated[Number, Field(ge=-MAX_LENGTH_M, le=MAX_LENGTH_M)] = 0
    locomotive: Name | None = None
    end: Annotated[Literal["A", "B"], BeforeValidator(_end_in_latin)] | None = None


class _UncheckedStep(Settings):
    action: str = ""
    track: str = ""
    wagons: str = ""
    at_m: str = ""
    locomotive: str = ""
    end: str = ""


PLAN_COLUMNS = columns_of(
    _PlanRow,
    Column(
        "action",
        Text("Action"),
        "operation|command|действие|операция|вид операции|команда|дія|операція|вид операції",
    ),
    TRACK,
    WAGONS,
    AT,
    Column("locomotive", Text("Locomotive"), "loco|engine|shunter|локомотив|тепловоз|маневровый локомотив"),
    Column("end", Text("End"), "track end|конец|конец пути|кінець|кінець колії"),
)


def step_name(number: int) -> Text:
    """How a message names a step."""
    return Text("step {n}", n=number)


def numbered(steps: Iterable[Step], source: str) -> list[Step]:
    """The steps as the rows of a plan that stands in no file, each named as "classic method, step 3"."""
    return [
        replace(step, number=number, source=joined(source, step_name(number), by=", "))
        for number, step in enumerate(steps, 1)
    ]


def run_home(site: Site, locomotive: str, track: str) -> Step:
    """The step that brings a locomotive back to the throat end of its own track."""
    return Step(0, locomotive, "go", track, 0, 0.0, site.named_end(track))


def first_pulled_track(file: File, layout: Layout) -> str | None:
    """The track of a plan's first pull, if the layout has it, whatever is wrong with the other rows."""
    rows = read_table(file, _PlanRow, PLAN_COLUMNS, MAX_STEPS, Problems(), known={"track": layout.tracks})
    track = next((row.track for _, row in rows if row.action == "pull"), None)
    return track if track in layout.tracks else None


def read_plan(
    file: File, layout: Layout, locomotives: Sequence[str], warnings: list[str] | None = None
) -> list[Step]:
    """The steps in a plan's file. A row without a locomotive is for the first one.

    What is only doubtful is added to `warnings`.
    """
    problems = Problems()
    steps = []
    known = {"track": layout.tracks, "locomotive": locomotives}
    rows = read_table(file, _PlanRow, PLAN_COLUMNS, MAX_STEPS, problems, step_name, known)
    for number, (place, row) in enumerate(rows, 1):
        for cause in _faults(row, layout, locomotives):
            problems.add(place, cause)
        locomotive = row.locomotive or locomotives[0]
        steps.append(Step(number, locomotive, row.action, row.track, row.wagons, row.at_m, row.end, place))
    problems.check()
    if warnings is not None:
        warnings += problems.warnings
    return steps


def typed_plan(file: File) -> list[list[str]]:
    """The cells of each step as they were typed, right or wrong, in the order of `COLUMNS`."""
    rows = []
    for _, typed in read_table(file, _UncheckedStep, PLAN_COLUMNS, MAX_STEPS, Problems()):
        cells = typed.model_dump() | {"action": _action_in_english(typed.action)}
        rows.append([cells[column] for column in COLUMNS])
    return rows


def _faults(row: _PlanRow, layout: Layout, locomotives: Sequence[str]) -> Iterator[str]:
    if row.track not in layout.tracks:
        yield no_such_track(row.track, layout)
    if row.locomotive and row.locomotive not in locomotives:
        unknown = Text("the scenario has no locomotive “{name}”.", name=row.locomotive)
        yield joined(unknown, suggestion(row.locomotive, locomotives))
    if row.action != "go" and not row.wagons:
        yield Text("{action} needs a number of wagons. Give 1 or more.", action=row.action)
    if row.action == "go" and row.wagons:
        yield Text("go takes and leaves no wagons. Empty that cell, or use pull or set.")
    if row.action in ("pull", "go") and row.at_m:
        yield Text("at_m is for set, kick and hump. Empty that cell.")
    if row.action in ("kick", "hump") and row.at_m < 0:
        yield Text("a cut that rolls must pass its post. Give at_m of 0 or more.")


def in_series(steps: Sequence[Step]) -> list[Step]:
    """The steps as they are carried out: a locomotive's `hump` steps that follow each other become one."""
    series: list[list[Step]] = []
    for step in steps:
        last = series[-1][-1] if series else None
        if last and last.action == step.action == "hump" and last.locomotive == step.locomotive:
            series[-1].append(step)
        else:
            series.append([step])
    return [replace(first, further=tuple(further)) if further else first for first, *further in series]


def in_rows(steps: Iterable[Step]) -> list[Step]:
    """The steps as a plan lists them, with one for each cut of a humping."""
    rows = []
    for step in steps:
        rows += [replace(row, further=()) for row in step.series]
    return rows


def plan_rows(steps: Sequence[Step]) -> list[Sequence[Any]]:
    """The plan as a table that `read_plan` reads back, header first."""
    rows: list[Sequence[Any]] = [COLUMNS]
    for step in steps:
        rows.append(
            [step.action, step.track, _cell(step.wagons), _cell(step.at_m), step.locomotive, step.end]
        )
    return rows


def _cell(number: float) -> float | None:
    """A number as a person would type it: nothing for 0, and 28 for 28.0."""
    if not number:
        return None
    if number == int(number):
        return int(number)
    return number
