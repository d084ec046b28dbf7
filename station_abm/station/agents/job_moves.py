"""Works a shunting locomotive's job out into moves, in the best of the ways that suit it."""

from collections.abc import Iterable
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from station_abm.shunting.move import Move, Refusal, time_of
from station_abm.shunting.state import Yard
from station_abm.station.agents.jobs import (
    Job,
    hauling_instructions,
    plain_instructions,
    push_up_instructions,
    short_instructions,
)
from station_abm.station.agents.kicks import kicked
from station_abm.station.agents.planning import is_done, planned_instructions
from station_abm.station.agents.state import StationState
from station_abm.station.ways.instructions import Instruction, move_for, with_a_stop
from station_abm.trace.record import RELEASES


class JobMoves(NamedTuple):
    """A job's instructions, and their moves. These end with the way home."""

    instructions: list[Instruction]
    moves: list[Move]


class MoveMaker:
    """Works for one locomotive, and books nothing. It raises `Refusal` if the rules don't pass a move."""

    def __init__(self, state: StationState, locomotive: str) -> None:
        self._state = state
        self._name = locomotive
        self._home = state.plan.homes[locomotive]

    def for_job(self, job: Job, kind: str, yard: Yard) -> JobMoves:
        """How a job is to be done: by kicks where it may be, and otherwise by pulls and sets."""
        return self._by_kicks(job, kind, yard) or self._best_moves(job, kind, yard)

    def with_way_home(self, lead: str, yard: Yard, instructions: Iterable[Instruction]) -> list[Move]:
        """The moves of some instructions, and of the way home after them."""
        return self.moves_of(lead, yard, [*instructions, self._state.stabling.way_home(self._name)])

    def moves_of(self, lead: str, yard: Yard, instructions: Iterable[Instruction]) -> list[Move]:
        """The moves of some instructions, worked from a lead."""
        state = self._state
        plan = state.plan
        site = plan.sites[lead]
        moves: list[Move] = []
        closed = yard.closed
        for instruction in instructions:
            if closed and state.stabling.is_shared(self._name):
                is_on_it = yard.consists[self._name].body.ways[0].rail.name == self._home
                is_open = is_on_it or instruction.track == self._home
                yard = yard._replace(closed=state.stabling.opened(self._name, closed) if is_open else closed)
            move = move_for(site, yard, instruction, state.step_numbers)
            if instruction.track in plan.front_on or instruction.action in RELEASES:
                moves.append(move)
            else:
                moves += with_a_stop(site, yard, move, instruction, state.step_numbers)
            yard = moves[-1].yard
        return moves

    def _by_kicks(self, job: Job, kind: str, yard: Yard) -> JobMoves | None:
        """The steps and moves of a train that is sorted by kicks, if it may be and can be."""
        if kind != "sort" or not self._state.plan.settings.kicks or job.runs_round:
            return None
        with suppress(Refusal):
            instructions, moves = kicked(job, yard, partial(self.moves_of, job.lead), self._state.note_fault)
            afterwards = moves[-1].yard._replace(closed=yard.closed)
            return JobMoves(instructions, moves + self.with_way_home(job.lead, afterwards, []))
        return None

    def _best_moves(self, job: Job, kind: str, yard: Yard) -> JobMoves:
        """The planner's for a plain sorting. For other long jobs, its or the plain ones: the quicker."""
        if kind == "push_up":
            instructions = push_up_instructions(job)
            return JobMoves(instructions, self.with_way_home(job.lead, yard, instructions))
        if kind == "make_up" and job.reach.passes and self._state.plan.bowl and not job.spare:
            hauled = self._hauling_moves(job, yard)
            if hauled:
                return hauled
        is_plain = not (job.spare or job.joins_train or job.reach.passes or self._state.plan.sets_deep)
        if kind == "sort" and is_plain and len(job.trips) > 1:
            return self._planned_moves(job, yard) or self._plain_moves(job, yard)
        plain = self._plain_moves(job, yard)
        is_long = len(plain.instructions) > len(job.tracks) and (job.has_order or job.spare)
        if is_long and not (job.joins_train or job.runs_round):
            planned = self._planned_moves(job, yard)
            if planned and time_of(planned.moves) < time_of(plain.moves):
                return planned
        return plain

    def _hauling_moves(self, job: Job, yard: Yard) -> JobMoves | None:
        instructions = hauling_instructions(job, yard)
        with suppress(Refusal):
            if instructions:
                return JobMoves(instructions, self.with_way_home(job.lead, yard, instructions))
        return None

    def _planned_moves(self, job: Job, yard: Yard) -> JobMoves | None:
        instructions = planned_instructions(job, yard)
        with suppress(Refusal):
            moves = self.with_way_home(job.lead, yard, instructions)
            if is_done(job, yard, moves[-1].yard):
                return JobMoves(instructions, moves)
        return None

    def _plain_moves(self, job: Job, yard: Yard) -> JobMoves:
        """Each cut straight to its track, with the shortcuts if the rules pass them."""
        plain = plain_instructions(job, yard)
        short = short_instructions(job, yard, plain) if len(plain) > 2 and not job.runs_round else plain
        if short != plain:
            with suppress(Refusal):
                return JobMoves(short, self.with_way_home(job.lead, yard, short))
        return JobMoves(plain, self.with_way_home(job.lead, yard, plain))
