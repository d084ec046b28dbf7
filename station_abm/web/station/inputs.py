"""A visitor's station. What they have not said is guessed, and stays a guess until they take it."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from pathlib import PurePath
from typing import Annotated, Any, NamedTuple, Self

from pydantic import Field

from station_abm.errors import InputError, Problems
from station_abm.files.columns import Columns
from station_abm.files.preview import preview
from station_abm.files.schema import Keys, validate
from station_abm.files.source import Uploads, bare_name
from station_abm.project.examples import shipped
from station_abm.project.form import FormField
from station_abm.scenario import Draft
from station_abm.scenario.station import StationRun, StationScenario, prepare
from station_abm.station.inputs.formation import Formation
from station_abm.station.inputs.lists import ArrivalRow, CodeRow, read_rows
from station_abm.studies.station.check.record import RECORD_COLUMNS
from station_abm.texts import Text, joined
from station_abm.track.editing import Design
from station_abm.track.importers.options import Options
from station_abm.track.layout import Layout
from station_abm.track.load import Opened, cached_opening
from station_abm.track.proposals import Proposals, propose
from station_abm.web.line.inputs import LineInput
from station_abm.web.scenario_input import ScenarioInput
from station_abm.web.station import items, leftovers
from station_abm.web.station.edit import StationEdit
from station_abm.web.station.guessing import STATION_TRACKS, StationGuesser
from station_abm.web.station.offers import offered_names
from station_abm.web.station.references import names_under
from station_abm.web.station.tables import named_tables, names_in_table

FIRST_DAYS = 3
NEEDED = ("layout", "locomotives", "departures", "arrivals")  # for a day to run
RECORD = "record"  # the key under which the record of a real day is uploaded, though no scenario has it
EXAMPLE_RECORD = "junction-record.csv"
_RECORDED_EXAMPLE = "junction-day.yaml"

_DottedKey = Annotated[str, Field(pattern=r"^[a-z_]+(\.[0-9]{1,3}\.[a-z_]+)?$")]


class Ground(NamedTuple):
    """A station's layout, with what is proposed for it."""

    design: Design
    proposals: Proposals


@dataclass(frozen=True, eq=False)
class StationInput(ScenarioInput[StationScenario]):
    """A station scenario with its files."""

    kind = "station"
    study_fields = ("record", "counted_days")

    guessed: tuple[_DottedKey, ...] = ()  # the keys that the user has not given. They follow every change.
    written: tuple[str, ...] = ()  # the files that the page has made, and may write again
    is_uploaded: bool = False  # so it is no example, whatever its name
    has_example_tracks: bool = False  # it is a copy of an example, with the user's own trains
    record: str | None = None  # the uploaded table of a real day's times
    counted_days: int | None = None  # in each run of the capacity study

    @classmethod
    def blank(cls, name: str, uploads: Mapping[str, bytes]) -> Self:
        """A station in which the use of every track is still to be guessed."""
        return replace(super().blank(name, uploads), guessed=STATION_TRACKS)

    # Reading

    @property
    def folder(self) -> Uploads:
        """The user's own scenario never gets an example's table, whose name may be the same by chance."""
        if not self.is_uploaded:
            return super().folder
        others = {name: data for name, data in shipped().items() if not name.endswith(".csv")}
        return Uploads({**others, **self.uploads})

    @cached_property
    def ground(self) -> Ground | None:
        """Its layout, if that can be read, whatever else is wrong."""
        if isinstance(self._opened_layout, InputError):
            return None
        return _ground(self._opened_layout)

    @cached_property
    def feeding_line(self) -> LineInput | None:
        """The scenario of the line that ends here, as it was typed, if it names one that can be read."""
        name = bare_name(str(self.data.get("line")))
        with suppress(InputError):
            data = Draft.read(self.folder.read(name)).document.data
            if str(data.get("kind")).strip().lower() == LineInput.kind:
                return LineInput(name, data, self.uploads)
        return None

    @property
    def lacking(self) -> list[str]:
        """The parts that are `NEEDED`, and have not been added yet."""
        lacking = [key for key in NEEDED if not self.data.get(key)]
        has_other_work = self.data.get("through") or self.data.get("wagons") or self.data.get("standing")
        if has_other_work and self.data.get("arrivals") == []:
            lacking.remove("arrivals")
        return lacking

    @cached_property
    def guesses(self) -> list[str]:
        """The guessed keys for which the page has found a value, in the scenario's order."""
        found = [dotted for dotted in self.guessed if self.form_field(dotted).typed is not None]
        order = list(self.data)
        return sorted(found, key=lambda dotted: order.index(dotted.partition(".")[0]))

    @property
    def timetable_key(self) -> str:
        """Where an uploaded train list goes: in the place of the first one, or else at the end."""
        arrivals = self.form_field("arrivals").parts()
        listed = [index for index, part in enumerate(arrivals) if part.part("timetable").value]
        return f"arrivals.{min([*listed, len(arrivals)])}.timetable"

    @property
    def record_name(self) -> str | None:
        """The table that the model is checked against. One example comes with a record of its own."""
        if self.record is None and self.example_name == _RECORDED_EXAMPLE and self._is_example:
            return EXAMPLE_RECORD
        return self.record

    def place_of(self, dotted: str) -> str:
        """How the form names a key."""
        return self.draft.document.place(*dotted.split("."))

    def readable_layout(self) -> Layout | None:
        """The layout alone."""
        if isinstance(self._opened_layout, InputError):
            return None
        return self._opened_layout.layout

    def form_field(self, keys: Keys | str) -> FormField:
        """A field says if its value is a guess."""
        field = super().form_field(keys)
        if _dotted(field.keys) in self.guessed and field.typed is not None:
            return replace(field, label=Text("{field} (a guess)", field=field.label))
        return field

    def names_for(self, form_field: FormField) -> Sequence[str]:
        """Its tracks, destinations and so on, wherever one is asked for."""
        if form_field.keys == ("line_categories",) and self.feeding_line:
            return names_under(self.feeding_line.data, "categories.*.name")
        return offered_names(form_field, self.data, self.readable_layout()) or super().names_for(form_field)

    def table_files(self) -> dict[str, Columns]:
        """All the tables that it names, even while other keys are missing, and its uploaded record."""
        tables = named_tables(StationEdit(self.data, ()).data)
        columns = {bare_name(table.file_name): table.columns for table in tables}
        if self.record:
            columns.setdefault(self.record, RECORD_COLUMNS)
        return columns

    def run(self) -> StationRun:
        """The first days. The warnings are those of all the days, so a later train isn't called left out."""
        if self.lacking:
            self._check_what_is_there()
        whole = prepare(self.draft)
        if self.settings.days <= FIRST_DAYS:
            return whole.run().checked()
        first_days = prepare(self.changed(days=FIRST_DAYS).draft)
        return replace(first_days, warnings=whole.warnings).run().checked()

    # Changing

    def edited(self, change: Callable[[StationEdit], object]) -> Self:
        """A copy with a change to its keys and guesses."""
        edit = StationEdit(self.data, self.guessed)
        change(edit)
        return replace(self, data=edit.data, guessed=tuple(sorted(edit.guessed)))

    def with_upload(self, key: str, files: Mapping[str, bytes]) -> Self:
        """An uploaded scenario is the user's word throughout."""
        inputs = super().with_upload(key, files)
        if key == "scenario" and inputs.data is not self.data:
            return replace(inputs, is_uploaded=True)
        return inputs

    def with_typed(self, keys: Keys | str, value: Any) -> Self:
        """What the user has typed is no longer a guess, and a field that they have emptied becomes one."""
        if keys == RECORD:
            return replace(self, record=value, notice="")
        keys = self.form_field(keys).keys
        if len(keys) == 2 and isinstance(keys[1], int) and value is None:
            return self._without_item(str(keys[0]), keys[1])
        inputs = super().with_typed(keys, value).edited(lambda edit: _follow_typing(edit, keys, value))
        if keys == ("layout",) and self._is_example and inputs.is_own(value):
            return inputs._as_own_station(value)
        is_from_nothing = not self.data.get("layout") and not self.data.get("name")
        if keys == ("layout",) and inputs.is_own(value) and is_from_nothing:
            return inputs.changed(name=PurePath(value).stem)  # or its sheets would be headed "station"
        if keys == ("line",):
            return inputs.edited(items.take_trains_from_line if value else items.leave_line)
        if keys[0] == "arrivals" and keys[2:] == ("timetable",) and value:
            if self._is_example and not self._own_train_lists():
                return inputs._as_own_traffic(value, example=self)
            return inputs.edited(items.remove_invented_trains).edited(items.take_trains_from_line)
        return inputs

    def with_guesses_taken(self) -> Self:
        """What has been guessed becomes the user's word. Keys with no value yet stay open."""
        taken = self.guesses
        return replace(self, guessed=tuple(dotted for dotted in self.guessed if dotted not in taken))

    def fitted(self, before: Self) -> Self:
        """Guesses afresh, around all that the user has said."""
        listed_rows = self._in_train_lists("destination")
        planned = self._in_own_formation_plan()
        inputs = self.edited(lambda edit: items.propose_destinations(edit, listed_rows, planned))
        if not inputs.guessed or self.ground is None:
            return inputs
        design, proposals = self.ground
        entrances = list(self._in_train_lists("entrance"))

        def guess(edit: StationEdit) -> None:
            StationGuesser(edit.data, edit.guessed, design.layout, proposals).fill_in(entrances)

        inputs = inputs.edited(guess)
        new = [
            name for name in inputs._proposed_destinations() if name not in before._proposed_destinations()
        ]
        if not (new and (listed_rows or planned)):
            return inputs
        added = Text("These destinations of your tables are guessed to get trains: {names}.", names=new)
        added = joined(added, Text("If one is a cargo front, add a front of that name."))
        return replace(inputs, notice=joined(self.notice, added))

    @property
    def _is_example(self) -> bool:
        """A project's second copy of an example has a number after its name."""
        is_shipped = self.name in shipped() or re.sub(r"-\d+\.yaml$", ".yaml", self.name) in shipped()
        layout = str(self.data.get("layout"))
        is_on_shipped_layout = layout in self.folder.files and not self.is_own(layout)
        return is_on_shipped_layout and not self.is_uploaded and (is_shipped or self.has_example_tracks)

    @cached_property
    def _opened_layout(self) -> Opened | InputError:
        """Its fault is kept too, so that a large faulty map is not read again for each field."""
        try:
            options = validate(
                Options, {"clearance_m": self.data.get("clearance_m")}, self.draft.document.place
            )
            return cached_opening(self.folder.read(str(self.data.get("layout"))), options.clearance_m)
        except InputError as error:
            return error

    def _check_what_is_there(self) -> None:
        """A part that is still to be added is no fault. The page lists those as the next steps."""
        if self.data.get("layout") and isinstance(self._opened_layout, InputError):
            raise InputError(*self._opened_layout.problems)
        try:
            _ = self.settings
        except InputError as error:
            # A guess may have to wait for those parts. Trains without their `mix` are at fault as a whole.
            awaited = [key.removesuffix(".mix") for key in self.guessed if key not in self.guesses]
            places = tuple(f"{self.place_of(key)}:" for key in [*self.lacking, *awaited])
            faults = [problem for problem in error.problems if not problem.startswith(places)]
            raise InputError(*faults, *self._unreadable_tables()) from None

    def _unreadable_tables(self) -> list[str]:
        """What is wrong with their headers. That may be why no destination could be guessed."""
        tables = {name: columns for name, columns in self.table_files().items() if self.is_own(name)}
        previews = [preview(self.draft.table(name), columns) for name, columns in tables.items()]
        return [shown.problem for shown in previews if shown.problem]

    def _in_train_lists(self, column: str) -> Counter[str]:
        names: Counter[str] = Counter()
        for name in self._train_lists():
            with suppress(InputError):  # the run will say what is wrong with it
                names += names_in_table(self.draft.table(name), ArrivalRow, column)
        return names

    def _in_own_formation_plan(self) -> list[str]:
        """The blocks of a plan that was uploaded by itself. In an uploaded scenario, a new one is a slip."""
        name = self._own_formation_plan()
        if name and not self.is_uploaded:
            with suppress(InputError):  # the run will say what is wrong with it
                return list(names_in_table(self.draft.table(name), CodeRow, "block"))
        return []

    def _own_formation_plan(self) -> str | None:
        return next(filter(self.is_own, names_under(self.data, "formation_plan")), None)

    def _train_lists(self) -> list[str]:
        return names_under(StationEdit(self.data, ()).data, "arrivals.*.timetable")

    def _own_train_lists(self) -> list[str]:
        return list(filter(self.is_own, self._train_lists()))

    def _proposed_destinations(self) -> list[str]:
        return [self.value(key) for key in self.guesses if re.fullmatch(r"departures\.\d+\.name", key)]

    def _without_item(self, key: str, index: int) -> Self:
        item = self.form_field((key, index))
        if f"{key}.{index}.name" in self.guessed:
            cause = Text("Trains bring wagons for {name}, so it stays.", name=item.part("name").value)
            raise InputError(cause)
        if not item.is_in_parts:
            return super().with_typed((key, index), None)
        changed: list[str] = []
        inputs = self.edited(lambda edit: changed.extend(items.remove_item(edit, key, index)))
        if not changed:
            return inputs
        places = list(map(inputs.place_of, changed))
        return replace(inputs, notice=Text("It was also taken out of: {places}.", places=places))

    def _as_own_station(self, layout: str) -> Self:
        """The example stays as it is in the project. Its task is kept only if it runs on the new layout."""
        stem = PurePath(layout).stem
        inputs = self.as_copy(f"{stem}-day").changed(name=stem)
        with suppress(InputError):
            prepare(inputs.draft)
            return inputs
        own_lists = self._own_train_lists()
        inputs = inputs.edited(lambda edit: leftovers.start_on_own_layout(edit, own_lists))
        if own_lists:
            return inputs.changed(formation_plan=self._own_formation_plan())
        return replace(inputs, notice=Text("The traffic is invented."))

    def _as_own_traffic(self, train_list: str, example: Self) -> Self:
        """The list replaces all the example's trains that end here, and comes over its line if it has one."""
        stem = PurePath(train_list).stem
        inputs = self.as_copy(f"{stem}-day").changed(name=stem, arrivals=[{"timetable": train_list}])
        inputs = inputs.edited(items.take_trains_from_line)
        guessed = [dotted for dotted in self.guessed if not dotted.startswith("arrivals.")]
        inputs = replace(inputs, guessed=tuple(guessed), has_example_tracks=True)
        try:
            settings = example.settings
            codes = []
            if settings.formation_plan:
                codes = read_rows(example.draft.table(settings.formation_plan), CodeRow, Problems())
            formation = Formation(settings, codes, example.draft.document.place, Problems())
        except InputError:
            return inputs
        listed_rows = inputs._in_train_lists("destination")
        return inputs.edited(
            lambda edit: leftovers.make_way_for_own_trains(edit, settings, formation, listed_rows)
        )


@lru_cache(maxsize=4)
def _ground(opened: Opened) -> Ground:
    return Ground(Design(opened.form, opened.layout), propose(opened.form, opened.layout))


def _dotted(keys: Keys) -> str:
    return ".".join(map(str, keys))


def _follow_typing(edit: StationEdit, keys: Keys, value: Any) -> None:
    edit.settle(_dotted(keys))
    if value is None:
        edit.leave_open(_dotted(keys))
    elif len(keys) == 3 and keys[0] == "arrivals" and keys[2] in items.SOURCES:
        items.use_source(edit, int(keys[1]), str(keys[2]))
