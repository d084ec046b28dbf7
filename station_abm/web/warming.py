"""Draws each page once when the app starts, for nobody, so that a first visit finds its example ready."""

import tempfile
from pathlib import Path

import solara
from solara.server.kernel_context import create_dummy_context

from station_abm.project.shelf import Shelf
from station_abm.web import tab
from station_abm.web.app import routes
from station_abm.web.compare.state import warm_up
from station_abm.web.loading import give_way
from station_abm.web.visitor import Visitor


def warm_pages() -> None:
    """Runs the examples, and makes their scenes and charts. Training is left out: it opens the records."""
    first, *others = [route for route in routes if route.path != "training"]
    with tempfile.TemporaryDirectory() as folder, create_dummy_context():
        nobody = Visitor(Shelf(Path(folder)))
        with tab.working_for(tab.Errand(nobody, nobody.screen.opened.key)):
            _draw(first)
            warm_up(on_progress=lambda _: give_way())
            for route in others:
                give_way()
                _draw(route)


def _draw(route: solara.Route) -> None:
    assert route.component
    _, drawing = solara.render(route.component(), handle_error=False)
    drawing.close()
