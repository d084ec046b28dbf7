"""The whole check of a hump, and its faults in words."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter

from station_abm.errors import InputError, at
from station_abm.norms.rolling import HARD_KMH
from station_abm.studies.hump_design.intervals import PartingCheck, check_parting, partings, safe_humping_kmh
from station_abm.studies.hump_design.runners import DesignRunners, HumpQuestion
from station_abm.studies.hump_design.tracks import TrackCheck, check_track
from station_abm.studies.hump_design.trial import HumpTrial, hump_trial
from station_abm.texts import Text
from station_abm.track.layout import Layout

MOST_HARD_SHARE = 0.1  # assumed


@dataclass(frozen=True)
class HumpCheck:
    """All that the check has found."""

    runners: DesignRunners
    tracks: list[TrackCheck]  # the hardest first
    partings: list[PartingCheck]  # the nearest first
    safe_kmh: float  # 0 if no speed is
    limiting_turnout: str
    trial: HumpTrial

    @property
    def shown(self) -> TrackCheck:
        """The track that was asked for, or else the hardest."""
        asked = self.runners.question.track
        return next((check for check in self.tracks if check.track == asked), self.tracks[0])

    @cached_property
    def faults(self) -> list[str]:
        """What is wrong with the hump, and what to change. A sound hump has none."""
        return [*self._bad_runners_faults(), *self._good_runners_faults(), *self._working_faults()]

    def _failing(self, by_how_much: Callable[[TrackCheck], float]) -> list[TrackCheck]:
        """The tracks for which some figure is above 0, the worst first."""
        return sorted(
            (check for check in self.tracks if by_how_much(check) > 0), key=by_how_much, reverse=True
        )

    def _bad_runners_faults(self) -> Iterator[str]:
        if not all(check.runs_ahead for check in self.tracks):
            yield Text(
                "The bad runner doesn't run away from the train at the crest. Make the descent steeper, "
                "and see that it falls the right way: a gradient is positive where it falls from A to B."
            )
        short = self._failing(attrgetter("short_m"))
        if short:
            yield Text(
                "The hump is too low for {tracks}: in winter the bad runner stops up to {short:.0f} m before "
                "the design point. Raise the crest by {more:.2f} m.",
                tracks=_names(short),
                short=short[0].short_m,
                more=max(0.01, *(check.needed_height_m - check.height_m for check in short)),
            )
        rises = dict(check.rise for check in self.tracks if check.rise)
        if rises:
            yield Text(
                "A cut that stops on {rails} would roll back, since the track rises by up to {rise:.1f} ‰. "
                "Ease the rise, or mend its sign: a gradient is positive where it falls from A to B.",
                rails=list(rises),
                rise=max(rises.values()),
            )

    def _good_runners_faults(self) -> Iterator[str]:
        too_fast = self._failing(attrgetter("missing_power_m"))
        gaining = [check for check in too_fast if check.is_slowed]
        if gaining:
            yield Text(
                "The good runner gains speed again behind the last retarder of {tracks}, and passes the "
                "design point at {speed:.1f} km/h. "
                "Move that retarder farther in, or give the track less fall.",
                tracks=_names(gaining),
                speed=gaining[0].good_kmh,
            )
        weak = [check for check in too_fast if not check.is_slowed]
        if weak and weak[0].retarders:
            yield Text(
                "The retarders are too weak for {tracks}: {retarders} leave the good runner "
                "{speed:.1f} km/h at the design point. They must take {more:.2f} m more. "
                "Raise their height_m, or lower the crest.",
                tracks=_names(weak),
                retarders=weak[0].retarders,
                speed=weak[0].good_kmh,
                more=max(0.01, weak[0].missing_power_m),
            )
        elif weak:
            yield Text(
                "No retarder brakes the cuts for {tracks}. The good runner comes at {speed:.1f} km/h, "
                "too fast for a shoe. Add retarders that take {more:.2f} m, or lower the crest.",
                tracks=_names(weak),
                speed=weak[0].good_kmh,
                more=weak[0].missing_power_m,
            )
        shoe_kmh = self.runners.still_air.shoe_kmh
        steep = self._failing(lambda check: check.far_end_kmh - shoe_kmh)
        if steep:
            yield Text(
                "A cut would run away on {tracks}: however slowly it is let go, the good runner reaches "
                "{speed:.1f} km/h at the far end. Give the track less fall; 0.6 ‰ is usual.",
                tracks=_names(steep),
                speed=steep[0].far_end_kmh,
            )

    def _working_faults(self) -> Iterator[str]:
        unsafe = [check.parting.turnout for check in self.partings if not check.is_safe]
        if unsafe and self.safe_kmh:
            yield Text(
                "At {asked:g} km/h the design runners can't be parted at {turnouts}. "
                "Hump at {safe:.1f} km/h, or steepen the descent, or bring the turnouts nearer to the crest.",
                asked=self.runners.question.humping_kmh,
                turnouts=unsafe,
                safe=self.safe_kmh,
            )
        elif unsafe:
            yield Text(
                "At no speed can the design runners be parted at {turnout}.", turnout=self.limiting_turnout
            )
        hard_share = self.trial.share(self.trial.hard)
        if hard_share > MOST_HARD_SHARE:
            yield Text(
                "{percent:.0f} % of random cuts couple at more than {most:g} km/h. "
                "Make the last retarders stronger or more exact, or give the tracks less fall.",
                percent=100 * hard_share,
                most=HARD_KMH,
            )


def check_hump(layout: Layout, question: HumpQuestion, file_name: str) -> HumpCheck:
    """Check one of a layout's humps. Raises `InputError` if there is none that leads to a track."""
    try:
        runners = DesignRunners(layout, question)
    except InputError as error:
        raise InputError(at(file_name, error.message)) from None
    tracks = [check_track(runners, track) for track in runners.routes]
    tracks.sort(key=lambda check: round(check.height_m - check.needed_height_m, 6))
    turnouts = partings(runners, [check.track for check in tracks])
    checks = [check_parting(runners, parting, question.humping_kmh) for parting in turnouts]
    checks.sort(key=lambda check: round(check.at_m))
    return HumpCheck(runners, tracks, checks, *safe_humping_kmh(runners, checks), hump_trial(runners))


def _names(checks: list[TrackCheck]) -> list[str]:
    return [check.track for check in checks]
