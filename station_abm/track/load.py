"""Opens a layout file of any supported format."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from station_abm.errors import at
from station_abm.files.companions import companions
from station_abm.files.document import read_document
from station_abm.files.schema import PlaceNamer, validate
from station_abm.files.source import Disk, File, TableReading
from station_abm.texts import Text
from station_abm.track import short_form
from station_abm.track.build import build
from station_abm.track.form import GeneralForm
from station_abm.track.guesses import Guess, summed_up
from station_abm.track.importers.formats import imported
from station_abm.track.importers.options import Options
from station_abm.track.importers.packing import bare_stem, other_layouts, unzipped
from station_abm.track.importers.parsing import as_name
from station_abm.track.layout import Layout


@dataclass(frozen=True, eq=False)
class Opened:
    """A layout with its general form, and what reading its file brought up."""

    form: GeneralForm
    layout: Layout  # its warnings include the notes, and sum up the guesses
    doubts: Sequence[str] = ()  # the rest of its warnings
    notes: Sequence[str] = ()  # about the file
    guesses: Sequence[Guess] = ()
    # Those that have lines, and whether each was read.
    layers: Mapping[str, bool] = field(default_factory=dict)


def load_layout(path: str | os.PathLike[str], *, clearance_m: float | None = None) -> Layout:
    """A layout in the short or the general form, or in any format that can be imported."""
    return open_layout(Disk().read(path), _with_clearance(clearance_m)).layout


def cached_layout(file: File, clearance_m: float | None) -> Layout:
    """A layout that runs share, so that editing a plan doesn't import a station again. Don't change it."""
    return cached_opening(file, clearance_m).layout


def cached_opening(file: File, clearance_m: float | None) -> Opened:
    """All that `cached_layout` has read."""
    return _cached(file, clearance_m, tuple(companions(file)))


def open_layout(file: File, options: Options) -> Opened:
    """Read a layout's file in any format, and build the layout."""
    passed_over = other_layouts(file)
    file = unzipped(file)
    if options.encoding:
        file = file.read_as(TableReading(encoding=options.encoding))
    overrides = options.model_dump(include={"clearance_m"}, exclude_none=True)
    name_by_file = as_name(bare_stem(file.name)) or "?"
    foreign = imported(file, options, {"name": name_by_file} | overrides)
    if foreign:
        layout = build(foreign.form, lambda *keys: file.name)
        doubts = tuple(layout.warnings)
        notes = list(foreign.notes)
        if passed_over:
            notes.append(Text("the other files in the archive were not read: {names}.", names=passed_over))
        remarks = [*notes, *summed_up(foreign.guesses)]
        layout.warnings = [*(at(file.name, remark) for remark in remarks), *doubts]
        return Opened(foreign.form, layout, doubts, notes, foreign.guesses, foreign.layers)
    form, place, short_form_doubts = _typed_form(file)
    form = form.model_copy(update={"name": form.name or name_by_file} | overrides)
    layout = build(form, place)
    layout.warnings = short_form_doubts + layout.warnings
    return Opened(form, layout, tuple(layout.warnings))


@lru_cache(maxsize=4)
def _cached(file: File, clearance_m: float | None, beside: tuple[File, ...]) -> Opened:
    """`beside` only tells apart shapefiles that differ in their other files."""
    return open_layout(file, _with_clearance(clearance_m))


def _with_clearance(clearance_m: float | None) -> Options:
    return validate(Options, {"clearance_m": clearance_m}, lambda *_: "clearance_m")


def _typed_form(file: File) -> tuple[GeneralForm, PlaceNamer, list[str]]:
    """The general form of a YAML file, where its keys stand, and what is doubtful in a short form."""
    document = read_document(file)
    if "kind" in document.data:
        raise file.error(Text("this is a scenario. Give the file that it names under `layout`."))
    if "stations" in document.data and "tracks" not in document.data:
        raise file.error(Text("this is a line's layout. Name it in a scenario of kind line, and run that."))
    if "throat" not in document.data and not isinstance(document.data.get("lead"), dict):
        return document.validate(GeneralForm), document.place, []
    short = document.validate(short_form.ShortForm)
    form = short_form.expand(short, document.place)
    return form, document.place, short_form.doubts(short, document.place)
