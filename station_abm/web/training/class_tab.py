"""The class list: who may sit exams, and their codes."""

from collections.abc import Callable
from functools import partial

import solara

from station_abm.report.common_words import yes_or_no
from station_abm.report.training.class_table import codes_sheet, trainee_name
from station_abm.texts import Text
from station_abm.training.class_list import Trainee
from station_abm.web import controls
from station_abm.web.language import language, tr
from station_abm.web.training import parts, visit


@solara.component
def ClassTab() -> None:
    """The field for new names, above everyone who has a record."""
    typed = solara.use_reactive("")

    def add() -> None:
        with visit.reporting():
            visit.records().list_names(typed.peek().splitlines())
            typed.set("")

    def codes() -> bytes:
        return codes_sheet(visit.records().trainees()).xlsx(language.value)

    with solara.Div():
        with solara.Div(classes=["line-of-fields", "row-form"]):
            controls.field(
                Text("Names, one to a line"), typed.value, lambda names: typed.set(names or ""), "lines"
            )
            solara.Button(tr(Text("Add to the class")), on_click=add, color="primary")
            controls.download(Text("Trainees' codes"), "codes.xlsx", codes)
        Trainees()


@solara.component
def Trainees() -> None:
    """A row for each trainee, listed or not."""
    _ = visit.changes.value  # so that it is drawn again when the records change
    renamed: solara.Reactive[Trainee | None] = solara.use_reactive(None)
    trainees = sorted(visit.records().trainees(), key=lambda trainee: not trainee.is_listed)
    unlisted = [trainee.name for trainee in trainees if trainee.name and not trainee.is_listed]
    with_attempts = {entry.trainee for entry in visit.records().entries()}

    def list_all() -> None:
        with visit.reporting():
            visit.records().list_names(unlisted)

    def rename(trainee: Trainee, typed: str | None) -> None:
        with visit.reporting():
            if typed:
                visit.records().rename(trainee.id, typed)
            renamed.set(None)

    with solara.Div():
        with solara.Div(classes=["row-form"]):
            if renamed.value:
                controls.field(Text("Corrected name"), renamed.value.name, partial(rename, renamed.value))
            if unlisted:
                label = Text("Put all {n} who have given a name on the list", n=len(unlisted))
                solara.Button(tr(label), on_click=list_all, outlined=True, small=True, color="primary")
        header = [Text("Trainee"), Text("Code"), Text("On the class list")]
        parts.listing(header, [_row(each, each.id in with_attempts, renamed.set) for each in trainees])


def _row(trainee: Trainee, has_attempts: bool, on_rename: Callable[[Trainee], None]) -> parts.ListedRow:
    def turn_listing() -> None:
        with visit.reporting():
            visit.records().set_listed(trainee.id, not trainee.is_listed)

    def renew_code() -> None:
        with visit.reporting():
            visit.records().renew_code(trainee.id)

    def remove() -> None:
        with visit.reporting():
            visit.records().remove(trainee.id)

    listing = Text("Take off the list") if trainee.is_listed else Text("Put on the list")
    buttons: dict[str, Callable[[], None]] = {
        listing: turn_listing,
        Text("Rename"): partial(on_rename, trainee),
        Text("New code"): renew_code,
    }
    if not has_attempts:
        buttons[Text("Delete")] = remove
    cells = [trainee_name(trainee.name, trainee.id), trainee.code, yes_or_no(trainee.is_listed)]
    return parts.ListedRow(trainee.id, cells, buttons)
