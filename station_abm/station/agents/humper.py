"""A locomotive that works the hump.

Behind a train that stands in line with the crest it takes only that train's track at first. It couples while
the hump is still in use, and gets its cut list and the sorting tracks when its turn comes. Until then, what
it has booked is to leave the train where it is, so it can always get out of everybody's way.
"""

from collections import deque
from collections.abc import Sequence
from typing import NamedTuple, cast

from station_abm.core.model import Process
from station_abm.shunting.move import CannotRoll, Move, Refusal
from station_abm.shunting.state import Yard, length_of
from station_abm.station.agents.cut_list import CutList
from station_abm.station.agents.duty import LetGo
from station_abm.station.agents.hump import HumpPost
from station_abm.station.agents.jobs import Job, Trip, tracks_of
from station_abm.station.agents.shunter import Shunter
from station_abm.station.agents.state import StationState
from station_abm.station.agents.stock import StationWagon
from station_abm.station.bowl import HUMP
from station_abm.station.inputs.fleet import Load
from station_abm.station.inputs.settings import Engine
from station_abm.station.trace import Spell
from station_abm.station.ways.hump_ways import HumpWay
from station_abm.station.ways.instructions import Instruction

LONGEST_WAIT_S = 1200  # for the hump to open; a locomotive doesn't stand behind a train any longer
_PASSING_CAUSES = ("hump", "hump_closed", "track_in_use", "route")


class _WorkedOut(NamedTuple):
    """The trips of a cut list that can be made. The moves end with the way home."""

    trips: Sequence[Trip]
    instructions: list[Instruction]
    moves: list[Move]


def wagons_to_hump(state: StationState, locomotive: str, track: str, way: HumpWay) -> list[StationWagon]:
    """The wagons that a locomotive takes to the crest at once, from the nearest on."""
    row = state.stock.on(track, way.end)
    most = Load(len(row), way.room_m, state.plan.engines[locomotive].tonnage_t)
    wagons = row[: most.fitting([wagon.vehicle for wagon in row])]
    if way.is_in_line and len(wagons) < len(row):
        return []  # the rest would stand between it and the crest
    while wagons and wagons[-1].stage != "to_sort":
        wagons.pop()
    return wagons


class Humper(Shunter):
    """It does a shunter's other jobs too, if they are among its kinds."""

    _source: str
    _way: HumpWay

    def __init__(self, state: StationState, given: Engine, post: HumpPost) -> None:
        super().__init__(state, given)
        self._post = post
        self._awaits_its_turn = False
        self._has_the_hump = False

    def take(self, job: Job, spell: Spell, on_let_go: LetGo) -> bool:
        """Work a job out and take its tracks, unless that could trap another. Raises `Refusal`."""
        if job.lead != HUMP:
            return super().take(job, spell, on_let_go)
        if spell.kind == "push_up":
            is_taken = super().take(job, spell, on_let_go)
            if is_taken:
                self._take_the_hump()
            return is_taken
        self._source = job.trips[0].source
        way = job.reach.hump_way(self.name, self._source)
        assert way
        self._way = way
        if self._post.takes_in_advance(self.name, self._source, way):
            return self._take_the_train_alone(job, spell, on_let_go)
        return self._take_with_its_tracks(job, spell, on_let_go)

    def work(self) -> Process[None]:
        """Do its job, until only the way home is left."""
        if self._awaits_its_turn:
            yield from self._do_next_instruction()
            yield from self._await_turn()
            self._awaits_its_turn = False
        yield from super().work()
        if self._has_the_hump:
            self._has_the_hump = False
            self._post.take_back()

    def _take_the_train_alone(self, job: Job, spell: Spell, on_let_go: LetGo) -> bool:
        instructions = [self._coupling(job), *self._leaving_it(job.pull.wagons)]
        yard = self._snapshot([self._source, *job.reach.passes])
        moves = self._move_maker.with_way_home(HUMP, yard, instructions)
        tracks = [self._source, *self._passed(moves, job.reach.passes)]
        self._awaits_its_turn = self._begin(spell, HUMP, instructions, moves, tracks, on_let_go)
        return self._awaits_its_turn

    def _take_with_its_tracks(self, job: Job, spell: Spell, on_let_go: LetGo) -> bool:
        yard = self._snapshot([*job.tracks, *job.reach.passes])
        coupling = self._coupling(job)
        moves = self._move_maker.moves_of(HUMP, yard, [coupling])
        humping = self._humping(moves[-1].yard._replace(closed=yard.closed), job.trips)
        moves += humping.moves
        tracks = [*tracks_of(humping.trips), *self._passed(moves, job.reach.passes)]
        if not self._begin(spell, HUMP, [coupling, *humping.instructions], moves, tracks, on_let_go):
            return False
        self._start_on(humping.trips)
        return True

    def _take_the_hump(self) -> None:
        self._has_the_hump = True
        self._post.give_to(self.duty.job)

    def _coupling(self, job: Job) -> Instruction:
        return Instruction("pull", self._source, job.pull.wagons, end=self._way.end)

    def _leaving_it(self, count: int) -> list[Instruction]:
        """Push the train up to the signal, which brings the locomotive into the clear, and leave it there."""
        plan = self._state.plan
        spare_m = plan.lengths_m[self._source] - self._state.live.length_m(self._source) - self.length_m
        to_the_signal = Instruction("go", self._source, at_m=max(0, spare_m), end=self._way.end)
        return [to_the_signal, self._setting_back(count)]

    def _setting(self, trip: Trip) -> Instruction:
        end = self._post.bowl.ends[trip.target]
        may_push = not self._state.plan.sets_deep
        return Instruction("set", trip.target, len(trip.wagons), end=end, is_deep=True, closes_gaps=may_push)

    def _setting_back(self, count: int) -> Instruction:
        is_in_the_bowl = self._source in self._post.bowl.ends
        return Instruction("set", self._source, count, end=self._way.crest_end, is_deep=is_in_the_bowl)

    def _await_turn(self) -> Process[None]:
        """It waits only in the clear, and only for what is sure to pass. Otherwise it leaves the train."""
        state = self._state
        if self._book_humping() not in _PASSING_CAUSES:
            return
        yield from self._do_next_instruction()
        job = self.duty.job
        cause = self._book_humping()
        while cause in _PASSING_CAUSES:
            wait = state.begin(state.trace.waits, cause, self.name, job.subject, job.wagons)
            while cause == wait.kind:
                yield state.next_change()
                yield self.model.clock.timeout(0)  # the dispatcher looks first, or no trimming would start
                cause = self._book_humping()
            wait.end_s = self.model.now_s

    def _book_humping(self) -> str:
        """Book the humping in place of the rest. Returns why that can't be done, if it can't."""
        state = self._state
        assert self.cut
        length_m = length_of(self.cut.vehicles)
        if self._post.opening_s(length_m) > self.model.now_s + LONGEST_WAIT_S:
            return "closure"
        cause = self._post.why_not(length_m)
        if cause:
            return cause
        wagons = cast(list[StationWagon], self.cut.wagons[::-1])
        cut_list = CutList(state, self._source, wagons, is_forecast=False)
        if not cut_list.trips:
            return cut_list.cause or ""
        tracks = tracks_of(cut_list.trips)
        for free in frozenset(), state.free_through_tracks().difference(tracks):
            try:
                humping = self._humping(self._snapshot([*tracks, *free]), cut_list.trips)
            except Refusal:
                continue
            held = [*tracks_of(humping.trips), *self._passed(humping.moves, free)]
            if not self.duty.rebook(humping.moves, held):
                return "route"
            self._instructions = deque(humping.instructions)
            self._routing = state.routing
            self._start_on(humping.trips)
            return ""
        self._post.refused.add(self._source)
        return "closure"

    def _start_on(self, trips: Sequence[Trip]) -> None:
        self._take_the_hump()
        wagons = [wagon for trip in trips for wagon in trip.wagons]
        self.duty.job.wagons = len(wagons)
        self._state.stock.advance(wagons, "shunting", self._source)
        self._post.refused.discard(self._source)
        for trip in trips:
            self._state.settling.pop(trip.target, None)

    def _humping(self, yard: Yard, trips: Sequence[Trip]) -> _WorkedOut:
        """Work a cut list out. Raises `Refusal` if not even its first cut can be taken to its track.

        A cut that may not roll, or that couldn't, is set. From one that can't be set either, all go back.
        """
        to_set = {index for index, trip in enumerate(trips) if not trip.wagons[0].vehicle.may_roll}
        instructions: list[Instruction] = []
        moves: list[Move] = []
        done = 0
        while done < len(trips):
            next_set = min([index for index in to_set if index >= done], default=len(trips))
            rolling = trips[done:next_set]
            instruction = _humping_of(rolling) if rolling else self._setting(trips[done])
            first_number = next(self._state.step_numbers) + 1  # its cuts are numbered on from there
            try:
                moves += self._move_maker.moves_of(HUMP, yard, [instruction])
            except CannotRoll as refusal:
                self._state.note_fault(refusal)
                to_set.add(done + refusal.step.number - first_number)
                continue
            except Refusal:
                if not done:
                    raise
                break
            instructions.append(instruction)
            yard = moves[-1].yard
            done += max(1, len(rolling))
        left = len(yard.consists[self.name].wagons)
        last = [self._setting_back(left)] if left else []
        moves += self._move_maker.with_way_home(HUMP, yard, last)
        return _WorkedOut(trips[:done], instructions + last, moves)


def _humping_of(trips: Sequence[Trip]) -> Instruction:
    first, *further = [Instruction("hump", trip.target, len(trip.wagons)) for trip in trips]
    return first._replace(further=tuple(further))
