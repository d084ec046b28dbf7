"""The facts of a layout that `layout show` gives."""

from typing import Any

from station_abm.track.layout import Layout, Track
from station_abm.track.path import Way
from station_abm.track.routes import Router


def summary(layout: Layout) -> dict[str, Any]:
    met = {way: joint.name for joint in layout.joints.values() for way in joint.ports.values()}
    router, buffers = _lead_router(layout), set(layout.buffers)

    def facts(track: Track) -> dict[str, Any]:
        ways = Way(track.rail, True), Way(track.rail, False)
        ends = {way.entry: met.get(way, "buffer" if way.back in buffers else "open") for way in ways}
        posts_m = [post_m for end in "AB" if (post_m := router.post_m(track.entered(end))) is not None]
        post = {"post_m": round(min(posts_m), 6)} if posts_m and track.name not in layout.leads else {}
        return {"name": track.name, "length_m": round(track.length_m, 6), **post, **ends}

    return {
        "name": layout.name,
        "track_length_m": round(layout.track_length_m, 3),
        "turnouts": layout.count("turnout", "three-way"),
        "slips": layout.count("single-slip", "double-slip"),
        "diamonds": layout.count("diamond"),
        "leads": [facts(layout.tracks[name]) for name in layout.leads],
        "tracks": [facts(track) for name, track in layout.tracks.items() if name not in layout.leads],
        "warnings": layout.warnings,
    }


def _lead_router(layout: Layout) -> Router:
    leads = [layout.tracks[name] for name in layout.leads[:1]]
    return Router(layout, [lead.entered(end) for lead in leads for end in layout.entries(lead)])
