"""What each track of a station serves as, and changes to that. The scenario need not be valid."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

from station_abm.errors import InputError
from station_abm.report.station.setup import TrackUse
from station_abm.station.bowl import usual_leads
from station_abm.texts import Text
from station_abm.track.layout import Layout
from station_abm.web.station.edit import StationEdit
from station_abm.web.station.references import Reference, names_under, references

_KEYS = {  # that give tracks each kind of use
    "lead": ("lead",),
    "entrance": ("entrance", "arrivals.*.entrance", "departures.*.entrance"),
    "receiving": ("receiving_tracks",),
    "departure": ("departure_tracks",),
    "sorting": ("fronts.*.tracks", "departures.*.tracks", "blocks.*.tracks"),
    "spare": ("hump.spare_tracks",),
    "front": ("fronts.*.track",),
    "home": ("locomotives.*.track",),
}
_ONE_TRACK = ("entrance", "home")
_MAY_SHARE = ({"receiving", "departure"}, {"lead", "entrance"}, {"sorting"}, {"home"}, {"entrance"})


def uses_of_tracks(
    data: Mapping[str, Any], guessed: Collection[str], layout: Layout
) -> dict[str, list[TrackUse]]:
    """The uses of each track that has any. The `guessed` keys are not the user's word."""
    uses: dict[str, list[TrackUse]] = defaultdict(list)
    for kind, reference in _references(data):
        use = TrackUse(kind, _owner(kind, reference), reference.dotted in guessed)
        for track in reference.names or _by_the_layout(reference, layout):
            if track in layout.tracks and use not in uses[track]:
                uses[track].append(use)
    return dict(uses)


def possible_uses(data: Mapping[str, Any]) -> list[TrackUse]:
    """All the uses that a track can be given in this station."""
    uses = [TrackUse(kind, _owner(kind, reference)) for kind, reference in _references(data)]
    return list(dict.fromkeys(uses))


def give_use(edit: StationEdit, use: TrackUse, tracks: Sequence[str], layout: Layout) -> None:
    """The tracks get a use, and lose any that can't go with it. Other guesses will make way for them.

    They join the tracks that have the use, unless those are a guess that they clearly replace.
    """
    if use.kind in _ONE_TRACK and len(tracks) > 1:
        raise InputError(Text("Select one track for this."))
    for kind, reference in _references(edit.data):
        if {kind, use.kind} not in _MAY_SHARE and reference.dotted not in edit.guessed:
            _take_out(edit, reference, tracks, layout)
    for reference in _giving(edit.data, use)[:1]:
        earlier = reference.names or _by_the_layout(reference, layout)
        adds_one_to_many = len(tracks) == 1 and len(earlier) > 1
        if reference.dotted in edit.guessed and not adds_one_to_many:
            earlier = []
        listed = list(dict.fromkeys([*earlier, *tracks]))
        reference.holder[reference.key] = tracks[0] if use.kind in _ONE_TRACK else listed
        edit.settle(reference.dotted)


def take_use(edit: StationEdit, use: TrackUse, tracks: Sequence[str], layout: Layout) -> None:
    """The tracks lose a use. Those that keep it are then the user's word."""
    for reference in _giving(edit.data, use):
        edit.settle(reference.dotted)
        _take_out(edit, reference, tracks, layout)


def _giving(data: Mapping[str, Any], use: TrackUse) -> list[Reference]:
    giving = []
    for kind, reference in _references(data):
        if (kind, _owner(kind, reference)) == (use.kind, use.owner):
            giving.append(reference)
    return giving


def _take_out(edit: StationEdit, reference: Reference, tracks: Sequence[str], layout: Layout) -> None:
    by_the_layout = _by_the_layout(reference, layout)
    if not reference.names and not set(tracks).isdisjoint(by_the_layout):
        reference.holder[reference.key] = by_the_layout
    edit.strike_out(reference, tracks)


def _references(data: Mapping[str, Any]) -> Iterator[tuple[str, Reference]]:
    for kind, patterns in _KEYS.items():
        for pattern in patterns:
            for reference in references(data, pattern):
                yield kind, reference


def _owner(kind: str, reference: Reference) -> str:
    if kind in ("sorting", "front", "home"):
        return next(iter(names_under(reference.holder, "name")), "")
    return ""


def _by_the_layout(reference: Reference, layout: Layout) -> list[str]:
    """The tracks that stand in for a key that has no value."""
    if reference.dotted == "lead":
        return list(usual_leads(layout))
    role = {"receiving_tracks": "receiving", "departure_tracks": "departure"}.get(reference.dotted)
    return [name for name, track in layout.tracks.items() if role and track.role == role]
