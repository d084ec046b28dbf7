"""A shunting job: which wagons go where, and the steps that take them there."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from station_abm.shunting.state import Yard
from station_abm.station.agents.shortcuts import shortened
from station_abm.station.agents.stacking import Batch, Stacker
from station_abm.station.agents.stock import StationWagon
from station_abm.station.inputs.fleet import Load
from station_abm.station.ways.instructions import Instruction
from station_abm.station.ways.reach import Reach, RunRound


class Trip(NamedTuple):
    """Wagons of one track that are bound for another."""

    source: str
    target: str
    wagons: Sequence[StationWagon]
    rank: int = 0  # those of a lower rank end deeper in the track


class Job(NamedTuple):
    """Work that one locomotive can do now from one lead."""

    locomotive: str
    lead: str
    reach: Reach  # with the free tracks that it may run through
    trips: Sequence[Trip]
    pull: Load  # the most that it takes at once
    spare: str | None = None  # for wagons that are in the way
    joins_train: bool = False  # whose wagons may not be pushed

    @property
    def tracks(self) -> tuple[str, ...]:
        """The tracks that it works on, in the order in which it comes to them."""
        return tracks_of(self.trips, self.spare)

    @property
    def has_order(self) -> bool:
        """Whether some of its wagons must end deeper in their track than others."""
        return any(trip.rank for trip in self.trips)

    @property
    def runs_round(self) -> bool:
        """Whether the locomotive runs round its wagons on the way: on all its trips, or on none."""
        return self.run_round(self.trips[0].source, self.trips[0].target) is not None

    def run_round(self, source: str, target: str) -> RunRound | None:
        """Where the locomotive runs round wagons between two tracks, if it must."""
        return self.reach.run_round(self.locomotive, self.lead, source, target)

    @property
    def wagon_count(self) -> int:
        """How many wagons it delivers."""
        return sum([len(trip.wagons) for trip in self.trips])

    @property
    def wagons(self) -> list[StationWagon]:
        """The wagons that it delivers."""
        return [wagon for trip in self.trips for wagon in trip.wagons]


def tracks_of(trips: Iterable[Trip], spare: str | None = None) -> tuple[str, ...]:
    """The tracks that some trips touch, and a spare one."""
    tracks = [track for trip in trips for track in (trip.source, trip.target)]
    if spare:
        tracks.append(spare)
    return tuple(dict.fromkeys(tracks))


def plain_instructions(job: Job, yard: Yard) -> list[Instruction]:
    """Steps that are sure to do a job: each cut is taken straight to its track."""
    plan = job.reach.plan
    batches: dict[int, dict[str, str]] = defaultdict(dict)
    for trip in job.trips:
        batches[trip.rank].update(dict.fromkeys([wagon.name for wagon in trip.wagons], trip.target))
    in_order: list[Batch] = [batches[rank] for rank in sorted(batches)]

    def is_deep(track: str) -> bool:
        return plan.sets_deep or (job.joins_train and track == job.trips[0].target)

    stacker = Stacker(plan.sites[job.lead], yard, job.pull, job.spare, is_deep, job.run_round)
    return stacker.instructions(in_order)


def push_up_instructions(job: Job) -> list[Instruction]:
    """Couple all the wagons of a track below the hump, and leave them at the end away from the crest."""
    plan = job.reach.plan
    assert plan.bowl
    (track,) = job.tracks
    end = plan.sites[job.lead].throat_ends[track]
    pull = Instruction("pull", track, job.wagon_count, end=end)
    return [pull, pull._replace(action="set", is_deep=end == plan.bowl.ends[track])]


def hauling_instructions(job: Job, yard: Yard) -> list[Instruction]:
    """Draw a train whole into a departure track that lies in line, and leave that by its far end.

    There are no such steps if its wagons must be put in order, or dug out.
    """
    whole = job._replace(pull=job.pull._replace(length_m=math.inf))
    *pulls, last = short_instructions(whole, yard, plain_instructions(whole, yard))
    if any(instruction.action != "pull" for instruction in pulls):
        return []
    return [*pulls, last._replace(end="B" if last.end == "A" else "A", is_deep=False)]


def short_instructions(job: Job, yard: Yard, plain: Sequence[Instruction]) -> list[Instruction]:
    """The plain steps with their shortcuts, for which the consist may turn out to have no room."""
    throat_ends = job.reach.plan.sites[job.lead].throat_ends
    return shortened(
        plain, {track: yard.wagons_on(track, throat_ends[track]) for track in job.tracks}, job.pull
    )
