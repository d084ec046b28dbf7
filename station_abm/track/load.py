"""Opens a layout file of any supported format."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import PurePath

from station_abm.errors import at
from station_abm.files.companions import companions
from station_abm.files.document import read_document
from station_abm.files.schema import PlaceNamer, validate
from station_abm.files.source import Disk, File
from station_abm.texts import Text
from station_abm.track import short_form
from station_abm.track.build import build
from station_abm.track.form import GeneralForm
from station_abm.track.guesses import Guess, summed_up
from station_abm.track.importers.formats import imported, unzipped
from station_abm.track.importers.options import Options
from station_abm.track.importers.parsing import as_name
from station_abm.track.layout import Layout


@dataclass(frozen=True, eq=False)
class Opened:
    form: GeneralForm
    layout: Layout  # its warnings include the notes, and sum up the guesses
    doubts: Sequence[str] = ()  # the rest of its warnings
    notes: Sequence[str] = ()  # about the file
    guesses: Sequence[Guess] = ()
    layers: Mapping[str, bool] = field(
        default_factory=dict
    )  # those that have lines, and whether each was read


def load_layout(path: str | os.PathLike[str], *, clearance_m: float | None = None) -> Layout:
    """A layout in the short or the general form, or in any format that can be imported."""
    return open_layout(Disk().read(path), _with_clearance(clearance_m)).layout


def cached_layout(file: File, clearance_m: float | None) -> Layout:
    """Shared between runs, so that editing a plan doesn't import a large station again. Don't change it."""
    return _cached(file, clearance_m, tuple(companions(file)))


def open_layout(file: File, options: Options) -> Opened:
    file = unzipped(file)
    setting = options.model_dump(include={"clearance_m"}, exclude_none=True)
    name = as_name(PurePath(file.name).stem) or "?"
    if found := imported(file, options, {"name": name} | setting):
        layout = build(found.form, lambda *keys: file.name)
        doubts = tuple(layout.warnings)
        layout.warnings[:0] = [at(file.name, text) for text in (*found.notes, *summed_up(found.guesses))]
        return Opened(found.form, layout, doubts, found.notes, found.guesses, found.layers)
    form, place, notes = _typed_form(file)
    form = form.model_copy(update={"name": form.name or name} | setting)
    layout = build(form, place)
    layout.warnings[:0] = notes
    return Opened(form, layout, tuple(layout.warnings))


@lru_cache(maxsize=4)
def _cached(file: File, clearance_m: float | None, beside: tuple[File, ...]) -> Layout:
    """`beside` only tells apart shapefiles that differ in their other files."""
    return open_layout(file, _with_clearance(clearance_m)).layout


def _with_clearance(clearance_m: float | None) -> Options:
    return validate(Options, {"clearance_m": clearance_m}, lambda *_: "clearance_m")


def _typed_form(file: File) -> tuple[GeneralForm, PlaceNamer, list[str]]:
    document = read_document(file)
    if "kind" in document.data:
        raise file.error(Text("this is a scenario. Give the file that it names under `layout`."))
    if "stations" in document.data and "tracks" not in document.data:
        raise file.error(Text("this is a line's layout. Name it in a scenario of kind line, and run that."))
    if "throat" not in document.data and not isinstance(document.data.get("lead"), dict):
        return document.validate(GeneralForm), document.place, []
    short = document.validate(short_form.ShortForm)
    return (
        short_form.expand(short, document.place),
        document.place,
        [*short_form.doubts(short, document.place)],
    )
