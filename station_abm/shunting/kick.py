"""The rule of a `kick`: where the consist kicks from, how hard, and where the cut comes to stand."""

import math
from collections.abc import Sequence

from station_abm.rolling.coasting import Coaster
from station_abm.rolling.course import Course
from station_abm.rolling.cut import RollingCut
from station_abm.rolling.faults import RollFault
from station_abm.rolling.kicking import Kicker
from station_abm.rolling.runner import runner_of
from station_abm.shunting import letting_go
from station_abm.shunting.move import CannotRoll, Move, Release
from station_abm.shunting.plan import Step
from station_abm.shunting.shunt import Shunt
from station_abm.shunting.site import Site
from station_abm.shunting.speed import limits_along
from station_abm.shunting.state import Yard, length_of, names_of, need_care
from station_abm.texts import Text
from station_abm.trace.motion import travelled_m
from station_abm.trace.record import Movement, Throw, Vehicle
from station_abm.track.path import EPS_M, Path

_ALLOWANCE = 0.5  # N/kN. A shunter reckons with a worse runner than usual, since a shoe takes what is over.


def series_room_m(site: Site, yard: Yard, step: Step) -> float:
    """How much farther a consist draws back, once it has to, so that it can kick again without."""
    rolling = site.timing.rolling
    wagons = len(yard.consists[step.locomotive].wagons)
    kicker = Kicker.of(site.timing.traction, wagons, step.wagons)
    kicks = min(rolling.kicks_in_series - 1, wagons - step.wagons)
    middle_kmh = (rolling.slowest_kick_kmh + rolling.fastest_kick_kmh) / 2
    return kicks * kicker.run_m(middle_kmh / 3.6)


def kick(shunt: Shunt, yard: Yard, useful: Path) -> Move:
    """Kick the far end's wagons into the track that the consist faces."""
    try:
        return _Kick(shunt, yard, useful).move()
    except RollFault as fault:
        raise CannotRoll(shunt.step, fault.reason, fault.cause, useful) from None


class _Kick:
    """The consist stops before the post, and the shunter knows only how such wagons usually roll."""

    def __init__(self, shunt: Shunt, yard: Yard, useful: Path) -> None:
        site = shunt.site
        self._shunt = shunt
        self._useful = useful
        self._rolling = site.timing.rolling
        self._cut: Sequence[Vehicle] = shunt.wagons[-shunt.step.wagons :]
        self._kicker = Kicker.of(site.timing.traction, len(shunt.wagons), len(self._cut))
        self._runner = runner_of(self._cut, self._rolling, site.seed)
        usual = runner_of(self._cut, self._rolling, None)
        self._reckoned = usual._replace(resistance=usual.resistance + _ALLOWANCE)
        self._siding = letting_go.siding_on(site, yard, shunt.way)
        self._shoe_m = shunt.step.at_m or None

    def move(self) -> Move:
        shunt = self._shunt
        speed_ms = self._take_position()
        course = self._course()
        letting_go.check_way_is_clear(shunt.step, course.path.part(0, course.clear_m), shunt.obstacles)
        cut = self._kicker.kicked(Coaster(self._runner, course, self._rolling), speed_ms)
        shoe_m = self._shoe_m or self._siding.early_shoe_m(cut)
        self._siding.roll(cut, shoe_m, (), letting_go.errors_for(shunt.site, self._cut))
        self._siding.take(cut, shoe_m)
        self._siding.finish()
        push = self._push(speed_ms)
        self._check_it_runs_ahead(cut, push)
        roll = letting_go.record_of(shunt.step, self._cut, cut, 0)
        swept = shunt.course.part(0, shunt.body.length_m + push.length_m)
        to_post = shunt.course.part(0, shunt.body.length_m + self._room_m)
        # Turnouts on the panel that the consist doesn't reach can be thrown while the cut is on its way.
        movable = [passing for passing in course.passings if passing.joint.movable]
        has_hand_points = any(passing.joint.by_hand for passing in movable)
        shunt.make_ready(to_post if has_hand_points else swept)
        throws = [Throw(0, passing.joint.name, passing.position) for passing in movable]
        release = Release("kick", push.duration_s, swept, [push], [roll], throws)
        return shunt.let_go(release, letting_go.arrivals([roll], [tuple(self._cut)]))

    @property
    def _room_m(self) -> float:
        """From the head of the consist to the post."""
        return self._useful.start_m - self._shunt.head_m

    def _take_position(self) -> float:
        """Draw back if the kick has no room, or push up if it would not carry. Gives its speed."""
        shunt = self._shunt
        slowest_m = self._kicker.run_m(self._rolling.slowest_kick_kmh / 3.6)
        wanted_m = self._kicker.run_m(self._wanted_ms()) if self._room_m > 0 else slowest_m
        if wanted_m > self._room_m:
            back_m = wanted_m + (self._rolling.kicks_in_series - 1) * slowest_m - self._room_m
            back_m = max(shunt.free_behind_m(back_m), 1 - self._room_m)
            shunt.run_to(shunt.head_m - back_m, "pull")
        elif self._to_clear_ms() > self._limit_ms():
            shunt.run_to(self._useful.start_m - wanted_m, "push")
        return min(self._wanted_ms(), self._kicker.fastest_ms(self._room_m))

    def _wanted_ms(self) -> float:
        """The speed that the shunter reckons will bring the cut gently to its place, within the limits."""
        course = self._course()
        aim_m = self._siding.aim_m(course, self._shoe_m)
        reckoned = Coaster(self._reckoned, course, self._rolling)
        speed_ms = self._kicker.speed_to_reach_ms(reckoned, aim_m, self._rolling.aim_kmh / 3.6)
        speed_ms = max(speed_ms, self._to_clear_ms(), self._rolling.slowest_kick_kmh / 3.6)
        return min(speed_ms, self._limit_ms())

    def _to_clear_ms(self) -> float:
        return self._kicker.speed_to_clear_ms(Coaster(self._runner, self._course(), self._rolling))

    def _limit_ms(self) -> float:
        shunt = self._shunt
        own_kmh = shunt.site.timing.limit_kmh(len(shunt.wagons), True, need_care(shunt.wagons))
        own_kmh = min(own_kmh, self._rolling.fastest_kick_kmh)
        to_post = shunt.course.part(0, shunt.body.length_m + self._room_m)
        return min(limit.speed_kmh for limit in limits_along(to_post, self._room_m, own_kmh)) / 3.6

    def _course(self) -> Course:
        shunt = self._shunt
        length_m = self._runner.length_m
        end_m = shunt.body.length_m + self._useful.end_m - shunt.head_m
        return Course(shunt.site.layout, shunt.course.part(shunt.body.length_m - length_m, end_m), length_m)

    def _push(self, speed_ms: float) -> Movement:
        """What is left of the consist gains the kick's speed, and brakes."""
        shunt = self._shunt
        kept = (shunt.locomotive, *shunt.wagons[: -len(self._cut)])
        run_m = self._kicker.run_m(speed_ms)
        return Movement(
            shunt.step.number,
            shunt.step.locomotive,
            "kick",
            0,
            self._kicker.duration_s(speed_ms),
            shunt.course.part(0, length_of(kept) + run_m),
            names_of(kept),
            run_m,
            3.6 * speed_ms,
            self._kicker.pieces(speed_ms),
        )

    def _check_it_runs_ahead(self, cut: RollingCut, push: Movement) -> None:
        for second in range(math.ceil(cut.free.at_s), math.ceil(push.end_s) + 1):
            at_s = min(second, push.end_s)
            if cut.piece_from(at_s).start_m < travelled_m(push.pieces, at_s) - EPS_M:
                cause = Text(
                    "the cut for track {track} would slow down faster than the consist behind it can brake. "
                    "Kick with fewer wagons, or set this cut.",
                    track=self._shunt.step.track,
                )
                raise RollFault("stalls", cause)
