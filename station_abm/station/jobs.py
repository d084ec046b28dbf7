"""The moves that do a shunting job. The planner proposes steps, and the rules work out every one."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from station_abm.planner.beam import beam_orders
from station_abm.planner.effort import Budget
from station_abm.planner.sketch import Sketch
from station_abm.shunting.move import Move, Refusal
from station_abm.shunting.plan import Step
from station_abm.shunting.rules import work_out
from station_abm.shunting.site import Site
from station_abm.shunting.state import Yard
from station_abm.station.reach import Reach
from station_abm.trace.record import Vehicle


class Trip(NamedTuple):
    """The nearest wagons of one track, bound for another."""

    source: str
    target: str
    wagons: int


class Instruction(NamedTuple):
    """A step that has no number and no locomotive yet."""

    action: str
    track: str
    wagons: int = 0
    at_m: float = 0
    end: str | None = None


def tracks_of(trips: Iterable[Trip]) -> tuple[str, ...]:
    """The tracks that some trips touch, in the order in which they come to them."""
    return tuple(dict.fromkeys(track for trip in trips for track in (trip.source, trip.target)))


def worked_out(site: Site, yard: Yard, instructions: Iterable[Instruction], first_step: int) -> list[Move]:
    """The moves of a yard's one locomotive. Raises `Refusal` if the rules don't pass one."""
    (locomotive,) = yard.consists
    moves = []
    for number, instruction in enumerate(instructions, first_step):
        moves.append(work_out(site, yard, Step(number, locomotive, *instruction)))
        yard = moves[-1].yard
    return moves


def job_moves(reach: Reach, lead: str, yard: Yard, trips: Sequence[Trip], first_step: int) -> list[Move]:
    """The planner's moves, or else the trips one by one; and then home. Raises `Refusal` if neither works."""
    (locomotive,) = yard.consists
    plan = reach.plan
    site = plan.sites[lead]
    home = Instruction("go", plan.homes[locomotive], end=plan.home_path(locomotive).ways[0].entry)
    if len(trips) > 1:
        targets = _targets(site, yard, trips)
        try:
            moves = worked_out(site, yard, [*_planned(reach, lead, yard, targets), home], first_step)
        except Refusal:
            pass
        else:
            if _is_sorted(moves[-1].yard, targets):
                return moves
    return worked_out(site, yard, [*_one_by_one(reach, locomotive, lead, trips), home], first_step)


def _targets(site: Site, yard: Yard, trips: Iterable[Trip]) -> dict[Vehicle, str]:
    """The track on which each wagon is to end."""
    rows = {track: yard.wagons_on(track, site.throat_ends[track]) for track in yard.groups}
    targets = {}
    for source, target, wagons in trips:
        targets.update(dict.fromkeys(rows[source][:wagons], target))
        del rows[source][:wagons]
    for track, staying in rows.items():
        targets.update(dict.fromkeys(staying, track))
    return targets


def _is_sorted(yard: Yard, targets: Mapping[Vehicle, str]) -> bool:
    return all(targets[wagon] == track for track in yard.groups for wagon in yard.wagons_on(track, "A"))


def _planned(reach: Reach, lead: str, yard: Yard, targets: Mapping[Vehicle, str]) -> Iterator[Instruction]:
    """To the planner, each wagon is bound for the track on which it is to end."""
    (locomotive,) = yard.consists
    plan = reach.plan
    labelled = yard.with_wagons({wagon: wagon._replace(destination=to) for wagon, to in targets.items()})
    goal = {track: [track] for track in yard.groups}
    links = reach.links(locomotive, lead)
    sketch = Sketch(plan.sites[lead], labelled, goal, locomotive, plan.homes[locomotive], links)
    for step in sketch.steps(beam_orders(sketch, Budget(plan.settings.effort)) or [], str):
        if step.action != "go":
            yield Instruction(step.action, step.track, step.wagons, step.at_m, step.end)


def _one_by_one(reach: Reach, locomotive: str, lead: str, trips: Iterable[Trip]) -> Iterator[Instruction]:
    site = reach.plan.sites[lead]
    for source, target, left in trips:
        at_once = max(1, reach.trip_wagons(locomotive, lead, source, target))
        while left:
            wagons = min(left, at_once)
            yield Instruction("pull", source, wagons, end=site.named_end(source))
            yield Instruction("set", target, wagons, end=site.named_end(target))
            left -= wagons
