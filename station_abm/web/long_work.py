"""The progress bar of long work."""

from collections.abc import Callable

import solara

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


def progress_bar(percent: int, on_stop: Callable[[], None], note: str = "") -> None:
    """A bar with the share that is done, and the button that stops the work."""
    text = joined(f"{percent} %", note, by=" · ")
    solara.v.ProgressLinear(value=percent, height=22, children=[tr(text)], color="#9dc3e0")
    solara.Button(tr(Text("Stop")), on_click=on_stop, color="primary")
