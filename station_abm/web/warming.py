"""Draws each page once when the app starts, for nobody, so that a first visit finds its example ready."""

import tempfile
import time
from pathlib import Path

import solara
from solara.server.kernel_context import create_dummy_context

from station_abm.project.shelf import Shelf
from station_abm.web import tab
from station_abm.web.compare.state import warm_up
from station_abm.web.visitor import Visitor

_HEAD_START_S = 3  # for the browser that opens with the app, whose first page would otherwise have to wait


def warm_pages() -> None:
    """Runs the examples, and makes their scenes and charts. Training is left out: it opens the records."""
    from station_abm.web.app import routes

    time.sleep(_HEAD_START_S)
    warm_up()
    with tempfile.TemporaryDirectory() as folder, create_dummy_context():
        nobody = Visitor(Shelf(Path(folder)))
        with tab.working_for(tab.Errand(nobody, nobody.screen.opened.key)):
            for route in routes:
                if route.component and route.path != "training":
                    _, drawing = solara.render(route.component(), handle_error=False)
                    drawing.close()
