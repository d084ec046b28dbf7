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


def time_left(spent_s: float, share: float) -> str:
    """How long work will still take. It is nothing while a guess would be wild, or the wait is short."""
    if spent_s < 10 or share < 0.03:
        return ""
    left_s = spent_s * (1 - share) / share
    if left_s < 30:
        return ""
    return Text("{n} min left", n=max(round(left_s / 60), 1))


@solara.component
def LongWork(label: str, work: Callable[[ProgressCallback], None], problem: solara.Reactive[str]) -> None:
    """Runs `work` in the background when its button is pressed. A fault goes to `problem`."""
    percent = solara.use_reactive(0)
    left = solara.use_reactive("")
    stop = solara.use_memo(threading.Event, [])

    def start() -> None:
        started_s = time.monotonic()

        def on_progress(share: float) -> bool:
            percent.set(int(50 * share) * 2)  # in steps of 2 %, since each step is a redraw
            left.set(time_left(time.monotonic() - started_s, share))
            return not stop.is_set()

        stop.clear()
        on_progress(0)
        try:
            work(on_progress)
        except InputError as error:
            problem.set(error.message)

    task = solara.lab.use_task(start, dependencies=None)
    solara.use_effect(lambda: stop.set, [])  # leaving the page ends the work
    with solara.Row(gap="8px", classes=["long-work"]):
        if task.pending:
            progress_bar(percent.value, stop.set, left.value)
        else:
            solara.Button(tr(label), on_click=task, color="primary")


def progress_bar(percent: int, on_stop: Callable[[], None], note: str = "") -> None:
    """A bar with the share that is done, and the button that stops the work."""
    text = joined(f"{percent} %", note, by=" · ")
    solara.v.ProgressLinear(value=percent, height=22, children=[tr(text)], color="#9dc3e0")
    solara.Button(tr(Text("Stop")), on_click=on_stop, color="primary")
