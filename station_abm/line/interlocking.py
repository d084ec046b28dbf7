"""Who holds which track, and whether a train may leave its station.

A train is given its whole way to the next station where it can stand: a track there, each section in its
direction, and a motion that keeps behind the train ahead and ends before any window. So a train that has left
always arrives, and since each direction has its own station tracks, no two trains can wait for each other.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf

from station_abm.line.lanes import SIGNAL_S, Berths, Lane, OnFree, WayPart
from station_abm.line.motion import Motion, reaches_s
from station_abm.line.plan import DIRECTIONS, OPPOSITE, SINGLE, LinePlan, Stretch
from station_abm.line.record import AHEAD, FULL, MEETING, PORT, WINDOW
from station_abm.line.running import run_alone, run_coupled
from station_abm.line.train import Train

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
    cause: str  # to which the delay goes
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
    held_s: float  # by the signals behind the train ahead

    @property
    def first_lane(self) -> Lane:
        """The track on to which the train would leave."""
        return self.way[0].lane


class LineInterlocking:
    """Finds routes, and keeps the tracks of sections and stations for the trains that are given them."""

    def __init__(self, plan: LinePlan) -> None:
        self.plan = plan
        self.lanes = [_lanes_of(plan, section) for section in plan.sections]
        self.berths: dict[str, list[Berths]] = {}  # by direction and station
        self._usable: dict[str, list[list[WayPart]]] = {}  # by direction and step
        for direction in DIRECTIONS:
            self.berths[direction] = [Berths(station.tracks_m) for station in plan.stations]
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
            return Hindrance(COUPLING, WINDOW, train.ready_s, train.leg[0])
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
        return _window_in_the_way(route, now_s) or route

    def take(self, route: LineRoute) -> None:
        """Keep the route's tracks for its train, and note when those that it leaves will be free."""
        train = route.train
        self._draw_out(train, route.motion)
        if train.partner:
            self._draw_out(train.partner, route.rear_motion)
        rear = train.partner or train
        for part in route.way:
            clear_s = _clear_s(route.rear_motion.pieces, part.stretch, rear.length_m)
            part.lane.admit(rear.journey, clear_s)
        self._take_berths(route)

    def let_through(self, train: Train, stretch: Stretch) -> float | None:
        """When a train that need not stop clears the stretch behind it, which is sooner than was counted on.

        It is None if another train has followed it there, since only the last one matters.
        """
        lane = self.lanes[stretch.section][train.journey.tracks[stretch.step]]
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
        return Hindrance(CLOSED, WINDOW, first_opens_s, stretch)

    def _free_berths(self, train: Train, now_s: float, on_free: OnFree) -> list[int] | Hindrance:
        """Any track will do at a station that it runs through. A coupled pair needs two at the last."""
        stations = self.berths[train.direction]
        last_stretch = train.leg[-1]
        berths = []
        for stretch in train.leg:
            length_m = train.length_m if stretch is last_stretch else 0.0
            berth = stations[stretch.goal].find(length_m, now_s)
            if berth is None:
                return self._no_track(train, stretch, now_s, on_free)
            berths.append(berth)
        if train.partner:
            berth = stations[last_stretch.goal].find(train.partner.length_m, now_s, but=berths[-1])
            if berth is None:
                return self._no_track(train, last_stretch, now_s, on_free)
            berths.append(berth)
        return berths

    def _no_track(self, train: Train, stretch: Stretch, now_s: float, on_free: OnFree) -> Hindrance:
        free_s = self.berths[train.direction][stretch.goal].watch(on_free, now_s)
        is_last_stretch = stretch.step == len(self.lanes) - 1
        if is_last_stretch and train.is_held_at_the_end:
            return Hindrance(NO_TRACK, PORT, free_s, stretch)
        return Hindrance(NO_TRACK, FULL, free_s, stretch)

    def _train_in_the_way(self, train: Train, part: WayPart, now_s: float) -> Hindrance | None:
        """How the last train on a track that is not clear yet holds this one, if it does."""
        stretch = part.stretch
        lane = part.lane
        if not lane.last_ran(train.direction):
            cause = MEETING if lane.track == SINGLE else WINDOW
            return Hindrance(ONCOMING, cause, lane.clear_s, stretch)
        if part.is_wrong_line and not self.plan.measures.wrong_line_signals:
            return Hindrance(WHOLE_SECTION, WINDOW, lane.clear_s, stretch)
        if stretch is not train.leg[0]:
            return None
        # A train that runs may pass a yellow signal. One that stands is started on green.
        clear_blocks = 1
        if train.motion.halt_s <= now_s:
            clear_blocks = min(2, len(stretch.signals_m) - 1)
        free_s = lane.free_s(stretch.signals_m[clear_blocks])
        if free_s <= now_s:
            return None
        if self.is_in_window(stretch.section, now_s):
            return Hindrance(SIGNAL, WINDOW, free_s, stretch)
        return Hindrance(SIGNAL, AHEAD, free_s, stretch)

    def _timed(self, train: Train, way: list[WayPart], berths: list[int]) -> LineRoute:
        if train.partner:
            motion, rear_motion, held_s = run_coupled(train, way, self.plan.measures)
            return LineRoute(train, way, berths, motion, rear_motion, held_s)
        motion, held_s = run_alone(train, way, self.plan.measures)
        return LineRoute(train, way, berths, motion, motion, held_s)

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
            stations[stretch.goal].take(route.berths[index], tail_out_s)
        for berth in route.berths[run_through:]:
            stations[train.leg[-1].goal].take(berth)


def _lanes_of(plan: LinePlan, section: int) -> dict[str, Lane]:
    return {track: Lane(track, plan.closures_of(section, track)) for track in plan.tracks(section)}


def _window_in_the_way(route: LineRoute, now_s: float) -> Hindrance | None:
    """The hindrance, if a track of the route would close before the train had cleared it."""
    rear = route.train.partner or route.train
    for part in route.way:
        closes_s, _ = part.lane.closure(now_s)
        if closes_s < inf and _clear_s(route.rear_motion.pieces, part.stretch, rear.length_m) > closes_s:
            return Hindrance(TOO_LATE, WINDOW, closes_s, part.stretch)
    return None


def _clear_s(pieces: Sequence[float], stretch: Stretch, length_m: float) -> float:
    """A section is given up once the head is at the next exit signal and the tail is off the open line."""
    return reaches_s(pieces, max(stretch.end_m, stretch.entry_m + length_m)) + SIGNAL_S
