"""Which tracks a search uses, and from which end it works each."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from station_abm.shunting.goal import Goal
from station_abm.shunting.links import links_clear_of
from station_abm.shunting.nearby import named_tracks, spares_behind_lead, spares_near, under_others
from station_abm.shunting.site import Site
from station_abm.shunting.state import Yard

MAX_TRACKS = 16  # unless the task itself names more
_FEW_SPARES = 5

WorkingEnds = dict[str, str]  # for each track in play, the end by which it is entered


def throat_side(site: Site, yard: Yard, goal: Goal, locomotive: str, home: str) -> WorkingEnds:
    """The named tracks and the nearest others that lie on nobody's way, from the locomotive's lead."""
    if home in site.leads[1:]:
        site = replace(site, leads=[home, *(lead for lead in site.leads if lead != home)])
    chosen = named_tracks(site, yard, goal)
    if not yard.closed and len(chosen) < MAX_TRACKS:  # with some closed, the station has other work
        unfit = {*site.leads, home, *under_others(yard, locomotive)}
        free = [
            name for name, track in site.layout.tracks.items() if name not in unfit and not track.rail.main
        ]
        behind_lead = [name for name in free if site.post_m(name) is not None]
        chosen += list(islice(spares_behind_lead(site, chosen, behind_lead), MAX_TRACKS - len(chosen)))
    return {name: site.throat_ends[name] for name in chosen}


def other_sides(site: Site, yard: Yard, goal: Goal, locomotive: str) -> Iterator[WorkingEnds]:
    """For each end of the fullest track: the ends into which its wagons can be pushed soonest."""
    named = named_tracks(site, yard, goal)
    source = max(named, key=lambda name: len(yard.wagons_on(name, "A")))
    tracks = site.layout.tracks
    links = links_clear_of(site, yard.spans_off(named, locomotive))
    for source_end in site.layout.entries(tracks[source]):
        start = tracks[source].entered(source_end)
        ends = {source: source_end}
        crossed: set[str] = set()
        for name in named:
            ways = {}
            for end in site.layout.entries(tracks[name]) if name != source else ():
                way = links.between(start, tracks[name].entered(end), True)
                if way:
                    ways[end] = way
            if ways:
                ends[name] = min(ways, key=lambda end: ways[end].rough_s)
                crossed |= ways[ends[name]].passes
        if len(ends) < len(named):
            continue
        for name, end in spares_near(site, yard, locomotive, start.ways[0], named):
            if name not in ends and name not in crossed and len(ends) < len(named) + _FEW_SPARES:
                way = links.between(start, tracks[name].entered(end), True)
                if way and way.passes.isdisjoint(ends):
                    ends[name] = end
                    crossed |= way.passes
        yield ends
