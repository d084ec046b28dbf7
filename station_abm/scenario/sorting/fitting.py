"""Proposes the settings that let a new layout or a new wagon list run at once. The user can change them."""

from collections.abc import Mapping, Sequence

from station_abm.track.layout import Layout, Track
from station_abm.track.names import is_named_as_lead
from station_abm.track.path import Path
from station_abm.track.routes import Router

_CANDIDATES = 40
_SIDING_M = 150
_THROAT_M = 500


def likely_lead(layout: Layout) -> str:
    """The layout's own lead, or one that is named so, or the long side track that best serves the rest."""
    if layout.leads:
        return layout.leads[0]

    def promise(track: Track) -> tuple[bool, int, float]:
        """Long dead ends sort first."""
        return track.length_m < _SIDING_M, len(layout.entries(track)), -track.length_m

    named = [track for track in layout.tracks.values() if is_named_as_lead(track.name)]
    candidates = sorted(named or layout.tracks.values(), key=promise)[:_CANDIDATES]
    return max(candidates, key=lambda track: _merit_as_lead(layout, track)).name


def _merit_as_lead(layout: Layout, track: Track) -> float:
    if track.rail.main:
        fitness = 0.1
    elif len(layout.entries(track)) == 1:
        fitness = 1
    else:
        fitness = 0.5
    nearest = sorting_tracks(layout, track.name)[:8]
    served_m = sum(min(layout.tracks[name].length_m, 600) for name in nearest)
    return fitness * min(track.length_m, 400) * served_m


def sorting_tracks(layout: Layout, lead: str) -> list[str]:
    """The tracks that can be pushed into from the lead, nearest first."""
    track = layout.tracks[lead]
    sides = [_served(layout, track.entered(end)) for end in layout.entries(track)]
    return max(sides, key=len, default=[])


def _served(layout: Layout, lead: Path) -> list[str]:
    router = Router(layout, [lead])
    posts_m = {}
    for name, track in layout.tracks.items():
        if track.rail is lead.ways[0].rail or name in layout.leads:
            continue
        for end in "AB":
            post_m = router.post_m(track.entered(end))
            if post_m is not None:
                posts_m[name] = post_m
    names = sorted(posts_m, key=posts_m.__getitem__)
    if layout.leads:
        return names
    # A whole station: keep to the side tracks of the nearest park.
    return [name for name in names if _is_siding(layout.tracks[name]) and posts_m[name] < _THROAT_M]


def _is_siding(track: Track) -> bool:
    return not track.rail.main and track.length_m > _SIDING_M


def fitted_goal(needs_m: Mapping[str, float], layout: Layout, free: Sequence[str]) -> dict[str, list[str]]:
    """A goal that gives the destinations in `needs_m` the `free` tracks: one of their name, if any."""
    fitted: dict[str, list[str]] = {}

    def room_m(track: str) -> float:
        taken_m = sum(needs_m[destination] for destination in fitted.get(track, ()))
        return layout.tracks[track].length_m - taken_m

    def track_for(destination: str) -> str | None:
        if destination in free:
            return destination
        for track in free:
            if not fitted.get(track) and room_m(track) >= needs_m[destination]:
                return track
        return max(free, key=room_m, default=None)

    namesakes_first = sorted(needs_m, key=lambda destination: destination not in free)
    for destination in namesakes_first:
        chosen = track_for(destination)
        if chosen:
            fitted.setdefault(chosen, []).append(destination)
    return fitted
