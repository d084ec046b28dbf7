"""The frame around every page. Solara looks here for `routes`."""

from functools import partial

import solara

from station_abm.report.html import paper_style
from station_abm.texts import LANGUAGES, Text
from station_abm.web.language import language, tr
from station_abm.web.norms import Norms
from station_abm.web.walkthrough import Walkthrough
from station_abm.web.widgets import asset

_STYLE = asset("app.css") + paper_style()


@solara.component
def Layout(children: list[solara.Element]) -> None:
    here, _ = solara.use_route(peek=True)
    with solara.Column(gap="0", classes=["app"]):
        solara.Style(_STYLE)
        solara.Title("station_abm")
        with solara.Row(gap="4px", classes=["masthead"]):
            solara.Text("station_abm", classes=["brand"])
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
        solara.Div(children=children, style="display: contents")


routes = [
    solara.Route("/", component=Walkthrough, label=Text("Walkthrough"), layout=Layout),
    solara.Route("norms", component=Norms, label=Text("Norms")),
]
