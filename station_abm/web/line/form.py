"""The scenario as a form, for those who don't write YAML."""

import re
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import solara

from station_abm.errors import InputError
from station_abm.files.times import clock_time
from station_abm.report.line.words import TRACK_NAMES
from station_abm.scenario.line.settings import Window
from station_abm.texts import Text
from station_abm.web.controls import choice, field
from station_abm.web.language import tr
from station_abm.web.line.inputs import LineInput, state

_MEASURES = {
    "packet": Text("Trains in a packet"),
    "coupled_share": Text("Share of trains coupled, 0 to 1"),
    "crossover_min": Text("Crossing over, min"),
    "couple_min": Text("Coupling two trains, min"),
    "split_min": Text("Splitting them, min"),
}
_DIVERSION = {
    "per_day": Text("The parallel line takes, trains a day"),
    "wait_h": Text("Divert for a wait over, h"),
}
_CATEGORY = {
    "name": Text("Category"),
    "mass_t": Text("Mass, t"),
    "length_m": Text("Length, m"),
    "speed_kmh": Text("Speed, km/h"),
    "share": Text("Share (empty: what is left)"),
    "priority": Text("Priority (the higher goes first)"),
}
_STATION = {
    "name": Text("Station"),
    "km": Text("km"),
    "tracks": Text("Tracks each way"),
    "stop_min": Text("Technical stop, min"),
}
_WORKS = {
    "work_h": Text("Work, h"),
    "setup_h": Text("Setting up and clearing a window, h"),
    "combined_share": Text("Share of the work saved by combining"),
    "every_days": Text("Days from one window to the next"),
    "train_hour_cost": Text("Price of a train-hour"),
    "diverted_train_cost": Text("Price of a diverted train"),
    "window_hour_cost": Text("Price of an hour of window"),
    "signals_cost": Text("Price of wrong-line signals"),
    "coupled_train_cost": Text("Price of a coupled train"),
}
_WINDOWS_SHOWN = 20


@solara.component
def LineForm() -> None:
    inputs = state.inputs()
    settings, stations = inputs.settings, state.shown().run.prepared.plan.stations
    with solara.Column(gap="12px", classes=["task"]):
        _heading(Text("Windows"))
        for i, window in enumerate(settings.windows[:_WINDOWS_SHOWN]):
            _window(i, window)
        _button(
            Text("Add a window"),
            lambda inputs: inputs.with_window(state.section((len(stations) - 2) // 2), 8 * 3600),
        )
        _heading(Text("Measures"))
        signals = {"true": Text("on cab signals"), "false": Text("one train to the section")}
        chosen = str(settings.measures.wrong_line_signals).lower()
        choice(Text("Wrong-line running"), signals, chosen, partial(state.set, "measures.wrong_line_signals"))
        _fields("measures.", settings.measures, _MEASURES)
        _fields("diversion.", settings.diversion, _DIVERSION)
        _heading(Text("Traffic"))
        _fields(
            "traffic.", settings.traffic, {"down": Text("Down trains a day"), "up": Text("Up trains a day")}
        )
        arrivals = {"even": Text("at even intervals"), "poisson": Text("at random")}
        choice(
            Text("Trains come"), arrivals, settings.traffic.arrivals, partial(state.set, "traffic.arrivals")
        )
        _fields("", settings, {"days": Text("Days"), "required_per_day": Text("Required, trains a day")})
        field(
            Text("Occupation at the port, h"),
            stations[-1].occupation_s / 3600,
            partial(state.set, "occupation_h"),
        )
        field(Text("Block, m"), state.shown().run.prepared.plan.block_m, partial(state.set, "block_m"))
        Category(inputs)
        Station(inputs)


@solara.component
def Category(inputs: LineInput) -> None:
    categories = inputs.settings.categories
    _heading(Text("Categories"))
    i = _picked(Text("Which category"), [each.name for each in categories])
    _fields(f"categories.{i}.", categories[i], _CATEGORY)
    name = next(name for n in range(1, 99) if (name := str(n)) not in [each.name for each in categories])
    _button(
        Text("Add a category"),
        lambda inputs: inputs.with_added(
            "categories", {**inputs.data["categories"][i], "name": name, "share": 0}
        ),
    )
    if len(categories) > 1:
        _button(Text("Remove this category"), lambda inputs: inputs.without("categories", i))


@solara.component
def Station(inputs: LineInput) -> None:
    try:
        stations = inputs.layout["stations"]
    except InputError:  # the page already says what is wrong with the file
        stations = []
    _heading(Text("Stations"))
    i = _picked(Text("Which station"), [each["name"] for each in stations])

    def change(key: str, typed: str | None) -> None:
        state.edit(lambda inputs: inputs.with_station(i, key, typed))

    if stations:
        for key, label in _STATION.items():
            field(label, stations[i].get(key), partial(change, key))
        lengths_m = stations[i].get("length_m", [None])
        if len(lengths_m) == 1:
            field(Text("Useful length, m"), lengths_m[0], partial(change, "length_m"))
        _button(Text("Add a station after this one"), lambda inputs: inputs.with_station_after(i))
        _button(Text("Remove this station"), lambda inputs: inputs.without_station(i))


def works_fields(inputs: LineInput) -> None:
    works, first = inputs.settings.works, next(iter(inputs.settings.windows), None)
    _section(works.between or (first.between if first else []), "works.between")
    track = works.track or (first.track if first else "down")
    choice(Text("Closed"), TRACK_NAMES, track, partial(state.set, "works.track"))
    lengths = "; ".join(f"{hours:g}" for hours in works.lengths_h)
    field(Text("Lengths of window to try, h"), lengths, _set_lengths)
    _fields("works.", works, _WORKS)


def _set_lengths(typed: str | None) -> None:
    """A lone comma between digits is a decimal one."""
    state.set("works.lengths_h", typed and re.split(r",?[\s;]+", typed.strip(",;")))


def _window(i: int, window: Window) -> None:
    def set_days(typed: str | None) -> None:
        state.set(f"windows.{i}.days", typed and re.split(r"[\s,;]+", typed.strip(",;")))

    with solara.Column(gap="10px", classes=["line-window"]):
        _section(window.between, f"windows.{i}.between")
        choice(Text("Closed"), TRACK_NAMES, window.track, partial(state.set, f"windows.{i}.track"))
        with solara.Row(gap="10px"):
            field(Text("Start"), clock_time(window.start), partial(state.set, f"windows.{i}.start"))
            field(Text("Window, h"), window.hours, partial(state.set, f"windows.{i}.hours"))
        field(Text("On days (empty: daily)"), ", ".join(map(str, window.days or ())), set_days)
        _button(Text("Remove this window"), lambda inputs: inputs.without("windows", i))


def _section(between: list[str], dotted: str) -> None:
    plan = state.shown().run.prepared.plan
    sections = {str(i): plan.section_name(i) for i in range(len(plan.stations) - 1)}
    chosen = next((i for i in sections if {*state.section(int(i))} == {*between}), None)
    choice(Text("Section"), sections, chosen, lambda i: state.set(dotted, state.section(int(i))))


def _picked(label: str, names: list[str]) -> int:
    picked = solara.use_reactive("0")
    i = min(int(picked.value), max(len(names) - 1, 0))
    choice(label, {str(n): name for n, name in enumerate(names)}, str(i), picked.set)
    return i


def _fields(prefix: str, values: Any, labels: Mapping[str, str]) -> None:
    for key, label in labels.items():
        field(label, getattr(values, key), partial(state.set, prefix + key))


def _heading(text: str) -> None:
    solara.Text(tr(text), classes=["heading"])


def _button(label: str, change: Callable[[LineInput], LineInput]) -> None:
    solara.Button(tr(label), on_click=lambda: state.edit(change), text=True, small=True, color="primary")
