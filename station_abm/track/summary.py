"""The facts of a layout that `layout show` gives."""

from typing import Any

from station_abm.track.descents import rolling_routes
from station_abm.track.layout import Hump, Layout, Track
from station_abm.track.long_profiles import long_profiles
from station_abm.track.path import Way
from station_abm.track.routes import Router


def summary(layout: Layout) -> dict[str, Any]:
    """The layout's totals and warnings, and each track's useful length, post and ends, ready for JSON."""
    ends = _what_ends_meet(layout)
    router = _lead_router(layout)

    def facts(track: Track) -> dict[str, Any]:
        facts: dict[str, Any] = {"name": track.name, "length_m": round(track.length_m, 6)}
        post_m = _nearest_post_m(router, track)
        if post_m is not None and track.name not in layout.leads:
            facts["post_m"] = round(post_m, 6)
        for way in Way(track.rail, True), Way(track.rail, False):
            facts[way.entry] = ends.get(way, "open")
        return facts

    return {
        "name": layout.name,
        "track_length_m": round(layout.track_length_m, 3),
        "turnouts": layout.count("turnout", "three-way"),
        "slips": layout.count("single-slip", "double-slip"),
        "diamonds": layout.count("diamond"),
        "leads": [facts(layout.tracks[name]) for name in layout.leads],
        "tracks": [facts(track) for name, track in layout.tracks.items() if name not in layout.leads],
        "humps": [_hump_facts(layout, hump) for hump in layout.humps],
        "retarders": sum(len(rail.retarders) for rail in layout.rails.values()),
        "profile": _profile_facts(layout),
        "warnings": layout.warnings,
    }


def _hump_facts(layout: Layout, hump: Hump) -> dict[str, Any]:
    """Its `height_m` is above the post of its lowest track."""
    routes = rolling_routes(layout, hump.way, hump.crest_m)
    from_a_m, _ = hump.way.along(hump.crest_m, hump.crest_m)
    return {
        "name": hump.name,
        "rail": hump.way.rail.name,
        "at_m": round(from_a_m, 3),
        "towards": hump.way.back.entry,
        "tracks": len(routes),
        "height_m": round(max((route.fall_m(route.post_m) for route in routes), default=0), 3),
    }


def _profile_facts(layout: Layout) -> dict[str, Any] | None:
    """The layout's first longitudinal profile. A stretch's `height_m` is at its start."""
    profiles = long_profiles(layout)
    if not profiles:
        return None
    profile = profiles[0]
    stretches = []
    for (from_m, height_m), slope in zip(profile.corners, profile.slopes, strict=False):
        figures = {"from_m": from_m, "height_m": height_m, **slope._asdict()}
        stretches.append({key: round(value, 3) for key, value in figures.items()})
    retarders = [retarder._asdict() for retarder in profile.retarders]
    return {"track": profile.name, "crest_m": profile.crest_m, "stretches": stretches, "retarders": retarders}


def _what_ends_meet(layout: Layout) -> dict[Way, str]:
    """The name of the joint at which each way starts, or `buffer`. One from an open end is left out."""
    ends = {way.back: "buffer" for way in layout.buffers}
    for joint in layout.joints.values():
        for way in joint.ports.values():
            ends[way] = joint.name
    return ends


def _lead_router(layout: Layout) -> Router:
    """A router that measures posts from the first lead."""
    if not layout.leads:
        return Router(layout, [])
    lead = layout.tracks[layout.leads[0]]
    return Router(layout, [lead.entered(end) for end in layout.entries(lead)])


def _nearest_post_m(router: Router, track: Track) -> float | None:
    posts_m = [router.post_m(track.entered(end)) for end in "AB"]
    return min((post_m for post_m in posts_m if post_m is not None), default=None)
