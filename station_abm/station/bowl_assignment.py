"""Finds the hump that a station works, and the tracks below it."""

from collections.abc import Sequence

from station_abm.errors import InputError, Problems, at, not_a_choice
from station_abm.files.schema import PlaceNamer
from station_abm.files.times import DAY_S
from station_abm.station.bowl import HumpPlan, chosen_hump, ends_below, lead_behind
from station_abm.station.inputs.hump import LONGEST_HUMPING_S, HumpHours
from station_abm.station.inputs.timetables import Timetables
from station_abm.station.plan import StationPlan
from station_abm.texts import Text
from station_abm.track.descents import has_profile


def bowl_of(
    plan: StationPlan, spare: Sequence[str], timetables: Timetables, place: PlaceNamer, problems: Problems
) -> HumpPlan | None:
    """What a plan's hump works; or None, if the station sorts on the flat. Raises `InputError`."""
    given = plan.settings.hump
    layout = plan.layout
    if not (given.in_use and layout.humps):
        if given.in_use and (given.model_fields_set or plan.able["hump"] != plan.able["sort"]):
            cause = Text("the layout has no crest, so trains are sorted on the flat.")
            problems.warnings.append(at(place("hump"), cause))
        return None
    occupied = [*plan.work_tracks, *spare]
    hump = chosen_hump(layout, given.name, plan.sorting, occupied)
    names = [each.name for each in layout.humps]
    if given.name and given.name not in names:
        raise InputError(at(place("hump", "name"), not_a_choice(given.name, names)))
    if hump is None:
        cause = Text(
            "no sorting track lies lower than the crest {name}, so trains are sorted on the flat. "
            "Give it a profile, or lay a usual one with `station-abm layout hump`.",
            name=given.name or names[0],
        )
        problems.warnings.append(at(place("layout"), cause))
        return None
    below = ends_below(layout, hump, occupied)
    for track in spare:
        if track not in below:
            cause = Text("no cut can roll from the crest onto track {track}. Choose another.", track=track)
            problems.add(place("hump", "spare_tracks"), cause)
    hours = HumpHours(given.closed_hours, timetables.calendar.first_date)
    if hours.opening_s(0, LONGEST_HUMPING_S) > 8 * DAY_S:
        problems.add(place("hump", "closed_hours"), Text("these leave no whole hour for work. Shorten them."))
    problems.check()
    if below.keys().isdisjoint(plan.destinations_on):
        cause = Text(
            "no sorting track lies below the crest {name}, so trains are sorted on the flat.", name=hump.name
        )
        problems.warnings.append(at(place("hump"), cause))
        return None
    ends = {track: below[track] for track in (*plan.destinations_on, *spare) if track in below}
    crests = [hump]
    for other in layout.humps:
        is_over_the_same = ends.items() <= ends_below(layout, other, occupied).items()
        if other != hump and is_over_the_same and has_profile(layout, other):
            crests.append(other)
    lead = lead_behind(layout, hump, plan.leads, plan.receiving, occupied)
    return HumpPlan(crests, ends, spare, lead, hours, _heaviest_train_t(plan, timetables))


def _heaviest_train_t(plan: StationPlan, timetables: Timetables) -> float:
    """Of those that are listed, may be drawn, or stand on a receiving track at the start."""
    masses_t = [sum(waybill.mass_t for waybill in train.waybills) for train in timetables.arrivals]
    masses_t += [given.wagons * plan.fleet.heaviest_t for given in plan.settings.arrivals if given.mix]
    for track in plan.receiving:
        masses_t.append(sum(listed.waybill.mass_t for listed in timetables.standing.get(track, ())))
    return max(masses_t)
