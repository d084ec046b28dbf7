"""The frame around every page. Solara looks here for `Page` and `Layout`."""

from functools import partial

import solara

from station_abm.texts import LANGUAGES, Text
from station_abm.web.language import language, tr
from station_abm.web.walkthrough import Walkthrough
from station_abm.web.widgets import asset

_STYLE = asset("app.css")


@solara.component
def Layout(children: list[solara.Element]) -> None:
    with solara.Column(gap="0", classes=["app"]):
        solara.Style(_STYLE)
        solara.Title("station_abm")
        with solara.Row(gap="4px", classes=["masthead"]):
            solara.Text("station_abm", classes=["brand"])
            solara.Text(tr(Text("Walkthrough")), classes=["tab"])
            solara.Div(classes=["spacer-row"])
            for code, name in LANGUAGES.items():
                chosen = ["chosen"] if code == language.value else []
                solara.Button(name, on_click=partial(language.set, code), text=True, classes=chosen)
        solara.Div(children=children, style="display: contents")


Page = Walkthrough
