"""Puts a shunting job to the planner, and checks what its steps do."""

from collections.abc import Mapping

from station_abm.planner.beam import beam_orders
from station_abm.planner.effort import Budget
from station_abm.planner.sketch import Sketch
from station_abm.shunting.state import Group, Yard
from station_abm.station.agents.jobs import Job
from station_abm.station.ways.instructions import Instruction
from station_abm.trace.record import Vehicle


def planned_instructions(job: Job, yard: Yard) -> list[Instruction]:
    """The planner's steps for a job. There are none if it finds no plan."""
    (locomotive,) = yard.consists
    plan = job.reach.plan
    places = _places(job)
    groups = {}
    for track in job.tracks:  # to the planner, each wagon is bound for the place in which it is to end
        groups[track] = tuple(_labelled(group, track, places) for group in yard.groups[track])
    links = job.reach.links(locomotive, job.lead)
    site = plan.sites[job.lead]
    sketch = Sketch(site, yard._replace(groups=groups), _goal(job), locomotive, plan.homes[locomotive], links)
    steps = sketch.steps(beam_orders(sketch, Budget(plan.settings.effort)) or [])
    instructions = []
    for step in steps[:-1]:  # the last is the run home
        is_deep = plan.sets_deep and step.action == "set"
        instructions.append(Instruction(step.action, step.track, step.wagons, step.at_m, step.end, is_deep))
    return instructions


def is_done(job: Job, before: Yard, after: Yard) -> bool:
    """Whether a job's wagons stand on their tracks in their order, and all the others where they stood."""
    targets = {wagon.name: track for track in job.tracks for wagon in before.wagons_on(track, "A")}
    targets.update({wagon.name: trip.target for trip in job.trips for wagon in trip.wagons})
    ends = {wagon.name: track for track in job.tracks for wagon in after.wagons_on(track, "A")}
    return ends == targets and (not job.has_order or _is_in_order(job, after))


def _is_in_order(job: Job, yard: Yard) -> bool:
    rank_of = {wagon.name: trip.rank for trip in job.trips for wagon in trip.wagons}
    throat_ends = job.reach.plan.sites[job.lead].throat_ends
    for track in job.tracks:
        ranks = [rank_of.get(wagon.name, 0) for wagon in yard.wagons_on(track, throat_ends[track])]
        if ranks != sorted(ranks, reverse=True):
            return False
    return True


def _place(track: str, rank: int) -> str:
    """The name of a place in a track. The deepest is shared with the wagons that stay there."""
    return f"{track}\n{rank}" if rank else track  # no name that a user gives has a line break


def _places(job: Job) -> dict[str, str]:
    """The place for each of a job's wagons, by its number."""
    places = {}
    for trip in job.trips:
        places.update(dict.fromkeys([wagon.name for wagon in trip.wagons], _place(trip.target, trip.rank)))
    return places


def _goal(job: Job) -> dict[str, list[str]]:
    """The places of each track, from its throat. The planner passes over those that no wagon is bound for."""
    ranks = range(max(trip.rank for trip in job.trips), -1, -1)
    return {track: [_place(track, rank) for rank in ranks] for track in job.tracks}


def _labelled(group: Group, track: str, places: Mapping[str, str]) -> Group:
    wagons = [
        Vehicle(wagon.name, wagon.length_m, places.get(wagon.name, track), wagon.mass_t, wagon.marks)
        for wagon in group.wagons
    ]
    return Group(group.place, tuple(wagons))
