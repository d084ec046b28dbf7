"""The frame around every page. Solara looks here for `routes`."""

from functools import partial
from importlib import import_module

import solara

from station_abm import client
from station_abm.texts import LANGUAGES, Text
from station_abm.web import controls
from station_abm.web.language import language, tr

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
    here, _ = solara.use_route(peek=True)
    with solara.Column(gap="0", classes=["app"]):
        solara.Style(_STYLE)
        solara.Title(_PRODUCT)
        with solara.Row(gap="4px", classes=["masthead"]):
            solara.Text(_PRODUCT, classes=["brand"])
            for route in routes:
                with solara.Link(route):
                    solara.Text(
                        tr(route.label or ""),
                        classes=["tab", "chosen" if here and route.path == here.path else ""],
                    )
            solara.Div(classes=["spacer-row"])
            for code, name in LANGUAGES.items():
                chosen = ["chosen"] if code == language.value else []
                solara.Button(name, on_click=partial(language.set, code), text=True, classes=chosen)
        controls.caption(Text("Working…"), "working")
        solara.Div(children=children, classes=["contents"])


def _route(name: str, label: str) -> solara.Route:
    page = import_module(f"station_abm.web.{name}.page").Page
    is_first = name == next(iter(_PAGES))
    return solara.Route(
        "/" if is_first else name, component=page, label=label, layout=Layout if is_first else None
    )


routes = [_route(*page) for page in _PAGES.items()]
