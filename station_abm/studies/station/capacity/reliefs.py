"""The parts of a station that may limit it, and the experiment that relieves each."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from station_abm.errors import InputError
from station_abm.files.times import DAY_S
from station_abm.norms.timing import Timing
from station_abm.scenario import Draft
from station_abm.scenario.station import PreparedStation
from station_abm.station.inputs.categories import treatments
from station_abm.station.inputs.settings import INSPECTORS, Engine
from station_abm.station.inputs.values import Duration
from station_abm.station.plan import StationPlan
from station_abm.station.results.usage import Resource
from station_abm.studies.stabling import stabled
from station_abm.studies.station.capacity.window import CountedWindow, is_scheduled
from station_abm.studies.station.common import prepared_station

SLOTS = "slots"  # the kind of resource that the set times of a departure are
CLOSED_HOURS = "closed_hours"  # and that the hours are in which its trains may leave
# Track can't be added to a layout, so the work on it is made quicker. That relieves other parts as well.
TRACKS = ("receiving", "departure", "throat")
_FASTEST_KMH = 120
_FASTEST_HUMPING_KMH = 12
_FASTEST_APPROACH_KMH = 25
_HALF_FULL = 0.5
_NEARLY_FULL = 0.85  # trains that leave with more room than this hold no wagon back for long


@dataclass(frozen=True)
class Setup:
    """A station as the scenario has it, or with some of its parts relieved."""

    draft: Draft
    timetable_times: dict[str, int] = field(default_factory=dict)  # by departure: how many times its trains
    added_locomotives: tuple[str, ...] = ()

    @cached_property
    def prepared(self) -> PreparedStation:
        """The scenario, checked. Raises `InputError` if a relief doesn't fit the station."""
        return prepared_station(self.draft)

    @property
    def plan(self) -> StationPlan:
        """The use of each track."""
        return self.prepared.admission.routing.plan

    def changed(self, values: Mapping[str, Any]) -> "Setup":
        """The same with other values under these dotted keys."""
        return replace(self, draft=self.draft.changed(values))


def suspects(setup: Setup, window: CountedWindow) -> list[Resource]:
    """The parts that may limit the station, the busiest first. Standing blocked doesn't count as work."""
    resources = [_with_timed_standing(resource, window) for resource in window.usage.resources]
    resources += _departures(window)
    resources.sort(key=lambda resource: -resource.use)
    needless = [resource for resource in resources if resource.kind == "throat"][1:]  # one relief serves all
    if _shares_its_tracks(setup.plan):
        needless += [resource for resource in resources if resource.kind == "departure"]
    return [_as_first_named(setup, resource) for resource in resources if resource not in needless]


def relieved(setup: Setup, resource: Resource) -> Setup | None:
    """The station with a part relieved; or None if that can't be done, as with no track for a locomotive."""
    for attempt in _attempts(setup, resource):
        with suppress(InputError):
            _ = attempt.prepared
            return attempt
    return None


def _shares_its_tracks(plan: StationPlan) -> bool:
    """Whether trains are made up on the receiving tracks."""
    return set(plan.departure) == set(plan.receiving)


def _as_first_named(setup: Setup, resource: Resource) -> Resource:
    """A team of locomotives keeps its name when one is added to it."""
    if resource.kind != "locomotives":
        return resource
    names = [name for name in resource.name.split(", ") if name not in setup.added_locomotives]
    return resource._replace(name=", ".join(names))


def _with_timed_standing(resource: Resource, window: CountedWindow) -> Resource:
    """A train that is ready before its set time isn't blocked: its standing is a use of its track."""
    plan = window.station.plan
    if not _has_departures(plan, resource.kind):
        return resource
    standing_s = 0.0
    for train in window.station.run.trace.trains:
        if train.destination and is_scheduled(plan.outbound[train.destination]):
            standing_s += max(0, min(train.due_s, window.to_s) - max(train.ready_s, window.from_s))
    share = standing_s / (len(plan.departure) * window.days * DAY_S)
    return resource._replace(use=min(1, resource.use + share))


def _has_departures(plan: StationPlan, tracks: str) -> bool:
    """Whether trains are made up on the tracks of this kind."""
    return tracks == "departure" or (tracks == "receiving" and _shares_its_tracks(plan))


def _departures(window: CountedWindow) -> Iterator[Resource]:
    plan = window.station.plan
    tracks = next(resource for resource in window.usage.resources if resource.kind == "departure")
    for name, outbound in plan.outbound.items():
        if is_scheduled(outbound):
            use = 1.0 if _leaves_wagons_behind(window, name) else _places_taken(window, name)
            if use >= _NEARLY_FULL:
                yield Resource(SLOTS, name, use)
        elif outbound.closed_hours:
            yield Resource(CLOSED_HOURS, name, min(1, tracks.use * DAY_S / outbound.hours.open_s))


def _leaves_wagons_behind(window: CountedWindow, service: str) -> bool:
    """Whether a departure never clears its tracks. Its trains are then as full as they can be made."""
    plan = window.station.plan
    blocks = plan.services[service].blocks
    fewest = min(sum(reading.waiting[block] for block in blocks) for reading in window.readings)
    return fewest >= plan.outbound[service].least_wagons and _places_taken(window, service) > _HALF_FULL


def _places_taken(window: CountedWindow, service: str) -> float:
    """How full the trains at a departure's set times are, by wagons, metres or tonnes."""
    run = window.station.run
    limit = run.plan.services[service].limit
    full_trains = 0.0
    for train in run.trace.trains:
        if train.destination == service and window.from_s <= train.left_s < window.to_s:
            full_trains += max(
                train.wagons / limit.wagons, train.length_m / limit.length_m, train.mass_t / limit.mass_t
            )
    policy = run.prepared.policies[service]
    slots = policy.slots * window.days
    if policy.timetable:
        times_s = [slot.due_s for slot in run.prepared.traffic.departures if slot.service == service]
        slots = sum(window.from_s <= due_s < window.to_s for due_s in times_s)
    if full_trains >= slots:
        return 1
    return full_trains / slots


def _attempts(setup: Setup, resource: Resource) -> Iterable[Setup]:
    settings = setup.prepared.settings
    name = resource.name
    if resource.kind == "locomotives":
        return _with_another_locomotive(setup, name)
    if resource.kind == SLOTS:
        return [_with_twice_the_trains(setup, name)]
    values: dict[str, Any] = {}
    if resource.kind == INSPECTORS and INSPECTORS not in settings.crews:
        values["inspection_crews"] = settings.inspection_crews + 1
    elif resource.kind in (INSPECTORS, "crew"):
        crew = name or INSPECTORS
        values["crews"] = settings.crews | {crew: settings.crews[crew] + 1}
    elif resource.kind == "front":
        front = setup.plan.fronts[name]
        values[f"fronts.{settings.fronts.index(front)}.work"] = _halved(front.work)
    elif resource.kind == "hump":
        values = _quicker_hump(setup)
    elif resource.kind == CLOSED_HOURS:
        values[f"departures.{list(setup.plan.outbound).index(name)}.closed_hours"] = []
    else:
        values = _quicker_work_on(setup, resource.kind)
    return [setup.changed(values)]


def _quicker_work_on(setup: Setup, tracks: str) -> dict[str, Any]:
    """Quicker shunting and operations. Trains are then made up later, and don't stand the longer for it."""
    values: dict[str, Any] = {
        "timing": _quicker_shunting(setup.plan.timing),
        "categories": _quicker_operations(setup, tracks),
    }
    if _has_departures(setup.plan, tracks):
        for index, outbound in enumerate(setup.prepared.settings.departures):
            values[f"departures.{index}.make_up_min"] = outbound.make_up_min / 2
    return values


def _quicker_hump(setup: Setup) -> dict[str, Any]:
    """Half as fast again over the crest, and twice as fast up to it. Any faster, many cuts go astray."""
    rolling = setup.plan.timing.rolling
    return {
        "timing.rolling.humping_kmh": min(1.5 * rolling.humping_kmh, _FASTEST_HUMPING_KMH),
        "timing.rolling.approach_kmh": min(2 * rolling.approach_kmh, _FASTEST_APPROACH_KMH),
        "hump.pause_min": setup.prepared.settings.hump.pause_min / 2,
        "hump.closed_hours": [],
    }


def _with_another_locomotive(setup: Setup, team: str) -> Iterator[Setup]:
    """One like the team's first: on a spare track, or else wherever a stabling track has room."""
    engines = setup.prepared.settings.locomotives
    model = next((engine for engine in engines if engine.name in team.split(", ")), engines[0])
    name = f"{model.name}+{len(engines)}"
    setup = replace(setup, added_locomotives=(*setup.added_locomotives, name))

    def standing_on(track: str) -> Setup:
        added = model.model_copy(update={"name": name, "track": track})
        return setup.changed({"locomotives": [_keys_of(engine) for engine in (*engines, added)]})

    beside = standing_on(model.track)
    draft, notes = stabled(beside.draft, len(engines))
    if notes:
        yield replace(beside, draft=draft)
    for track in dict.fromkeys([model.track, *setup.plan.homes.values(), *setup.plan.leads]):
        yield standing_on(track)


def _keys_of(engine: Engine) -> dict[str, Any]:
    return engine.model_dump(exclude_defaults=True)


def _with_twice_the_trains(setup: Setup, service: str) -> Setup:
    outbound = setup.plan.outbound[service]
    if outbound.timetable:
        times = 2 * setup.timetable_times.get(service, 1)
        return replace(setup, timetable_times=setup.timetable_times | {service: times})
    key = f"departures.{list(setup.plan.outbound).index(service)}"
    return setup.changed({f"{key}.slot_times": [], f"{key}.slots_per_day": 2 * outbound.slots})


def _halved(duration: Duration) -> dict[str, Any]:
    halves = {"minutes": duration.minutes / 2, "per_wagon_min": duration.per_wagon_min / 2}
    return duration.model_dump() | halves


def _quicker_shunting(timing: Timing) -> dict[str, Any]:
    """Twice the speed, four times the acceleration and half the standing. A track keeps its own limit."""
    operations = timing.operations.model_dump()
    for key in operations:
        if "_min" in key or key == "closing_up_m":
            operations[key] /= 2
    keys = {
        "operations": operations,
        "traction": {key: seconds / 4 for key, seconds in timing.traction.model_dump().items()},
        "limits": {
            key: min(2 * speed_kmh, _FASTEST_KMH) for key, speed_kmh in timing.limits.model_dump().items()
        },
        "brakes": timing.brakes,
        "rolling": timing.rolling.model_dump(exclude_defaults=True),
    }
    if timing.speed_kmh:
        return keys | {"speed_kmh": min(2 * timing.speed_kmh, _FASTEST_KMH)}
    return keys


def _quicker_operations(setup: Setup, tracks: str) -> dict[str, Any]:
    """The categories of train, with half the work for those that stand on these tracks."""
    settings = setup.prepared.settings
    standing: set[str] = set()
    if tracks == "receiving":
        standing = {arrivals.category for arrivals in settings.arrivals}
    if _has_departures(setup.plan, tracks):
        standing |= {outbound.category for outbound in settings.departures}
    categories = {name: own.model_dump(exclude_unset=True) for name, own in settings.categories.items()}
    for name, treatment in treatments(settings).items():
        if name in standing:
            operations = [_halved(operation) for operation in treatment.operations]
            categories[name] = categories.get(name, {}) | {"operations": operations}
    return categories
