"""The outline of a sorting: which wagons are drawn in each part, and to which track each cut goes.

An outline is a plan of pulls and sets whose places don't count. The classic method's `Sorter` chooses
the tracks. What differs is the side from which they are worked, and how long the parts are.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby

from station_abm.planner.task import PlanningTask
from station_abm.shunting.classic.sorter import order_whole_trains, sort_to_goal
from station_abm.shunting.classic.stacks import Stacks, WorkingSide
from station_abm.shunting.goal import Goal, astray, with_barriers
from station_abm.shunting.plan import Step
from station_abm.shunting.state import Yard, length_of
from station_abm.trace.record import Vehicle


@dataclass(frozen=True)
class Breakup:
    """How a task is dealt out from one side of its yard. The task's goal leaves no track open."""

    task: PlanningTask
    side: WorkingSide
    # For each track of the goal that no cut can roll into, the one on which its train is made up.
    made_up_on: Mapping[str, str] = field(default_factory=dict)

    def outline(self, yard: Yard, part_share: float = 1, parts: int | None = None) -> list[Step]:
        """The pulls and sets that sort this yard. Raises `InputError` if its tracks leave too little room.

        Unless their number is given, each part is `part_share` of the longest that could be drawn.
        """
        task = self.task
        goal, yard = with_barriers(task.goal, task.site, yard)
        # A track of the goal is cleared before others are dealt out on top of its wagons.
        tracks = sorted(self._tracks_worked(goal, yard), key=lambda track: track not in goal)
        yard = yard._replace(groups={track: yard.groups[track] for track in tracks})
        stacks = _StacksInParts(task, yard, self.side, part_share)
        goal = self._goal_on_side(goal, tracks)
        if parts is None:
            order_whole_trains(stacks, goal)
        sort_to_goal(stacks, goal, parts)
        stacks.save_steps()
        return stacks.steps()

    def _tracks_worked(self, goal: Goal, yard: Yard) -> list[str]:
        """Those at hand, and the others from which some wagon must leave."""
        tracks = []
        for track in yard.groups:
            if track in self.side.at_hand or astray(goal, track, yard.wagons_on(track, "A")):
                tracks.append(track)
        return tracks

    def _goal_on_side(self, goal: Goal, worked: Sequence[str]) -> Goal:
        """From the working ends. A track that is not at hand is emptied, as all its wagons are in the way."""
        on_side: dict[str, Sequence[str]] = {track: [] for track in worked if track not in self.side.at_hand}
        for track, destinations in goal.items():
            is_from_throat = self.side.ends[track] == self.task.site.throat_ends[track]
            made_up_on = self.made_up_on.get(track, track)
            on_side[made_up_on] = destinations if is_from_throat else destinations[::-1]
        return on_side


class _StacksInParts(Stacks):
    """Draws parts of one length. T(x), by which the classic method chooses them, holds for sets alone."""

    def __init__(self, task: PlanningTask, yard: Yard, side: WorkingSide, part_share: float) -> None:
        super().__init__(task.site, yard, side, task.home, task.source)
        self._part_share = part_share

    def deal(
        self, track: str, count: int, target: Callable[[Vehicle], str], parts: int | None = None
    ) -> None:
        if parts is not None:
            super().deal(track, count, target, parts)
            return
        waiting = self.on[track][:count]
        part_m = self._part_share * min(length_of(waiting), self.side.room_m - self.locomotive.length_m)
        set_back: list[Vehicle] = []
        while waiting:
            size = self._next_part(set_back, waiting, target, part_m)
            drawn = set_back + waiting[:size]
            del waiting[:size]
            super().deal(track, len(drawn), target, parts=1)
            set_back = [wagon for wagon in drawn if target(wagon) == track]

    def _next_part(
        self, set_back: list[Vehicle], waiting: list[Vehicle], target: Callable[[Vehicle], str], part_m: float
    ) -> int:
        """How many wagons it has: whole cuts, unless the first is too much to take."""
        size = 0
        for _, cut in groupby(waiting, target):
            longer = waiting[: size + len(list(cut))]
            if not self.can_take(set_back + longer) or (size and round(length_of(longer) - part_m) > 0):
                break
            size = len(longer)
        if size:
            return size
        size = 1
        while self.can_take(set_back + waiting[: size + 1]):
            size += 1
        return size
