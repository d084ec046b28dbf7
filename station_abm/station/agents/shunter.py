"""A shunting locomotive of a station.

Its booked moves always end with the way to its own track, so it can always get out of everybody's way.
When only that way is left, it may be given its next job instead.
"""

from collections import deque
from collections.abc import Iterable, Sequence
from itertools import chain

from station_abm.core.model import Process
from station_abm.interlocking.sections import track_section
from station_abm.shunting.move import Move, Refusal
from station_abm.shunting.state import Yard
from station_abm.station.agents.duty import Duty, LetGo
from station_abm.station.agents.job_moves import MoveMaker
from station_abm.station.agents.jobs import Job
from station_abm.station.agents.state import StationState
from station_abm.station.inputs.settings import Engine
from station_abm.station.trace import Spell
from station_abm.station.ways.instructions import Instruction
from station_abm.track.path import EPS_M
from station_abm.yard.locomotive import Locomotive


class Shunter(Locomotive):
    """Its `status` is `stabled`, `working`, `between` two jobs, or `returning` to its track."""

    def __init__(self, state: StationState, given: Engine) -> None:
        plan = state.plan
        name = given.name
        self.lead = plan.own_leads[name]  # from which it works, or last worked
        self.home = plan.homes[name]
        self.status = "stabled" if given.track == self.home else "between"
        self.stoppages = 0  # disruptions and breaks that keep it from a new job
        self.duty = Duty(state, name, is_train=False)
        self._state = state
        self._move_maker = MoveMaker(state, name)
        self._instructions: deque[Instruction] = deque()  # what is left of its job
        self._reserved_m: dict[str, float] = {}
        self._routing = state.routing  # for which its moves were worked out
        if self.status == "stabled":
            body = state.stabling.next_place(name)
            state.stabling.enter(name)
        else:
            lead = plan.sites[given.track].from_throat(plan.layout.tracks[given.track])
            body = lead.part(0, given.length_m)
            state.interlocking.stand(self.duty.passage, body)
        super().__init__(state.live, state.interlocking, plan.engines[name], body)

    @property
    def can_set_out(self) -> bool:
        """Whether it has no job, and no other locomotive shuts it in."""
        if self.status == "stabled":
            return self.home not in self._state.holders and not self._state.stabling.in_front_of(self.name)
        return self.status == "between"

    @property
    def is_idle(self) -> bool:
        """Whether it could take a job."""
        return self.can_set_out and not self.stoppages

    @property
    def is_on_its_lead(self) -> bool:
        """Whether it is at work, and not on its way to a front that it won't soon be back from."""
        if self.status != "working" or not self._instructions:
            return False
        is_bound_for_a_front = self._instructions[0].track in self._state.plan.front_on
        is_away = len(self._instructions) == 1 or bool(self._reserved_m)
        return not (is_bound_for_a_front and is_away)

    def has_way_home(self) -> bool:
        """Whether its way home is booked. One that starts on a lead may have to wait for a closure to end."""
        if not self.duty.passage.booked and self.stand_aside(None, lambda track: None):
            self.status = "between"
        return bool(self.duty.passage.booked)

    def take(self, job: Job, spell: Spell, on_let_go: LetGo) -> bool:
        """Work a job out and take its tracks, unless that could trap another. Raises `Refusal`."""
        yard = self._snapshot([*job.tracks, *job.reach.passes])
        instructions, moves = self._move_maker.for_job(job, spell.kind, yard)
        late = self._taken_late(job, spell.kind, moves)
        tracks = [track for track in job.tracks if track not in late]
        tracks += self._passed(moves, job.reach.passes)
        if not self._begin(spell, job.lead, instructions, moves, tracks, on_let_go):
            return False
        self.duty.claimed.update(late)
        for trip in job.trips:
            if trip.target in late:
                self._reserve(trip.target, sum(wagon.length_m for wagon in trip.wagons))
        return True

    def stand_aside(self, track: str | None, on_let_go: LetGo) -> bool:
        """Take the job of making way: to an empty track or, with None, straight to its own."""
        instructions = [Instruction("go", track)] if track else []
        tracks = [track] if track else []
        try:
            moves = self._move_maker.with_way_home(self.lead, self._snapshot(tracks), instructions)
        except Refusal:
            return False
        spell = Spell("give_way", self.name, "", 0, self.model.now_s)
        return self._begin(spell, self.lead, instructions, moves, tracks, on_let_go)

    def work(self) -> Process[None]:
        """Do its job, until only the way home is left."""
        while self._instructions:
            yield from self._do_next_instruction()
        self.status = "between"

    def go_home(self) -> Process[None]:
        """Run to its own track."""
        while self.duty.passage.booked:
            yield from self._next_move()
        self._state.stabling.enter(self.name)
        self.lead = self._state.plan.own_leads[self.name]
        self.status = "stabled"

    def _begin(
        self,
        spell: Spell,
        lead: str,
        instructions: Sequence[Instruction],
        moves: Sequence[Move],
        tracks: Sequence[str],
        on_let_go: LetGo,
    ) -> bool:
        stabling = self._state.stabling
        is_shared = stabling.is_shared(self.name)
        if is_shared and self.status == "stabled":
            tracks = [*tracks, self.home]
        if not self.duty.begin(spell, moves, tracks, on_let_go):
            return False
        if is_shared:
            self.duty.claimed.add(self.home)
        stabling.leave(self.name)
        self.lead = lead
        self.status = "working"
        self._instructions = deque(instructions)
        self._routing = self._state.routing
        return True

    def _do_next_instruction(self) -> Process[None]:
        move = yield from self._next_move()
        while move.step.track != self._instructions[0].track:  # it has only stopped on its way
            move = yield from self._next_move()
        self._instructions.popleft()

    def _next_move(self) -> Process[Move]:
        while True:
            if self.duty.claimed:
                yield from self._take_claimed_tracks()
            if self._routing is not self._state.routing:
                self._go_round_closures()
            move = yield from self.duty.route()
            if move:
                yield from self.duty.carry_out(self, move)
                return move

    def _take_claimed_tracks(self) -> Process[None]:
        """If its next move comes to one, wait until they are free, and work the rest out afresh."""
        state = self._state
        duty = self.duty
        route = duty.passage.booked[0].route
        due = [track for track in duty.claimed if track_section(track) in route and track not in duty.held]
        if not due:
            return
        tracks = sorted(self._reserved_m) if self._instructions else [self.home]
        while True:
            holder = next((state.holders[track] for track in tracks if track in state.holders), None)
            if holder is None and self._work_out_again(tracks):
                break
            duty.wait_for(holder or self._likely_obstacle())
            yield state.next_change()
        duty.claimed.difference_update(tracks)
        for track in tracks:
            self._reserve(track, -self._reserved_m.get(track, 0))

    def _likely_obstacle(self) -> str:
        """A closure on its way, or else another locomotive at work."""
        interlocking = self._state.interlocking
        others = [passage.name for passage in interlocking.passages if passage.name != self.name]
        return next(iter([*self._closures_ahead(), *others]), self.name)

    def _closures_ahead(self) -> list[str]:
        ahead = self.duty.passage.ahead
        return [closure.name for closure in self._state.interlocking.closures if closure.sections & ahead]

    def _go_round_closures(self) -> None:
        """If there is no way round, its moves stay as they are, and it waits."""
        if self._closures_ahead() and not self._work_out_again([]):
            self._work_out_again([], self._state.free_through_tracks() - self.duty.claimed)
        self._routing = self._state.routing

    def _work_out_again(self, tracks: Sequence[str], free: frozenset[str] = frozenset()) -> bool:
        """Book what is left of its job afresh, with more `tracks` and through any of the `free` ones."""
        yard = self._snapshot([*tracks, *free])
        later = [track for track in self._reserved_m if track not in tracks]
        yard = yard._replace(
            groups={**yard.groups, **dict.fromkeys(later, ())},
            closed=yard.closed and yard.closed.without(self._state.plan.spans(later)),
        )
        try:
            moves = self._move_maker.with_way_home(self.lead, yard, self._instructions)
        except Refusal:
            return False
        return self.duty.rebook(moves, [*tracks, *self._passed(moves, free)])

    def _snapshot(self, tracks: Iterable[str]) -> Yard:
        """The yard as it is now, with these working tracks open to it beside those that it holds."""
        state = self._state
        own = [track for track in dict.fromkeys([*tracks, *self.duty.held]) if track != self.home]
        closed = state.routing.reach.closed_to(self.name, own)
        return Yard(state.live.groups(own), {self.name: self.consist}, state.interlocking.positions, closed)

    def _taken_late(self, job: Job, kind: str, moves: Sequence[Move]) -> list[str]:
        """Wagons from a far front need only room on their sorting tracks, until they are nearly back."""
        plan = self._state.plan
        if kind != "collect" or plan.sets_deep or job.spare or job.runs_round:
            return []
        first_set = next(index for index, move in enumerate(moves) if move.step.action == "set")
        if moves[first_set - 1].step.action != "go":
            return []
        return [track for track in job.tracks if track in plan.destinations_on]

    def _reserve(self, track: str, length_m: float) -> None:
        self._state.reserved_m[track] += length_m
        self._reserved_m[track] = self._reserved_m.get(track, 0) + length_m
        if self._reserved_m[track] < EPS_M:
            del self._reserved_m[track]

    def _passed(self, moves: Sequence[Move], free: frozenset[str]) -> list[str]:
        """Those of some free tracks that some moves run over."""
        if not free:
            return []
        sections: set[str] = set()
        for move in moves:
            for path in chain.from_iterable(task.paths for task in move.tasks):
                sections |= self._state.plan.route_table.sections(path)
        return [track for track in sorted(free) if track_section(track) in sections]
