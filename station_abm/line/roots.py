"""Follows a wait back through the trains ahead, to what it began with.

A train that is held by another takes over that one's root causes: first for the time that the other lost
while it waited, and then as far as the other has lost more to a cause than it has itself. What is left would
have been lost behind a punctual train too, and so begins here.
"""

from collections.abc import Iterable, Mapping, Sequence
from operator import attrgetter
from typing import NamedTuple

from station_abm.line.record import (
    MEETING,
    PORT,
    SLOWED,
    TRAFFIC,
    WINDOW,
    Delay,
    Journey,
    RootCause,
    RootShares,
)
from station_abm.line.timeline import WindowTimeline

OpenWaits = Mapping[Journey, Sequence[Delay]]
_RootTimes = dict[RootCause, float]  # in seconds

ORDINARY: RootShares = {RootCause(TRAFFIC): 1.0}
_LEAST_SHARE = 0.005  # or a trace of every window would be handed on for the rest of the season
_lost_s = attrgetter("lost_s")


class Holdup(NamedTuple):
    """What holds a train or slows it."""

    cause: str  # to which the delay goes
    ahead: tuple[Journey, ...] = ()  # the trains in its way
    windows: WindowTimeline | None = None  # those of the place, if one of them is in its way
    limit: str = ""  # the name of the speed limit


class HeldSpell(NamedTuple):
    """A time for which one holdup held a train."""

    holdup: Holdup
    start_s: float
    held_s: float


def root_shares(spells: Iterable[HeldSpell], own: Sequence[Delay], waits: OpenWaits) -> RootShares:
    """How the spells divide among root causes, for a train that has had the delays `own` before."""
    roots_s: _RootTimes = {}
    for spell in spells:
        left_s = spell.held_s
        if spell.holdup.ahead:
            left_s -= _take_over(roots_s, spell, own, waits)
        if left_s > 0:
            _add(roots_s, _begun_here(spell), left_s)
    least_s = _LEAST_SHARE * max(roots_s.values(), default=0)
    kept_s = {root: lost_s for root, lost_s in roots_s.items() if lost_s > least_s}
    total_s = sum(kept_s.values())
    return {root: lost_s / total_s for root, lost_s in kept_s.items()} or ORDINARY


def by_root(delays: Iterable[Delay]) -> _RootTimes:
    """The seconds that some delays owe to each root cause."""
    roots_s: _RootTimes = {}
    for delay in delays:
        for root, share in delay.roots.items():
            roots_s[root] = roots_s.get(root, 0.0) + share * delay.lost_s
    return roots_s


def _take_over(roots_s: _RootTimes, spell: HeldSpell, own: Sequence[Delay], waits: OpenWaits) -> float:
    """Add the part of a spell that the latest of the trains ahead accounts for, and give its length."""
    theirs = _of_the_latest(spell.holdup.ahead, waits)
    meanwhile_s = by_root(delay for delay in theirs if delay.until_s >= spell.start_s)
    taken_s = min(sum(meanwhile_s.values()), spell.held_s)
    _add(roots_s, meanwhile_s, taken_s)
    if taken_s == spell.held_s or spell.holdup.windows or not theirs:
        return taken_s
    own_s = by_root(own)
    excess_s = {}
    for root, lost_s in by_root(delay for delay in theirs if delay.until_s < spell.start_s).items():
        if lost_s > own_s.get(root, 0.0):
            excess_s[root] = lost_s - own_s.get(root, 0.0)
    more_s = min(sum(excess_s.values()), spell.held_s - taken_s)
    _add(roots_s, excess_s, more_s)
    return taken_s + more_s


def _of_the_latest(journeys: Sequence[Journey], waits: OpenWaits) -> Sequence[Delay]:
    """The delays of whichever train has lost most."""
    latest: Sequence[Delay] = ()
    most_s = 0.0
    for journey in journeys:
        delays = journey.delays
        if journey in waits:
            delays = [*delays, *waits[journey]]
        lost_s = sum(map(_lost_s, delays))
        if lost_s > most_s:
            latest = delays
            most_s = lost_s
    return latest


def _begun_here(spell: HeldSpell) -> Mapping[RootCause, float]:
    """The holdup's own root causes, each with a weight."""
    holdup = spell.holdup
    if holdup.windows:
        return _windows_to_blame(holdup.windows, spell.start_s, spell.start_s + spell.held_s)
    if holdup.cause in (SLOWED, PORT, MEETING):
        return {RootCause(holdup.cause, holdup.limit): 1.0}
    return ORDINARY


def _windows_to_blame(windows: WindowTimeline, start_s: float, end_s: float) -> _RootTimes:
    """Each counts for as long as it was in force. Just before or after a window, that one is to blame."""
    weights_s: _RootTimes = {}
    for window in windows.during(start_s, end_s):
        overlap_s = min(window.end_s, end_s) - max(window.start_s, start_s)
        if overlap_s > 0:
            root = RootCause(WINDOW, window.name)
            weights_s[root] = weights_s.get(root, 0.0) + overlap_s
    return weights_s or {RootCause(WINDOW, windows.nearest(start_s, end_s).name): 1.0}


def _add(roots_s: _RootTimes, weights: Mapping[RootCause, float], lost_s: float) -> None:
    """Share `lost_s` out among some root causes, by their weights."""
    if lost_s <= 0:
        return
    total = sum(weights.values())
    for root, weight in weights.items():
        roots_s[root] = roots_s.get(root, 0.0) + lost_s * weight / total
