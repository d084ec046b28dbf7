"""The visitor's study, its pictures and its last results. Solara keeps them for each visitor apart."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from uuid import uuid4

import solara

from station_abm.core.progress import Watcher
from station_abm.errors import InputError
from station_abm.report.studies import Report, title
from station_abm.report.studies.scene import Picture, pictures
from station_abm.studies.runner import Runner
from station_abm.studies.study import HEADLINES, Study, replicate, usual_replications
from station_abm.texts import Text
from station_abm.web.compare.work import StudyWork

_EXAMPLE = "study.yaml"
_EXAMPLE_LAYOUTS = "study-ladder.yaml", "study-fan.yaml", "study-double-ended.yaml"


@dataclass(frozen=True, eq=False)
class Shown:
    """The last work without faults. It has a report once it has been run."""

    work: StudyWork
    pictures: Sequence[Picture]
    report: Report | None = None
    key: str = field(default_factory=lambda: uuid4().hex)


_work: solara.Reactive[StudyWork | None] = solara.reactive(None)
_shown: solara.Reactive[Shown | None] = solara.reactive(None)
problem = solara.reactive("")


def work() -> StudyWork:
    return _work.value or _first().work


def shown() -> Shown:
    return _shown.value or _first()


def open_with(layouts: Mapping[str, bytes]) -> None:
    """Sets the page to these layout files, the first as the baseline, with a task that fits them all."""
    if not _shown.value:  # the example would be run only to be replaced
        _work.set(example(_EXAMPLE))
        _shown.set(Shown(work(), ()))
    apply(lambda old: replace(example(_EXAMPLE), layouts=(), prices=old.prices).with_layouts(layouts), False)
    apply(StudyWork.with_fitted_task)


def example(name: str) -> StudyWork:
    opened = StudyWork.open(name)
    return replace(opened, layouts=_EXAMPLE_LAYOUTS) if name == _EXAMPLE else opened


def apply(change: Callable[[StudyWork], StudyWork], show: bool = True) -> None:
    """Work with a fault stays in the form. Prices and the choice of KPI need no new runs."""
    try:
        changed, before = change(work()), shown()
        _ = changed.draft.settings  # a value that the form refuses is not kept
        _work.set(changed)
        if changed.runs == before.work.runs:
            _shown.set(
                Shown(changed, before.pictures, before.report and _report(changed, before.report.study))
            )
        elif show:
            _shown.set(Shown(changed, pictures(changed.variants(), plans=False)))
        problem.set("")
    except InputError as error:
        problem.set(error.message)


def run_study(watcher: Watcher) -> None:
    asked = work()
    done = _run(asked, watcher)
    if work().runs != asked.runs:  # it was changed in the meantime
        return
    if done.report and done.report.study.replications:
        _shown.set(Shown(work(), done.pictures, _report(work(), done.report.study)))
        problem.set("")
    else:
        problem.set(Text("The study was stopped before any run had finished."))


def _run(asked: StudyWork, watcher: Watcher) -> Shown:
    variants = asked.variants()
    study = replicate(variants, usual_replications(variants, asked.replications), Runner(None), watcher)
    played = pictures(variants, plans=not study.is_stopped, watcher=lambda _: watcher(1))
    return Shown(asked, played, _report(asked, study))


def _report(asked: StudyWork, study: Study) -> Report:
    kpi = asked.kpi if asked.kpi and asked.kpi in study.kpis else HEADLINES[study.kind]
    return Report(title(asked.draft.name, asked.axes), replace(study, kpi=kpi), asked.axes, asked.prices)


@cache
def _first() -> Shown:
    return _run(example(_EXAMPLE), lambda _: True)
