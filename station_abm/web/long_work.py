"""A button that starts long work, and becomes its progress bar and its stop."""

import threading
from collections.abc import Callable

import solara
import solara.lab

from station_abm.core.progress import Watcher
from station_abm.errors import InputError
from station_abm.texts import Text
from station_abm.web.language import tr


@solara.component
def LongWork(label: str, work: Callable[[Watcher], None], problem: solara.Reactive[str]) -> None:
    percent = solara.use_reactive(0)
    stop = solara.use_memo(threading.Event, [])

    def watch(share: float) -> bool:
        percent.set(int(50 * share) * 2)
        return not stop.is_set()

    def start() -> None:
        stop.clear()
        percent.set(0)
        try:
            work(watch)
        except InputError as error:
            problem.set(error.message)

    task = solara.lab.use_task(start, dependencies=None)
    solara.use_effect(lambda: stop.set, [])  # leaving the page ends the work
    with solara.Row(gap="8px", classes=["long-work"]):
        if task.pending:
            solara.v.ProgressLinear(
                value=percent.value, height=22, children=[f"{percent.value} %"], color="#9dc3e0"
            )
            solara.Button(tr(Text("Stop")), on_click=stop.set, color="primary")
        else:
            solara.Button(tr(label), on_click=task, color="primary")
