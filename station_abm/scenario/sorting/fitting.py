"""Proposes the settings that let a new layout or a new wagon list run at once. The user can change them."""

from collections.abc import Mapping, Sequence

from station_abm.shunting.goal import Goal
from station_abm.track.layout import Layout
from station_abm.track.path import Path
from station_abm.track.routes import Router

_CANDIDATES = 40
_SIDING_M = 150
_THROAT_M = 500


def likely_lead(layout: Layout) -> str:
    """The layout's own lead, or the side track that is long enough and best serves its near neighbours."""
    if layout.leads:
        return layout.leads[0]

    def merit(name: str) -> float:
        track = layout.tracks[name]
        served = sorting_tracks(layout, name)[:8]
        use = 0.1 if track.rail.main else 1 if len(layout.entries(track)) == 1 else 0.5
        return use * min(track.length_m, 400) * sum(min(layout.tracks[t].length_m, 600) for t in served)

    by_promise = sorted(
        layout.tracks.values(), key=lambda t: (t.length_m < _SIDING_M, len(layout.entries(t)), -t.length_m)
    )
    return max((track.name for track in by_promise[:_CANDIDATES]), key=merit)


def sorting_tracks(layout: Layout, lead: str) -> list[str]:
    """The tracks that can be pushed into from the lead, nearest first."""
    sides = [_served(layout, layout.tracks[lead].entered(end)) for end in layout.entries(layout.tracks[lead])]
    return max(sides, key=len, default=[])


def _served(layout: Layout, lead: Path) -> list[str]:
    router = Router(layout, [lead])
    posts_m = {
        name: post_m
        for name, track in layout.tracks.items()
        for end in "AB"
        if track.rail is not lead.ways[0].rail and (post_m := router.post_m(track.entered(end))) is not None
    }
    tracks = [
        layout.tracks[name] for name in sorted(posts_m, key=posts_m.__getitem__) if name not in layout.leads
    ]
    if not layout.leads:  # a whole station: keep to the side tracks of the nearest park
        tracks = [
            t for t in tracks if not t.rail.main and t.length_m > _SIDING_M and posts_m[t.name] < _THROAT_M
        ]
    return [track.name for track in tracks]


def fitted_goal(
    goal: Goal, needs_m: Mapping[str, float], layout: Layout, free: Sequence[str]
) -> dict[str, list[str]]:
    """`goal` for the destinations in `needs_m`. New ones get `free` tracks: one of their name, if any."""
    fitted = {
        track: [name for name in names if name in needs_m]
        for track, names in goal.items()
        if track in layout.tracks
    }
    placed = {name for names in fitted.values() for name in names}

    def room_m(track: str) -> float:
        return layout.tracks[track].length_m - sum(needs_m[name] for name in fitted.get(track, ()))

    for name in sorted((name for name in needs_m if name not in placed), key=lambda name: name not in free):
        empty = [track for track in free if not fitted.get(track) and room_m(track) >= needs_m[name]]
        if track := name if name in free else next(iter(empty), max(free, key=room_m, default=None)):
            fitted.setdefault(track, []).append(name)
    return {track: names for track, names in fitted.items() if names}
