"""Reads all that a station scenario names, and checks it as a whole."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import cast

from station_abm.core.collector import seldom_collecting
from station_abm.core.progress import ProgressCallback
from station_abm.errors import InputError, Problems, at
from station_abm.files.schema import PlaceNamer
from station_abm.files.source import File
from station_abm.scenario.draft import Draft
from station_abm.scenario.station.feeding import feeding_line
from station_abm.scenario.station.run import PreparedStation
from station_abm.scenario.station.settings import StationScenario
from station_abm.station.assignment import Assigner
from station_abm.station.checks.hump import check_hump
from station_abm.station.checks.names import check_bookings, check_names, doubts
from station_abm.station.checks.ways import WayChecker
from station_abm.station.entrances import longest_entrance
from station_abm.station.inputs.formation import Formation
from station_abm.station.inputs.lists import read_lists
from station_abm.station.inputs.settings import Outbound
from station_abm.station.inputs.timetables import Timetables
from station_abm.station.plan import StationPlan
from station_abm.station.traffic import Traffic
from station_abm.station.ways.admission import Admission
from station_abm.station.ways.routing import Routing
from station_abm.texts import Text
from station_abm.track.load import cached_layout

MAX_WAGONS = 250_000  # that come in one run, and again that run through
MAX_TRAINS = 20_000


@seldom_collecting()
def prepare(draft: Draft, on_progress: ProgressCallback | None = None) -> PreparedStation:
    """Raises `InputError` with all the faults that one stage of the checks finds."""
    settings = cast(StationScenario, draft.settings)
    place = draft.document.place
    files = draft.files()
    problems = Problems()
    plan, timetables = planned(settings, files, place, problems)
    check_names(plan, timetables, place, problems)
    check_hump(plan, place, problems)
    problems.check()
    traffic = Traffic(plan, timetables, settings.seed)
    check_bookings(plan, timetables, traffic, problems)
    problems.check()
    line = feeding_line(draft, files, plan, traffic, problems)
    from_line = line.unlisted_per_day if line else 0
    flow = traffic.wagons_per_day(from_line)
    _check_size(plan, timetables, flow, traffic.trains_per_day(from_line), place)
    admission = Admission(Routing(plan))
    try:
        WayChecker(admission, place, problems).check(timetables)
    except InputError:
        longest = longest_entrance(plan)
        if longest and not settings.entrance and plan.entrances != [longest]:
            with suppress(InputError):  # the entrance with a direct route may be one that shunting needs
                return prepare(draft.changed({"entrance": longest}))
        raise
    policies = departure_policies(plan, flow)
    warnings = [
        *plan.layout.warnings,
        *problems.warnings,
        *doubts(plan, timetables, traffic, place),
        *_unstable(plan, policies, flow, place),
    ]
    return PreparedStation(
        draft.name, settings, files, warnings, admission, timetables, traffic, policies, line
    )


def planned(
    settings: StationScenario, files: Mapping[str, File], place: PlaceNamer, problems: Problems
) -> tuple[StationPlan, Timetables]:
    """The use of each track, and the listed trains. Warnings go to `problems`."""
    layout = cached_layout(files["layout"], settings.clearance_m)
    timing = settings.timing
    if "timing.model" in files:
        timing = timing.with_file(files["timing.model"])
    lists = read_lists(settings, files, problems, layout.tracks)
    formation = Formation(settings, lists.codes, place, problems)
    timetables = Timetables(settings, lists, formation, place, problems)
    problems.check()
    assigner = Assigner(layout, settings, formation, place, problems)
    return assigner.plan(timing, timetables, settings.seed), timetables


def departure_policies(plan: StationPlan, flow: Mapping[str, float]) -> dict[str, Outbound]:
    """Each of `departures` as a policy that counts in wagons, with slots for its `flow` if it names none."""
    policies = {}
    for name, outbound in plan.outbound.items():
        usual_wagons = plan.fleet.usual_wagons(plan.services[name].limit)
        sized = outbound.model_copy(update={"train_wagons": max(usual_wagons, outbound.min_wagons)})
        policies[name] = sized.for_flow(_flow_of(plan, name, flow))
    return policies


def _flow_of(plan: StationPlan, service: str, flow: Mapping[str, float]) -> float:
    """A block that several departures carry is counted in equal parts."""
    wagons = 0.0
    for block in plan.services[service].blocks:
        carriers = [other for other in plan.services.values() if block in other.blocks]
        wagons += flow[block] / len(carriers)
    return wagons


def _unstable(
    plan: StationPlan, policies: Mapping[str, Outbound], flow: Mapping[str, float], place: PlaceNamer
) -> Iterator[str]:
    for i, (name, policy) in enumerate(policies.items()):
        cause = policy.instability(_flow_of(plan, name, flow))
        if cause and not policy.timetable:
            yield at(place("departures", i), cause)


def _check_size(
    plan: StationPlan,
    timetables: Timetables,
    flow: Mapping[str, float],
    trains_a_day: float,
    place: PlaceNamer,
) -> None:
    days = plan.settings.days
    wagons = days * sum(flow[block] for block in plan.formation.blocks)
    through_wagons = sum(train.length_m for train in timetables.through) / plan.settings.wagon_m
    if max(wagons, through_wagons) > MAX_WAGONS or days * trains_a_day > MAX_TRAINS:
        cause = Text(
            "the run is over the limit of {wagons} wagons or {trains} trains. Take fewer days.",
            wagons=MAX_WAGONS,
            trains=MAX_TRAINS,
        )
        raise InputError(at(place("days"), cause))
