"""A station's hump with the sorting tracks below it, which together are called its bowl."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from station_abm.shunting.site import Site
from station_abm.station.inputs.hump import HumpHours
from station_abm.track.descents import has_profile
from station_abm.track.layout import Hump, Layout
from station_abm.track.obstacles import Obstacles
from station_abm.track.routes import ways_in_reach

HUMP = "(hump)"  # stands for the lead of a job that is worked from the crest


@dataclass(frozen=True, eq=False)
class HumpPlan:
    """The tracks that cuts are humped onto."""

    crests: Sequence[Hump]  # most humps have one; a large one has two side by side
    ends: Mapping[str, str]  # of each such track: the one that faces the crest
    spare: Sequence[str]  # those of them that have no destination
    lead: str | None  # the lead behind the crest, if there is one
    hours: HumpHours
    heaviest_train_t: float  # a train in line can't be humped in parts

    @property
    def name(self) -> str:
        """That of its first crest."""
        return self.crests[0].name


@dataclass(frozen=True, eq=False)
class HumpSite(Site):
    """A station as it is worked from its hump."""

    crest_ends: Mapping[str, str] | None = None

    @cached_property
    def throat_ends(self) -> dict[str, str]:
        """The end of each sorting track that faces the crest."""
        return {**super().throat_ends, **(self.crest_ends or {})}


def ends_below(layout: Layout, hump: Hump, occupied: Sequence[str]) -> dict[str, str]:
    """Those of some tracks that a cut can roll onto past the others, each with the end that it enters by."""
    others = Obstacles.closing(layout, [layout.tracks[track].span for track in occupied])
    reached = ways_in_reach(layout, hump.way, others, reversing=False)
    entered = {way.rail.name: way.entry for way in sorted(reached, key=lambda way: not way.forward)}
    return {track: entered[track] for track in occupied if track in entered}


def chosen_hump(
    layout: Layout, name: str | None, sorting: Mapping[str, Sequence[str]], occupied: Sequence[str]
) -> Hump | None:
    """Of those with a profile, the hump of this name, or else the one over the most sorting tracks."""
    tracks = {track for own in sorting.values() for track in own}
    humps = [hump for hump in layout.humps if name in (None, hump.name) and has_profile(layout, hump)]
    return max(humps, key=lambda hump: len(tracks & ends_below(layout, hump, occupied).keys()), default=None)


def lead_behind(
    layout: Layout, hump: Hump, leads: Sequence[str], receiving: Sequence[str], occupied: Sequence[str]
) -> str | None:
    """The lead onto which trains are drawn back from the crest; none, if they stand in line with it."""
    others = Obstacles.closing(layout, [layout.tracks[track].span for track in occupied])
    behind = ways_in_reach(layout, hump.way.back, others, reversing=False)
    rails = {hump.way.rail.name, *(way.rail.name for way in behind)}
    if not rails.isdisjoint(receiving):
        return None
    return next((lead for lead in leads if lead in rails), None)


def usual_leads(layout: Layout) -> Sequence[str]:
    """The layout's leads. A crest that trains are pushed through is left to them, if there are others."""
    crests = {hump.way.rail.name for hump in layout.humps}
    in_line = [
        lead for lead in layout.leads if lead in crests and len(layout.entries(layout.tracks[lead])) == 2
    ]
    return [lead for lead in layout.leads if lead not in in_line] or layout.leads
