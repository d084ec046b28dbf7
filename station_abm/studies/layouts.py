"""A scenario's layout: to look at, to edit, or to exchange for another."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import PurePath
from typing import Any

from station_abm.errors import InputError
from station_abm.files.document import Document, dump_document, read_document
from station_abm.files.schema import validate
from station_abm.files.source import File
from station_abm.scenario import Draft
from station_abm.texts import Text
from station_abm.track import geometry
from station_abm.track.frogs import Turnouts
from station_abm.track.layout import Layout
from station_abm.track.load import cached_layout
from station_abm.track.short_form import ShortForm

YARD_KINDS = ("sorting", "station")  # their `layout` is a track graph


def layout_file(draft: Draft) -> File:
    names = draft.settings.named_files()
    if "layout" not in names:
        raise draft.file.error(Text("a scenario of kind {kind} has no layout.", kind=draft.settings.kind))
    return draft.files({key: None for key in names if key != "layout"})["layout"]


def track_layout(draft: Draft) -> Layout | None:
    if draft.settings.kind not in YARD_KINDS:
        return None
    return cached_layout(layout_file(draft), getattr(draft.settings, "clearance_m", None))


def typed(file: File) -> Document | None:
    """A layout that is written in YAML, and not imported."""
    with suppress(InputError):
        if PurePath(file.name).suffix.lower() in (".yaml", ".yml") or len(file.data) < 2**16:
            document = read_document(file)
            return document if document.data.keys() & {"tracks", "stations", "kind"} else None
    return None


def title(file: File) -> str:
    name = (document := typed(file)) and document.data.get("name")
    return " ".join(name.split()) if name and isinstance(name, str) else PurePath(file.name).stem


def with_document(draft: Draft, document: Document) -> Draft:
    edited = replace(layout_file(draft), data=dump_document(document.data))
    return draft.changed(files={"layout": edited})


def is_short(document: Document) -> bool:
    return "throat" in document.data


def is_drawn(document: Document) -> bool:
    tracks = document.data.get("tracks")
    return isinstance(tracks, list) and any(isinstance(track, dict) and "points" in track for track in tracks)


def geometry_flags(draft: Draft) -> list[str]:
    """Of a layout that loads. One with coordinates is measured, and has no dimensions to doubt."""
    document = typed(layout_file(draft)) if draft.settings.kind in YARD_KINDS else None
    if document is None or is_drawn(document):
        return []
    size = validate(Turnouts, document.data.get("turnout") or {}, document.place)
    if is_short(document):
        return [*document.validate(ShortForm).spacing_faults(), *geometry.post_faults(size)]
    return [*geometry.spacing_faults(size, bool(document.data.get("links"))), *geometry.post_faults(size)]


def moved_to(draft: Draft, file: File) -> tuple[Draft, list[str]]:
    """The same task on another layout. Leads have any names, so a locomotive on one goes to that layout's."""
    moved = draft.changed(files={"layout": file})
    layout_file(moved)  # for a kind that has none
    if draft.settings.kind != "sorting":
        return moved, []
    settings: Any = draft.settings
    old, new = settings.lead or _own_leads(draft), _leads(moved)
    places = {was: now for was, now in zip(old, new, strict=False) if was not in new}
    if not places:
        return moved, []
    values: dict[str, Any] = {"lead": list(new)}
    for i, locomotive in enumerate(settings.locomotives):
        values[f"locomotives.{i}.track"] = places.get(locomotive.track, locomotive.track)
    return moved.changed(values), [Text("the lead is track {leads}.", leads=list(places.values()))]


def _own_leads(draft: Draft) -> Sequence[str]:
    with suppress(InputError):  # the scenario's own layout need not be there
        return layout.leads if (layout := track_layout(draft)) else ()
    return ()


def _leads(draft: Draft) -> Sequence[str]:
    from station_abm.scenario.sorting.fitting import likely_lead

    layout, named = track_layout(draft), getattr(draft.settings, "lead", None)
    assert layout
    if named and {*named} <= layout.tracks.keys():
        return named
    return layout.leads or ([likely_lead(layout)] if layout.tracks else [])
