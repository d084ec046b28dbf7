"""A panel shift as a game. Its cost is the minutes lost at signals, by each movement's weight.

An answer's `waited_s` is the model's time since the answer before it. An order's loss is how much it, and the
wait before it, changed the cost of letting the built-in dispatcher finish the shift.
"""

from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple

from station_abm.core.decision import Decision
from station_abm.core.progress import ProgressCallback
from station_abm.errors import InputError, at, not_a_choice
from station_abm.texts import Text, joined
from station_abm.training.game import Answer, Game, Position, Refused, Workload, tell
from station_abm.training.panel.dispatcher import GUARDS_S, PanelDispatcher
from station_abm.training.panel.orders import WAIT, PanelOrder, read_order
from station_abm.training.panel.plan import PanelPlan
from station_abm.training.panel.run import PanelRun
from station_abm.training.review import Judged, Review

LEAST_SCALE_MIN = 10  # a tiny par must not make a tiny gap a failure
RUN_OUT_S = 3600  # for which the built-in dispatcher works on after the shift
LOOK_EVERY_S = 5  # and how often it looks at the panel
LONGEST_SKIP_S = 300
_FAILS_AFTER_S = 0.5  # so that an order of the same second comes before the instructor's failure


class TimedPanelOrder(NamedTuple):
    """An order, and when it was given."""

    at_s: float
    order: PanelOrder


class PanelGame(Game):
    """The trainee sets every route of a shift."""

    board_speed = 10

    def __init__(self, plan: PanelPlan, place: str) -> None:
        self.plan = plan
        self._place = place
        self._run = PanelRun(plan)  # which goes on from one position to the next
        self._given: list[TimedPanelOrder] = []

    def find_par(self, on_progress: ProgressCallback | None = None) -> list[str]:
        """The name of the built-in dispatcher that loses least."""
        runs = {name: self._finished([], [], name)[0] for name in GUARDS_S}
        in_time = [name for name, run in runs.items() if run.model.now_s <= self.plan.end_s]
        if not in_time:
            raise InputError(
                at(self._place, _why_unfinished(max(runs.values(), key=lambda run: run.share_done)))
            )
        return [min(in_time, key=lambda name: runs[name].cost_min)]

    def workload(self, par: Sequence[str]) -> Workload:
        """When par ends the shift, and its orders."""
        run, orders = self._finished([], [], par[0])
        return Workload(run.model.now_s, len(orders))

    def par_run(self, par: Sequence[str]) -> PanelRun:
        """The whole shift under the dispatcher that `par` names."""
        if par[0] not in GUARDS_S:
            raise Refused(not_a_choice(par[0], GUARDS_S))
        run, _ = self._finished([], [], par[0], is_shown=True)
        return run

    def play(self, answers: Sequence[Answer], until_s: float = 0) -> Position:
        """The position at the last answer, or at `until_s` if that is later."""
        orders = _timed(answers)
        now_s = max(orders[-1].at_s if orders else 0, until_s)
        new_orders = orders[len(self._given) :]
        next_s = new_orders[0].at_s if new_orders else now_s
        if orders[: len(self._given)] != self._given or next_s < self._run.model.now_s:
            self._run = PanelRun(self.plan)
            self._given = []
        for timed in orders[len(self._given) :]:
            _give(self._run, timed)
            _schedule_failures(self._run, [timed])
            self._given.append(timed)
        _advance(self._run, now_s)
        is_over = self._run.share_done == 1 or now_s >= self.plan.end_s
        decision = None if is_over else Decision(now_s, "panel", (), self._run)
        return Position(self._run, decision, now_s)

    def next_call_s(self, answers: Sequence[Answer], from_s: float) -> float:
        """When, with no further order, something next needs the dispatcher's attention."""
        orders = _timed(answers)
        run = self._replayed(orders, orders)
        _advance(run, from_s)
        calls = run.station.calls
        at_s = from_s
        while run.station.calls == calls and at_s < min(from_s + LONGEST_SKIP_S, self.plan.end_s):
            at_s += 1
            _advance(run, at_s)
        return at_s

    def hint(self, answers: Sequence[Answer], par: Sequence[str], at_s: float = 0) -> str:
        """What par's dispatcher would order now. That may be to wait."""
        order = PanelDispatcher(self.play(answers, at_s).run, GUARDS_S[par[0]]).next_order()
        return (order or WAIT).choice

    def review(
        self, answers: Sequence[Answer], par: Sequence[str], on_progress: ProgressCallback | None = None
    ) -> Review:
        """How much each order changed the forecast. Par meets the instructor's failures too."""
        orders = _timed(answers)
        par_run, to_follow = self._finished([], orders, par[0], is_shown=True)
        run = par_run
        played: list[TimedPanelOrder] = []  # the orders that `run` has taken over from the trainee
        decisions: list[Judged] = []
        for index, (at_s, order) in enumerate(orders):
            would_par_wait = not to_follow or to_follow[0].at_s >= at_s
            if order.do == "fail" or (order.do == "wait" and would_par_wait):
                continue
            tell(on_progress, index / len(orders))
            forecast = run.cost_min
            better = to_follow[0] if to_follow else None
            played = orders[: index + 1]
            run, to_follow = self._finished(played, orders, par[0])
            loss = run.cost_min - forecast
            decisions.append(
                Judged(len(decisions) + 1, at_s, None, order, loss, better if loss > 1e-9 else None)
            )
        run, _ = self._finished(played, orders, par[0], is_shown=True)
        own = self._replayed(orders, orders)
        done = own.share_done
        scale = max(par_run.cost_min, LEAST_SCALE_MIN)
        return Review(done == 1, run.cost_min, par_run.cost_min, done, decisions, run, par_run, scale=scale)

    def _replayed(
        self,
        orders: Sequence[TimedPanelOrder],
        with_failures: Sequence[TimedPanelOrder],
        is_shown: bool = False,
    ) -> PanelRun:
        run = PanelRun(self.plan, is_shown)
        _schedule_failures(run, with_failures)
        for timed in orders:
            _give(run, timed)
        return run

    def _finished(
        self,
        orders: Sequence[TimedPanelOrder],
        with_failures: Sequence[TimedPanelOrder],
        dispatcher_name: str,
        is_shown: bool = False,
    ) -> tuple[PanelRun, list[TimedPanelOrder]]:
        """The whole shift, and the orders with which a built-in dispatcher finished it."""
        run = self._replayed(orders, with_failures, is_shown)
        dispatcher = PanelDispatcher(run, GUARDS_S[dispatcher_name])
        given = []
        at_s = run.model.now_s
        while run.share_done < 1 and at_s < self.plan.end_s + RUN_OUT_S:
            while order := dispatcher.next_order():
                run.station.give(order)
                given.append(TimedPanelOrder(at_s, order))
            at_s = (at_s // LOOK_EVERY_S + 1) * LOOK_EVERY_S
            _advance(run, at_s)
        return run, given


def _why_unfinished(run: PanelRun) -> Text:
    causes = [Text("even the built-in dispatcher can't finish this shift in time. Space its trains out.")]
    for mover in run.movers:
        if mover.state == "waiting" and mover.errand:
            ends = {"track": mover.track, "goal": mover.errand.goal}
            causes.append(
                Text("{name} never gets from track {track} to track {goal}.", name=mover.name, **ends)
            )
    return joined(*causes)


def _timed(answers: Sequence[Answer]) -> list[TimedPanelOrder]:
    times_s = accumulate(answer.waited_s for answer in answers)
    return [
        TimedPanelOrder(at_s, read_order(answer.choice))
        for at_s, answer in zip(times_s, answers, strict=True)
    ]


def _give(run: PanelRun, timed: TimedPanelOrder) -> None:
    _advance(run, timed.at_s)
    run.station.give(timed.order)


def _schedule_failures(run: PanelRun, orders: Iterable[TimedPanelOrder]) -> None:
    for at_s, order in orders:
        if order.failure:
            run.station.fail(order.failure, at_s + _FAILS_AFTER_S)


def _advance(run: PanelRun, until_s: float) -> None:
    """The clock runs on even while nothing is due, and collects no data at each second."""
    if until_s > run.model.now_s:
        run.model.clock.run(float(until_s))
