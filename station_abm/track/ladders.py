"""Finds the ladders of a layout: turnouts in a row, each linked by a leg to the toe of the next."""

from collections.abc import Iterator
from typing import NamedTuple

from station_abm.track.wiring import WiredRail, Wiring

_OTHER_LEG = {"straight": "branch", "branch": "straight"}


class _LadderLink(NamedTuple):
    """A ladder goes on by this leg to that turnout."""

    leg: str
    turnout: str


def ladders(wiring: Wiring) -> Iterator[list[WiredRail]]:
    """The rails that leave each ladder, in its order. A turnout with a `side` needs no ladder's help."""
    turnouts = wiring.turnouts.values()
    names = {turnout.name for turnout in turnouts if turnout.kind == "turnout" and not turnout.side}
    steps = {}
    for name in wiring.turnouts:
        if name in names and (step := _step_from(name, names, wiring)):
            steps[name] = step
    followers = {step.turnout for step in steps.values()}
    for first in steps:
        if first not in followers:
            yield list(_rails_from(first, steps, wiring))


def _step_from(name: str, names: set[str], wiring: Wiring) -> _LadderLink | None:
    """Where both legs lead on, the straight one starts a ladder of its own."""
    for leg in "branch", "straight":
        rail, near_end = wiring.ends[name][leg]
        far_port = rail.ports.get("A" if near_end == "B" else "B")
        if not rail.is_track and far_port and far_port.name == "toe" and far_port.turnout.name in names:
            return _LadderLink(leg, far_port.turnout.name)
    return None


def _rails_from(name: str, steps: dict[str, _LadderLink], wiring: Wiring) -> Iterator[WiredRail]:
    """One rail for each turnout, and then the one in which the ladder itself ends."""
    while name in steps:
        leg, following = steps[name]
        yield wiring.ends[name][_OTHER_LEG[leg]].rail
        name = following
    yield wiring.ends[name][_OTHER_LEG[leg]].rail
    yield wiring.ends[name][leg].rail
