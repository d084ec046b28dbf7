"""A station scenario as a form."""

from collections.abc import Mapping, Sequence
from functools import partial
from itertools import count
from typing import Any

import solara

from station_abm.errors import InputError
from station_abm.files.times import clock_time
from station_abm.report.accumulation.words import POLICIES
from station_abm.report.station.words import POLICY_NAMES
from station_abm.scenario.station import StationScenario
from station_abm.station.settings import Disruption, Duration
from station_abm.texts import Text, joined
from station_abm.track.layout import Layout
from station_abm.web.controls import choice, field
from station_abm.web.language import tr
from station_abm.web.station.state import state

_SHOWN = 20  # of each list
_DISRUPTIONS = {
    "track": Text("a closed track"),
    "turnout": Text("a failed turnout"),
    "locomotive": Text("a locomotive out of service"),
    "train": Text("a late train"),
}


@solara.component
def StationForm() -> None:
    inputs = state.inputs()
    settings = inputs.settings
    try:
        layout = inputs.layout
    except InputError:  # the page already says which file is at fault
        layout = state.shown().run.plan.layout
    with solara.Column(gap="12px", classes=["task"]):
        _field(Text("Days"), "days", settings.days)
        _field(Text("Seed"), "seed", settings.seed)
        choice(Text("Jobs are given out"), POLICY_NAMES, settings.policy, partial(state.set, "policy"))
        _locomotives(settings, layout)
        _disruptions(settings, layout)
        _arrivals(settings)
        _destinations(settings)
        _heading(Text("Inspection"))
        _field(Text("Crews"), "inspection_crews", settings.inspection_crews)
        _duration(Text("On arrival, min"), "arrival_inspection", settings.arrival_inspection)
        _duration(Text("Before departure, min"), "departure_inspection", settings.departure_inspection)
        _heading(Text("Tracks (empty: as in the layout)"))
        _field(Text("Trains come and go by"), "entrance", settings.entrance)
        _names(Text("Lead"), "lead", settings.lead)
        _names(Text("Receiving tracks"), "receiving_tracks", settings.receiving_tracks)
        _names(Text("Departure tracks"), "departure_tracks", settings.departure_tracks)


def _locomotives(settings: StationScenario, layout: Layout) -> None:
    def add() -> None:
        taken = {each.track for each in settings.locomotives}
        spurs = [t for t in layout.tracks.values() if not t.role and t.name not in taken]
        track = min(spurs, key=lambda t: (len(layout.entries(t)), t.length_m), default=None)
        name = next(n for i in count(1) if (n := f"M{i}") not in {each.name for each in settings.locomotives})
        _append("locomotives", {"name": name, "track": track.name if track else next(iter(taken))})

    _heading(Text("Shunting locomotives"))
    for i, each in enumerate(settings.locomotives):
        with _item("locomotives", i, each.name):
            label = Text("{locomotive} starts on track", locomotive=each.name)
            choice(
                label,
                {name: name for name in layout.tracks},
                each.track,
                partial(state.set, f"locomotives.{i}.track"),
            )
    solara.Button(tr(Text("Add a locomotive")), on_click=add, outlined=True, color="primary")


def _disruptions(settings: StationScenario, layout: Layout) -> None:
    run = state.shown().run
    names = {
        "track": [*run.plan.work_tracks, *layout.tracks],
        "turnout": list(layout.joints),
        "locomotive": [each.name for each in settings.locomotives],
        "train": [train.name for train in run.results.arrivals],
    }

    def add(kind: str) -> None:
        _append("disruptions", {kind: next(iter(names[kind]), "?"), "start": "10:00", "hours": 3})

    _heading(Text("Disruptions"))
    for i, each in enumerate(settings.disruptions[:_SHOWN]):
        _disruption(i, each, names[each.what[0]])
    choice(Text("Add a disruption"), _DISRUPTIONS, None, add)


def _disruption(i: int, disruption: Disruption, names: Sequence[str]) -> None:
    kind, name = disruption.what
    with _item("disruptions", i, name):
        choice(
            _DISRUPTIONS[kind],
            {n: n for n in (name, *names)},
            name,
            partial(state.set, f"disruptions.{i}.{kind}"),
        )
    with solara.Row(gap="8px"):
        if kind != "train":
            _field(Text("Day"), f"disruptions.{i}.day", disruption.day)
            _field(Text("Start"), f"disruptions.{i}.start", clock_time(disruption.start))
        _field(Text("Hours"), f"disruptions.{i}.hours", disruption.hours)


def _arrivals(settings: StationScenario) -> None:
    patterns = {"even": Text("evenly"), "poisson": Text("at random")}
    for i, each in enumerate(settings.arrivals[:_SHOWN]):
        _heading(joined(Text("Arrivals"), each.timetable or "", by=": "))
        if each.trains_per_day is not None:
            _field(Text("Trains a day"), f"arrivals.{i}.trains_per_day", each.trains_per_day)
            choice(Text("They come"), patterns, each.pattern, partial(state.set, f"arrivals.{i}.pattern"))
        if each.from_line is not None:
            _field(Text("Share of the line's trains"), f"arrivals.{i}.from_line", each.from_line)
        if each.mix:
            _field(Text("Wagons in a train"), f"arrivals.{i}.wagons", each.wagons)
            _field(Text("Groups in a train"), f"arrivals.{i}.groups", each.groups)
            _shares(f"arrivals.{i}.mix", each.mix, [one.name for _, one in settings.destinations()])


def _shares(key: str, mix: Mapping[str, float], names: Sequence[str]) -> None:
    """The others keep their proportions, and share what is left."""

    def set_share(name: str, typed: str | None) -> None:
        state.apply(lambda inputs: inputs.with_share(key, mix, name, typed))

    for name in names[:_SHOWN] if len(names) > 1 else ():
        label = Text("Wagons for {name}, %", name=name)
        field(label, round(100 * mix.get(name, 0), 1), partial(set_share, name))


def _destinations(settings: StationScenario) -> None:
    for i, front in enumerate(settings.fronts[:_SHOWN]):
        with _item("fronts", i, front.name):
            _heading(Text("Front {name}", name=front.name))
        _names(Text("Track"), f"fronts.{i}.track", front.track)
        _names(Text("Sorting tracks"), f"fronts.{i}.tracks", front.tracks)
        _duration(Text("Each placing, min"), f"fronts.{i}.work", front.work)
        _duration(Text("And each wagon, min"), f"fronts.{i}.work", front.work, "per_wagon_min")
    for i, each in enumerate(settings.departures[:_SHOWN]):
        with _item("departures", i, each.name):
            _heading(Text("Trains for {name}", name=each.name))
        _names(Text("Sorting tracks"), f"departures.{i}.tracks", each.tracks)
        choice(
            Text("Departure policy"),
            POLICIES,
            each.policy,
            partial(state.set, f"departures.{i}.policy"),
        )
        _field(Text("Wagons in a train"), f"departures.{i}.train_wagons", each.train_wagons)
        if each.policy != "norm":
            _field(Text("Slots a day"), f"departures.{i}.slots_per_day", each.slots_per_day)
    with solara.Div().key("new destination"):
        field(Text("Add a destination: its name"), None, _add_destination)


def _add_destination(name: str | None) -> None:
    if name:
        state.apply(lambda inputs: inputs.with_destination(name))


def _heading(text: str) -> None:
    solara.Text(tr(text), classes=["heading"])


def _field(label: str, key: str, value: float | str | None) -> None:
    field(label, value, partial(state.set, key))


def _names(label: str, key: str, names: Sequence[str] | None) -> None:
    field(label, ", ".join(names or ()), lambda typed: state.set(key, typed and typed.split(",")))


def _duration(label: str, key: str, duration: Duration, part: str = "minutes") -> None:
    own = duration.model_dump(exclude_defaults=True)
    field(label, getattr(duration, part), lambda typed: state.set(key, own | {part: typed}))


def _item(key: str, i: int, name: str) -> Any:
    """A row that can be taken out of its list."""

    def remove() -> None:
        is_destination = key in ("fronts", "departures")
        state.apply(
            lambda inputs: inputs.without_destination(key, i) if is_destination else inputs.without(key, i)
        )

    with solara.Row(gap="4px", classes=["station-item"]) as row:
        label = tr(Text("Remove {name}", name=name))
        solara.Button("×", on_click=remove, icon=True, attributes={"aria-label": label, "title": label})
    return row


def _append(key: str, item: Mapping[str, Any]) -> None:
    state.apply(lambda inputs: inputs.with_added(key, item))
