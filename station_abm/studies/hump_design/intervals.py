"""The time between the design runners at each parting turnout, and the humping speed that it allows."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from station_abm.norms.rolling import CIRCUIT_AFTER_M, CIRCUIT_BEFORE_M, THROWING_S
from station_abm.rolling.braking import NotBefore
from station_abm.rolling.course import JointPassed
from station_abm.rolling.cut import RollingCut
from station_abm.studies.hump_design.runners import (
    FASTEST_HUMPING_KMH,
    SLOWEST_HUMPING_KMH,
    WAGON_M,
    DesignRunners,
)

_MARGIN_S = 0.5  # that the retarders try to add
_STEPS_IN_KMH = 10  # the safe speed is found to a tenth


class Parting(NamedTuple):
    """A turnout, with the hardest track behind it for the bad runner, and one on another leg for the good."""

    turnout: str
    bad_track: str
    good_track: str


class PartingCheck(NamedTuple):
    """Three wagons are humped in winter: bad, good, bad. An interval is None if one never gets that far."""

    parting: Parting
    at_m: float  # from the crest
    good_after_bad_s: float | None  # from when one leaves the track circuit until the next enters it
    bad_after_good_s: float | None
    at_posts_s: float | None  # the lesser time from when one clears the post until the next comes to its own

    @property
    def is_safe(self) -> bool:
        """Whether the turnout can be thrown each time, and no wagon meets another's side."""
        if self.good_after_bad_s is None or self.bad_after_good_s is None or self.at_posts_s is None:
            return False
        return min(self.good_after_bad_s, self.bad_after_good_s) >= THROWING_S and self.at_posts_s >= 0


def partings(runners: DesignRunners, hardest_first: Sequence[str]) -> list[Parting]:
    """Every turnout at which the ways to two tracks part."""
    legs: dict[str, dict[str, str]] = defaultdict(dict)  # the hardest track behind each position
    for track in hardest_first:
        for passing in runners.course(track).passings:
            legs[passing.joint.name].setdefault(passing.position, track)
    found = []
    for turnout, tracks in legs.items():
        first, *others = tracks.values()
        before = _passing(runners, first, turnout).before
        others = [other for other in others if _passing(runners, other, turnout).before == before]
        if others:
            found.append(Parting(turnout, first, others[0]))
    return found


def check_parting(runners: DesignRunners, parting: Parting, humping_kmh: float) -> PartingCheck:
    """The retarders hold the good runner back from the bad one, as they do in a simulation."""
    winter = runners.winter.model_copy(update={"humping_kmh": humping_kmh})
    crest_s = 3.6 * WAGON_M / humping_kmh  # between two wagons at the crest
    on_bad = _passing(runners, parting.bad_track, parting.turnout)
    on_good = _passing(runners, parting.good_track, parting.turnout)
    bad = runners.unbraked(runners.bad, parting.bad_track, winter)
    good = runners.braked(runners.good, parting.good_track, winter, crest_s, *_gates(bad, on_bad, on_good))
    first = _Pair(bad, on_bad, good, on_good)
    second_bad = runners.released(runners.bad, parting.bad_track, winter, 2 * crest_s)
    second_bad.coast_to(on_bad.fouled_to_m + WAGON_M)
    second = _Pair(good, on_good, second_bad, on_bad)
    posts_s = [first.at_posts_s, second.at_posts_s]
    at_posts_s = None if None in posts_s else min(each for each in posts_s if each is not None)
    return PartingCheck(parting, on_bad.at_m - WAGON_M, first.at_circuit_s, second.at_circuit_s, at_posts_s)


def safe_humping_kmh(runners: DesignRunners, checks: Sequence[PartingCheck]) -> tuple[float, str]:
    """The greatest speed at which all turnouts are safe, or else 0; and the turnout that sets it."""
    asked = round(_STEPS_IN_KMH * runners.question.humping_kmh)
    best = round(_STEPS_IN_KMH * FASTEST_HUMPING_KMH)
    limit = ""
    for check in sorted(checks, key=lambda check: -check.at_m):  # the far ones are mostly the worst
        unsafe = best if check.is_safe else min(best, asked)
        if check_parting(runners, check.parting, unsafe / _STEPS_IN_KMH).is_safe:
            continue
        safe = asked if check.is_safe and asked < unsafe else round(_STEPS_IN_KMH * SLOWEST_HUMPING_KMH) - 1
        while unsafe - safe > 1:
            middle = (safe + unsafe) // 2
            if check_parting(runners, check.parting, middle / _STEPS_IN_KMH).is_safe:
                safe = middle
            else:
                unsafe = middle
        best = safe
        limit = check.parting.turnout
        if best < _STEPS_IN_KMH * SLOWEST_HUMPING_KMH:
            return 0, limit
    return best / _STEPS_IN_KMH, limit


class _Pair(NamedTuple):
    """Two wagons that follow each other to a turnout."""

    ahead: RollingCut
    ahead_passing: JointPassed
    behind: RollingCut
    behind_passing: JointPassed

    @property
    def at_circuit_s(self) -> float | None:
        left_m = self.ahead_passing.at_m + CIRCUIT_AFTER_M
        return self._between_s(left_m, self.behind_passing.at_m - CIRCUIT_BEFORE_M - WAGON_M)

    @property
    def at_posts_s(self) -> float | None:
        return self._between_s(self.ahead_passing.fouled_to_m, self.behind_passing.fouled_to_m - WAGON_M)

    def _between_s(self, ahead_m: float, behind_m: float) -> float | None:
        if self.ahead.end.at_m < ahead_m or self.behind.end.at_m < behind_m:
            return None
        return self.behind.passes_s(behind_m) - self.ahead.passes_s(ahead_m)


def _passing(runners: DesignRunners, track: str, turnout: str) -> JointPassed:
    return next(passing for passing in runners.course(track).passings if passing.joint.name == turnout)


def _gates(bad: RollingCut, on_bad: JointPassed, on_good: JointPassed) -> list[NotBefore]:
    """The good runner must stay behind the bad one at each turnout, and then let the last be thrown."""
    gates = []
    for passing in bad.coaster.course.passings:
        if passing.at_m < on_bad.at_m:
            gates.append(NotBefore(passing.at_m - WAGON_M, bad.passes_s(passing.at_m) + _MARGIN_S))
    thrown_s = bad.passes_s(on_bad.at_m + CIRCUIT_AFTER_M) + THROWING_S
    gates.append(NotBefore(on_good.at_m - CIRCUIT_BEFORE_M - WAGON_M, thrown_s + _MARGIN_S))
    gates.append(NotBefore(on_good.fouled_to_m - WAGON_M, bad.passes_s(on_bad.fouled_to_m) + _MARGIN_S))
    return gates
