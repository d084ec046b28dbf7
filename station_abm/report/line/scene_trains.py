"""The trains in a line's scene: how each moved, where it waited, and how it was booked to run."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from station_abm.line.motion import ACCELERATION, PLACE, SPEED, TIME
from station_abm.line.plan import DAY_S, SIGN, TRACKS, BookedStop, LinePlan
from station_abm.line.record import AHEAD, CAUSES, SLOWED, Delay, Journey, LineRecord, RootCause
from station_abm.line.results import pieces_of, times_s


class _TrainWait(NamedTuple):
    """A time in which a train stood beyond its planned stop, and the chief cause."""

    start_s: float
    end_s: float | None  # none, if it still stands at the end of the run
    cause: str


class SceneTrains:
    """Writes journeys down for the scene from `start_s` to `end_s`."""

    def __init__(
        self,
        record: LineRecord,
        start_s: float,
        end_s: float,
        roots: Sequence[RootCause],
        due_s: Mapping[str, float],
    ) -> None:
        """`roots` are the scene's, in its order. `due_s` has the trains for a station at the line's end."""
        self._record = record
        self._start_s = start_s
        self._end_s = end_s
        self._roots = {root: index for index, root in enumerate(roots)}
        self._categories = [category.name for category in record.plan.categories]
        self._due_s = due_s

    def data(self, journey: Journey) -> dict[str, Any]:
        """One train, as plain data."""
        pieces = _distinct_pieces(journey)
        entered_s = journey.entered_s
        if entered_s is None:
            entered_s = journey.left_s
        waits = _waits(self._record, journey, pieces)
        return {
            "name": journey.name,
            "sign": SIGN[journey.direction],
            "category": self._categories.index(journey.category.name),
            "length": journey.length_m,
            "offered": self._scene_s(journey.offered_s),
            "entered": self._scene_s(entered_s),
            "delivered": self._scene_s(journey.delivered_s),
            "left": self._scene_s(journey.left_s),
            "diverted": journey.is_diverted,
            "motion": _motion(pieces, self._start_s),
            "tracks": [TRACKS.index(track) for track in journey.tracks],
            "cleared": [round(at_s - self._start_s) for at_s in journey.cleared_s],
            "berths": list(journey.berths),
            "waits": [self._wait(wait) for wait in waits],
            "delays": [self._delay(delay) for delay in self._record.delays(journey)],
            **self._working(journey),
        }

    def _scene_s(self, at_s: float | None) -> float:
        """A time on the scene's clock. What has not happened is put well beyond its end."""
        if at_s is None:
            at_s = self._end_s + DAY_S
        return round(at_s - self._start_s, 1)

    def _wait(self, wait: _TrainWait) -> list[float]:
        return [self._scene_s(wait.start_s), self._scene_s(wait.end_s), CAUSES.index(wait.cause)]

    def _delay(self, delay: Delay) -> list[Any]:
        roots = [[self._roots[root], round(share, 3)] for root, share in delay.roots.items()]
        until_s = round(delay.until_s - self._start_s)
        return [until_s, CAUSES.index(delay.cause), delay.station, round(delay.lost_s, 1), roots]

    def _working(self, journey: Journey) -> dict[str, Any]:
        """What only some trains have: a part of the line, booked times, or wagons for the station."""
        data: dict[str, Any] = {}
        if len(journey.stretches) < len(self._record.plan.sections):
            data |= {"short": True, "firstStep": journey.stretches[0].step}
        working = journey.working
        stops = {working.origin: BookedStop(working.origin, departs_s=0)}
        stops |= {stop.station: stop for stop in working.stops}
        due_s = journey.due_s
        if journey.name in self._due_s:
            data["forStation"] = True
            due_s = self._due_s[journey.name]
        elif not working.stops:
            return data
        stops[working.goal] = BookedStop(working.goal, arrives_s=due_s - journey.offered_s)
        data["booked"] = self._booked(journey, list(stops.values()))
        if not journey.is_diverted:
            arrived_s = self._record.until_s if journey.delivered_s is None else journey.delivered_s
            data["late"] = round(arrived_s - due_s)
        return data

    def _booked(self, journey: Journey, stops: Sequence[BookedStop]) -> list[list[Any]]:
        """For each stop: its station, its two times, whether the train stands, and how late it is there."""
        plan = self._record.plan
        places_m = [_far_end_m(plan, journey, stop.station) for stop in stops]
        arrivals_s = departures_s = [np.inf] * len(stops)
        if journey.tracks:
            arrivals_s = times_s(pieces_of(journey), places_m).tolist()
            departures_s = times_s(pieces_of(journey), places_m, leaving=True).tolist()
        booked = []
        for stop, arrived_s, departed_s in zip(stops, arrivals_s, departures_s, strict=True):
            booked_s, actual_s = stop.arrives_s, arrived_s
            if booked_s is None:
                booked_s, actual_s = stop.departs_s, departed_s
            late_s = None
            if booked_s is not None and actual_s <= self._record.until_s:
                late_s = round(actual_s - journey.offered_s - booked_s)
            arrives = self._booked_s(journey, stop.arrives_s)
            departs = self._booked_s(journey, stop.departs_s)
            booked.append([stop.station, arrives, departs, int(stop.stands), late_s])
        return booked

    def _booked_s(self, journey: Journey, after_start_s: float | None) -> int | None:
        if after_start_s is None:
            return None
        return round(journey.offered_s + after_start_s - self._start_s)


def _distinct_pieces(journey: Journey) -> Any:
    """The pieces of a train's motion that take time and that change its acceleration."""
    pieces = pieces_of(journey)
    durations_s = np.diff(pieces[:, TIME], append=np.inf)
    lasting = pieces[durations_s > 1e-3]
    changes_ms2 = np.diff(lasting[:, ACCELERATION], prepend=np.inf)
    return lasting[changes_ms2 != 0]


def _motion(pieces: Any, start_s: float) -> list[float]:
    """Each piece's time, head's place and speed, in the train's metres, all in one list."""
    times_s = (pieces[:, TIME] - start_s).round(1)
    places_m = pieces[:, PLACE].round()
    speeds_ms = pieces[:, SPEED].round(2)
    return np.column_stack([times_s, places_m, speeds_ms]).ravel().tolist()


def _waits(record: LineRecord, journey: Journey, pieces: Any) -> Iterator[_TrainWait]:
    """When a train stood beyond its planned stops. Between stations, it stood for the train ahead."""
    delays = [delay for delay in record.delays(journey) if delay.cause != SLOWED]
    ends_s = [*pieces[1:, TIME].tolist(), journey.left_s]
    for piece, end_s in zip(pieces.tolist(), ends_s, strict=False):
        start_s, at_m, speed_ms, acceleration_ms2 = piece
        if speed_ms or acceleration_ms2:
            continue
        cause = AHEAD
        station = _station_at(record.plan, journey, at_m)
        if station is not None:
            delays_here = [delay for delay in delays if delay.station == station and delay.until_s > start_s]
            if not delays_here:
                continue
            cause = max(delays_here, key=lambda delay: delay.lost_s).cause
            start_s = _may_leave_s(record.plan, journey, station, start_s)
        if end_s is None or end_s > start_s + 1:
            yield _TrainWait(start_s, end_s, cause)


def _may_leave_s(plan: LinePlan, journey: Journey, station: int, arrived_s: float) -> float:
    """When a train's planned stop at a station is over."""
    over_s = [arrived_s]
    if journey.working.makes_technical_stops:
        over_s.append(arrived_s + plan.stations[station].stop_s)
    for stop in journey.working.stops:
        if stop.station == station:
            over_s += [arrived_s + stop.dwell_s, journey.offered_s + (stop.departs_s or 0)]
    return max(over_s)


def _far_end_m(plan: LinePlan, journey: Journey, station: int) -> float:
    """Where a train's head stands in a station, in its own metres."""
    return SIGN[journey.direction] * plan.stations[station].at_m + plan.stations[station].length_m / 2


def _station_at(plan: LinePlan, journey: Journey, at_m: float) -> int | None:
    """The station at whose far end the train's head is, if there is one."""
    for station in range(len(plan.stations)):
        if abs(_far_end_m(plan, journey, station) - at_m) < 0.01:
            return station
    return None
