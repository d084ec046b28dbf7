"""A station scenario as a form. The keys that it has no control for stay as they are."""

from collections.abc import Mapping, Sequence
from functools import partial
from itertools import count
from typing import Any

import solara

from station_abm.errors import InputError
from station_abm.files.times import HOUR_S, clock_time
from station_abm.report.accumulation.words import POLICIES
from station_abm.report.station.words import POLICY_NAMES
from station_abm.scenario.station import StationScenario
from station_abm.station.inputs.formation import blocks_of
from station_abm.station.inputs.settings import Arrivals, Disruption, Duration, Front, Outbound
from station_abm.texts import Text, joined
from station_abm.track.layout import Layout
from station_abm.web.controls import caption, choice, field
from station_abm.web.language import tr
from station_abm.web.station.state import state

_SHOWN = 20  # of each list
_DISRUPTIONS = {
    "track": Text("a closed track"),
    "turnout": Text("a failed turnout"),
    "locomotive": Text("a locomotive out of service"),
    "train": Text("a late train"),
}
_NEW_DISRUPTION_S = 10 * HOUR_S  # its time of day
_PATTERNS = {"even": Text("evenly"), "poisson": Text("at random")}


@solara.component
def StationForm() -> None:
    """The controls under Task. Each change runs the station again."""
    inputs = state.inputs()
    settings = inputs.settings
    try:
        layout = inputs.layout
    except InputError:  # the page already says which file is at fault
        layout = state.shown().run.plan.layout
    with solara.Column(gap="12px", classes=["task"]):
        _field(Text("Days"), "days", settings.days)
        _field(Text("The run starts at"), "start", clock_time(settings.start))
        _field(Text("Seed"), "seed", settings.seed)
        _choice(Text("Jobs are given out"), "policy", POLICY_NAMES, settings.policy)
        _locomotives(settings, layout)
        _disruptions(settings, layout)
        for index, arrivals in enumerate(settings.arrivals[:_SHOWN]):
            _arrivals(f"arrivals.{index}", arrivals, settings)
        for index, front in enumerate(settings.fronts[:_SHOWN]):
            _front(index, front)
        for index, outbound in enumerate(settings.departures[:_SHOWN]):
            _departures(index, outbound)
        with solara.Div().key("new destination"):
            field(Text("Add a destination: its name"), None, _add_destination)
        _inspection(settings)
        _heading(Text("Tracks (empty: as in the layout)"))
        _field(Text("Trains come and go by"), "entrance", settings.entrance)
        _names(Text("Lead"), "lead", settings.lead)
        _names(Text("Receiving tracks"), "receiving_tracks", settings.receiving_tracks)
        _names(Text("Departure tracks"), "departure_tracks", settings.departure_tracks)


def _locomotives(settings: StationScenario, layout: Layout) -> None:
    _heading(Text("Shunting locomotives"))
    tracks = {name: name for name in layout.tracks}
    for index, engine in enumerate(settings.locomotives):
        with _removable("locomotives", index, engine.name):
            label = Text("{locomotive} starts on track", locomotive=engine.name)
            _choice(label, f"locomotives.{index}.track", tracks, engine.track)
    add = partial(_add_locomotive, settings, layout)
    solara.Button(tr(Text("Add a locomotive")), on_click=add, outlined=True, color="primary")


def _add_locomotive(settings: StationScenario, layout: Layout) -> None:
    """It gets the shortest spur that has no use, or else shares the first locomotive's track."""
    plan = state.shown().run.plan
    taken = {engine.track for engine in settings.locomotives}
    taken.update(plan.leads, plan.entrances, plan.work_tracks)
    spare = [track for track in layout.tracks.values() if not track.role and track.name not in taken]
    spurs = [track for track in spare if len(layout.entries(track)) == 1]
    home = settings.locomotives[0].track
    if spurs:
        home = min(spurs, key=lambda track: track.length_m).name
    names = {engine.name for engine in settings.locomotives}
    name = next(f"M{number}" for number in count(1) if f"M{number}" not in names)
    _append("locomotives", {"name": name, "track": home})


def _disruptions(settings: StationScenario, layout: Layout) -> None:
    run = state.shown().run
    working = [track for track in run.plan.work_tracks if track in layout.tracks]
    names = {
        "track": [*working, *layout.tracks],
        "turnout": list(layout.joints),
        "locomotive": [engine.name for engine in settings.locomotives],
        "train": [train.name for train in run.trace.trains if train.direction != "out"],
    }

    def add(kind: str) -> None:
        disruption = {kind: next(iter(names[kind]), "?"), "start": clock_time(_NEW_DISRUPTION_S), "hours": 3}
        if settings.start > _NEW_DISRUPTION_S:
            disruption["day"] = 2
        _append("disruptions", disruption)

    _heading(Text("Disruptions"))
    for index, disruption in enumerate(settings.disruptions[:_SHOWN]):
        kind, _ = disruption.what
        _disruption(index, disruption, names[kind])
    choice(Text("Add a disruption"), _DISRUPTIONS, None, add)


def _disruption(index: int, disruption: Disruption, names: Sequence[str]) -> None:
    key = f"disruptions.{index}"
    kind, struck = disruption.what
    with _removable("disruptions", index, struck):
        _choice(_DISRUPTIONS[kind], f"{key}.{kind}", {name: name for name in (struck, *names)}, struck)
    with solara.Row(gap="8px"):
        if kind != "train":
            _field(Text("Day"), f"{key}.day", disruption.day)
            _field(Text("Start"), f"{key}.start", clock_time(disruption.start))
        _field(Text("Hours"), f"{key}.hours", disruption.hours)


def _arrivals(key: str, arrivals: Arrivals, settings: StationScenario) -> None:
    _heading(joined(Text("Arrivals"), arrivals.timetable or "", by=": "))
    if arrivals.trains_per_day is not None:
        _field(Text("Trains a day"), f"{key}.trains_per_day", arrivals.trains_per_day)
        _choice(Text("They come"), f"{key}.pattern", _PATTERNS, arrivals.pattern)
    if arrivals.from_line is not None:
        _field(Text("Share of the line's trains"), f"{key}.from_line", arrivals.from_line)
    if arrivals.mix:
        _field(Text("Wagons in a train"), f"{key}.wagons", arrivals.wagons)
        _field(Text("Groups in a train"), f"{key}.groups", arrivals.groups)
        _shares(f"{key}.mix", arrivals.mix, settings)


def _shares(key: str, mix: Mapping[str, float], settings: StationScenario) -> None:
    """A field for each front and block, and for each code that the mix names."""

    def set_share(name: str, typed: str | None) -> None:
        state.apply(lambda inputs: inputs.with_share(key, mix, name, typed))

    names = [front.name for front in settings.fronts]
    for outbound in settings.departures:
        names += blocks_of(outbound)
    names = list(dict.fromkeys([*names, *mix]))
    if len(names) == 1:
        return
    for name in names[:_SHOWN]:
        label = Text("Wagons for {name}, %", name=name)
        field(label, round(100 * mix.get(name, 0), 1), partial(set_share, name))


def _front(index: int, front: Front) -> None:
    key = f"fronts.{index}"
    with _removable("fronts", index, front.name):
        _heading(Text("Front {name}", name=front.name))
    _names(Text("Track"), f"{key}.track", front.track)
    _names(Text("Sorting tracks"), f"{key}.tracks", front.tracks)
    _duration(Text("Each placing, min"), f"{key}.work", front.work)
    _duration(Text("And each wagon, min"), f"{key}.work", front.work, "per_wagon_min")


def _departures(index: int, outbound: Outbound) -> None:
    key = f"departures.{index}"
    with _removable("departures", index, outbound.name):
        _heading(Text("Trains for {name}", name=outbound.name))
    if outbound.blocks:
        caption(Text("Blocks, from the locomotive on: {names}", names=outbound.blocks), "caption-text")
    _names(Text("Sorting tracks"), f"{key}.tracks", outbound.tracks)
    if outbound.timetable:
        caption(Text("They leave by the timetable {file}", file=outbound.timetable), "caption-text")
    else:
        _choice(Text("Departure policy"), f"{key}.policy", POLICIES, outbound.policy)
    if outbound.policy != "norm" and not outbound.timetable:
        _field(Text("Slots a day"), f"{key}.slots_per_day", outbound.slots_per_day)
    train_wagons: int | None = outbound.train_wagons
    if (outbound.train_m or outbound.train_t) and "train_wagons" not in outbound.model_fields_set:
        train_wagons = None  # the usual count doesn't hold beside another limit
    _field(Text("Wagons in a train"), f"{key}.train_wagons", train_wagons)
    with solara.Row(gap="8px"):
        _field(Text("Length, m"), f"{key}.train_m", outbound.train_m)
        _field(Text("Mass, t"), f"{key}.train_t", outbound.train_t)


def _add_destination(name: str | None) -> None:
    if name:
        state.apply(lambda inputs: inputs.with_destination(name))


def _inspection(settings: StationScenario) -> None:
    """A category that lists its own operations has no use for the plain duration."""
    listed = [name for name, category in settings.categories.items() if category.operations is not None]
    _heading(Text("Inspection"))
    _field(Text("Crews"), "inspection_crews", settings.inspection_crews)
    if "arrival" not in listed:
        _duration(Text("On arrival, min"), "arrival_inspection", settings.arrival_inspection)
    if "departure" not in listed:
        _duration(Text("Before departure, min"), "departure_inspection", settings.departure_inspection)
    if listed:
        caption(Text("The scenario's file lists the operations on its trains."), "caption-text")


def _heading(text: str) -> None:
    caption(text, "heading")


def _field(label: str, key: str, value: float | str | None) -> None:
    field(label, value, partial(state.set, key))


def _choice(label: str, key: str, choices: Mapping[str, str], value: str) -> None:
    choice(label, choices, value, partial(state.set, key))


def _names(label: str, key: str, names: Sequence[str] | None) -> None:
    def set_names(typed: str | None) -> None:
        state.set(key, typed.split(",") if typed else None)

    field(label, ", ".join(names or ()), set_names)


def _duration(label: str, key: str, duration: Duration, part: str = "minutes") -> None:
    """A field for one part of a duration. The other parts stay."""
    parts = duration.model_dump(exclude_defaults=True)
    field(label, getattr(duration, part), lambda typed: state.set(key, parts | {part: typed}))


def _removable(key: str, index: int, name: str) -> Any:
    """A row with a button that takes its item out of the scenario's list."""

    def remove() -> None:
        if key in ("fronts", "departures"):
            state.apply(lambda inputs: inputs.without_destination(key, index))
        else:
            state.apply(lambda inputs: inputs.without(key, index))

    with solara.Row(gap="4px", classes=["station-item"]) as row:
        label = tr(Text("Remove {name}", name=name))
        solara.Button("×", on_click=remove, icon=True, attributes={"aria-label": label, "title": label})
    return row


def _append(key: str, item: Mapping[str, Any]) -> None:
    state.apply(lambda inputs: inputs.with_added(key, item))
