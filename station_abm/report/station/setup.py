"""The diagram on which a station is set up: plain data, with every text already in the reader's language."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from station_abm.report.layouts.scene import scene as layout_scene
from station_abm.report.way_numbers import rail_numbers
from station_abm.texts import Text, joined, say
from station_abm.track.connections import ways_ahead_m, ways_out
from station_abm.track.editing import Design
from station_abm.track.layout import Layout
from station_abm.track.proposals import Proposals

_SCENE_KEYS = ("rails", "joints", "language", "labels", "credit", "toScale")
_NEARBY_M = 1500
_PALE = "70"  # after a colour, it makes that half transparent
_GUESS_COLOUR = "#9aa5b1"


class UseLook(NamedTuple):
    """How the diagram shows one use of a track."""

    name: str
    colour: str


USES = {
    "lead": UseLook(Text("lead"), "#f08f5a"),
    "entrance": UseLook(Text("entrance"), "#b79ae8"),
    "receiving": UseLook(Text("for receiving"), "#7cc4f0"),
    "departure": UseLook(Text("for departure"), "#6fd0ab"),
    "sorting": UseLook(Text("for sorting"), "#f3c74f"),
    "spare": UseLook(Text("spare, below the hump"), "#d9a441"),
    "front": UseLook(Text("cargo front"), "#e79ac6"),
    "home": UseLook(Text("locomotive's track"), "#a8b06a"),
}


class TrackUse(NamedTuple):
    """What a track serves as."""

    kind: str  # one of `USES`
    owner: str = ""  # the destination, the front or the locomotive
    is_guess: bool = False

    @property
    def text(self) -> Text:
        """Such as “for sorting: Mill”. A guess has a question mark."""
        return _marked(joined(USES[self.kind].name, self.owner, by=": "), self.is_guess)


def setup_scene(design: Design, proposals: Proposals, language: str) -> dict[str, Any]:
    """The rails, turned so that the largest park lies level."""
    layout = design.layout
    largest_park = max(proposals.parks.values(), key=len, default=list(layout.rails))
    level = replace(layout, rails={name: layout.rails[name] for name in largest_park})
    whole = layout_scene(design, Design(design.form, level), language)
    scene = {key: whole[key] for key in _SCENE_KEYS}
    scene["labels"]["whole"] = say(Text("Whole layout"), language)
    scene["stationKey"] = f"{len(layout.rails)} {layout.track_length_m:.0f}"  # which a renaming leaves alone
    return scene


def setup_marks(
    design: Design,
    proposals: Proposals,
    uses: Mapping[str, Sequence[TrackUse]],
    selection: Sequence[str],
    language: str,
) -> dict[str, Any]:
    """All that the diagram shows over the rails, which are known by their index."""
    layout = design.layout
    numbers = {rail.name: number for rail, number in rail_numbers(layout).items()}
    said_parks = {track.name for track in design.form.tracks if track.park}
    parks = []
    for name, tracks in proposals.parks.items():
        is_guess = not said_parks.issuperset(tracks)
        label = say(_marked(Text("Park {name}", name=name), is_guess), language)
        parks.append({"label": label, "tracks": [numbers[track] for track in tracks], "isGuess": is_guess})
    key: list[dict[str, Any]] = [
        {"text": say(look.name, language), "colour": look.colour} for look in USES.values()
    ]
    key.append({"text": say(Text("? is a guess"), language), "colour": _GUESS_COLOUR, "isGuess": True})
    marks = {}
    for track in layout.tracks:
        marks[numbers[track]] = _track_mark(track, proposals, uses.get(track, ()), language)
    return {
        "tracks": marks,
        "parks": parks,
        "key": key,
        "work": [numbers[track] for track in _work_tracks(layout, proposals, uses)],
        "selection": list(selection),
        "connected": [numbers[rail] for rail in _connected_rails(design, selection)] or None,
    }


def shown_name(track: str, proposals: Proposals) -> str:
    """A track's name; or the number that is proposed for it, with a question mark."""
    return f"{proposals.numbers[track]}?" if track in proposals.numbers else track


def _marked(text: Text, is_guess: bool) -> Text:
    return joined(text, "?", by="") if is_guess else text


def _track_mark(track: str, proposals: Proposals, uses: Sequence[TrackUse], language: str) -> dict[str, Any]:
    name = shown_name(track, proposals)
    if not uses:
        return _unused_track_mark(track, name, proposals, language)
    words = [name]
    for use in uses:
        if use.owner:
            words.append(use.owner)
        elif use.kind in ("lead", "entrance"):
            words.append(say(use.text, language))
    return {
        "label": " · ".join(words),
        "colour": USES[uses[0].kind].colour,
        "innerColour": USES[uses[-1].kind].colour,  # a track may serve for receiving and for departure
        "isGuess": all(use.is_guess for use in uses),
    }


def _unused_track_mark(track: str, name: str, proposals: Proposals, language: str) -> dict[str, Any]:
    """A track that has no use may still be one of the proposed leads or entrances."""
    if track in proposals.entrances:
        kind, words = "entrance", Text("possible entrance")
    elif any(lead.track == track for lead in proposals.leads):
        kind, words = "lead", Text("possible lead")
    else:
        return {"label": name}
    return {"label": f"{name} · {say(words, language)}", "colour": USES[kind].colour + _PALE, "isGuess": True}


def _work_tracks(layout: Layout, proposals: Proposals, uses: Mapping[str, Sequence[TrackUse]]) -> list[str]:
    """What fits into the picture: tracks in use but for the long entrances, and the parks nearby."""
    in_use = [track for track, own in uses.items() if own[0].kind != "entrance"]
    points = [layout.rails[track].points[0] for track in in_use]
    tracks = list(in_use)
    for park in proposals.parks.values():
        corner = layout.rails[park[0]].points[0]
        if not points or any(math.dist(corner, point) < _NEARBY_M for point in points):
            tracks += park
    return tracks


def _connected_rails(design: Design, selection: Sequence[str]) -> set[str]:
    if len(selection) != 1:
        return set()
    rails = set(selection)
    for way_out in ways_out(design.layout, selection[0]).values():
        rails.update(way.rail.name for way in ways_ahead_m(design.layout, way_out))
    return rails
