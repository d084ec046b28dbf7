"""The jobs of a station with a hump: humping the wagons of a track, and closing the gaps on one."""

from station_abm.shunting.state import mass_of
from station_abm.station.agents.cut_list import CutList
from station_abm.station.agents.hump import HumpPost
from station_abm.station.agents.humper import LONGEST_WAIT_S, wagons_to_hump
from station_abm.station.agents.jobs import Job, Trip
from station_abm.station.bowl import HUMP
from station_abm.station.dispatching.access import Access
from station_abm.station.inputs.fleet import Load


def humping(access: Access, post: HumpPost, source: str, full: set[str]) -> Job | str:
    """The job, or the cause for which it must wait. `full` gains the tracks that have no room for it."""
    state = access.state
    reach = access.reach([source, *post.bowl.ends])
    way = reach.hump_way(access.locomotive, source)
    wagons = way and wagons_to_hump(state, access.locomotive, source, way)
    if not (way and wagons):
        return "closure"
    length_m = sum([wagon.length_m for wagon in wagons])
    is_in_advance = post.takes_in_advance(access.locomotive, source, way)
    cause = post.why_not(length_m)
    if cause and not (is_in_advance and post.opening_s(length_m) <= state.model.now_s + LONGEST_WAIT_S):
        return cause
    cut_list = CutList(state, source, wagons[::-1], is_forecast=is_in_advance)
    if not cut_list.trips:
        full.update(cut_list.full)
        return cut_list.cause or "closure"
    return Job(access.locomotive, HUMP, reach, cut_list.trips, Load(len(wagons)))


def pushing_up(access: Access, post: HumpPost, track: str) -> Job | str:
    """The job of closing a track's wagons up at its far end: from the crest, or from a lead."""
    reach = access.reach(post.bowl.ends)
    wagons = access.wagons_on(track)
    if access.lead == HUMP:
        has_way = reach.hump_way(access.locomotive, track) is not None
    else:
        has_way = reach.connects(access.locomotive, access.lead, track, track)
    tonnage_t = access.plan.engines[access.locomotive].tonnage_t
    if not has_way or mass_of([wagon.vehicle for wagon in wagons]) > tonnage_t:
        return "closure"
    cause = post.why_not(0) if access.lead == HUMP else None
    return cause or Job(
        access.locomotive, access.lead, reach, [Trip(track, track, wagons)], Load(len(wagons))
    )
