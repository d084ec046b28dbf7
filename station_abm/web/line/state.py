"""The visitor's line, and its last run."""

from collections.abc import Callable
from dataclasses import replace

from station_abm.report.line.results import effect
from station_abm.scenario.line import LineRun
from station_abm.texts import Text
from station_abm.web.line.inputs import LineInput
from station_abm.web.page_state import PageState, ShownRun


class LinePageState(PageState[LineInput, LineRun]):
    """The state of the Line page, which says what each edit has done."""

    def edit(self, change: Callable[[LineInput], LineInput]) -> None:
        """As `apply`, and then puts the change in the delay and the counts of trains into the notice."""
        before = self.shown()
        self.apply(change)
        after = self.shown()
        if after is not before and after.run.kpis != before.run.kpis:
            inputs = replace(after.inputs, notice=effect(before.run, after.run, Text("With this change")))
            self._inputs.set(inputs)
            self._shown.set(ShownRun(inputs, after.run, key=after.key))

    def set(self, dotted: str, value: object) -> None:
        """Gives one of the scenario's keys a value, and says what that has done."""
        self.edit(lambda inputs: inputs.with_value(dotted, value))

    def section(self, index: int) -> list[str]:
        """The names of the two stations that a section of the shown line lies between."""
        stations = self.shown().run.prepared.plan.stations
        return [station.name for station in stations[index : index + 2]]


state = LinePageState(LineInput, "windows.yaml")
