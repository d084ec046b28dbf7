"""A goal that leaves the choice of track open, with `any`, `any 2` or `3 or 4` in place of its name."""

import re
from collections.abc import Container, Mapping, Sequence
from dataclasses import replace

from station_abm.shunting.site import Site
from station_abm.shunting.state import Yard, length_of
from station_abm.trace.record import Vehicle
from station_abm.track.path import EPS_M

Goal = Mapping[str, Sequence[str]]

_ANY = re.compile(r"(any|любой|будь-яка)( \d+)?", re.IGNORECASE)
_OR = re.compile(r" (?:or|или|або) ", re.IGNORECASE)


def tracks_meant(key: str, site: Site) -> list[str]:
    """The tracks among which a key of the goal leaves the choice. A track's own name means that track."""
    if key in site.layout.tracks:
        return [key]
    if _ANY.fullmatch(key):
        tracks = [track for name, track in site.layout.tracks.items() if name not in site.leads]
        return [track.name for track in tracks if not track.rail.main] or [track.name for track in tracks]
    return [name.strip() for name in _OR.split(key)]


def key_within(key: str, tracks: Container[str]) -> str | None:
    """A key of the goal for a layout with these tracks, without those that it lacks. None if none is left."""
    if key in tracks or _ANY.fullmatch(key):
        return key
    return " or ".join(name.strip() for name in _OR.split(key) if name.strip() in tracks) or None


def is_open(goal: Goal, site: Site) -> bool:
    """Whether the goal leaves some choice of track."""
    return any(key not in site.layout.tracks for key in goal)


def chosen_tracks(goal: Goal, site: Site, yard: Yard, first: Mapping[str, str] = {}) -> dict[str, str] | None:
    """A track of its own for each key, the likeliest where it can; None if there are too few that fit.

    The keys in `first` get those tracks, if the others can then be served.
    """
    options = {key: _likeliest_first(key, goal, site, yard) for key in goal}
    options |= {key: [track] for key, track in first.items()}
    key_on: dict[str, str] = {}

    def place(key: str, tried: set[str]) -> bool:
        """Take a free track, or else one whose key can move to another."""
        for track in sorted(options[key], key=lambda track: track in key_on):
            if track not in tried:
                tried.add(track)
                if track not in key_on or place(key_on[track], tried):
                    key_on[track] = key
                    return True
        return False

    for key in sorted(goal, key=lambda key: -_share_in_place(goal[key], options[key], yard)):
        if not place(key, set()):
            return None
    track_of = {key: track for track, key in key_on.items()}
    return {key: track_of[key] for key in goal}


def closed_goal(goal: Goal, site: Site, yard: Yard) -> Goal:
    """The goal with the tracks that suit this yard best. In a finished yard, those that were chosen."""
    if not is_open(goal, site):
        return goal
    return _on(chosen_tracks(goal, site, yard) or {}, goal)


def likely_goals(goal: Goal, site: Site, yard: Yard, most: int) -> list[Goal]:
    """The closed goal, and then those that give one key the next likeliest track."""
    goals = [closed_goal(goal, site, yard)]
    options = {key: _likeliest_first(key, goal, site, yard) for key in goal if key not in site.layout.tracks}
    for rank in range(most):
        for key, tracks in options.items():
            if rank < len(tracks) and len(goals) < most:
                chosen = chosen_tracks(goal, site, yard, {key: tracks[rank]})
                if chosen and _on(chosen, goal) not in goals:
                    goals.append(_on(chosen, goal))
    return goals


def site_for(closed: Goal, goal: Goal, site: Site) -> Site:
    """The site, on which the tracks chosen for an open goal go without a barrier where their keys do."""
    tracks = [track for track, key in zip(closed, goal, strict=True) if key in site.without_barrier]
    return replace(site, without_barrier=tracks) if tracks else site


def _on(chosen: Mapping[str, str], goal: Goal) -> Goal:
    return {track: goal[key] for key, track in chosen.items()}


def _own(wagons: Sequence[Vehicle], destinations: Sequence[str]) -> list[Vehicle]:
    return [wagon for wagon in wagons if wagon.destination in destinations]


def _share_in_place(destinations: Sequence[str], tracks: Sequence[str], yard: Yard) -> float:
    """Of the wagons on the first of some tracks, the share that is bound for these destinations."""
    standing = yard.wagons_on(tracks[0], "A") if tracks else []
    return len(_own(standing, destinations)) / max(len(standing), 1)


def _likeliest_first(key: str, goal: Goal, site: Site, yard: Yard) -> list[str]:
    """Of the tracks that are long enough: those with the key's wagons alone, then empty ones, near first."""
    if key in site.layout.tracks:
        return [key]
    needed_m = length_of(_own(yard.all_wagons(), goal[key]))

    def unlikeliness(track: str) -> tuple[bool, int, bool, float]:
        standing = yard.wagons_on(track, "A")
        own = _own(standing, goal[key])
        post_m = site.post_m(track)
        return len(own) < len(standing), -len(own), post_m is None, post_m or 0

    tracks = site.layout.tracks
    free = [track for track in tracks_meant(key, site) if track not in goal]
    return sorted((track for track in free if tracks[track].length_m + EPS_M >= needed_m), key=unlikeliness)
