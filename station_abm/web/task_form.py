"""The scenario as a form, for those who don't write YAML."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import solara

from station_abm.errors import InputError
from station_abm.norms.timing import NO_OPERATIONS, Operations
from station_abm.texts import Text
from station_abm.web.language import tr
from station_abm.web.work import Work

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

Setter = Callable[..., None]  # takes the scenario's keys to change


@solara.component
def TaskForm(work: Work, apply: Callable[[Callable[[Work], Work]], None]) -> None:
    def change(**keys: Any) -> None:
        apply(lambda work: work.changed(**keys))

    try:
        tracks, destinations = list(work.layout.tracks), list(work.needs_m())
    except InputError:  # the page already says which file is at fault
        tracks, destinations = [], []
    with solara.Column(gap="12px", classes=["task"]):
        _method(work, change)
        _timing(work, change)
        if tracks:
            _places(work, tracks, change)
            _goal(work, tracks, destinations, change)
        _operations(work, change)


def _method(work: Work, change: Setter) -> None:
    settings = work.settings
    methods = {"": Text("classic method")} | ({settings.plan: settings.plan} if settings.plan else {})
    _choice(Text("Plan"), methods, settings.plan or "", lambda plan: change(plan=plan or None))
    if settings.plan:
        places = {"nearest": Text("the nearest turnout"), "lead": Text("the lead")}
        _choice(Text("Reverse at"), places, settings.reverse_at, lambda place: change(reverse_at=place))
    else:
        _field(Text("Parts (empty: the best number)"), settings.parts, lambda parts: change(parts=parts))


def _timing(work: Work, change: Setter) -> None:
    timing = work.settings.timing
    _field(
        Text("Speed, km/h (empty: usual limits)"),
        timing.speed_kmh,
        partial(_set_timing, work, change, "speed_kmh"),
    )
    tables = {"standard": Text("counted"), "none": Text("not counted")}
    chosen = "none" if timing.operations == NO_OPERATIONS else "standard"
    _choice(Text("Work between half-runs"), tables, chosen, partial(_set_timing, work, change, "operations"))


def _places(work: Work, tracks: list[str], change: Setter) -> None:
    locomotives = [each.model_dump(exclude_unset=True) for each in work.settings.locomotives]
    choices = dict(zip(tracks, tracks, strict=True))

    def move(i: int, track: str) -> None:
        change(locomotives=[*locomotives[:i], locomotives[i] | {"track": track}, *locomotives[i + 1 :]])

    def lead(i: int, track: str) -> None:
        """A locomotive that stood on the old lead goes with it."""
        leads = list(work.leads) or [""]
        moved = [each | {"track": track} if each["track"] == leads[i] else each for each in locomotives]
        change(lead=[*leads[:i], track, *leads[i + 1 :]], locomotives=moved)

    solara.Text(tr(Text("Places")), classes=["heading"])
    for i, name in enumerate(work.leads or [""]):
        _choice(Text("Lead"), choices, name, partial(lead, i))
    for i, each in enumerate(locomotives):
        _choice(
            Text("{locomotive} starts on track", locomotive=each["name"]),
            choices,
            each["track"],
            partial(move, i),
        )


def _goal(work: Work, tracks: list[str], destinations: list[str], change: Setter) -> None:
    goal = work.settings.goal

    def send(destination: str, to: str) -> None:
        new = {track: [name for name in names if name != destination] for track, names in goal.items()}
        new |= {to: [*new.get(to, []), destination]} if to else {}
        change(goal={track: names for track, names in new.items() if names})

    solara.Text(tr(Text("A track for each destination")), classes=["heading"])
    choices = {"": Text("any other track")} | {track: track for track in tracks if track not in work.leads}
    for destination in destinations[:_DESTINATIONS_SHOWN]:
        home = next((track for track, names in goal.items() if destination in names), "")
        _choice(destination, choices, home, partial(send, destination))


def _operations(work: Work, change: Setter) -> None:
    table = work.settings.timing.operations
    if table == NO_OPERATIONS:
        return

    def replace(key: str, typed: str | None) -> None:
        own = table.model_dump(exclude_unset=True) | {key: typed or getattr(Operations(), key)}
        _set_timing(work, change, "operations", own)

    solara.Text(tr(Text("Operations (our assumptions)")), classes=["heading"])
    for key, label in _OPERATIONS.items():
        _field(label, getattr(table, key), partial(replace, key))


def _set_timing(work: Work, change: Setter, key: str, value: Any) -> None:
    given = work.data.get("timing")
    change(timing={**(given if isinstance(given, dict) else {}), key: value})


def _choice(label: str, choices: Mapping[str, str], value: str, on_value: Callable[[str], None]) -> None:
    solara.v.Select(
        label=tr(label),
        items=[{"value": key, "text": tr(text)} for key, text in choices.items()],
        v_model=value,
        on_v_model=lambda chosen: on_value(chosen) if chosen != value else None,
        dense=True,
        outlined=True,
        hide_details=True,
    )


def _field(label: str, value: float | None, on_value: Callable[[str | None], None]) -> None:
    text = "" if value is None else f"{value:g}"
    solara.InputText(
        tr(label), text, on_value=lambda typed: on_value(typed.strip() or None), dense=True, hide_details=True
    )
