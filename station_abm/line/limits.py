"""Where the speed limits hold a train back, counted at its head."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from station_abm.line.plan import SIGN, SINGLE, LinePlan, Stretch
from station_abm.line.timeline import WorksTimeline
from station_abm.line.works import LineSpeedLimit


class SlowZone(NamedTuple):
    """The places of a train's head, in its own metres, at which some part of it is under a limit."""

    limit: LineSpeedLimit
    from_m: float
    to_m: float


class _TrackPiece(NamedTuple):
    """The open line of a section, or a station's tracks, in a train's own metres."""

    from_m: float
    to_m: float
    track: str


class SectionLimits:
    """The speed limits on a section and at its two stations."""

    def __init__(self, plan: LinePlan, section: int) -> None:
        self._stations = plan.stations
        first, second = plan.stations[section : section + 2]
        from_m = first.at_m - first.length_m / 2
        to_m = second.at_m + second.length_m / 2
        limits = [limit for limit in plan.speed_limits if limit.from_m < to_m and limit.to_m > from_m]
        self.permanent = [limit for limit in limits if limit.is_permanent]
        self.temporary = WorksTimeline(limit for limit in limits if not limit.is_permanent)

    def zones(
        self, limits: Sequence[LineSpeedLimit], stretch: Stretch, direction: str, track: str, length_m: float
    ) -> Iterator[SlowZone]:
        """Those of some limits, for a train that runs over the stretch on this track.

        In a station, a train is on a track of its own direction. Its tail is still in the last one.
        """
        behind_m = stretch.start_m - self._stations[stretch.origin].length_m
        pieces = (
            _TrackPiece(behind_m, stretch.start_m, direction),
            _TrackPiece(stretch.start_m, stretch.entry_m, track),
            _TrackPiece(stretch.entry_m, stretch.end_m, direction),
        )
        for limit in limits:
            begins_m, ends_m = sorted((SIGN[direction] * limit.from_m, SIGN[direction] * limit.to_m))
            for piece in pieces:
                is_for_the_track = piece.track == SINGLE or limit.track in (None, piece.track)
                if not is_for_the_track or begins_m >= piece.to_m or ends_m <= piece.from_m:
                    continue
                from_m = max(begins_m, piece.from_m, stretch.start_m)
                to_m = min(ends_m, piece.to_m) + length_m
                if to_m > from_m:
                    yield SlowZone(limit, from_m, to_m)
