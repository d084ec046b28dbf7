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
from station_abm.project.archive import is_yaml
from station_abm.project.examples import shipped
from station_abm.project.form import FormField
from station_abm.project.project import free_name
from station_abm.scenario.line import LineRun, LineScenario
from station_abm.scenario.line.layout import LineForm, checked_layout
from station_abm.scenario.line.rows import RUNNING_TIME_COLUMNS, STATION_COLUMNS, TIMETABLE_COLUMNS
from station_abm.texts import Text, joined
from station_abm.web.line.assumptions import ASSUMABLE, assumed_keys, what_is_assumed
from station_abm.web.line.typed_line import TypedLine
from station_abm.web.line.typed_table import TypedTable
from station_abm.web.scenario_input import ScenarioInput

MAX_DAYS = 100  # each change is run while the visitor waits
TABLE_COLUMNS = {"timetable": TIMETABLE_COLUMNS, "running_times": RUNNING_TIME_COLUMNS}
_TYPED_LINE = "stations"


@dataclass(frozen=True, eq=False)
class LineInput(ScenarioInput[LineScenario]):
    """A line scenario with its files."""

    kind = "line"

    assumed: tuple[
        str, ...
    ] = ()  # the keys that the user has not given. They follow the line and the tables.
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
        """Its `timetable` or its `running_times`, if it has one that can be made out."""
        with suppress(InputError):
            return TypedTable.read(self.draft.table(str(self.data.get(key))), TABLE_COLUMNS[key])
        return None

    def table_files(self) -> dict[str, Columns]:
        """Its tables, whatever else is missing."""
        tables = {self.data.get(key): columns for key, columns in TABLE_COLUMNS.items()}
        if is_named_as_table(str(self.data.get("layout"))):
            tables[self.data["layout"]] = STATION_COLUMNS
        return {name: columns for name, columns in tables.items() if isinstance(name, str)}

    def names_for(self, form_field: FormField) -> Sequence[str]:
        """The line's stations, wherever one is asked for."""
        if form_field.word in ("between", "at"):
            return self.line.names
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
                inputs = self.with_tables(lambda table: table.renamed(["category"], str(field.value), value))
        notice = inputs.notice if inputs is not self else ""
        inputs = ScenarioInput.with_typed(inputs, keys, value)
        assumed = tuple(key for key in inputs.assumed if key != field.keys[0])
        return replace(inputs, assumed=assumed, notice=notice)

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
        own.pop("windows", None)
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

    def with_tables(self, change: Callable[[TypedTable], TypedTable]) -> Self:
        """A copy in which the timetable and the running times are changed, if `change` alters them."""
        inputs = self
        for key in TABLE_COLUMNS:
            table = self.table(key)
            if table is None or change(table) == table:
                continue
            assigned = self.value(("tables", self.data[key], "columns"))
            inputs = inputs._with_written(key, ".csv", change(table).as_csv())
            if assigned:
                inputs = ScenarioInput.with_typed(inputs, ("tables", inputs.data[key], "columns"), assigned)
        return inputs

    def fitted(self, before: Self) -> Self:
        """Fills in the trains that the user has not given, to suit the line and the tables."""
        if not self.assumed or not self.line.stations:
            return self
        keys = assumed_keys(self.line, self.table("timetable"), self.table("running_times"))
        keys = {key: keys[key] for key in ASSUMABLE if key in self.assumed}
        inputs = self.changed(**keys)
        if all(inputs.form_field(key).typed == self.form_field(key).typed for key in keys):
            return self
        if (
            self.name == before.name
            and self.data.get("layout") == before.data.get("layout")
            and not self.notice
        ):
            return inputs
        return replace(inputs, notice=joined(self.notice, what_is_assumed(keys)))

    def _with_written(self, key: str, suffix: str, data: bytes) -> Self:
        """The page writes over its own file, unless another scenario names that too."""
        name = self.data.get(key)
        if name not in self.written or self._is_shared(name):
            wanted = _TYPED_LINE
            if name:
                wanted = re.sub(r"-edited(-\d+)?$", "", PurePath(name).stem) + "-edited"
            name = free_name(wanted + suffix, {**shipped(), **self.uploads, self.name: b""})
        inputs = self.with_file(name, data).changed(**{key: name})
        return replace(inputs, written=tuple(dict.fromkeys([*self.written, name])))

    def _is_shared(self, name: str) -> bool:
        others = [data for other, data in self.uploads.items() if other != self.name and is_yaml(other)]
        return any(name.encode() in data for data in others)
