"""Who holds which track, and whether a train may leave its station.

A train is given its whole way to the next station where it can stand: a track there, each section in its
direction, and a motion that keeps behind the train ahead and ends before any window. So a train that has left
always arrives, and since each direction has its own station tracks, no two trains can wait for each other.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf

from station_abm.line.berthing import StationTracks
from station_abm.line.berths import OnFree, PlannedStay
from station_abm.line.lanes import SIGNAL_S, Lane, WayPart
from station_abm.line.limits import SectionLimits
from station_abm.line.motion import Motion, reaches_s
from station_abm.line.plan import DIRECTIONS, OPPOSITE, SINGLE, LinePlan, Stretch
from station_abm.line.record import AHEAD, MEETING, WINDOW
from station_abm.line.roots import Holdup
from station_abm.line.running import plan_limited_run, plan_run
from station_abm.line.timeline import WorksTimeline
from station_abm.line.train import Loss, Train

# The rules that can stand in a train's way.
COUPLING = "coupling"
NO_TRACK = "no track"
CLOSED = "closed"
TOO_LATE = "too late"
ONCOMING = "oncoming"
WHOLE_SECTION = "whole section"
SIGNAL = "signal"
TURN_RULES = (ONCOMING, WHOLE_SECTION, SIGNAL)  # under these it only waits for its turn on the track


@dataclass(slots=True)
class Hindrance:
    """Why a train may not leave yet."""

    rule: str
    holdup: Holdup
    until_s: float  # when to look again
    stretch: Stretch


@dataclass(slots=True)
class LineRoute:
    """A way that a train could be given now."""

    train: Train
    way: list[WayPart]
    berths: list[int]  # at each station on the way, and at last that of a train coupled behind
    motion: Motion
    rear_motion: Motion  # that of a train coupled behind, or else its own again
    losses: list[Loss]

    @property
    def first_lane(self) -> Lane:
        """The track on to which the train would leave."""
        return self.way[0].lane

    def clear_s(self, part: WayPart) -> float:
        """When the train will have given up a part of its way."""
        rear = self.train.partner or self.train
        return _clear_s(self.rear_motion.pieces, part.stretch, rear.length_m)

    def green_behind_s(self, part: WayPart) -> float:
        """When the signal at the start of a part of its way will show green again."""
        rear = self.train.partner or self.train
        second_block_end_m = part.stretch.signals_m[:3][-1]
        return reaches_s(self.rear_motion.pieces, second_block_end_m + rear.length_m) + SIGNAL_S


class LineInterlocking:
    """Finds routes, and keeps the tracks of sections and stations for the trains that are given them."""

    def __init__(self, plan: LinePlan) -> None:
        self.plan = plan
        self.lanes = [_lanes_of(plan, section) for section in plan.sections]
        self.limits = [SectionLimits(plan, section) for section in plan.sections]
        self.station_tracks = StationTracks(plan)
        self.berths = self.station_tracks.berths
        self._usable: dict[str, list[list[WayPart]]] = {}  # by direction and step
        for direction in DIRECTIONS:
            self._usable[direction] = [
                self._parts(stretch, direction) for stretch in plan.stretches[direction]
            ]

    def is_in_window(self, section: int, now_s: float) -> bool:
        """Whether a track of the section is closed."""
        for lane in self.lanes[section].values():
            closes_s, _ = lane.closure(now_s)
            if closes_s <= now_s:
                return True
        return False

    def is_shared(self, section: int, now_s: float) -> bool:
        """Whether both directions must use one track of the section."""
        return section in self.plan.single or self.is_in_window(section, now_s)

    def route(self, train: Train, now_s: float, on_free: OnFree) -> LineRoute | Hindrance:
        """The route over the train's leg, or what stands against it. Nothing is taken yet.

        If a station is full, `on_free` is told when its next track will be free.
        """
        if train.ready_s > now_s:
            return Hindrance(COUPLING, self._window_at(train.leg[0]), train.ready_s, train.leg[0])
        way = []
        for stretch in train.leg:
            open_part = self._open_part(stretch, train.direction, now_s)
            if isinstance(open_part, Hindrance):
                return open_part
            way.append(open_part)
        berths = self._free_berths(train, now_s, on_free)
        if isinstance(berths, Hindrance):
            return berths
        for part in way:
            if part.lane.clear_s > now_s:
                hindrance = self._train_in_the_way(train, part, now_s)
                if hindrance:
                    return hindrance
        route = self._timed(train, way, berths)
        if self.plan.station_windows:  # only now is it known how long the train will need each track
            berths = self._free_berths(train, now_s, on_free, route)
            if isinstance(berths, Hindrance):
                return berths
            route.berths = berths
        return self._window_in_the_way(route, now_s) or route

    def take(self, route: LineRoute) -> None:
        """Keep the route's tracks for its train, and note when those that it leaves will be free."""
        train = route.train
        self._draw_out(train, route.motion)
        if train.partner:
            self._draw_out(train.partner, route.rear_motion)
        rear = train.partner or train
        for part in route.way:
            part.lane.admit(rear.journey, route.clear_s(part))
        self._take_berths(route)

    def let_through(self, train: Train, stretch: Stretch) -> float | None:
        """When a train that need not stop clears the stretch behind it, which is sooner than was counted on.

        It is None if another train has followed it there, since only the last one matters.
        """
        journey = train.journey
        lane = self.lanes[stretch.section][journey.tracks[stretch.step - journey.stretches[0].step]]
        if lane.last is not train.journey:
            return None
        lane.clear_s = _clear_s(train.journey.pieces, stretch, train.length_m)
        return lane.clear_s

    def release(self, train: Train, at_s: float) -> None:
        """Note when the station track that the train has now will be free."""
        self.berths[train.direction][train.station].release(train.journey.berths[-1], at_s)

    def _parts(self, stretch: Stretch, direction: str) -> list[WayPart]:
        """The tracks that a train may use over a stretch, its own first."""
        lanes = self.lanes[stretch.section]
        if SINGLE in lanes:
            return [WayPart(stretch, lanes[SINGLE], is_wrong_line=False)]
        return [
            WayPart(stretch, lanes[direction], is_wrong_line=False),
            WayPart(stretch, lanes[OPPOSITE[direction]], is_wrong_line=True),
        ]

    def _open_part(self, stretch: Stretch, direction: str, now_s: float) -> WayPart | Hindrance:
        first_opens_s = inf
        for part in self._usable[direction][stretch.step]:
            closes_s, opens_s = part.lane.closure(now_s)
            if closes_s > now_s:
                return part
            first_opens_s = min(first_opens_s, opens_s)
        return Hindrance(CLOSED, self._window_at(stretch), first_opens_s, stretch)

    def _window_at(self, stretch: Stretch) -> Holdup:
        lane, *_ = self.lanes[stretch.section].values()
        return Holdup(WINDOW, windows=lane.windows)

    def _free_berths(
        self, train: Train, now_s: float, on_free: OnFree, timed: LineRoute | None = None
    ) -> list[int] | Hindrance:
        """Any track will do at a station that it runs through. A coupled pair needs two at the last."""
        stations = self.berths[train.direction]
        last_stretch = train.leg[-1]
        berths = []
        for stretch in train.leg:
            length_m = train.length_m if stretch is last_stretch else 0.0
            stay = self._stay(train, timed.motion, stretch) if timed else None
            berth = stations[stretch.goal].find(length_m, now_s, None, stay)
            if berth is None:
                return self._no_track(train, stretch, now_s, on_free)
            berths.append(berth)
        if train.partner:
            stay = self._stay(train.partner, timed.rear_motion, last_stretch) if timed else None
            berth = stations[last_stretch.goal].find(train.partner.length_m, now_s, berths[-1], stay)
            if berth is None:
                return self._no_track(train, last_stretch, now_s, on_free, but=berths[-1])
            berths.append(berth)
        return berths

    def _stay(self, train: Train, motion: Motion, stretch: Stretch) -> PlannedStay | None:
        """How long it will need a track at the end of a stretch, if a track there is ever closed."""
        if not self.berths[train.direction][stretch.goal].windows:
            return None
        if stretch is not train.leg[-1]:
            return PlannedStay(reaches_s(motion.pieces, stretch.end_m + train.length_m))
        return self.station_tracks.stay(train, stretch.goal, train.ready_after_s(motion, stretch))

    def _no_track(
        self, train: Train, stretch: Stretch, now_s: float, on_free: OnFree, but: int | None = None
    ) -> Hindrance:
        refusal = self.station_tracks.refusal(train, stretch.goal, now_s, on_free, but)
        return Hindrance(NO_TRACK, refusal.holdup, refusal.until_s, stretch)

    def _train_in_the_way(self, train: Train, part: WayPart, now_s: float) -> Hindrance | None:
        """How the last train on a track that is not clear yet holds this one, if it does."""
        stretch = part.stretch
        lane = part.lane
        assert lane.last
        if lane.last.direction != train.direction:
            if lane.track == SINGLE:
                return Hindrance(ONCOMING, Holdup(MEETING, (lane.last,)), lane.clear_s, stretch)
            return Hindrance(ONCOMING, self._window_at(stretch), lane.clear_s, stretch)
        if part.is_wrong_line and not self.plan.measures.wrong_line_signals:
            return Hindrance(WHOLE_SECTION, self._window_at(stretch), lane.clear_s, stretch)
        if stretch.step != train.leg[0].step:
            return None
        # A train that runs may pass a yellow signal. One that stands is started on green.
        clear_blocks = 1
        if train.motion.halt_s <= now_s:
            clear_blocks = min(2, len(stretch.signals_m) - 1)
        free_s = lane.free_s(stretch.signals_m[clear_blocks])
        if free_s <= now_s:
            return None
        if self.is_in_window(stretch.section, now_s):
            return Hindrance(SIGNAL, self._window_at(stretch), free_s, stretch)
        return Hindrance(SIGNAL, Holdup(AHEAD, (lane.last,)), free_s, stretch)

    def _timed(self, train: Train, way: list[WayPart], berths: list[int]) -> LineRoute:
        if self.plan.speed_limits:
            run = plan_limited_run(train, way, self.plan.measures, self.limits)
        else:
            run = plan_run(train, way, self.plan.measures)
        return LineRoute(train, way, berths, run.motion, run.rear_motion, run.losses)

    def _window_in_the_way(self, route: LineRoute, now_s: float) -> Hindrance | None:
        """The hindrance, if a track of the route would close before the train had cleared it."""
        for part in route.way:
            closes_s, _ = part.lane.closure(now_s)
            if closes_s < inf and route.clear_s(part) > closes_s:
                return Hindrance(TOO_LATE, self._window_at(part.stretch), closes_s, part.stretch)
        return None

    def _draw_out(self, train: Train, motion: Motion) -> None:
        """A train's station track is free once its tail is past the exit signal."""
        self.release(train, reaches_s(motion.pieces, train.leg[0].start_m + train.length_m))

    def _take_berths(self, route: LineRoute) -> None:
        """A track that it runs through is kept until its tail is out, and one where it stands for good."""
        train = route.train
        stations = self.berths[train.direction]
        run_through = len(train.leg) - 1
        for index in range(run_through):
            stretch = train.leg[index]
            tail_out_s = reaches_s(route.motion.pieces, stretch.end_m + train.length_m)
            stations[stretch.goal].take(route.berths[index], train.journey, tail_out_s)
        last_station = stations[train.leg[-1].goal]
        train.reserve(last_station, route.berths[run_through])
        if train.partner:
            train.partner.reserve(last_station, route.berths[-1])


def _lanes_of(plan: LinePlan, section: int) -> dict[str, Lane]:
    windows = WorksTimeline(window for window in plan.windows if window.section == section)
    return {track: Lane(track, plan.closures_of(section, track), windows) for track in plan.tracks(section)}


def _clear_s(pieces: Sequence[float], stretch: Stretch, length_m: float) -> float:
    """A section is given up once the head is at the next exit signal and the tail is off the open line."""
    return reaches_s(pieces, max(stretch.end_m, stretch.entry_m + length_m)) + SIGNAL_S
