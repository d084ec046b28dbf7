"""A scenario's layout: to look at, or to exchange for an edited one."""

from dataclasses import replace
from pathlib import PurePath

from station_abm.errors import InputError
from station_abm.files.document import Document, dump_document, read_document
from station_abm.files.schema import validate
from station_abm.files.source import File
from station_abm.scenario import Draft
from station_abm.texts import Text
from station_abm.track import geometry
from station_abm.track.descents import has_profile
from station_abm.track.form import Dimensions, GeneralForm
from station_abm.track.layout import Layout
from station_abm.track.load import Opened, cached_opening
from station_abm.track.short_form import ShortForm
from station_abm.track.writing import as_yaml

YARD_KINDS = ("sorting", "station")  # their `layout` is a track graph
_SMALL_FILE_BYTES = 2**16  # a smaller file is tried as YAML, whatever its name

Changed = tuple[Draft, list[str]]  # a scenario after a change, and notes on what went with that


def layout_file(draft: Draft) -> File:
    """The file of a scenario's layout. Its other files need not be there."""
    names = draft.settings.named_files()
    if "layout" not in names:
        raise draft.file.error(Text("a scenario of kind {kind} has no layout.", kind=draft.settings.kind))
    unread = {key: None for key in names if key != "layout"}
    return draft.files(unread)["layout"]


def track_layout(draft: Draft) -> Layout | None:
    """The layout of a sorting or a station. Other kinds of scenario have none."""
    if draft.settings.kind not in YARD_KINDS:
        return None
    return yard_layout(draft)


def yard_layout(draft: Draft) -> Layout:
    """The layout of a scenario that is known to be a sorting or a station."""
    return opened_layout(draft).layout


def opened_layout(draft: Draft) -> Opened:
    """A yard's layout with its general form, whatever the format of its file."""
    return cached_opening(layout_file(draft), getattr(draft.settings, "clearance_m", None))


def has_a_hump(layout: Layout) -> bool:
    """Whether cuts can roll from a crest of a layout."""
    return any(has_profile(layout, hump) for hump in layout.humps)


def typed(file: File) -> Document | None:
    """The keys of a layout or a scenario that is written in YAML. An imported layout has none."""
    is_named_yaml = PurePath(file.name).suffix.lower() in (".yaml", ".yml")
    if not is_named_yaml and len(file.data) >= _SMALL_FILE_BYTES:
        return None
    try:
        document = read_document(file)
    except InputError:
        return None
    if document.data.keys() & {"tracks", "stations", "kind"}:
        return document
    return None


def title(file: File) -> str:
    """A layout's own name, or else that of its file."""
    document = typed(file)
    if document:
        name = document.data.get("name")
        if name and isinstance(name, str):
            return " ".join(name.split())
    return PurePath(file.name).stem


def with_document(draft: Draft, document: Document) -> Draft:
    """The scenario with these keys in the place of its layout's file."""
    edited = replace(layout_file(draft), data=dump_document(document.data))
    return draft.changed(files={"layout": edited})


def with_form(draft: Draft, form: GeneralForm) -> Draft:
    """The scenario with this general form in the place of its layout's file."""
    file = layout_file(draft)
    name = str(PurePath(file.name).with_suffix(".yaml"))
    return draft.changed(files={"layout": replace(file, name=name, data=as_yaml(form))})


def is_short(document: Document) -> bool:
    """Whether a layout is in the short form."""
    return "throat" in document.data


def is_drawn(document: Document) -> bool:
    """Whether a layout's tracks are given by coordinates."""
    tracks = document.data.get("tracks")
    if not isinstance(tracks, list):
        return False
    return any(isinstance(track, dict) and "points" in track for track in tracks)


def dimensions(document: Document) -> Dimensions:
    """The layout's `turnout`, which holds for each turnout that gives no dimensions of its own."""
    return validate(Dimensions, document.data.get("turnout") or {}, document.place)


def geometry_flags(draft: Draft) -> list[str]:
    """What can't be built in a layout that loads. One with coordinates is measured, and has no such flags."""
    if draft.settings.kind not in YARD_KINDS:
        return []
    document = typed(layout_file(draft))
    if document is None or is_drawn(document):
        return []
    turnout = dimensions(document)
    if is_short(document):
        flags = document.validate(ShortForm).spacing_faults()
    else:
        flags = list(geometry.spacing_faults(turnout, in_a_row=bool(document.data.get("links"))))
    return [*flags, *geometry.post_faults(turnout)]
