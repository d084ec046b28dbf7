"""A button that starts long work, and becomes its progress bar and its stop."""

import threading
import time
from collections.abc import Callable

import solara
import solara.lab

from station_abm.core.progress import ProgressCallback
from station_abm.errors import InputError
from station_abm.texts import Text, joined
from station_abm.web.language import tr


def _time_left(spent_s: float, share: float) -> str:
    """Nothing while a guess would be wild, or the wait is short."""
    if spent_s < 10 or share < 0.03 or (left_s := spent_s * (1 - share) / share) < 30:
        return ""
    return Text("{n} min left", n=round(left_s / 60) or 1)


@solara.component
def LongWork(label: str, work: Callable[[ProgressCallback], None], problem: solara.Reactive[str]) -> None:
    percent = solara.use_reactive(0)
    left = solara.use_reactive("")
    stop = solara.use_memo(threading.Event, [])

    def start() -> None:
        def watch(share: float) -> bool:
            percent.set(int(50 * share) * 2)
            left.set(_time_left(time.monotonic() - started_s, share))
            return not stop.is_set()

        started_s = time.monotonic()
        stop.clear()
        watch(0)
        try:
            work(watch)
        except InputError as error:
            problem.set(error.message)

    task = solara.lab.use_task(start, dependencies=None)
    solara.use_effect(lambda: stop.set, [])  # leaving the page ends the work
    with solara.Row(gap="8px", classes=["long-work"]):
        if task.pending:
            solara.v.ProgressLinear(
                value=percent.value,
                height=22,
                children=[tr(joined(f"{percent.value} %", left.value, by=" · "))],
                color="#9dc3e0",
            )
            solara.Button(tr(Text("Stop")), on_click=stop.set, color="primary")
        else:
            solara.Button(tr(label), on_click=task, color="primary")
