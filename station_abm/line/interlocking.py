"""Who holds which track, and whether a train may leave its station.

A train is given its whole way to the next station where it can stand: a track there, each section in its
direction, and a motion that keeps behind the train ahead and ends before any window. So a train that has left
always arrives, and since each direction has its own station tracks, no two trains can wait for each other.
"""

from collections.abc import Callable, Sequence
from math import inf
from typing import TYPE_CHECKING, NamedTuple

from station_abm.line.lanes import SIGNAL_S, Berths, Lane
from station_abm.line.motion import Motion, reaches_s
from station_abm.line.plan import DIRECTIONS, OPPOSITE, SINGLE, LinePlan, Stretch
from station_abm.line.record import AHEAD, FULL, MEETING, PORT, WINDOW
from station_abm.line.running import LaneSequence, run_alone, run_coupled

if TYPE_CHECKING:
    from station_abm.line.train import Train

# The rules that can stand in a train's way. Under the last three it only waits for its turn on the track.
COUPLING, NO_TRACK, CLOSED, TOO_LATE, ONCOMING, WHOLE_SECTION, SIGNAL = range(7)


class Hindrance(NamedTuple):
    rule: int
    cause: str
    until_s: float  # when to look again
    stretch: Stretch


class LineRoute(NamedTuple):
    train: "Train"
    way: LaneSequence
    berths: list[int]  # at each station on the way, and at last that of a train coupled behind
    motions: Sequence[Motion]  # its own, and that train's
    held_s: float  # by the signals behind the train ahead


class LineInterlocking:
    def __init__(self, plan: LinePlan) -> None:
        self.plan = plan
        self.lanes = [
            {track: Lane(track, plan.closures.get((section, track), ())) for track in plan.tracks(section)}
            for section in range(len(plan.stations) - 1)
        ]
        self.berths = {way: [Berths(station.tracks_m) for station in plan.stations] for way in DIRECTIONS}

    def is_in_window(self, section: int, now_s: float) -> bool:
        return any(lane.closure(now_s)[0] <= now_s for lane in self.lanes[section].values())

    def is_shared(self, section: int, now_s: float) -> bool:
        return section in self.plan.single or self.is_in_window(section, now_s)

    def route(self, train: "Train", now_s: float, on_free: Callable[[float], None]) -> LineRoute | Hindrance:
        """Nothing is taken yet. If a station is full, `on_free` hears when its next track will be free."""
        leg = train.leg
        if train.ready_s > now_s:
            return Hindrance(COUPLING, WINDOW, train.ready_s, leg[0])
        way = []
        for stretch in leg:
            if isinstance(lane := self._open_lane(stretch, train.direction, now_s), Hindrance):
                return lane
            way.append((stretch, lane))
        if isinstance(berths := self._berths(train, now_s, on_free), Hindrance):
            return berths
        for stretch, lane in way:
            if lane.clear_s > now_s and (obstacle := self._occupied(train, stretch, lane, now_s)):
                return obstacle
        motions, held_s = (run_coupled if train.partner else run_alone)(train, way, self.plan.measures)
        for stretch, lane in way:
            closes_s = lane.closure(now_s)[0]
            last = train.partner or train
            if closes_s < inf and _clear_s(motions[-1].pieces, stretch, last.length_m) > closes_s:
                return Hindrance(TOO_LATE, WINDOW, closes_s, stretch)
        return LineRoute(train, way, berths, motions, held_s)

    def take(self, route: LineRoute) -> None:
        train, last = route.train, route.train.partner or route.train
        berths, first = self.berths[train.direction], route.way[0][0]
        for each, motion in zip((train, last), route.motions, strict=False):
            tail_out_s = reaches_s(motion.pieces, first.signals_m[0] + each.length_m)
            berths[first.origin].release(each.journey.berths[-1], tail_out_s)
        for (stretch, lane), berth in zip(route.way, route.berths, strict=False):
            lane.admit(last.journey, _clear_s(route.motions[-1].pieces, stretch, last.length_m))
            berths[stretch.goal].free_s[berth] = (
                inf
                if stretch is route.way[-1][0]
                else reaches_s(route.motions[0].pieces, stretch.end_m + train.length_m)
            )
        berths[route.way[-1][0].goal].free_s[route.berths[-1]] = inf

    def let_through(self, train: "Train", stretch: Stretch) -> float | None:
        """A train that need not stop clears the section behind it sooner than was counted on: when."""
        lane = self.lanes[stretch.section][train.journey.tracks[stretch.step]]
        if lane.last is not train.journey:
            return None
        lane.clear_s = _clear_s(train.journey.pieces, stretch, train.length_m)
        return lane.clear_s

    def _open_lane(self, stretch: Stretch, direction: str, now_s: float) -> Lane | Hindrance:
        lanes, opens_s = self.lanes[stretch.section], inf
        for track in (SINGLE,) if SINGLE in lanes else (direction, OPPOSITE[direction]):
            start_s, end_s = lanes[track].closure(now_s)
            if start_s > now_s:
                return lanes[track]
            opens_s = min(opens_s, end_s)
        return Hindrance(CLOSED, WINDOW, opens_s, stretch)

    def _berths(
        self, train: "Train", now_s: float, on_free: Callable[[float], None]
    ) -> list[int] | Hindrance:
        *passed, last = train.leg
        needs = [*((stretch, 0.0) for stretch in passed), (last, train.length_m)]
        if train.partner:
            needs.append((last, train.partner.length_m))
        found: list[int] = []
        for stretch, length_m in needs:
            berths = self.berths[train.direction][stretch.goal]
            berth = berths.find(length_m, now_s, but=found[-1] if train.partner and found else None)
            if berth is None:
                is_end = stretch.step == len(self.lanes) - 1 and train.is_held_at_the_end
                return Hindrance(NO_TRACK, PORT if is_end else FULL, berths.watch(on_free, now_s), stretch)
            found.append(berth)
        return found

    def _occupied(self, train: "Train", stretch: Stretch, lane: Lane, now_s: float) -> Hindrance | None:
        assert lane.last
        if lane.last.direction != train.direction:
            return Hindrance(ONCOMING, MEETING if lane.track == SINGLE else WINDOW, lane.clear_s, stretch)
        if lane.track == OPPOSITE[train.direction] and not self.plan.measures.wrong_line_signals:
            return Hindrance(WHOLE_SECTION, WINDOW, lane.clear_s, stretch)
        if stretch is not train.leg[0]:
            return None
        # A train that runs may pass a yellow signal. One that stands is started on green.
        blocks = min(1 if train.motion.halt_s > now_s else 2, len(stretch.signals_m) - 1)
        free_s = lane.free_s(stretch.signals_m[blocks])
        if free_s <= now_s:
            return None
        return Hindrance(
            SIGNAL, WINDOW if self.is_in_window(stretch.section, now_s) else AHEAD, free_s, stretch
        )


def _clear_s(pieces: Sequence[float], stretch: Stretch, length_m: float) -> float:
    """A section is given up once the head is at the next exit signal and the tail is off the open line."""
    return reaches_s(pieces, max(stretch.end_m, stretch.signals_m[-1] + length_m)) + SIGNAL_S
