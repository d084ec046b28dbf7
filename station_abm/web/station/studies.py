"""The studies that the Station day page offers."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from station_abm.core.progress import ProgressCallback
from station_abm.errors import InputError
from station_abm.project.examples import shipped
from station_abm.project.form import FormField
from station_abm.report.sheet import Sheet
from station_abm.report.station_studies.capacity import capacity_sheet
from station_abm.report.station_studies.check import check_sheet
from station_abm.studies.station.capacity.study import capacity
from station_abm.studies.station.check.study import check
from station_abm.texts import Text, joined
from station_abm.web import controls
from station_abm.web.station.inputs import EXAMPLE_RECORD, RECORD, StationInput
from station_abm.web.station.state import state
from station_abm.web.study_view import PageStudy, StudyResult

_COUNTED_DAYS = {"0": Text("as many as it needs")} | {days: days for days in ("3", "10", "30", "90")}
_RECORD_HINT = Text(
    "XLSX or CSV with a row for each train: its number, and when it arrived, was inspected, sorted or made "
    "up, and departed. Give the times that you know."
)


def with_durations(advice: Mapping[str, Any], inputs: StationInput) -> StationInput:
    """The inputs with the durations that the check has fitted."""
    for key, value in advice.items():
        inputs = inputs.with_typed(key, value)
    return replace(inputs, notice=Text("The task now has the fitted durations. Undo goes back."))


def _capacity(inputs: StationInput, on_progress: ProgressCallback) -> StudyResult:
    measured = capacity(inputs.draft, inputs.counted_days, on_progress)
    return StudyResult(_with_warnings(capacity_sheet(measured), measured.warnings))


def _check(inputs: StationInput, on_progress: ProgressCallback) -> StudyResult:
    if inputs.record_name is None:
        raise InputError(Text("Upload the record of a real day first."))
    checked = check(inputs.draft, inputs.draft.table(inputs.record_name), on_progress)
    advice = {}
    changed_fields: list[str] = []
    for change in checked.changes:
        advice[change.key] = change.after
        unfitted = inputs.with_typed(change.key, change.before)  # with figures in the place of typed texts
        fitted = inputs.with_typed(change.key, change.after)
        changed_fields += _changed_fields(unfitted, fitted.form_field(change.key))
    return StudyResult(_with_warnings(check_sheet(checked, changed_fields), checked.warnings), advice)


def _changed_fields(inputs: StationInput, fitted: FormField) -> Iterator[str]:
    """A line for each figure under a key that the fit has changed, in the words of the form."""
    if fitted.is_in_parts:
        for part in fitted.parts():
            yield from _changed_fields(inputs, part)
        return
    before = inputs.value(fitted.keys)
    if fitted.value == before or not isinstance(fitted.value, float | int):
        return
    place = inputs.draft.document.place(*fitted.keys)
    line = joined(place, Text("{figure:g}", figure=fitted.value), by=": ")
    if isinstance(before, float | int):
        line = Text("{new} in place of {old:g}", new=line, old=before)
    yield line


def _with_warnings(sheet: Sheet, warnings: Sequence[str]) -> Sheet:
    return replace(sheet, sentences=[*sheet.sentences, *warnings])


def _capacity_basis(inputs: StationInput) -> str:
    return f"{inputs.fingerprint} {inputs.counted_days}"


def _check_basis(inputs: StationInput) -> str:
    record = inputs.folder.files.get(inputs.record_name or "", b"")
    return f"{inputs.fingerprint} {hashlib.sha256(record).hexdigest()}"


def _capacity_settings() -> None:
    def choose(days: str) -> None:
        state.apply(lambda inputs: replace(inputs, counted_days=int(days) or None))

    controls.choice(Text("Days in each run"), _COUNTED_DAYS, str(state.inputs().counted_days or 0), choose)
    controls.caption(Text("Fewer days are quicker, and more narrow the interval."), "hint")


def _check_settings() -> None:
    def upload(picked: controls.Picked) -> None:
        state.apply(lambda inputs: inputs.with_upload(RECORD, picked()))

    label = joined(Text("Record of the day"), state.inputs().record_name or "", by=": ")
    controls.upload(label, _RECORD_HINT, upload)
    controls.caption(_RECORD_HINT, "hint")
    controls.download(Text("An example"), "record.csv", lambda: shipped()[EXAMPLE_RECORD])


STUDIES = (
    PageStudy(
        "capacity",
        Text("Capacity"),
        Text(
            "Finds how many trains and wagons the station can pass a day, what limits them, and what would "
            "limit them next. It runs the station about ten times."
        ),
        _capacity,
        settings=_capacity_settings,
        basis=_capacity_basis,
    ),
    PageStudy(
        "check",
        Text("Against a real day"),
        Text(
            "Shows where the model differs from your record of a real day, and offers durations that fit "
            "better. The scenario must have that day's trains."
        ),
        _check,
        advice_label=Text("Use these durations"),
        settings=_check_settings,
        basis=_check_basis,
    ),
)
