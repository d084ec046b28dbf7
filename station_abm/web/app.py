"""The frame around every page. Solara looks here for `routes`."""

from functools import partial
from importlib import import_module

import solara
import solara.lab

from station_abm import client
from station_abm.texts import LANGUAGES, Text
from station_abm.web import controls, tab
from station_abm.web.language import language
from station_abm.web.loading import no_page_is_loading
from station_abm.web.visitor import FRAME, Visitor
from station_abm.web.waiting import Working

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
    "projects": Text("Projects"),
}
_PRODUCT = "station_abm"
_STYLE = client.style(
    "app/app.css", "app/form.css", "app/*_page.css", "paper/paper.css", *client.PLAYER_SHEETS, "layouts/*.css"
)


@solara.component
def Layout(children: list[solara.Element]) -> None:
    """The masthead, with a tab for each page and a button for each language, above the open page."""
    open_route, _ = solara.use_route(peek=True)
    open_path = open_route.path if open_route else ""
    solara.use_effect(no_page_is_loading.set, [])
    with solara.Column(gap="0", classes=["app"]):
        solara.Style(_STYLE)
        solara.Title(_PRODUCT)
        with solara.Row(gap="4px", classes=["masthead"]):
            solara.Text(_PRODUCT, classes=["brand"])
            for route in routes[:-1]:
                _tab(route, route.label or "", open_path)
            solara.Div(classes=["spacer-row"])
            ProjectButtons(open_path)
            for code, name in LANGUAGES.items():
                _language_button(code, name)
        FrameMessage()
        with solara.Div(style={"display": "none"}):
            controls.Saver()
        Working()
        solara.Div(children=children, classes=["contents"])


@solara.component
def ProjectButtons(open_path: str) -> None:
    """The open project's name, which leads to all of them, and its undo. Training has an undo of its own."""
    opened = tab.screen().opened
    with solara.Div(classes=["open-project"]):
        _tab(routes[-1], Text("Project: {name}", name=opened.project.name), open_path)
        if open_path != "training":
            undo = partial(tab.act, FRAME, Visitor.undo)
            redo = partial(tab.act, FRAME, Visitor.redo)
            controls.icon_button("mdi-undo", Text("Undo"), undo, disabled=not opened.can_undo)
            controls.icon_button("mdi-redo", Text("Redo"), redo, disabled=not opened.can_redo)


@solara.component
def FrameMessage() -> None:
    """A fault that belongs to no page, such as a project that can't be opened."""
    message = tab.screen().messages.get(FRAME)
    with solara.Div(classes=["messages"]):
        if message:
            controls.message(message.look, message.text)


def _language_button(code: str, name: str) -> None:
    solara.Button(
        name[:3],
        on_click=lambda: tab.act(FRAME, lambda visitor: visitor.speak(code)),
        text=True,
        classes=["chosen"] if code == language.value else [],
        attributes={"aria-label": name, "title": name},
    )


def _tab(route: solara.Route, label: str, open_path: str) -> None:
    with solara.Link(route):
        controls.caption(label, "tab chosen" if route.path == open_path else "tab")


def _route(name: str, label: str) -> solara.Route:
    """The first page is at the root, and brings the frame for all of them."""
    page = import_module(f"station_abm.web.{name}.page").Page
    if name == next(iter(_PAGES)):
        return solara.Route("/", component=page, label=label, layout=Layout)
    return solara.Route(name, component=page, label=label)


routes = [_route(name, label) for name, label in _PAGES.items()]
solara.lab.on_kernel_start(tab.follow_visitor)
