"""The visitor's line, and its run."""

from collections.abc import Callable

from station_abm.report.line.results import effect
from station_abm.scenario.line import LineRun
from station_abm.texts import Text
from station_abm.web.line.inputs import LineInput
from station_abm.web.scenario_page import Played, ScenarioPage

PlayedLine = Played[LineInput, LineRun]


class LinePage(ScenarioPage[LineInput, LineRun]):
    """The state of the Line page, which says what each change has done."""

    def apply(
        self,
        change: Callable[[LineInput], LineInput],
        played: Callable[[LineInput], PlayedLine] | None = None,
    ) -> bool:
        """Changes the inputs. Unless there is more to say, the notice tells what became of the delay."""
        before = self.shown()
        is_saved = super().apply(change, played)
        after = self.shown()
        if before and after and not self.message():
            is_same_scenario = before.inputs.name == after.inputs.name
            if is_same_scenario and before.run.kpis != after.run.kpis:
                self.attempt(lambda: effect(before.run, after.run, Text("With this change")))
        return is_saved


state = LinePage("line", LineInput)
