"""A study's tables."""

from collections.abc import Sequence
from typing import NamedTuple

from station_abm.report.sheet import Marked, Table
from station_abm.report.studies.measures import main_measures, own_measure
from station_abm.studies.intervals import Estimate
from station_abm.studies.study import Sample, Study
from station_abm.texts import Text

_INTERVAL = Text("95 % from"), Text("95 % to")
_MOST_REASONS = 200


class _EstimateCells(NamedTuple):
    """An estimate in a table. What is not known stays empty."""

    mean: float | None = None
    low: float | None = None
    high: float | None = None


def headline(study: Study, settings: Sequence[str] = ()) -> Table:
    """The study's KPI for each variant, and its difference from the baseline, which is marked if clear.

    `settings` names those of a sweep, whose values then take the place of the variants' names.
    """
    kpi = own_measure(study)
    rows = []
    for sample in study.samples:
        names = [sample.name]
        if settings:
            names = list(sample.variant.point.values())
        own = _cells(study, sample.estimates.get(study.kpi), kpi.factor)
        difference = _difference_cells(study, sample, kpi.factor)
        rows.append([*names, *own, *difference, _remark(sample)])
    name_columns = settings or [Text("Variant")]
    header = [*name_columns, Text("Mean"), *_INTERVAL, Text("Difference"), *_INTERVAL, Text("Remark")]
    return Table(kpi.title, header, rows)


def means(study: Study) -> Table:
    """Every KPI, with a column for each variant."""
    rows = []
    for kpi in main_measures(study):
        figures = [_cells(study, sample.estimates.get(kpi.kpi), kpi.factor).mean for sample in study.samples]
        rows.append([kpi.title, *figures])
    names = [sample.name for sample in study.samples]
    return Table(Text("Means"), ["", *names], rows)


def intervals(study: Study) -> Table:
    """Every KPI of the only variant."""
    estimates = study.samples[0].estimates
    rows = [[kpi.title, *_cells(study, estimates[kpi.kpi], kpi.factor)] for kpi in main_measures(study)]
    return Table(Text("Means"), ["", Text("Mean"), *_INTERVAL], rows)


def failures(study: Study) -> Table:
    """The variants whose work can't be done, each with the reason."""
    rows = [(sample.name, sample.failure) for sample in study.samples if sample.failed]
    header = Text("Variant"), Text("Reason")
    return Table(Text("Work that can't be done"), header, rows[:_MOST_REASONS])


def for_programs(study: Study) -> list[Table]:
    """Every figure under its key, in its own unit."""
    return [_all_estimates(study), _all_replications(study)]


def _all_estimates(study: Study) -> Table:
    baseline = study.baseline
    rows = []
    for sample in study.samples:
        for kpi, estimate in sample.estimates.items():
            difference = sample.against(baseline, kpi) if baseline else None
            rows.append([sample.name, kpi, *_cells(study, estimate), *_cells(study, difference)])
    header = ["variant", "kpi", "mean", "low", "high", "difference", "difference_low", "difference_high"]
    return Table("estimates", header, rows)


def _all_replications(study: Study) -> Table:
    outcomes = [outcome for sample in study.samples for outcome in sample.outcomes]
    kpis = list(dict.fromkeys(kpi for outcome in outcomes for kpi in outcome.kpis))
    rows = []
    for sample in study.samples:
        replications = zip(study.seeds, sample.outcomes, strict=False)
        for number, (seed, outcome) in enumerate(replications, 1):
            figures = [outcome.kpis.get(kpi) for kpi in kpis]
            rows.append([sample.name, number, seed, *figures, outcome.failure])
    return Table("replications", ["variant", "replication", "seed", *kpis, "failure"], rows)


def _cells(study: Study, estimate: Estimate | None, factor: float = 1) -> _EstimateCells:
    if estimate is None:
        return _EstimateCells()
    mean, low, high = estimate.times(factor)
    if not study.has_intervals:
        return _EstimateCells(mean)
    return _EstimateCells(mean, low, high)


def _difference_cells(study: Study, sample: Sample, factor: float) -> _EstimateCells:
    baseline = study.baseline
    if not baseline or sample is baseline or sample.is_unstable:
        return _EstimateCells()
    difference = sample.against(baseline, study.kpi)
    cells = _cells(study, difference, factor)
    if difference and difference.is_clear and study.has_intervals:
        return cells._replace(mean=Marked(difference.mean * factor))
    return cells


def _remark(sample: Sample) -> str:
    if sample.failed:
        return Text("fails in {failed} of {n}", failed=len(sample.failed), n=len(sample.outcomes))
    if sample.is_unstable:
        return Text("unstable")
    if not sample.outcomes:
        return Text("not run.")
    if sample.variant.flags:
        return Text("can't be built")
    return ""
