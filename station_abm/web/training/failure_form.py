"""The instructor's way to put a failure into the panel shift that they are watching."""

import solara

from station_abm.files.schema import validate
from station_abm.texts import Text
from station_abm.training.panel.attempt import PanelAttempt, send_failure
from station_abm.training.panel.settings import PanelFailure
from station_abm.web import controls
from station_abm.web.language import tr
from station_abm.web.training import parts, visit


@solara.component
def FailureForm(number: int) -> None:
    """What fails and for how long, in the attempt with this number."""
    attempt = solara.use_memo(lambda: PanelAttempt(visit.records(), number), [number])
    kind = solara.use_reactive("turnout")
    name: solara.Reactive[str | None] = solara.use_reactive(None)
    minutes: solara.Reactive[str | None] = solara.use_reactive("10")
    names = attempt.game.plan.can_fail(kind.value)
    chosen = name.value if name.value in names else next(iter(names), None)

    def send() -> None:
        with visit.reporting():
            typed = {kind.peek(): chosen, "minutes": minutes.peek()}
            send_failure(attempt, validate(PanelFailure, typed, lambda *_: Text("For minutes")))

    with solara.Div(classes=["line-of-fields", "failure-form"]):
        controls.choice(Text("What fails"), parts.WHAT_FAILS, kind.value, kind.set)
        controls.choice(Text("Name"), {each: each for each in names}, chosen, name.set)
        controls.field(Text("For minutes"), minutes.value, minutes.set)
        solara.Button(tr(Text("Put the failure in")), on_click=send, color="primary")
