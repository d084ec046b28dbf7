"""An instructor's own panel shift, as typed. The project keeps one for each layout, even a faulty one."""

from collections.abc import Callable
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import count
from typing import Any, Self

from pydantic import BaseModel, ValidationError

from station_abm.errors import InputError
from station_abm.files.schema import Keys, validate
from station_abm.files.times import DAY_S, clock_time, seconds_of_day
from station_abm.interlocking.signal_routes import Signalling
from station_abm.project.examples import with_shipped
from station_abm.project.layouts import shipped_project, yard_layouts
from station_abm.project.project import Project
from station_abm.texts import Text, joined
from station_abm.track.layout import Layout
from station_abm.track.load import cached_layout
from station_abm.training.exercise import Exercise, Written
from station_abm.training.panel.game import PanelGame
from station_abm.training.panel.plan import PanelPlan, check_size, names_that_can_fail
from station_abm.training.panel.proposals import proposed_siding, proposed_train, shunting_goals
from station_abm.training.panel.settings import MAX_MOVEMENTS, MAX_SHUNTERS
from station_abm.training.panel.ways import PanelWays

COURSE_LAYOUT = "panel-station.yaml"
LABELS = {
    "layout": Text("Layout"),
    "title": Text("Title"),
    "lesson": Text("Lesson"),
    "start": Text("The shift begins at"),
    "trains": Text("Train"),
    "train": Text("Number"),
    "time": Text("Time"),
    "category": Text("Category"),
    "entrance": Text("Entrance"),
    "exit": Text("Exit"),
    "length_m": Text("Length, m"),
    "stop_min": Text("Stop, min"),
    "tracks": Text("Only on tracks"),
    "shunting": Text("Locomotive"),
    "name": Text("Name"),
    "track": Text("Track"),
    "moves": Text("Move"),
    "to": Text("To track"),
    "failures": Text("Failure"),
    "minutes": Text("For minutes"),
    "turnout": Text("Turnout"),
    "signal": Text("Signal"),
}
_OPEN_LAYOUT = "training"  # the project's note on which layout the form shows
_APART_S = 360  # between a new row and the one before it


class _TypedShunter(BaseModel):
    name: str | None = None
    track: str | None = None
    length_m: str | None = None
    moves: list[dict[str, str | None]] = []


class _TypedShift(BaseModel):
    """The shape of the project's note, which may have come in an uploaded project."""

    title: str | None = None
    lesson: str | None = None
    start: str | None = "08:00"
    trains: list[dict[str, str | list[str] | None]] = []
    shunting: list[_TypedShunter] = []
    failures: list[dict[str, str | None]] = []


@dataclass(frozen=True)
class ShiftInput:
    """Each change gives a copy of the project."""

    project: Project
    layout: str
    typed: dict[str, Any]  # the keys of an exercise's `panel`, with its title and its lesson

    @classmethod
    def of(cls, project: Project) -> Self:
        """The shift on the layout that the form has open."""
        layouts = layouts_for_a_panel(project)
        layout = project.notes.get(_OPEN_LAYOUT)
        if not isinstance(layout, str) or layout not in layouts:
            layout = layouts[0]
        typed = _TypedShift()
        with suppress(ValidationError):
            typed = _TypedShift.model_validate(project.notes.get(f"training/{layout}"))
        return cls(project, layout, typed.model_dump())

    @cached_property
    def ways(self) -> PanelWays:
        """The layout's signals and routes. Raises `InputError` if it can't have a panel."""
        ways = _ways_on(cached_layout(with_shipped(self.project.files).read(self.layout), None))
        check_size(ways.signalling, self.layout)
        return ways

    def plan(self) -> PanelPlan:
        """The shift, checked. A fault is named by its row and its field."""
        written = validate(Written, self._exercise_keys(), self._place)
        assert written.panel
        return PanelPlan(written.panel, self.ways.signalling.layout, self._place)

    def exercise(self) -> Exercise:
        """The shift as an exercise, once the built-in dispatcher has been able to finish it."""
        PanelGame(self.plan(), self._place()).find_par()
        return Exercise.made(self._exercise_keys(), with_shipped(self.project.files))

    def on_layout(self, layout: str) -> Project:
        """The form turns to another layout, and to the shift that it has."""
        return self.project.with_note(_OPEN_LAYOUT, layout)

    def with_value(self, keys: Keys, value: Any) -> Project:
        """A field, or a whole row, gets another value."""
        *within, key = keys

        def put(holder: Any) -> None:
            holder[key] = value

        return self._changed(tuple(within), put)

    def without_row(self, keys: Keys) -> Project:
        """A row goes from its list."""
        *within, index = keys
        return self._changed(tuple(within), lambda rows: rows.pop(index))

    def with_train(self) -> Project:
        """One more train, which is like the last one and follows it."""
        trains = self.typed["trains"]
        like = trains[-1] if trains else proposed_train(self.ways)
        number = self._free_name(str, count(2001, 2))
        return self._with_row(("trains",), {**like, "train": number, "time": self._after(trains)})

    def with_shunter(self) -> Project:
        """One more shunting locomotive, with its first move."""
        track = proposed_siding(self.ways, [shunter["track"] for shunter in self.typed["shunting"]])
        name = self._free_name("TEM2-{}".format, count(1))
        move = {"time": self._after([]), "to": shunting_goals(self.ways, track)[0]}
        shunter = {"name": name, "track": track, "length_m": "60", "moves": [move]}
        return self._with_row(("shunting",), shunter, MAX_SHUNTERS)

    def with_move(self, index: int) -> Project:
        """One more move of a locomotive: back to where it last came from."""
        shunter = self.typed["shunting"][index]
        visited = [shunter["track"], *(move.get("to") for move in shunter["moves"])]
        back = visited[-2] if len(visited) > 1 else None
        return self._with_row(
            ("shunting", index, "moves"), {"time": self._after(shunter["moves"]), "to": back}
        )

    def with_failure(self) -> Project:
        """One more failure, of the first signal."""
        signal = next(iter(names_that_can_fail(self.ways.signalling, "signal")), None)
        failure = {"time": self._after(self.typed["failures"]), "minutes": "10", "signal": signal}
        return self._with_row(("failures",), failure)

    def _with_row(self, keys: Keys, row: dict[str, Any], most: int = MAX_MOVEMENTS) -> Project:
        def append(rows: list[Any]) -> None:
            if len(rows) >= most:
                raise InputError(
                    joined(
                        self._place(*keys), Text("this list is too long. The limit is {n}.", n=most), by=": "
                    )
                )
            rows.append(row)

        return self._changed(keys, append)

    def _changed(self, keys: Keys, change: Callable[[Any], object]) -> Project:
        typed = deepcopy(self.typed)
        try:
            part: Any = typed
            for key in keys:
                part = part[key]
            change(part)
        except IndexError:  # the row was removed by an earlier click, or in another tab
            return self.project
        return self.on_layout(self.layout).with_note(f"training/{self.layout}", typed)

    def _free_name(self, name_of: Callable[[int], str], numbers: "count[int]") -> str:
        taken = [train.get("train") for train in self.typed["trains"]]
        taken += [shunter["name"] for shunter in self.typed["shunting"]]
        return next(name for name in map(name_of, numbers) if name not in taken)

    def _after(self, rows: list[dict[str, Any]]) -> str | None:
        """A time soon after that of the last row, or after the start; or none, if that is faulty."""
        last = rows[-1].get("time") if rows else self.typed["start"]
        try:
            return clock_time((seconds_of_day(last) + _APART_S) % DAY_S)
        except ValueError:
            return None

    def _exercise_keys(self) -> dict[str, Any]:
        panel = {"layout": self.layout, **self.typed}
        title = panel.pop("title") or self.ways.signalling.layout.name or self.layout
        return {"title": title, "lesson": panel.pop("lesson") or {}, "panel": panel}

    def _place(self, *keys: str | int) -> str:
        """Such as "Train 2, Exit". A row is counted from 1."""
        parts: list[str] = []
        for key in keys:
            if isinstance(key, int):
                parts[-1] = joined(parts[-1], str(key + 1))
            elif key in LABELS:
                parts.append(LABELS[key])
        return joined(*parts, by=", ") if parts else Text("Own panel shift")


def layouts_for_a_panel(project: Project) -> list[str]:
    """The user's own layouts, the panel station of the course, and the other examples."""
    examples = yard_layouts(shipped_project())
    own = [name for name in yard_layouts(project) if name not in examples]
    return list(dict.fromkeys([*own, COURSE_LAYOUT, *examples]))


@lru_cache(maxsize=8)
def _ways_on(layout: Layout) -> PanelWays:
    return PanelWays(Signalling(layout))
