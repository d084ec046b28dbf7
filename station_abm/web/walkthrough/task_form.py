"""The scenario as a form, for those who don't write YAML."""

from functools import partial
from typing import Any

import solara

from station_abm.errors import InputError
from station_abm.norms import MODELS
from station_abm.norms.timing import NO_OPERATIONS, Operations
from station_abm.report.norms.sorting import TRADITIONAL
from station_abm.texts import Text
from station_abm.web.controls import choice, field, heading
from station_abm.web.walkthrough.inputs import SortingInput
from station_abm.web.walkthrough.state import state

_DESTINATIONS_SHOWN = 60
_OPERATIONS = {
    "closing_up_m": Text("Closing up, m"),
    "closing_up_kmh": Text("Closing up, km/h"),
    "couple_min": Text("Coupling, min"),
    "uncouple_min": Text("Uncoupling, min"),
    "reverse_min": Text("Reversing, min"),
    "hand_turnout_min": Text("A turnout by hand, min"),
    "panel_route_min": Text("A route from the panel, min"),
    "shoe_min": Text("A brake shoe, min"),
    "walk_min_per_m": Text("Walking, min a metre"),
}


@solara.component
def TaskForm() -> None:
    """The plan's method, the timing, the places, the goal and the operations."""
    inputs = state.inputs()
    try:
        tracks = list(inputs.layout.tracks)
        destinations = list(inputs.needs_m())
    except InputError:  # the page already says which file is at fault
        tracks = []
        destinations = []
    with solara.Column(gap="12px", classes=["task"]):
        field(Text("Title"), inputs.settings.name, partial(_set, "name"))
        _method(inputs)
        _timing(inputs)
        if tracks:
            _places(inputs, tracks)
            _goal(inputs, tracks, destinations)
        _operations(inputs)


def _change(**keys: Any) -> None:
    state.apply(lambda inputs: inputs.changed(**keys))


def _set(key: str, value: Any) -> None:
    _change(**{key: value})


def _set_timing(key: str, value: Any) -> None:
    state.apply(lambda inputs: inputs.with_timing(**{key: value}))


def _method(inputs: SortingInput) -> None:
    settings = inputs.settings
    plans: dict[str, str] = {"classic": Text("classic method"), "best": Text("best plan")}
    plans |= {plan: plan for plan in inputs.plans}
    choice(Text("Plan"), plans, settings.plan or settings.method, _choose_plan)
    objectives = {"time": Text("the least time"), "moves": Text("the fewest pulls and sets")}
    choice(Text("A better plan has"), objectives, settings.objective, partial(_set, "objective"))
    field(Text("Effort of the search"), settings.effort, partial(_set, "effort"))
    if inputs.is_classic:
        field(Text("Parts (empty: the best number)"), settings.parts, partial(_set, "parts"))
    else:
        places = {"nearest": Text("the nearest turnout"), "lead": Text("the lead")}
        choice(Text("Reverse at"), places, settings.reverse_at, partial(_set, "reverse_at"))


def _choose_plan(name: str) -> None:
    if name == "classic":
        _change(method=None, plan=None)
    elif name == "best":
        _change(method="best", plan=None)
    else:
        _change(method=None, plan=name)


def _timing(inputs: SortingInput) -> None:
    timing = inputs.settings.timing

    def set_model(name: str) -> None:
        state.apply(lambda old: old.with_timing(model=name, coefficients=None, holds_for=None))

    def set_traditional(key: str, typed: str | None) -> None:
        _set_timing("traditional", timing.traditional.model_dump() | {key: typed})

    models = {name: name for name in (*MODELS, timing.model)}
    choice(Text("Half-run model"), models, timing.model, set_model)
    field(Text("Speed, km/h (empty: usual limits)"), timing.speed_kmh, partial(_set_timing, "speed_kmh"))
    tables = {"standard": Text("counted"), "none": Text("not counted")}
    chosen = "none" if timing.operations == NO_OPERATIONS else "standard"
    choice(Text("Work between half-runs"), tables, chosen, partial(_set_timing, "operations"))
    for key, label in TRADITIONAL.items():
        field(label, getattr(timing.traditional, key), partial(set_traditional, key))


def _places(inputs: SortingInput, tracks: list[str]) -> None:
    settings = inputs.settings
    choices = {track: track for track in tracks}
    heading(Text("Places"))
    for index, lead in enumerate(inputs.leads or [""]):
        choice(Text("Lead"), choices, lead, partial(_set_lead, inputs, index))
    for index, locomotive in enumerate(settings.locomotives):
        start = Text("{locomotive} starts on track", locomotive=locomotive.name)
        choice(start, choices, locomotive.track, partial(_set_locomotive, inputs, index, "track"))
        limit = Text("{locomotive} may move, t", locomotive=locomotive.name)
        field(limit, locomotive.tonnage_t, partial(_set_locomotive, inputs, index, "tonnage_t"))
    field(Text("Barrier wagons"), settings.barrier_wagons, partial(_set, "barrier_wagons"))
    if inputs.layout.credit:  # a map, whose posts are measured
        field(Text("Clearance, m (empty: 4.1)"), settings.clearance_m, partial(_set, "clearance_m"))


def _set_lead(inputs: SortingInput, index: int, track: str) -> None:
    """A locomotive that stood on the old lead goes with it."""
    leads = list(inputs.leads or [""])
    locomotives = inputs.locomotive_keys()
    for locomotive in locomotives:
        if locomotive["track"] == leads[index]:
            locomotive["track"] = track
    leads[index] = track
    _change(lead=leads, locomotives=locomotives)


def _set_locomotive(inputs: SortingInput, index: int, key: str, value: str | None) -> None:
    locomotives = inputs.locomotive_keys()
    locomotives[index][key] = value
    _change(locomotives=locomotives)


def _goal(inputs: SortingInput, tracks: list[str], destinations: list[str]) -> None:
    goal = inputs.settings.goal
    heading(Text("A track for each destination"))
    choices: dict[str, str] = {"": Text("any other track")}
    choices |= {track: track for track in tracks if track not in inputs.leads}
    for destination in destinations[:_DESTINATIONS_SHOWN]:
        own_track = next((track for track, names in goal.items() if destination in names), "")
        choice(destination, choices, own_track, partial(_send, inputs, destination))


def _send(inputs: SortingInput, destination: str, to_track: str) -> None:
    """Gives a destination another track in the goal, or none."""
    goal = {}
    for track, names in inputs.settings.goal.items():
        goal[track] = [name for name in names if name != destination]
    if to_track:
        goal.setdefault(to_track, []).append(destination)
    _change(goal={track: names for track, names in goal.items() if names})


def _operations(inputs: SortingInput) -> None:
    operations = inputs.settings.timing.operations
    if operations == NO_OPERATIONS:
        return

    def set_operation(key: str, typed: str | None) -> None:
        usual = getattr(Operations(), key)
        _set_timing("operations", operations.model_dump(exclude_unset=True) | {key: typed or usual})

    heading(Text("Operations (our assumptions)"))
    for key, label in _OPERATIONS.items():
        field(label, getattr(operations, key), partial(set_operation, key))
