"""The frame around every page. Solara looks here for `routes`."""

from functools import partial
from importlib import import_module

import solara

from station_abm import client
from station_abm.texts import LANGUAGES, Text
from station_abm.web import controls
from station_abm.web.language import language

# Each is a package beside this module, whose `page.py` has the `Page`.
_PAGES = {
    "walkthrough": Text("Walkthrough"),
    "station": Text("Station day"),
    "line": Text("Line"),
    "accumulation": Text("Accumulation"),
    "compare": Text("Compare"),
    "training": Text("Training"),
    "layouts": Text("Layouts"),
    "norms": Text("Norms"),
}
_PRODUCT = "station_abm"
_STYLE = client.style(
    "app/app.css", "app/*_page.css", "paper/paper.css", *client.PLAYER_SHEETS, "layouts/*.css"
)


@solara.component
def Layout(children: list[solara.Element]) -> None:
    """The masthead, with a tab for each page and a button for each language, above the open page."""
    open_route, _ = solara.use_route(peek=True)
    with solara.Column(gap="0", classes=["app"]):
        solara.Style(_STYLE)
        solara.Title(_PRODUCT)
        with solara.Row(gap="4px", classes=["masthead"]):
            solara.Text(_PRODUCT, classes=["brand"])
            for route in routes:
                _tab(route, is_open=open_route is not None and route.path == open_route.path)
            solara.Div(classes=["spacer-row"])
            for code, name in LANGUAGES.items():
                controls.tab_button(name, code == language.value, partial(language.set, code))
        controls.caption(Text("Working…"), "working")
        solara.Div(children=children, classes=["contents"])


def _tab(route: solara.Route, is_open: bool) -> None:
    with solara.Link(route):
        controls.caption(route.label or "", "tab chosen" if is_open else "tab")


def _route(name: str, label: str) -> solara.Route:
    """The first page is at the root, and brings the frame for all of them."""
    page = import_module(f"station_abm.web.{name}.page").Page
    if name == next(iter(_PAGES)):
        return solara.Route("/", component=page, label=label, layout=Layout)
    return solara.Route(name, component=page, label=label)


routes = [_route(name, label) for name, label in _PAGES.items()]
