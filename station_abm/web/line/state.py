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
            if is_same_scenario and before.run.kpis != after.run.kpis and _last_alike(before, after):
                self.notify(effect(before.run, after.run, Text("With this change")))
        return is_saved


def _last_alike(before: PlayedLine, after: PlayedLine) -> bool:
    """Totals over other days, or after another warm-up, say nothing of a change."""
    old = before.run.record.plan
    new = after.run.record.plan
    return (old.days, old.warm_up_days) == (new.days, new.warm_up_days)


state = LinePage("line", LineInput)
