"""The visitor's study, its pictures and its last results. Solara keeps them for each visitor apart."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any
from uuid import uuid4

import solara

from station_abm.core.progress import ProgressCallback
from station_abm.errors import InputError
from station_abm.report.studies import Report, title
from station_abm.report.studies.scene import Picture, pictures
from station_abm.studies.runner import Runner
from station_abm.studies.study import HEADLINES, Study, replicate, usual_replications
from station_abm.texts import Text
from station_abm.web.compare.inputs import StudyInput

_EXAMPLE = "study.yaml"
_EXAMPLE_LAYOUTS = "study-ladder.yaml", "study-fan.yaml", "study-double-ended.yaml"


@dataclass(frozen=True, eq=False)
class ShownComparison:
    """The last inputs without faults, with their pictures. They have a report once they have been run."""

    inputs: StudyInput
    pictures: Sequence[Picture]
    report: Report | None = None
    key: str = field(default_factory=lambda: uuid4().hex)


_inputs: solara.Reactive[StudyInput | None] = solara.reactive(None)
_shown: solara.Reactive[ShownComparison | None] = solara.reactive(None)
problem = solara.reactive("")


def inputs() -> StudyInput:
    """What the visitor has given, whether or not it runs. At first it is the example."""
    return _inputs.value or _example_comparison().inputs


def shown() -> ShownComparison:
    """The comparison that is in the picture."""
    return _shown.value or _example_comparison()


def open_with(layouts: Mapping[str, bytes]) -> None:
    """Sets the page to these layout files, the first as the baseline, with a task that fits them all."""

    def on_these_layouts(old: StudyInput) -> StudyInput:
        return replace(example(_EXAMPLE), layouts=(), prices=old.prices).with_layouts(layouts)

    if not _shown.value:  # the example would be run only to be replaced
        _inputs.set(example(_EXAMPLE))
        _shown.set(ShownComparison(inputs(), ()))
    apply(on_these_layouts, show=False)
    apply(StudyInput.with_fitted_task)


def example(name: str) -> StudyInput:
    """A shipped scenario as a study. The page's own example comes with three layouts."""
    opened = StudyInput.open(name)
    if name == _EXAMPLE:
        return replace(opened, layouts=_EXAMPLE_LAYOUTS)
    return opened


def apply(change: Callable[[StudyInput], StudyInput], show: bool = True) -> None:
    """Changes the inputs. Those with a fault stay in the form, and the fault becomes the page's `problem`."""
    try:
        changed = change(inputs())
        before = shown()
        _ = changed.draft.settings  # a value that the form refuses is not kept
        _inputs.set(changed)
        if changed.basis_of_runs == before.inputs.basis_of_runs:
            _shown.set(_with_same_runs(before, changed))
        elif show:
            _shown.set(ShownComparison(changed, pictures(changed.variants(), plans=False)))
        problem.set("")
    except InputError as error:
        problem.set(error.message)


def run_study(on_progress: ProgressCallback) -> None:
    """Runs the visitor's study and shows its report, unless it was changed in the meantime."""
    asked = inputs()
    done = _run(asked, on_progress)
    if inputs().basis_of_runs != asked.basis_of_runs:
        return
    if done.report and done.report.study.replications:
        _shown.set(_with_same_runs(done, inputs()))
        problem.set("")
    else:
        problem.set(Text("The study was stopped before any run had finished."))


def _with_same_runs(before: ShownComparison, changed: StudyInput) -> ShownComparison:
    """Prices and the choice of KPI need a new report, but no new runs."""
    if before.report is None:
        return ShownComparison(changed, before.pictures)
    return ShownComparison(changed, before.pictures, _report(changed, before.report.study))


def _run(asked: StudyInput, on_progress: ProgressCallback) -> ShownComparison:
    variants = asked.variants()
    study = replicate(variants, usual_replications(variants, asked.replications), Runner(None), on_progress)
    played = pictures(variants, plans=not study.is_stopped, on_progress=lambda _: on_progress(1))
    return ShownComparison(asked, played, _report(asked, study))


def _report(asked: StudyInput, study: Study) -> Report:
    kpi = HEADLINES[study.kind]
    if asked.kpi and asked.kpi in study.kpis:
        kpi = asked.kpi
    return Report(title(asked.draft.name, asked.axes), replace(study, kpi=kpi), asked.axes, asked.prices)


@cache
def _example_comparison() -> ShownComparison:
    return _run(example(_EXAMPLE), lambda _: True)


def change_fields(**fields: Any) -> None:
    """Changes fields of the `StudyInput` itself, rather than keys of its scenario."""
    apply(lambda old: replace(old, **fields, notice=""))


def set_value(dotted: str, value: Any) -> None:
    """Gives one of the scenario's keys a value."""
    apply(lambda old: old.with_value(dotted, value))
