"""A study of a page's scenario: the button that runs it, and its result, which the project keeps."""

from collections.abc import Callable, Mapping
from functools import partial
from operator import attrgetter
from typing import Any, NamedTuple

import solara

from station_abm.core.progress import ProgressCallback, Stopped
from station_abm.report.sheet import Sheet
from station_abm.texts import Text
from station_abm.web import controls
from station_abm.web.background import WorkButton
from station_abm.web.kept_sheet import IfCurrent, sheet_from, sheet_record
from station_abm.web.language import language, tr
from station_abm.web.project_page import SavedResult
from station_abm.web.scenario_page import AnyPage
from station_abm.web.sheet_view import SheetView


class StudyResult(NamedTuple):
    """What a study has found."""

    sheet: Sheet
    advice: Mapping[str, Any] | None = None  # the dotted keys that make the scenario follow it


class PageStudy(NamedTuple):
    """A study that a page offers."""

    key: str
    title: str
    about: str  # shown until it has a result
    run: Callable[[Any, ProgressCallback], StudyResult]  # of the page's inputs
    advice_label: str = ""  # of the button that follows its advice
    settings: Callable[[], None] | None = None  # draws the controls that only this study needs
    basis: Callable[[Any], str] = attrgetter("fingerprint")  # differs whenever the inputs that it reads do


def run_study(page: AnyPage, study: PageStudy, on_progress: ProgressCallback) -> None:
    """Runs a study of the present inputs, and keeps its result even if they change meanwhile."""
    inputs = page.inputs()
    try:
        result = study.run(inputs, on_progress)
    except Stopped:
        page.notify(Text("“{study}” was stopped, and has no new result.", study=study.title))
        return
    record = {"sheet": sheet_record(result.sheet), "advice": result.advice}
    page.keep_result(f"{inputs.name}/{study.key}", study.basis(inputs), record)
    if study.basis(page.inputs()) != study.basis(inputs) and not page.message():
        changed = Text(
            "“{study}” has finished, for {scenario} as it was before your last changes.",
            study=study.title,
            scenario=inputs.name,
        )
        page.notify(changed)


def kept_result(page: AnyPage, study: PageStudy) -> SavedResult | None:
    """The study's last result for the open scenario, which may have changed since."""
    return page.result(f"{page.inputs().name}/{study.key}")


@solara.component
def StudyView(page: AnyPage, study: PageStudy, follow: Callable[[Mapping[str, Any]], None]) -> None:
    """The study's button and settings, beside its last result. `follow` is given the advice to follow."""
    basis = study.basis(page.inputs())
    result = kept_result(page, study)
    work = partial(run_study, page, study)
    with solara.Row(gap="0", classes=["study"]):
        with solara.Column(gap="12px", classes=["task"]):
            WorkButton(page, study.key, Text("Run the study"), work, disabled=not page.shown())
            if result and result.basis == basis:
                _result_controls(page, study, result, follow)
            if study.settings:
                with solara.Column(gap="12px").key("settings"):
                    study.settings()
        if result:
            IfCurrent(result, basis, partial(_show, page, study, result))
        else:
            SheetView(Sheet(study.title, [study.about], []))


def view_tabs(labels: Mapping[str, str], view: solara.Reactive[str]) -> None:
    """A button for each of a page's views, such as its picture and its studies."""
    for key, label in labels.items():
        controls.tab_button(label, key == view.value, partial(view.set, key))


def _sheet(page: AnyPage, study: PageStudy, result: SavedResult) -> Sheet:
    code = language.value
    return page.remembered(
        f"sheet {study.key}", (result, code), lambda: sheet_from(result.record["sheet"], code)
    )


def _show(page: AnyPage, study: PageStudy, result: SavedResult) -> None:
    SheetView(_sheet(page, study, result))


def _result_controls(
    page: AnyPage, study: PageStudy, result: SavedResult, follow: Callable[[Mapping[str, Any]], None]
) -> None:
    sheet = _sheet(page, study, result)
    code = language.value
    advice = result.record["advice"]
    with solara.Column(gap="12px").key("result"):
        if advice:
            solara.Button(
                tr(study.advice_label), on_click=lambda: follow(advice), outlined=True, color="primary"
            )
        controls.download(Text("Download"), f"{study.key}.xlsx", lambda: sheet.xlsx(code))
        controls.download(Text("Download"), f"{study.key}.html", lambda: sheet.html(code).encode())
