"""The button that looks for a better plan, with its progress and its stop."""

import threading

import solara
import solara.lab

from station_abm.errors import InputError
from station_abm.texts import Text
from station_abm.web import desk
from station_abm.web.language import tr


@solara.component
def Finder() -> None:
    percent = solara.use_reactive(0)
    stop = solara.use_memo(threading.Event, [])

    def watch(share: float) -> bool:
        percent.set(int(50 * share) * 2)
        return not stop.is_set()

    def find() -> None:
        stop.clear()
        percent.set(0)
        try:
            desk.find_better(watch)
        except InputError as error:
            desk.problem.set(error.message)

    search = solara.lab.use_task(find, dependencies=None)
    solara.use_effect(lambda: stop.set, [])  # leaving the page ends the search
    with solara.Row(gap="8px", classes=["finder"]):
        if search.pending:
            solara.v.ProgressLinear(
                value=percent.value, height=22, children=[f"{percent.value} %"], color="#9dc3e0"
            )
            solara.Button(tr(Text("Stop")), on_click=stop.set, color="primary")
        else:
            solara.Button(tr(Text("Find a better plan")), on_click=search, color="primary")
