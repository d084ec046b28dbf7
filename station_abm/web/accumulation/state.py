"""The visitor's accumulation scenario."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import PurePath
from typing import Any, Self

from station_abm.accumulation.log_rows import LOG_COLUMNS
from station_abm.files.columns import Columns
from station_abm.files.schema import Keys
from station_abm.scenario.accumulation import AccumulationRun, AccumulationSettings
from station_abm.studies.accumulation import SideBySide, prepared_accumulation, side_by_side
from station_abm.texts import Text
from station_abm.web.scenario_input import ScenarioInput
from station_abm.web.scenario_page import ScenarioPage

# What an example says of its own wagons, and of the slots that suit them.
_OF_THE_EXAMPLES_FLOW = "name", "slots_per_day"
_OF_THE_EXAMPLES_LOG = (*_OF_THE_EXAMPLES_FLOW, "days", "wagons_per_day", "date_order", "destination")


@dataclass(frozen=True, eq=False)
class AccumulationInput(ScenarioInput[AccumulationSettings]):
    """An accumulation scenario with its files."""

    kind = "accumulation"

    @cached_property
    def study(self) -> SideBySide:
        """Its own policy beside the others, on the same wagons."""
        return side_by_side(prepared_accumulation(self.draft))

    @property
    def log(self) -> str | None:
        """The name of its log of arrivals, unless they are random."""
        name = self.data.get("wagons")
        return name if isinstance(name, str) else None

    def run(self) -> AccumulationRun:
        """Runs its own policy, on the arrivals that the study has already drawn."""
        return self.study.trials.prepared.run()

    def table_files(self) -> dict[str, Columns]:
        """The log, whatever else is missing."""
        return {self.log: LOG_COLUMNS} if self.log else {}

    def with_typed(self, keys: Keys | str, value: Any) -> Self:
        """The user's own log or flow ends the example. A title that they haven't given follows the log."""
        inputs = replace(self, notice="")
        match self.form_field(keys).keys:
            case ("wagons",):
                inputs = self._before_log(value)
            case ("wagons_per_day",) if value:
                inputs = self._without_the_example(self.kind, _OF_THE_EXAMPLES_FLOW)
        return replace(ScenarioInput.with_typed(inputs, keys, value), notice=inputs.notice)

    def _before_log(self, log: str | None) -> Self:
        stem = PurePath(log).stem if log else None
        inputs = self._without_the_example(stem or self.kind, _OF_THE_EXAMPLES_LOG)
        if inputs.data.get("name") in (None, PurePath(self.log or "").stem):
            return replace(inputs.changed(name=stem), notice=inputs.notice)
        return inputs

    def _without_the_example(self, stem: str, its_keys: tuple[str, ...]) -> Self:
        """The example stays in the project. Its copy lacks any of `its_keys` that is unchanged."""
        if not self.example_name:
            return replace(self, notice="")
        example = self.open(self.example_name)
        untouched = [key for key in its_keys if self.data.get(key) == example.data.get(key)]
        notice = Text(
            "Your wagons have a scenario of their own, with the example's trains and prices until you change "
            "them. The example stays in {name}.",
            name=self.name,
        )
        return replace(self.as_copy(stem).changed(**dict.fromkeys(untouched)), notice=notice)


state: ScenarioPage[AccumulationInput, AccumulationRun] = ScenarioPage("accumulation", AccumulationInput)
