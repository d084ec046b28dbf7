"""The windows and the speed limits in a line's scene."""

from collections.abc import Iterator
from typing import Any

from station_abm.line.plan import DAY_S, DIRECTIONS
from station_abm.scenario.line import PreparedLine
from station_abm.scenario.line.sites import LineSite


def works_data(prepared: PreparedLine, start_s: float, end_s: float) -> dict[str, list[dict[str, Any]]]:
    """Those in force in some hours, and in the day after them, for which the last trains look out."""
    windows = list(_windows(prepared, start_s, end_s + DAY_S))
    return {
        "windows": [window for window in windows if "section" in window],
        "stationWindows": [window for window in windows if "station" in window],
        "limits": list(_limits(prepared, start_s, end_s + DAY_S)),
    }


def _windows(prepared: PreparedLine, start_s: float, end_s: float) -> Iterator[dict[str, Any]]:
    """As they are listed, not merged, so that each can be taken hold of by its index."""
    if not prepared.plan.has_works:
        return
    for index, window in enumerate(prepared.windows):
        same_every_day = {"index": index, "label": window.keys.name, **_site(window.site)}
        for opens_s, closes_s in window.spans:
            if closes_s > start_s and opens_s < end_s:
                yield same_every_day | {"start": opens_s - start_s, "end": closes_s - start_s}


def _site(site: LineSite) -> dict[str, Any]:
    track = "both"
    if len(site.tracks) == 1 and site.tracks[0] in DIRECTIONS:
        track = site.tracks[0]
    if site.section is not None:
        return {"section": site.section, "track": track}
    return {"station": site.station, "berths": list(site.station_tracks), "track": track}


def _limits(prepared: PreparedLine, start_s: float, end_s: float) -> Iterator[dict[str, Any]]:
    for limit in prepared.plan.speed_limits:
        if limit.end_s > start_s and limit.start_s < end_s:
            yield {
                "from": limit.from_m,
                "to": limit.to_m,
                "kmh": round(limit.speed_ms * 3.6),
                "track": limit.track or "both",
                "start": max(limit.start_s, start_s) - start_s,
                "end": min(limit.end_s, end_s) - start_s,
                "permanent": limit.is_permanent,
            }
