"""The scenario as a form, for those who don't write YAML."""

from functools import partial
from typing import Any

import solara

from station_abm.errors import InputError
from station_abm.norms import MODELS
from station_abm.norms.timing import NO_OPERATIONS, Operations
from station_abm.report.norms.sorting import TRADITIONAL
from station_abm.texts import Text
from station_abm.web.controls import caption, choice, field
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
    inputs = state.inputs()
    try:
        tracks, destinations = list(inputs.layout.tracks), list(inputs.needs_m())
    except InputError:  # the page already says which file is at fault
        tracks, destinations = [], []
    with solara.Column(gap="12px", classes=["task"]):
        field(Text("Title"), inputs.settings.name, lambda name: change(name=name))
        _method(inputs)
        _timing(inputs)
        if tracks:
            _places(inputs, tracks)
            _goal(inputs, tracks, destinations)
        _operations(inputs)


def change(**keys: Any) -> None:
    state.apply(lambda inputs: inputs.changed(**keys))


def set_timing(key: str, value: Any) -> None:
    state.apply(lambda inputs: inputs.with_timing(**{key: value}))


def _method(inputs: SortingInput) -> None:
    settings = inputs.settings
    methods = {
        "classic": Text("classic method"),
        "best": Text("best plan"),
        **{plan: plan for plan in inputs.plans},
    }

    def follow(name: str) -> None:
        change(method=name if name == "best" else None, plan=None if name in ("classic", "best") else name)

    choice(Text("Plan"), methods, settings.plan or settings.method, follow)
    objectives = {"time": Text("the least time"), "moves": Text("the fewest pulls and sets")}
    choice(Text("A better plan has"), objectives, settings.objective, lambda name: change(objective=name))
    field(Text("Effort of the search"), settings.effort, lambda effort: change(effort=effort))
    if not inputs.is_classic:
        places = {"nearest": Text("the nearest turnout"), "lead": Text("the lead")}
        choice(Text("Reverse at"), places, settings.reverse_at, lambda place: change(reverse_at=place))
    else:
        field(Text("Parts (empty: the best number)"), settings.parts, lambda parts: change(parts=parts))


def _timing(inputs: SortingInput) -> None:
    def set_model(name: str) -> None:
        state.apply(lambda inputs: inputs.with_timing(model=name, coefficients=None, holds_for=None))

    def set_traditional(key: str, typed: str | None) -> None:
        set_timing("traditional", timing.traditional.model_dump() | {key: typed})

    timing = inputs.settings.timing
    choice(Text("Half-run model"), {name: name for name in (*MODELS, timing.model)}, timing.model, set_model)
    field(Text("Speed, km/h (empty: usual limits)"), timing.speed_kmh, partial(set_timing, "speed_kmh"))
    tables = {"standard": Text("counted"), "none": Text("not counted")}
    chosen = "none" if timing.operations == NO_OPERATIONS else "standard"
    choice(Text("Work between half-runs"), tables, chosen, partial(set_timing, "operations"))
    for key, label in TRADITIONAL.items():
        field(label, getattr(timing.traditional, key), partial(set_traditional, key))


def _places(inputs: SortingInput, tracks: list[str]) -> None:
    locomotives = [each.model_dump(exclude_unset=True) for each in inputs.settings.locomotives]
    choices = dict(zip(tracks, tracks, strict=True))

    def set_locomotive(i: int, key: str, value: str | None) -> None:
        change(locomotives=[*locomotives[:i], locomotives[i] | {key: value}, *locomotives[i + 1 :]])

    def lead(i: int, track: str) -> None:
        """A locomotive that stood on the old lead goes with it."""
        leads = list(inputs.leads) or [""]
        moved = [each | {"track": track} if each["track"] == leads[i] else each for each in locomotives]
        change(lead=[*leads[:i], track, *leads[i + 1 :]], locomotives=moved)

    caption(Text("Places"), "heading")
    for i, name in enumerate(inputs.leads or [""]):
        choice(Text("Lead"), choices, name, partial(lead, i))
    for i, each in enumerate(locomotives):
        choice(
            Text("{locomotive} starts on track", locomotive=each["name"]),
            choices,
            each["track"],
            partial(set_locomotive, i, "track"),
        )
        limit = Text("{locomotive} may move, t", locomotive=each["name"])
        field(limit, each.get("tonnage_t"), partial(set_locomotive, i, "tonnage_t"))
    field(Text("Barrier wagons"), inputs.settings.barrier_wagons, lambda n: change(barrier_wagons=n))
    if inputs.layout.credit:  # a map, whose posts are measured
        field(Text("Clearance, m (empty: 4.1)"), inputs.settings.clearance_m, lambda m: change(clearance_m=m))


def _goal(inputs: SortingInput, tracks: list[str], destinations: list[str]) -> None:
    goal = inputs.settings.goal

    def send(destination: str, to: str) -> None:
        new = {track: [name for name in names if name != destination] for track, names in goal.items()}
        new |= {to: [*new.get(to, []), destination]} if to else {}
        change(goal={track: names for track, names in new.items() if names})

    caption(Text("A track for each destination"), "heading")
    choices = {"": Text("any other track")} | {track: track for track in tracks if track not in inputs.leads}
    for destination in destinations[:_DESTINATIONS_SHOWN]:
        home = next((track for track, names in goal.items() if destination in names), "")
        choice(destination, choices, home, partial(send, destination))


def _operations(inputs: SortingInput) -> None:
    table = inputs.settings.timing.operations
    if table == NO_OPERATIONS:
        return

    def replace(key: str, typed: str | None) -> None:
        own = table.model_dump(exclude_unset=True) | {key: typed or getattr(Operations(), key)}
        set_timing("operations", own)

    caption(Text("Operations (our assumptions)"), "heading")
    for key, label in _OPERATIONS.items():
        field(label, getattr(table, key), partial(replace, key))
