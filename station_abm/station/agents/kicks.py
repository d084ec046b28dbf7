"""Sorts a train by kicks, where the scenario allows them."""

from collections.abc import Callable, Sequence

from station_abm.shunting.move import CannotRoll, Move, Refusal
from station_abm.shunting.state import Yard
from station_abm.station.agents.jobs import Job, plain_instructions
from station_abm.station.ways.instructions import Instruction

WorkOut = Callable[[Yard, Sequence[Instruction]], list[Move]]


def kicked(
    job: Job, yard: Yard, work_out: WorkOut, on_fault: Callable[[CannotRoll], None]
) -> tuple[list[Instruction], list[Move]]:
    """The steps of a sorting, and their moves. Raises `Refusal`.

    A cut that may not roll, or that couldn't, is set as far in as it goes, to leave room for later kicks.
    """
    sources = {trip.source for trip in job.trips}
    instructions = []
    moves: list[Move] = []
    for plain in plain_instructions(job, yard):
        is_dealt = plain.action == "set" and plain.track in job.reach.plan.destinations_on
        instruction = plain
        if is_dealt and plain.track not in sources:
            instruction = plain._replace(action="kick", is_deep=False)
        try:
            moves += work_out(yard, [instruction])
        except Refusal as refusal:
            if instruction is plain:
                raise
            if isinstance(refusal, CannotRoll):
                on_fault(refusal)
            instruction = plain._replace(is_deep=True, closes_gaps=not job.reach.plan.sets_deep)
            moves += work_out(yard, [instruction])
        instructions.append(instruction)
        yard = moves[-1].yard._replace(closed=yard.closed)
    return instructions, moves
