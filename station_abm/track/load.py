"""Opens a layout file of any supported format."""

import os
import re
from collections.abc import Callable
from functools import lru_cache
from pathlib import PurePath

from station_abm.errors import at
from station_abm.files.document import dump_document, read_document
from station_abm.files.schema import Place, validate
from station_abm.files.source import Disk, File
from station_abm.texts import Text
from station_abm.track import short_form
from station_abm.track.build import build
from station_abm.track.form import GeneralForm
from station_abm.track.importers import osm
from station_abm.track.importers.survey import Survey, wire
from station_abm.track.layout import Layout


def load_layout(path: str | os.PathLike[str], *, clearance_m: float | None = None) -> Layout:
    """A layout in the short or the general form, as OpenStreetMap XML, or as Overpass JSON."""
    return _read(Disk().read(path), clearance_m)[1]


@lru_cache(maxsize=4)
def cached_layout(file: File, clearance_m: float | None) -> Layout:
    """Shared between runs, so that editing a plan doesn't import a large station again. Don't change it."""
    return _read(file, clearance_m)[1]


def convert_layout(file: File, clearance_m: float | None = None) -> tuple[bytes, Layout]:
    """The file as YAML in the general form, and the layout that it holds."""
    form, layout = _read(file, clearance_m)
    return dump_document({"format": 1} | form.model_dump(mode="json", exclude_unset=True)), layout


def _read(file: File, clearance_m: float | None) -> tuple[GeneralForm, Layout]:
    setting = {} if clearance_m is None else {"clearance_m": clearance_m}
    common = validate(
        GeneralForm, {"name": PurePath(file.name).stem or "?"} | setting, lambda *_: "clearance_m"
    )
    place: Place
    warnings: list[str]
    if importer := _importer(file):
        place = lambda *keys: file.name  # noqa: E731
        form, guesses = wire(importer(file), common, place)
        warnings = [at(file.name, guess) for guess in guesses]
    else:
        form, place, warnings = _typed_form(file)
        form = form.model_copy(update={"name": form.name or common.name} | setting)
    layout = build(form, place)
    layout.warnings[:0] = warnings
    return form, layout


def _typed_form(file: File) -> tuple[GeneralForm, Place, list[str]]:
    document = read_document(file)
    if "kind" in document.data:
        raise file.error(Text("this is a scenario. Give the file that it names under `layout`."))
    if "throat" not in document.data and not isinstance(document.data.get("lead"), dict):
        return document.validate(GeneralForm), document.place, []
    short = document.validate(short_form.ShortForm)
    return (
        short_form.expand(short, document.place),
        document.place,
        [*short_form.doubts(short, document.place)],
    )


def _importer(file: File) -> Callable[[File], Survey] | None:
    """By content, since maps are saved under all kinds of names."""
    start = file.data[:4000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if start.startswith(b"<"):
        return osm.read_xml
    is_json = start.startswith((b"{", b"[")) and not re.search(
        rb"\b(tracks|locomotives)\"?\s*:\s*\[", file.data
    )
    return osm.read_overpass if is_json else None
