"""A study's changes to the layout's own file: its turnouts, its throat and the lengths of its tracks."""

from itertools import count
from typing import Any

from station_abm.errors import InputError
from station_abm.files.document import Document
from station_abm.scenario import Draft
from station_abm.shunting.open_goal import key_within
from station_abm.studies import layouts
from station_abm.studies.imported_changes import wanted_length_m, with_imported_changed
from station_abm.studies.layouts import Changed
from station_abm.texts import Text
from station_abm.track.frogs import FROGS, frog_name
from station_abm.track.short_form import MAX_TRACKS


def with_layout_changed(draft: Draft, key: str, value: Any) -> Changed:
    """The scenario with one value of its layout changed. `key` is a shorthand, or starts with `layout.`."""
    document = layouts.typed(layouts.layout_file(draft))
    layouts.track_layout(draft)  # its own faults come first
    if key in ("throat", "tracks") and not (document and layouts.is_short(document)):
        raise InputError(Text("{key} can be varied only on a layout in the short form.", key=f"`{key}`"))
    if key == "lead_m" and not _leads(draft):
        cause = Text("this needs a lead, and the layout names none. Add `lead` with a track's name.")
        raise InputError(cause)
    if document is None or (layouts.is_drawn(document) and not key.startswith("layout.")):
        return with_imported_changed(draft, key, value, _leads(draft))
    notes: list[str] = []
    if key == "frog":
        notes = _set_frog(document, value)
    elif key == "tracks":
        _set_track_count(document, value)
    elif key == "lead_m":
        _set_lead_lengths(draft, document, wanted_length_m(key, value))
    elif key == "track_m":
        _set_track_lengths(draft, document, wanted_length_m(key, value))
    elif key in ("a0", "b0", "d0", "l_dp"):
        document.override(f"turnout.{key}", value)
    else:
        document.override(key.removeprefix("layout."), value)
    draft = layouts.with_document(draft, document)
    if key == "tracks":
        return _with_goal_on_its_tracks(draft)
    return draft, notes


def whole_number(value: Any) -> int | None:
    """The whole number that a value spells, if it spells one."""
    try:
        return int(str(value))
    except ValueError:
        return None


def _set_frog(document: Document, value: Any) -> list[str]:
    """The frog's lengths replace the layout's, but a `branch_kmh` that the user gave stays. Returns notes."""
    try:
        name = frog_name(value)
    except ValueError as error:
        raise InputError(*error.args) from None
    frog = FROGS[name]
    document.override("turnout.frog", name)
    for key, length_m in frog.sizes.items():
        document.override(f"turnout.{key}", length_m)
    sizes = Text(
        "a {frog} turnout has a0 = {a0:g}, b0 = {b0:g} and l_dp = {l_dp:g} m: {source}.",
        frog=name,
        source=frog.source,
        **frog.sizes,
    )
    if "branch_kmh" in layouts.dimensions(document).model_fields_set:
        return [sizes]
    limit = Text(
        "we assume {speed} km/h through the curve of a {frog} turnout. Give branch_kmh to replace that.",
        speed=frog.branch_kmh,
        frog=name,
    )
    return [sizes, limit]


def _set_track_count(document: Document, value: Any) -> None:
    """New tracks are like the last one, and have the lowest numbers that are free."""
    wanted = whole_number(value)
    if wanted is None or not 2 <= wanted <= MAX_TRACKS:
        raise InputError(Text("a yard has a whole number of tracks from 2 to {most}.", most=MAX_TRACKS))
    tracks = document.data["tracks"][:wanted]
    taken = {str(track["name"]) for track in [*tracks, document.data["lead"]]}
    free_names = (str(number) for number in count(1) if str(number) not in taken)
    while len(tracks) < wanted:
        tracks.append(tracks[-1] | {"name": next(free_names)})
    document.override("tracks", tracks)


def _set_lead_lengths(draft: Draft, document: Document, length_m: float) -> None:
    if layouts.is_short(document):
        document.override("lead.length_m", length_m)
        return
    leads = _leads(draft)
    for index, track in enumerate(document.data["tracks"]):
        if str(track["name"]) in leads:
            document.override(f"tracks.{index}.length_m", length_m)


def _set_track_lengths(draft: Draft, document: Document, length_m: float) -> None:
    leads = _leads(draft)
    for index, track in enumerate(document.data["tracks"]):
        if str(track["name"]) not in leads:
            document.override(f"tracks.{index}.length_m", length_m)


def _leads(draft: Draft) -> list[str]:
    layout = layouts.track_layout(draft)
    return getattr(draft.settings, "lead", None) or list(layout.leads if layout else ())


def _with_goal_on_its_tracks(draft: Draft) -> Changed:
    """Destinations share the tracks that are left. Their order stays, since random trains are drawn by it."""
    goal = getattr(draft.settings, "goal", {})  # a station has none
    layout = layouts.yard_layout(draft)
    keys = {key: key_within(key, layout.tracks) for key in goal}
    tracks_left = list(dict.fromkeys(left for key, left in keys.items() if left and goal[key]))
    if list(keys.values()) == list(goal) or not tracks_left:
        return draft, []
    if len({*keys.values()} - {None}) == len(goal):  # only the choice of tracks has shrunk
        return draft.changed({"goal": {keys[key]: goal[key] for key in goal}}), []
    destinations = [destination for track in goal for destination in goal[track]]
    shared: dict[str, list[str]] = {track: [] for track in tracks_left}
    for index, destination in enumerate(destinations):
        track = tracks_left[index * len(tracks_left) // len(destinations)]
        shared[track].append(destination)
    return draft.changed({"goal": shared}), [Text("with fewer tracks, destinations share them, in groups.")]
