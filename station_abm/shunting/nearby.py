"""The tracks that a task names, and the spare ones near them."""

import heapq
from collections.abc import Iterable, Iterator, Sequence
from itertools import count

from station_abm.shunting.goal import Goal, homes
from station_abm.shunting.site import Site
from station_abm.shunting.state import Yard
from station_abm.track.path import Way
from station_abm.track.routes import Heading

_REVERSAL_M = 150  # what a reversal is worth, in choosing near tracks
_FARTHEST_M = 3000


def named_tracks(site: Site, yard: Yard, goal: Goal) -> list[str]:
    """The tracks of the goal, and those on which wagons for them stand."""
    home_of = homes(goal)
    busy = []
    for track in yard.groups:
        if any(wagon.destination in home_of for wagon in yard.wagons_on(track, "A")):
            busy.append(track)
    return [name for name in dict.fromkeys([*busy, *goal]) if name not in site.leads]


def under_others(yard: Yard, locomotive: str) -> set[str]:
    """The rails on which the other locomotives stand."""
    return {span.rail.name for span, _ in yard.spans_of_others(locomotive)}


def spares_behind_lead(site: Site, named: Sequence[str], tracks: Iterable[str]) -> Iterator[str]:
    """Of some tracks behind a lead, the nearest first, those that can all be used with the named ones.

    None of them lies on the way to another.
    """
    chosen = set(named)
    crossed: set[str] = set()
    for track in named:
        crossed |= site.rails_to_lead(track)
    for track in sorted(tracks, key=lambda track: site.post_m(track) or 0):
        if track not in chosen and track not in crossed and site.rails_to_lead(track).isdisjoint(chosen):
            chosen.add(track)
            crossed |= site.rails_to_lead(track)
            yield track


def spares_near(
    site: Site, yard: Yard, locomotive: str, entered: Way, named: list[str], may_use_main: bool = False
) -> Iterator[tuple[str, str]]:
    """The tracks and ends into which wagons drawn out of a track could be pushed, the nearest first.

    Unless it `may_use_main`, wagons are left on a main track only where the task itself names one.
    """
    layout = site.layout
    unfit = {*site.leads, *named, *under_others(yard, locomotive)}
    may_use_main = may_use_main or any(layout.tracks[name].rail.main for name in named)
    order = count()
    queue = [(0.0, next(order), Heading(entered.back, front_first=False))]
    seen = set()
    while queue and queue[0][0] < _FARTHEST_M:
        away_m, _, heading = heapq.heappop(queue)
        if heading in seen:
            continue
        seen.add(heading)
        for way in layout.onward[heading.way]:
            rail = way.rail
            is_spare = rail.name in layout.tracks and rail.name not in unfit
            if heading.front_first and is_spare and (may_use_main or not rail.main):
                yield rail.name, way.entry
            onward = Heading(way, heading.front_first)
            heapq.heappush(queue, (away_m + rail.length_m, next(order), onward))
            turned = Heading(way.back, not heading.front_first)
            heapq.heappush(queue, (away_m + _REVERSAL_M, next(order), turned))
