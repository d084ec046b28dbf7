"""What a study may vary: any dotted key of the scenario or its layout, and shorthands for the usual ones."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import count, groupby, islice
from typing import Any

from station_abm.errors import InputError, Problems, suggestion
from station_abm.files.document import Document
from station_abm.scenario import Draft
from station_abm.shunting.wagon_list import read_wagons
from station_abm.studies import layouts
from station_abm.studies.study import Variant
from station_abm.texts import Text, joined
from station_abm.track.frogs import FROGS, frog_name
from station_abm.track.short_form import MAX_TRACKS

MAX_ITEMS = 100
OF_LAYOUT = {
    "lead_m": Text("Lead length, m"),
    "frog": Text("Frog number"),
    "throat": Text("Throat"),
    "tracks": Text("Number of tracks"),
    "track_m": Text("Track length, m"),
    "a0": Text("a0, points to centre, m"),
    "b0": Text("b0, centre to the crossing's end, m"),
    "d0": Text("d0, insert, m"),
    "l_dp": Text("l_dp, centre to post, m"),
}
OF_SORTING = {
    "speed_kmh": Text("Speed, km/h"),
    "wagons": Text("Wagons"),
    "cuts": Text("Cuts"),
    "parts": Text("Parts"),
}
LABELS = {**OF_LAYOUT, **OF_SORTING, "locomotives": Text("Number of locomotives")}
_PHRASES = {
    "lead_m": Text("lead {value} m", value=""),
    "frog": Text("{value} turnouts", value=""),
    "tracks": Text("tracks: {value}", value=""),
    "track_m": Text("tracks of {value} m", value=""),
    "speed_kmh": Text("{value} km/h", value=""),
    "wagons": Text("wagons: {value}", value=""),
    "cuts": Text("cuts: {value}", value=""),
    "parts": Text("parts: {value}", value=""),
    "locomotives": Text("locomotives: {value}", value=""),
}
THROATS = {"fan": Text("fan"), "ladder": Text("ladder")}


def phrase(key: str, value: str) -> str:
    """
    >>> phrase("lead_m", "300"), phrase("d0", "6.25")
    ('lead 300 m', 'd0 = 6.25')
    """
    if key in _PHRASES:
        return Text(_PHRASES[key].template, value=value)
    return THROATS[value] if key == "throat" and value in THROATS else f"{key} = {value}"


def shorthands(draft: Draft) -> dict[str, Text]:
    """Those that this kind of scenario has."""
    kind = draft.settings.kind
    if kind == "sorting":
        return {**OF_LAYOUT, **OF_SORTING}
    station = ("locomotives", "speed_kmh", "frog", "a0", "b0", "d0", "l_dp")
    return {key: LABELS[key] for key in station} if kind == "station" else {}


def changed(variant: Variant, changes: Mapping[str, Any]) -> Variant:
    """A layout comes first, and a frog number before the dimensions that amend it."""
    for key in sorted(changes, key=lambda key: (key != "layout", key != "frog")):
        draft, notes = _change(variant.draft, key, changes[key])
        variant = replace(variant, draft=draft, notes=[*variant.notes, *notes])
    return variant


def _change(draft: Draft, key: str, value: Any) -> tuple[Draft, list[str]]:
    kind, number = draft.settings.kind, _whole(value)
    if key == "layout":
        return layouts.moved_to(draft, draft.file.folder.read(str(value)))
    if key.startswith("layout.") or (key in OF_LAYOUT and kind in layouts.YARD_KINDS):
        return _of_layout(draft, key, value)
    if kind == "sorting" and (key == "cuts" or (key == "wagons" and number is not None)):
        draft, notes = with_random_train(draft)
        return draft.changed({"wagons.random.cuts" if key == "cuts" else "wagons.random.count": value}), notes
    if key == "speed_kmh" and kind in layouts.YARD_KINDS:
        return draft.changed({"timing.speed_kmh": value}), []
    items = draft.document.data.get(key)
    if number is not None and items and isinstance(items, list) and isinstance(items[0], dict):
        longer = draft.changed({key: _first(items, number)})
        return _stabled(longer, len(items)) if key == "locomotives" and number > len(items) else (longer, [])
    keys = type(draft.settings).model_fields
    if key.partition(".")[0] not in keys:
        known = [*shorthands(draft), *keys]
        raise InputError(joined(Text("there is no setting “{key}”.", key=key[:60]), suggestion(key, known)))
    return draft.changed({key: value}), []


def _whole(value: Any) -> int | None:
    with suppress(ValueError):
        return int(str(value))
    return None


def _first(items: list[Any], n: int) -> list[Any]:
    """A list that is too short is repeated, with numbers after the names."""
    if not 0 <= n <= MAX_ITEMS:
        raise InputError(Text("a list can be made 0 to {most} items long.", most=MAX_ITEMS))
    more = [items[i % len(items)] for i in range(len(items), n)]
    named = (
        e | {"name": f"{e['name']}-{i}"} if "name" in e else e for i, e in enumerate(more, len(items) + 1)
    )
    return [*items[:n], *named]


def _stabled(draft: Draft, listed: int) -> tuple[Draft, list[str]]:
    """Locomotives beyond those listed go to free leads, or in a station to its shortest spare tracks."""
    layout, locomotives = layouts.track_layout(draft), getattr(draft.settings, "locomotives", [])
    assert layout
    spare = [t for t in layout.tracks.values() if not (t.role or t.rail.main or t.name in layout.leads)]
    places = [track.name for track in sorted(spare, key=lambda track: track.length_m)]
    taken, notes = {each.track for each in locomotives}, list[str]()
    free = [
        name for name in (layout.leads if draft.settings.kind == "sorting" else places) if name not in taken
    ]
    for i, track in zip(range(listed, len(locomotives)), free, strict=False):
        draft = draft.changed({f"locomotives.{i}.track": track})
        notes.append(Text("{name} is added on track {track}.", name=locomotives[i].name, track=track))
    return draft, notes


def with_random_train(draft: Draft) -> tuple[Draft, list[str]]:
    if draft.settings.named_files()["wagons"] is None:
        return draft, []
    problems = Problems()
    wagons = [row for _, row in read_wagons(draft.files()["wagons"], problems)]
    problems.check()
    cuts = sum(1 for _ in groupby(wagon.destination for wagon in wagons))
    train = {"count": len(wagons), "cuts": cuts, "track": wagons[0].track if wagons else None}
    draft = replace(draft, given={key: file for key, file in draft.given.items() if key != "wagons"})
    return draft.changed({"wagons": {"random": train}}), [Text("random trains take the place of the list.")]


def _of_layout(draft: Draft, key: str, value: Any) -> tuple[Draft, list[str]]:
    document, notes = layouts.typed(layouts.layout_file(draft)), list[str]()
    layouts.track_layout(draft)  # its own faults come first
    if document is None or (key in OF_LAYOUT and layouts.is_drawn(document)):
        raise InputError(Text("{key} can't be varied on a layout that is drawn by coordinates.", key=key))
    if key in ("throat", "tracks") and not layouts.is_short(document):
        raise InputError(Text("{key} can be varied only on a layout in the short form.", key=key))
    if key == "frog":
        notes.append(_set_frog(document, value))
    elif key == "tracks":
        _set_track_count(document, value)
    elif key in ("lead_m", "track_m"):
        _set_lengths(draft, document, value, of_leads=key == "lead_m")
    else:
        own = key.removeprefix("layout.")
        document.override(f"turnout.{key}" if key in ("a0", "b0", "d0", "l_dp") else own, value)
    draft = layouts.with_document(draft, document)
    return _with_goal_on_its_tracks(draft) if key == "tracks" else (draft, notes)


def _set_frog(document: Document, value: Any) -> Text:
    try:
        name = frog_name(value)
    except ValueError as error:
        raise InputError(error.args[0]) from None
    frog = FROGS[name]
    for key, size in {**frog.sizes, **({"frog": name} if layouts.is_short(document) else {})}.items():
        document.override(f"turnout.{key}", size)
    return Text(
        "a {frog} turnout has a0 = {a0:g}, b0 = {b0:g} and l_dp = {l_dp:g} m: {source}.",
        frog=name,
        source=frog.source,
        **frog.sizes,
    )


def _set_track_count(document: Document, value: Any) -> None:
    """New tracks are like the last one."""
    tracks, n = document.data["tracks"], _whole(value)
    if n is None or not 2 <= n <= MAX_TRACKS:
        raise InputError(Text("a yard has a whole number of tracks from 2 to {most}.", most=MAX_TRACKS))
    taken = {str(track["name"]) for track in [*tracks, document.data["lead"]]}
    free = (str(number) for number in count(1) if str(number) not in taken)
    more = [tracks[-1] | {"name": name} for name in islice(free, max(n - len(tracks), 0))]
    document.override("tracks", [*tracks[:n], *more])


def _set_lengths(draft: Draft, document: Document, value: Any, of_leads: bool) -> None:
    if layouts.is_short(document) and of_leads:
        return document.override("lead.length_m", value)
    layout = layouts.track_layout(draft)
    leads = getattr(draft.settings, "lead", None) or (layout.leads if layout else ())
    if of_leads and not leads:
        raise InputError(
            Text("this needs a lead, and the layout names none. Add `lead` with a track's name.")
        )
    for i, track in enumerate(document.data["tracks"]):
        if (str(track["name"]) in leads) == of_leads:
            document.override(f"tracks.{i}.length_m", value)
    return None


def _with_goal_on_its_tracks(draft: Draft) -> tuple[Draft, list[str]]:
    """Destinations share the tracks that are left. Their order stays, since random trains are drawn by it."""
    goal, layout = getattr(draft.settings, "goal", None), layouts.track_layout(draft)
    if draft.settings.kind != "sorting" or not goal or not layout:
        return draft, []
    left = [track for track, names in goal.items() if names and track in layout.tracks]
    if not left or goal.keys() <= layout.tracks.keys():
        return draft, []
    destinations = [name for names in goal.values() for name in names]
    shared: dict[str, list[str]] = {track: [] for track in left}
    for i, name in enumerate(destinations):
        shared[left[i * len(left) // len(destinations)]].append(name)
    return draft.changed({"goal": shared}), [Text("with fewer tracks, destinations share them, in groups.")]
