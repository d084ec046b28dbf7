"""Opens a layout file of any supported format."""

import os
import threading
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial

from station_abm.errors import InputError, at
from station_abm.files.companions import companions
from station_abm.files.document import read_document
from station_abm.files.schema import PlaceNamer, validate
from station_abm.files.source import Disk, File, TableReading, Uploads, bare_name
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
from station_abm.track.other_process import ShareListener, in_other_process
from station_abm.track.short_throats import expand

_LARGE_BYTES = 300_000  # reading less takes about as long as starting a process
# The app sets it. Large files are then read in other processes, and hold up no other visitor.
reads_apart = threading.Event()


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
    opened = _cached(file, clearance_m, tuple(companions(file)))
    if isinstance(opened, InputError):
        raise InputError(*opened.problems)
    return opened


def open_layout(file: File, options: Options, on_share: ShareListener | None = None) -> Opened:
    """Read a layout's file in any format, and build the layout. `on_share` is told how far that is."""
    on_share = on_share or (lambda share: None)
    if not (reads_apart.is_set() and is_large(file)):
        return _opened(file, options, on_share)
    parts = {bare_name(part.name): part.data for part in companions(file)}
    alone = replace(file, folder=Uploads(parts))  # or all the files beside it would be sent too
    return in_other_process(partial(_opened, alone, options), on_share)


def is_large(file: File) -> bool:
    """Whether reading a layout takes so long that it is better done in the background."""
    sizes = [len(part.data) for part in (file, *companions(file))]
    if sum(sizes) > _LARGE_BYTES:
        return True
    try:
        return len(unzipped(file).data) > _LARGE_BYTES
    except InputError:  # reading it ends at once
        return False


def _opened(file: File, options: Options, on_share: ShareListener) -> Opened:
    on_share(0.1)
    passed_over = other_layouts(file)
    file = unzipped(file)
    if options.encoding:
        file = file.read_as(TableReading(encoding=options.encoding))
    overrides = options.model_dump(include={"clearance_m"}, exclude_none=True)
    name_by_file = as_name(bare_stem(file.name)) or "?"
    foreign = imported(file, options, {"name": name_by_file} | overrides)
    if foreign:
        on_share(0.6)
        layout = build(foreign.form, lambda *keys: file.name)
        doubts = tuple(layout.warnings)
        notes = list(foreign.notes)
        if passed_over:
            notes.append(Text("the other files in the archive were not read: {names}.", names=passed_over))
        remarks = [*notes, *summed_up(foreign.guesses)]
        layout.warnings = [*(at(file.name, remark) for remark in remarks), *doubts]
        return Opened(foreign.form, layout, doubts, notes, foreign.guesses, foreign.layers)
    form, place, short_form_doubts = _typed_form(file)
    on_share(0.6)
    form = form.model_copy(update={"name": form.name or name_by_file} | overrides)
    layout = build(form, place)
    layout.warnings = short_form_doubts + layout.warnings
    return Opened(form, layout, tuple(layout.warnings))


@lru_cache(maxsize=12)
def _cached(file: File, clearance_m: float | None, beside: tuple[File, ...]) -> Opened | InputError:
    """`beside` only tells apart shapefiles that differ in their other files."""
    try:
        return open_layout(file, _with_clearance(clearance_m))
    except InputError as error:  # a page asks again at each redraw
        return InputError(*error.problems)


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
    form = expand(short, document.place)
    return form, short_form.place_in(short, document.place), short_form.doubts(short, document.place)
