"""The visitor's study, its pictures and its last results. Solara keeps them for each visitor apart."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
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
    """The last work without faults. It has a report once it has been run."""

    inputs: StudyInput
    pictures: Sequence[Picture]
    report: Report | None = None
    key: str = field(default_factory=lambda: uuid4().hex)


_inputs: solara.Reactive[StudyInput | None] = solara.reactive(None)
_shown: solara.Reactive[ShownComparison | None] = solara.reactive(None)
problem = solara.reactive("")


def inputs() -> StudyInput:
    return _inputs.value or _first().inputs


def shown() -> ShownComparison:
    return _shown.value or _first()


def open_with(layouts: Mapping[str, bytes]) -> None:
    """Sets the page to these layout files, the first as the baseline, with a task that fits them all."""
    if not _shown.value:  # the example would be run only to be replaced
        _inputs.set(example(_EXAMPLE))
        _shown.set(ShownComparison(inputs(), ()))
    apply(lambda old: replace(example(_EXAMPLE), layouts=(), prices=old.prices).with_layouts(layouts), False)
    apply(StudyInput.with_fitted_task)


def example(name: str) -> StudyInput:
    opened = StudyInput.open(name)
    return replace(opened, layouts=_EXAMPLE_LAYOUTS) if name == _EXAMPLE else opened


def apply(change: Callable[[StudyInput], StudyInput], show: bool = True) -> None:
    """Work with a fault stays in the form. Prices and the choice of KPI need no new runs."""
    try:
        changed, before = change(inputs()), shown()
        _ = changed.draft.settings  # a value that the form refuses is not kept
        _inputs.set(changed)
        if changed.runs == before.inputs.runs:
            _shown.set(
                ShownComparison(
                    changed, before.pictures, before.report and _report(changed, before.report.study)
                )
            )
        elif show:
            _shown.set(ShownComparison(changed, pictures(changed.variants(), plans=False)))
        problem.set("")
    except InputError as error:
        problem.set(error.message)


def run_study(on_progress: ProgressCallback) -> None:
    asked = inputs()
    done = _run(asked, on_progress)
    if inputs().runs != asked.runs:  # it was changed in the meantime
        return
    if done.report and done.report.study.replications:
        _shown.set(ShownComparison(inputs(), done.pictures, _report(inputs(), done.report.study)))
        problem.set("")
    else:
        problem.set(Text("The study was stopped before any run had finished."))


def _run(asked: StudyInput, on_progress: ProgressCallback) -> ShownComparison:
    variants = asked.variants()
    study = replicate(variants, usual_replications(variants, asked.replications), Runner(None), on_progress)
    played = pictures(variants, plans=not study.is_stopped, on_progress=lambda _: on_progress(1))
    return ShownComparison(asked, played, _report(asked, study))


def _report(asked: StudyInput, study: Study) -> Report:
    kpi = asked.kpi if asked.kpi and asked.kpi in study.kpis else HEADLINES[study.kind]
    return Report(title(asked.draft.name, asked.axes), replace(study, kpi=kpi), asked.axes, asked.prices)


@cache
def _first() -> ShownComparison:
    return _run(example(_EXAMPLE), lambda _: True)
