"""The Compare page's side of the project: its study, the runs of it, and their report."""

from contextlib import suppress
from dataclasses import replace
from pathlib import PurePath
from typing import Any

from station_abm.core.progress import ProgressCallback
from station_abm.errors import InputError
from station_abm.project.project import Project
from station_abm.report.studies import Report, title
from station_abm.report.studies.scene import abreast, pictures
from station_abm.studies.cost import Prices
from station_abm.studies.runner import Runner
from station_abm.studies.study import HEADLINES, Study, replicate, usual_replications
from station_abm.texts import Text, joined
from station_abm.web import tab
from station_abm.web.compare.inputs import Lineup, StudyInput
from station_abm.web.compare.kept_study import KeptStudy
from station_abm.web.controls import Picked
from station_abm.web.project_page import SavedResult
from station_abm.web.scenario_page import Played, ScenarioPage
from station_abm.web.walkthrough.state import state as walkthrough

state: ScenarioPage[StudyInput, Lineup] = ScenarioPage("compare", StudyInput)
_example_results: dict[str, SavedResult] = {}  # by their basis. They serve every visitor.


def warm_up(on_progress: ProgressCallback) -> None:
    """Runs the example's study, so that a first visit finds its report. It needs no visitor."""
    example = state.run_example()
    scene_of(example, "en")
    study = _replicated(example, Runner(), on_progress)
    basis = basis_of(example.inputs)
    _example_results[basis] = SavedResult(basis, _record(example.inputs, study))


def scene_of(shown: Played[StudyInput, Lineup], language: str) -> dict[str, Any]:
    """The scene that plays the variants abreast."""
    return shown.once(language, lambda: abreast(shown.run.pictures, language))


def basis_of(inputs: StudyInput) -> str:
    """All that a study's runs depend on."""
    return f"{inputs.fingerprint} {inputs.replications_field}"


def run_study(on_progress: ProgressCallback) -> None:
    """Runs the study, and keeps its result in the project, also if the inputs are changed meanwhile."""
    asked = state.inputs()
    shown = state.shown()
    if shown is None or form_fault():
        return  # the page shows the fault
    lineup = shown.run
    if shown.inputs.fingerprint != asked.fingerprint:  # they have been changed just now
        lineup = asked.run()
    study = _replicated(Played(asked, lineup), Runner(None), on_progress)
    if not study.replications:
        raise InputError(Text("The study was stopped before any run had finished."))
    state.keep_result(_study_name(asked), basis_of(asked), _record(asked, study))
    if _study_name(state.inputs()) != _study_name(asked):
        state.notify(Text("The study of {name} has finished. Its result is kept.", name=asked.name))
    awaits_planner = any(picture.is_still and not picture.reason for picture in lineup.pictures)
    if awaits_planner and study.kind == "sorting" and not study.is_stopped:
        played = pictures(lineup.variants, on_progress=lambda _: on_progress(1))
        state.show(Played(asked, lineup._replace(pictures=played)))


def last_result() -> SavedResult | None:
    """That of the open scenario's last comparison or sweep, whichever inputs it was made from."""
    inputs = state.inputs()
    own = state.result(_study_name(inputs))
    if own and own.basis == basis_of(inputs):
        return own
    return _example_results.get(basis_of(inputs), own)


def report(language: str) -> Report | None:
    """The report of the present inputs, if they have been run. Prices that are refused count as unset."""
    inputs = state.inputs()
    shown = state.shown()
    result = last_result()
    if shown is None or result is None or result.basis != basis_of(inputs):
        return None

    def made() -> Report | None:
        try:
            kept = KeptStudy.model_validate(result.record)
            return _report(inputs, kept.study(shown.run.variants, HEADLINES[inputs.its_kind], language))
        except (ValueError, LookupError):  # a download that was changed by hand
            return None

    return state.remembered("report", (result, inputs.kpi, _prices(inputs), language), made)


def form_fault() -> str:
    """What is wrong with the replications or the prices. Neither keeps the pictures from being shown."""
    inputs = state.inputs()
    try:
        _ = inputs.replications, inputs.prices
    except InputError as error:
        return error.message
    return ""


def change_fields(**fields: Any) -> None:
    """Changes fields of the `StudyInput` itself, rather than keys of its scenario."""
    state.apply(lambda old: replace(old, **fields, notice=""))


def upload_wagons(picked: Picked) -> None:
    """Gives a sorting the user's wagon list. Its track and its goal are guessed as in the Walkthrough."""

    def with_wagons(project: Project) -> tuple[Project, str]:
        study = state.inputs_in(project)
        project = state.with_saved(project, study)
        before = walkthrough.saved_inputs(project, study.name)
        task = before.with_upload("wagons", picked()).fitted(before)  # a copy, if it was an example
        project = walkthrough.with_saved(project, task).with_note(walkthrough.name, task.name)
        study = replace(study, name=task.name, data=task.data, uploads=project.files, layouts=study.compared)
        notice = joined(task.notice, Text("The same task is now open on the Walkthrough page."))
        return state.with_saved(project, study).with_note(state.name, study.name), notice

    state.save(with_wagons)


def compare_versions(old: str, new: str) -> None:
    """Opens the study that has both layouts, or else a new one, whose task is invented for them."""
    project = tab.project()

    def on_both(present: StudyInput) -> StudyInput:
        for name in project.scenarios:
            note = project.notes.get(f"{state.name}/{name}")
            if isinstance(note, dict) and {old, new} <= set(note.get("layouts") or ()):
                with suppress(InputError):
                    return replace(StudyInput.saved(project, name, note), is_sweep=False)
        study = StudyInput.blank(present.name, present.uploads).as_copy(f"{PurePath(new).stem}-comparison")
        return replace(study.changed(name=PurePath(new).stem), layouts=(old, new))

    state.apply(on_both)


def _study_name(inputs: StudyInput) -> str:
    verb = "sweep" if inputs.is_sweep else "comparison"
    return f"{inputs.name}/{verb}"


def _replicated(played: Played[StudyInput, Lineup], runner: Runner, on_progress: ProgressCallback) -> Study:
    variants = played.run.variants
    return replicate(variants, usual_replications(variants, played.inputs.replications), runner, on_progress)


def _record(inputs: StudyInput, study: Study) -> dict[str, Any]:
    return KeptStudy.of(study, _report(inputs, study).sheet()).model_dump()


def _report(inputs: StudyInput, study: Study) -> Report:
    if inputs.kpi in study.kpis:
        study = replace(study, kpi=str(inputs.kpi))
    return Report(title(inputs.draft.name, inputs.axes), study, inputs.axes, _prices(inputs))


def _prices(inputs: StudyInput) -> Prices:
    try:
        return inputs.prices
    except InputError:
        return Prices()
