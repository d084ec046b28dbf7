"""Draws each page once when the app starts, for nobody, so that a first visit finds its example ready."""

import tempfile
import threading
from pathlib import Path

import solara
from solara.server.kernel_context import create_dummy_context

from station_abm.project.shelf import Shelf
from station_abm.web import tab
from station_abm.web.compare.state import warm_up
from station_abm.web.visitor import Visitor

_LONGEST_PAUSE_S = 10  # a program that only fetches the address never draws the page

no_page_is_loading = threading.Event()
no_page_is_loading.set()


def warm_pages() -> None:
    """Runs the examples, and makes their scenes and charts. Training is left out: it opens the records."""
    from station_abm.web.app import routes

    first, *others = [route for route in routes if route.path != "training"]
    with tempfile.TemporaryDirectory() as folder, create_dummy_context():
        nobody = Visitor(Shelf(Path(folder)))
        with tab.working_for(tab.Errand(nobody, nobody.screen.opened.key)):
            _draw(first)
            warm_up(on_progress=lambda _: give_way())
            for route in others:
                give_way()
                _draw(route)


def give_way() -> bool:
    """Waits while a browser loads its page, which would otherwise be slower. The warming then goes on."""
    no_page_is_loading.wait(_LONGEST_PAUSE_S)
    no_page_is_loading.set()
    return True


def _draw(route: solara.Route) -> None:
    assert route.component
    _, drawing = solara.render(route.component(), handle_error=False)
    drawing.close()
