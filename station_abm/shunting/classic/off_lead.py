"""The classic method in a yard that can't be worked from its lead.

The wagons are sorted on one side of the yard. Those that stand elsewhere are fetched first, and a train
whose track is elsewhere is made up on a siding and then taken there.
"""

from collections.abc import Collection, Sequence
from contextlib import suppress
from typing import NamedTuple

from station_abm.errors import InputError
from station_abm.shunting.classic.from_lead import ClassicPlan, track_under
from station_abm.shunting.classic.schemes import SortingScheme, schemes
from station_abm.shunting.classic.sorter import order_whole_trains, sort_to_goal
from station_abm.shunting.classic.stacks import Stacks
from station_abm.shunting.classic.transfers import TrackTransfer
from station_abm.shunting.goal import Goal, in_order, unmet, with_barriers
from station_abm.shunting.move import Move, Refusal, time_of
from station_abm.shunting.plan import Step, numbered, run_home
from station_abm.shunting.rules import worked
from station_abm.shunting.site import Site
from station_abm.shunting.state import Yard


class _Worked(NamedTuple):
    moves: list[Move]
    warnings: list[str]


def plan_off_lead(site: Site, yard: Yard, goal: Goal, parts: int | None, source: str) -> ClassicPlan | None:
    """The quickest of a few schemes that the rules pass, for the first locomotive. None if they pass none."""
    goal, yard = with_barriers(goal, site, yard)
    crew = _ShuntingCrew(site, yard, goal, parts, source)
    for is_direct in True, False:
        tried = [crew.carry_out(scheme) for scheme in schemes(site, yard, goal, is_direct)]
        passed = [each for each in tried if each]
        if passed:
            moves, warnings = min(passed, key=lambda each: time_of(each.moves))
            return ClassicPlan(numbered([move.step for move in moves], source), warnings)
    return None


class _ShuntingCrew:
    """Works a scheme out by the rules, from the yard as it stands."""

    def __init__(self, site: Site, yard: Yard, goal: Goal, parts: int | None, source: str) -> None:
        self.site = site
        self.start = yard
        self.goal = goal
        self.parts = parts
        self.source = source
        consist = next(iter(yard.consists.values()))
        self.run_home = run_home(site, consist.locomotive.name, track_under(consist))
        self.moves: list[Move] = []

    @property
    def yard(self) -> Yard:
        """As it stands after the moves so far."""
        return self.moves[-1].yard if self.moves else self.start

    def carry_out(self, scheme: SortingScheme) -> _Worked | None:
        """A train that arrives on its track the wrong way round is made up the other way."""
        done = self._attempt(scheme, turned=())
        turned = [track for track in scheme.made_up_on if not self._is_in_order(track)]
        if done and turned:
            done = self._attempt(scheme, turned)
        if any(unmet(self.goal, self.site, self.yard)):
            return None
        return done

    def _is_in_order(self, track: str) -> bool:
        return in_order(self.yard.wagons_on(track, self.site.throat_ends[track]), self.goal[track])

    def _attempt(self, scheme: SortingScheme, turned: Collection[str]) -> _Worked | None:
        self.moves = []
        with suppress(InputError, Refusal):
            fetching = [self._transfer(track, siding) for track, siding in scheme.brought_to.items()]
            if not self._make(fetching):
                return None
            stacks = Stacks(self.site, self.yard, scheme.side, self.run_home.track, self.source)
            goal = self._goal_on_side(scheme, turned)
            if self.parts is None:
                order_whole_trains(stacks, goal)
            sort_to_goal(stacks, goal, self.parts)
            stacks.save_steps()
            self._work(stacks.steps())
            delivering = [self._transfer(siding, track) for track, siding in scheme.made_up_on.items()]
            if not self._make(self._farthest_first(delivering)):
                return None
            self._work([self.run_home])
            return _Worked(self.moves, list(dict.fromkeys(stacks.warnings)))
        return None

    def _goal_on_side(self, scheme: SortingScheme, turned: Collection[str]) -> Goal:
        """What the side's tracks must hold when the sorting is over, from their working ends."""
        ends = scheme.side.ends
        goal: dict[str, Sequence[str]] = {}
        for track, destinations in self.goal.items():
            if track in scheme.made_up_on:
                goal[scheme.made_up_on[track]] = destinations[::-1] if track in turned else destinations
                if track in ends:
                    goal[track] = []
            elif track in ends:
                is_from_throat = ends[track] == self.site.throat_ends[track]
                goal[track] = destinations if is_from_throat else destinations[::-1]
        return goal

    def _transfer(self, source: str, target: str) -> TrackTransfer:
        return TrackTransfer(self.site, source, target, self.run_home)

    def _farthest_first(self, transfers: Sequence[TrackTransfer]) -> Sequence[TrackTransfer]:
        """A track that lies on the way to others is filled after them."""
        if len(transfers) < 2:
            return transfers
        passes = [_rails_of(transfer.moves(self.yard) or ()) for transfer in transfers]
        return sorted(transfers, key=lambda transfer: sum(transfer.target in rails for rails in passes))

    def _make(self, transfers: Sequence[TrackTransfer]) -> bool:
        """One that has no way waits until the others are made. Returns whether all could be."""
        waiting = list(transfers)
        while waiting:
            for transfer in waiting:
                moves = transfer.moves(self.yard)
                if moves:
                    self.moves += moves
                    waiting.remove(transfer)
                    break
            else:
                return False
        return True

    def _work(self, steps: Sequence[Step]) -> None:
        self.moves += worked(self.site, self.yard, steps)


def _rails_of(moves: Sequence[Move]) -> set[str]:
    rails: set[str] = set()
    for move in moves:
        for task in move.tasks:
            rails.update(way.rail.name for way in task.path.ways)
    return rails
