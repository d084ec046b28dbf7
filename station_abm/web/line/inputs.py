"""A visitor's line scenario, and the edits that the page makes to it."""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import PurePath
from typing import Any, Literal, Self

from station_abm.errors import InputError, Problems, at
from station_abm.files.cells import is_named_as_table
from station_abm.files.columns import Columns
from station_abm.files.schema import Keys, validate
from station_abm.files.source import File
from station_abm.project.archive import is_yaml
from station_abm.project.examples import shipped
from station_abm.project.form import FormField
from station_abm.project.project import free_name
from station_abm.scenario.line import LineRun, LineScenario
from station_abm.scenario.line.layout import LineForm, checked_layout
from station_abm.scenario.line.rows import STATION_COLUMNS
from station_abm.scenario.line.settings import TABLE_COLUMNS
from station_abm.scenario.line.timetable.feed import is_feed
from station_abm.scenario.line.timetable.reading import categories_named, is_grid
from station_abm.studies.line.trials import prepared_line
from station_abm.texts import Text, joined
from station_abm.web.line.assumptions import ASSUMABLE, TablesTell, assumed_keys, what_is_assumed
from station_abm.web.line.typed_line import TypedLine
from station_abm.web.line.typed_table import TypedTable
from station_abm.web.scenario_input import ScenarioInput

MAX_DAYS = 100  # each change is run while the visitor waits
WORKS_KEYS = "windows", "windows_table", "speed_limits"
_TYPED_LINE = "stations"


@dataclass(frozen=True, eq=False)
class LineInput(ScenarioInput[LineScenario]):
    """A line scenario with its files."""

    kind = "line"

    assumed: tuple[str, ...] = ()  # the keys that the user has not given. They follow the line and tables.
    written: tuple[str, ...] = ()  # the files that the page has made. An upload is never changed.
    replications: Literal["3", "10", "30"] = "3"  # of the window planner

    @classmethod
    def blank(cls, name: str, uploads: Mapping[str, bytes]) -> Self:
        """A scenario whose trains are assumed as soon as it has a line."""
        return replace(super().blank(name, uploads), assumed=ASSUMABLE)

    # Reading

    @cached_property
    def line(self) -> TypedLine:
        """Its stations as they were given. It has none while the file is missing or can't be made out."""
        with suppress(InputError):
            return TypedLine.read(self.draft.table(str(self.data.get("layout"))))
        return TypedLine()

    def table(self, key: str) -> TypedTable | None:
        """The table under one of the keys of `TABLE_COLUMNS`, if it has one that can be made out."""
        if key == "timetable" and self._timetable_that_is_no_list:
            return None
        with suppress(InputError):
            return TypedTable.read(self.draft.table(str(self.value(key))), TABLE_COLUMNS[key])
        return None

    def table_files(self) -> dict[str, Columns]:
        """Its tables, whatever else is missing."""
        tables = {str(self.value(key)): columns for key, columns in TABLE_COLUMNS.items() if self.value(key)}
        if self._timetable_that_is_no_list:
            del tables[str(self.value("timetable"))]
        if is_named_as_table(str(self.data.get("layout"))):
            tables[self.data["layout"]] = STATION_COLUMNS
        return tables

    def names_for(self, form_field: FormField) -> Sequence[str]:
        """The line's stations and its categories, wherever one is asked for."""
        within = form_field.keys[:-1]
        if form_field.word in ("between", "at", "station") or within == ("stop_names",):
            return self.line.names
        if form_field.word == "timetable_category" or within == ("route_categories",):
            return [str(category.part("name").value) for category in self.form_field("categories").parts()]
        return super().names_for(form_field)

    def run(self) -> LineRun:
        """Runs the scenario, unless it has too many days to wait for."""
        if self.data.get("layout") in self.written:  # its faults are named by the form, and not by its file
            form = validate(LineForm, self.line.as_keys(), self.line.place)
            checked_layout(form, self.line.place, "", self.settings, Problems())
        if self.settings.days > MAX_DAYS:
            cause = Text("the page runs up to {n} days. For more, use `station-abm run`.", n=MAX_DAYS)
            raise InputError(at(self.draft.document.place("days"), cause))
        run = super().run()
        assert isinstance(run, LineRun)
        return run

    # Changing

    def with_typed(self, keys: Keys | str, value: Any) -> Self:
        """What is typed is no longer assumed. A category's name is carried into the tables."""
        field = self.form_field(keys)
        inputs = self
        match field.keys:
            case ("layout",) if value and value not in self.written:
                inputs = self.without_the_example(PurePath(value).stem)
            case ("categories", _, "name") if value and field.value:
                inputs = self._with_category_renamed(str(field.value), value)
        notice = inputs.notice if inputs is not self else ""
        inputs = ScenarioInput.with_typed(inputs, keys, value)
        assumed = tuple(key for key in inputs.assumed if key != field.keys[0])
        return replace(inputs, assumed=assumed, notice=notice)

    def with_other_name(self, key: str, old: str, new: str, is_needed: bool) -> Self:
        """`stop_names` or `route_categories` after a renaming.

        `is_needed` says that the timetable has the old name where the page can't change it.
        """
        given = self.data.get(key)
        names = dict(given) if isinstance(given, Mapping) else {}
        names = {theirs: new if ours == old else ours for theirs, ours in names.items()}
        if is_needed or self._timetable_that_is_no_list:
            names.setdefault(old, new)
        return self.changed(
            **{key: {theirs: ours for theirs, ours in names.items() if theirs != ours} or None}
        )

    def _with_category_renamed(self, old: str, new: str) -> Self:
        inputs = self.with_tables(lambda table: table.renamed(["category"], old, new))
        inputs = inputs.with_other_name("route_categories", old, new, is_needed=False)
        if inputs.data.get("timetable_category") == old:
            inputs = inputs.changed(timetable_category=new)
        protected = inputs.value("season.protected")
        if isinstance(protected, list) and old in protected:
            inputs = inputs.with_typed(
                "season.protected", [new if name == old else name for name in protected]
            )
        return inputs

    def with_upload(self, key: str, files: Mapping[str, bytes]) -> Self:
        """An upload that takes the name of one of the page's files is the user's own from then on."""
        written = tuple(name for name in self.written if name not in files)
        return ScenarioInput.with_upload(replace(self, written=written), key, files)

    def without_the_example(self, stem: str) -> Self:
        """The scenario for the user's own line. An example stays in the project, and gives it nothing.

        Of what the user has changed in the example, the copy keeps all that names no station.
        """
        example_name = self.example_name
        if not example_name:
            return replace(self, notice="")
        example = self.open(example_name)
        own = {key: value for key, value in self.data.items() if value != example.data.get(key)}
        for key in "windows", "speed_limits", "season", "stop_names":
            own.pop(key, None)
        for key in TABLE_COLUMNS:
            if own.get(key) in self.written or not self.is_own(own.get(key)):
                own.pop(key, None)
        assumed = tuple(key for key in ASSUMABLE if key not in own)
        inputs = replace(self.as_copy(f"{stem}-scenario"), data={"kind": self.kind, **own}, assumed=assumed)
        for keys in "works.between", "diversion.at":
            inputs = ScenarioInput.with_typed(inputs, keys, None)
        notice = Text("Your line has a scenario of its own. The example stays in {name}.", name=self.name)
        return replace(inputs, notice=notice)

    def with_line(self, line: TypedLine) -> Self:
        """A copy with an edited line."""
        return self._with_written("layout", ".yaml", line.as_yaml())

    def with_new_line(self, line: TypedLine) -> Self:
        """A copy with a line that is begun afresh, in a file of its own."""
        inputs = self.without_the_example(_TYPED_LINE)
        return replace(inputs.changed(layout=None).with_line(line), notice=inputs.notice)

    def with_tables(self, change: Callable[[TypedTable], TypedTable], *keys: str) -> Self:
        """A copy in which the tables under some keys, or else all, are changed, if `change` alters them."""
        inputs = self
        for key in keys or TABLE_COLUMNS:
            table = self.table(key)
            if table is None or change(table) == table:
                continue
            assigned = self.value(("tables", self.value(key), "columns"))
            inputs = inputs._with_written(key, ".csv", change(table).as_csv())
            if assigned:
                inputs = ScenarioInput.with_typed(inputs, ("tables", inputs.value(key), "columns"), assigned)
        return inputs

    def fitted(self, before: Self) -> Self:
        """Fills in the trains that the user has not given, and warms the line up for works on day 1."""
        return self._with_assumed(before)._warmed_up(before)

    def _warmed_up(self, before: Self) -> Self:
        """Only a change of the works does it, and never against a figure that the user has typed."""
        has_other_works = any(self.data.get(key) != before.data.get(key) for key in WORKS_KEYS)
        if self.name != before.name or not has_other_works or "warm_up_days" in self.data:
            return self
        with suppress(InputError):
            if prepared_line(self.draft).has_uncounted_works:
                notice = Text(
                    "The line now warms up for a day first, so that day 1 and its works are counted."
                )
                return replace(self.changed(warm_up_days=1), notice=joined(self.notice, notice))
        return self

    def _what_tables_tell(self) -> TablesTell:
        timetable = self.table("timetable")
        other_form = self._timetable_that_is_no_list
        categories = []
        has_public_times = False
        if timetable:
            categories = timetable.names_in("category")
            has_public_times = bool(timetable.names_in("stops") or timetable.names_in("arrival"))
        elif other_form:
            categories = categories_named(other_form, self.line.names)
            has_public_times = True
        running_times = self.table("running_times")
        return TablesTell(
            categories=[*categories, *(running_times.names_in("category") if running_times else ())],
            has_timetable=bool(timetable or other_form),
            has_public_times=has_public_times and not categories,
        )

    @cached_property
    def _timetable_that_is_no_list(self) -> File | None:
        """A grid or a GTFS feed, whose cells the page can neither preview nor change."""
        with suppress(InputError):
            file = self.draft.table(str(self.data.get("timetable")))
            if is_feed(file) or is_grid(file, self.line.names):
                return file
        return None

    def _with_assumed(self, before: Self) -> Self:
        if not self.assumed or not self.line.stations:
            return self
        keys = assumed_keys(self.line, self._what_tables_tell())
        keys = {key: keys[key] for key in ASSUMABLE if key in self.assumed}
        if "categories" not in keys:
            keys.pop("timetable_category", None)  # it names an assumed category
        if not keys:
            return self
        inputs = self.changed(**keys)
        if all(inputs.form_field(key).typed == self.form_field(key).typed for key in keys):
            return self
        if (
            self.name == before.name
            and self.data.get("layout") == before.data.get("layout")
            and not inputs.data.get("timetable_category")
            and not self.notice
        ):
            return inputs
        return replace(inputs, notice=joined(self.notice, what_is_assumed(keys)))

    def _with_written(self, key: str, suffix: str, data: bytes) -> Self:
        """The page writes over its own file, unless another scenario names that too."""
        name = self.value(key)
        if name not in self.written or self._is_shared(name):
            wanted = _TYPED_LINE
            if name:
                wanted = re.sub(r"-edited(-\d+)?$", "", PurePath(name).stem) + "-edited"
            name = free_name(wanted + suffix, {**shipped(), **self.uploads, self.name: b""})
        inputs = ScenarioInput.with_typed(self.with_file(name, data), key, name)
        return replace(inputs, written=tuple(dict.fromkeys([*self.written, name])))

    def _is_shared(self, name: str) -> bool:
        others = [data for other, data in self.uploads.items() if other != self.name and is_yaml(other)]
        return any(name.encode() in data for data in others)
