"""Two buttons at the right end of a page's toolbar: its form and its downloads."""

from collections.abc import Callable

import solara
import solara.lab

from station_abm.texts import Text
from station_abm.web import controls
from station_abm.web.language import tr

Downloads = dict[str, tuple[str, Callable[[], bytes]]]  # by a file's name: its label, and what makes it


def form_button(is_open: solara.Reactive[bool]) -> None:
    """The button that opens and closes a page's form."""
    solara.Button(
        tr(Text("Task")),
        icon_name="mdi-tune",
        on_click=lambda: is_open.set(not is_open.value),
        outlined=not is_open.value,
        color="primary",
    )


def downloads(files: Downloads) -> None:
    """The menu of downloads, from each file's label and maker."""
    button = solara.Button(tr(Text("Download")), icon_name="mdi-download", outlined=True, color="primary")
    with solara.lab.Menu(activator=button), solara.Column(gap="0"):
        for name, (label, data) in files.items():
            controls.download(label, name, data)
