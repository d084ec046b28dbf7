"""The scenario as a form, for those who don't write YAML."""

import re
from collections.abc import Callable, Mapping
from functools import partial
from itertools import count
from typing import Any

import solara

from station_abm.errors import InputError
from station_abm.files.times import HOUR_S, clock_time
from station_abm.report.line.words import TRACK_NAMES
from station_abm.scenario.line import LineScenario
from station_abm.scenario.line.settings import Window
from station_abm.texts import Text
from station_abm.web.controls import choice, field, heading
from station_abm.web.language import tr
from station_abm.web.line.inputs import LineInput
from station_abm.web.line.state import state

_WRONG_LINE = {"true": Text("on cab signals"), "false": Text("one train to the section")}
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
_TRAFFIC = {"down": Text("Down trains a day"), "up": Text("Up trains a day")}
_ARRIVALS = {"even": Text("at even intervals"), "poisson": Text("at random")}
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
_NEW_WINDOW_START_S = 8 * HOUR_S


@solara.component
def LineForm() -> None:
    """The windows, the measures, the traffic, the categories and the stations."""
    inputs = state.inputs()
    with solara.Column(gap="12px", classes=["task"]):
        _windows(inputs.settings)
        _measures(inputs.settings)
        _traffic(inputs.settings)
        CategoryFields(inputs)
        StationFields(inputs)


@solara.component
def CategoryFields(inputs: LineInput) -> None:
    """A list of the categories, and the fields of the one that is picked."""
    categories = inputs.settings.categories
    names = [category.name for category in categories]
    heading(Text("Categories"))
    index = _use_picked(Text("Which category"), names)

    def with_copy(old: LineInput) -> LineInput:
        free_name = next(str(number) for number in count(1) if str(number) not in names)
        return old.with_added("categories", {**old.data["categories"][index], "name": free_name, "share": 0})

    _fields(f"categories.{index}.", categories[index], _CATEGORY)
    _button(Text("Add a category"), with_copy)
    if len(categories) > 1:
        _button(Text("Remove this category"), lambda old: old.without("categories", index))


@solara.component
def StationFields(inputs: LineInput) -> None:
    """A list of the stations, and the fields of the one that is picked."""
    try:
        stations = inputs.layout["stations"]
    except InputError:  # the page already says what is wrong with the file
        stations = []
    heading(Text("Stations"))
    index = _use_picked(Text("Which station"), [station["name"] for station in stations])

    def change(key: str, typed: str | None) -> None:
        state.edit(lambda old: old.with_station(index, key, typed))

    if stations:
        station = stations[index]
        for key, label in _STATION.items():
            field(label, station.get(key), partial(change, key))
        lengths_m = station.get("length_m", [None])
        if len(lengths_m) == 1:
            field(Text("Useful length, m"), lengths_m[0], partial(change, "length_m"))
        _button(Text("Add a station after this one"), lambda old: old.with_station_after(index))
        _button(Text("Remove this station"), lambda old: old.without_station(index))


def works_fields(inputs: LineInput) -> None:
    """The fields of the works that the planner finds windows for. Their place is at first a window's."""
    works = inputs.settings.works
    between = works.between
    track = works.track
    if inputs.settings.windows:
        first_window = inputs.settings.windows[0]
        between = between or first_window.between
        track = track or first_window.track
    _section(between or [], "works.between")
    choice(Text("Closed"), TRACK_NAMES, track or "down", partial(state.set, "works.track"))
    lengths = "; ".join(f"{hours:g}" for hours in works.lengths_h)
    # A lone comma between digits is a decimal one.
    field(Text("Lengths of window to try, h"), lengths, partial(_set_list, "works.lengths_h", r",?[\s;]+"))
    _fields("works.", works, _WORKS)


def _windows(settings: LineScenario) -> None:
    def with_new_window(old: LineInput) -> LineInput:
        sections = len(state.shown().run.prepared.plan.stations) - 1
        middle_section = state.section((sections - 1) // 2)
        return old.with_window(middle_section, _NEW_WINDOW_START_S)

    heading(Text("Windows"))
    for index, window in enumerate(settings.windows[:_WINDOWS_SHOWN]):
        _window(index, window)
    _button(Text("Add a window"), with_new_window)


def _window(index: int, window: Window) -> None:
    dotted = f"windows.{index}"
    days = ", ".join(map(str, window.days or ()))
    with solara.Column(gap="10px", classes=["line-window"]):
        _section(window.between, f"{dotted}.between")
        choice(Text("Closed"), TRACK_NAMES, window.track, partial(state.set, f"{dotted}.track"))
        with solara.Row(gap="10px"):
            field(Text("Start"), clock_time(window.start), partial(state.set, f"{dotted}.start"))
            field(Text("Window, h"), window.hours, partial(state.set, f"{dotted}.hours"))
        field(Text("On days (empty: daily)"), days, partial(_set_list, f"{dotted}.days", r"[\s,;]+"))
        _button(Text("Remove this window"), lambda old: old.without("windows", index))


def _measures(settings: LineScenario) -> None:
    heading(Text("Measures"))
    chosen = str(settings.measures.wrong_line_signals).lower()
    choice(Text("Wrong-line running"), _WRONG_LINE, chosen, partial(state.set, "measures.wrong_line_signals"))
    _fields("measures.", settings.measures, _MEASURES)
    _fields("diversion.", settings.diversion, _DIVERSION)


def _traffic(settings: LineScenario) -> None:
    plan = state.shown().run.prepared.plan
    heading(Text("Traffic"))
    _fields("traffic.", settings.traffic, _TRAFFIC)
    choice(Text("Trains come"), _ARRIVALS, settings.traffic.arrivals, partial(state.set, "traffic.arrivals"))
    _fields("", settings, {"days": Text("Days"), "required_per_day": Text("Required, trains a day")})
    occupation_h = plan.stations[-1].occupation_s / HOUR_S
    field(Text("Occupation at the port, h"), occupation_h, partial(state.set, "occupation_h"))
    field(Text("Block, m"), plan.block_m, partial(state.set, "block_m"))


def _set_list(dotted: str, separator: str, typed: str | None) -> None:
    """`separator` is a regular expression."""
    items = None
    if typed:
        items = re.split(separator, typed.strip(",;"))
    state.set(dotted, items)


def _section(between: list[str], dotted: str) -> None:
    def choose(index: str) -> None:
        state.set(dotted, state.section(int(index)))

    plan = state.shown().run.prepared.plan
    names = {}
    chosen = None
    for index in range(len(plan.stations) - 1):
        names[str(index)] = plan.section_name(index)
        if set(state.section(index)) == set(between):
            chosen = str(index)
    choice(Text("Section"), names, chosen, choose)


def _use_picked(label: str, names: list[str]) -> int:
    """Shows a list of names, and gives the index of the one that is picked."""
    picked = solara.use_reactive("0")
    last_index = max(len(names) - 1, 0)
    index = min(int(picked.value), last_index)  # the list may have grown shorter
    choice(label, {str(number): name for number, name in enumerate(names)}, str(index), picked.set)
    return index


def _fields(prefix: str, values: Any, labels: Mapping[str, str]) -> None:
    for key, label in labels.items():
        field(label, getattr(values, key), partial(state.set, prefix + key))


def _button(label: str, change: Callable[[LineInput], LineInput]) -> None:
    solara.Button(tr(label), on_click=lambda: state.edit(change), text=True, small=True, color="primary")
