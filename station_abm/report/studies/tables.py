"""A study's tables."""

from collections.abc import Sequence
from typing import Any

from station_abm.report.sheet import Marked, Table
from station_abm.report.studies.measures import main_measures, measure
from station_abm.studies.intervals import Estimate
from station_abm.studies.study import Sample, Study
from station_abm.texts import Text

_INTERVAL = Text("95 % from"), Text("95 % to")
_MOST_REASONS = 200


def headline(study: Study, header: Sequence[str] = ()) -> Table:
    """`header` names the settings of a sweep. A difference that is clear is marked."""
    what, base = measure(study.kind, study.kpi), study.baseline

    def row(sample: Sample) -> list[Any]:
        difference = (
            sample.against(base, study.kpi)
            if base and sample is not base and not sample.is_unstable
            else None
        )
        cells = _cells(study, difference, what.factor)
        if difference and difference.is_clear and study.has_intervals:
            cells[0] = Marked(cells[0])
        own = _cells(study, sample.estimates.get(study.kpi), what.factor)
        return [*(sample.variant.point.values() if header else [sample.name]), *own, *cells, _remark(sample)]

    columns = Text("Mean"), *_INTERVAL, Text("Difference"), *_INTERVAL, Text("Remark")
    return Table(what.title, [*(header or [Text("Variant")]), *columns], [*map(row, study.samples)])


def means(study: Study) -> Table:
    """Every KPI, with a column for each variant."""
    rows = [
        [what.title, *(_cells(study, s.estimates.get(what.kpi), what.factor)[0] for s in study.samples)]
        for what in main_measures(study)
    ]
    return Table(Text("Means"), ["", *(sample.name for sample in study.samples)], rows)


def intervals(study: Study) -> Table:
    """Every KPI of the only variant."""
    found = ((what, study.samples[0].estimates[what.kpi]) for what in main_measures(study))
    rows = [[what.title, *_cells(study, each, what.factor)] for what, each in found]
    return Table(Text("Means"), ["", Text("Mean"), *_INTERVAL], rows)


def failures(study: Study) -> Table:
    rows = [(sample.name, sample.failure) for sample in study.samples if sample.failed]
    header = Text("Variant"), Text("Reason")
    return Table(Text("Work that can't be done"), header, rows[:_MOST_REASONS])


def for_programs(study: Study) -> list[Table]:
    """Every figure under its key, in its own unit."""
    base, kpis = (
        study.baseline,
        list(dict.fromkeys(k for s in study.samples for o in s.outcomes for k in o.kpis)),
    )
    estimates = [
        [sample.name, kpi, *_cells(study, found), *_cells(study, sample.against(base, kpi) if base else None)]
        for sample in study.samples
        for kpi, found in sample.estimates.items()
    ]
    runs = [
        [sample.name, i, seed, *map(outcome.kpis.get, kpis), outcome.failure]
        for sample in study.samples
        for i, (seed, outcome) in enumerate(zip(study.seeds, sample.outcomes, strict=False), 1)
    ]
    columns = ["variant", "kpi", "mean", "low", "high", "difference", "difference_low", "difference_high"]
    return [
        Table("estimates", columns, estimates),
        Table("replications", ["variant", "replication", "seed", *kpis, "failure"], runs),
    ]


def _cells(study: Study, found: Estimate | None, factor: float = 1) -> list[Any]:
    if found is None:
        return [None] * 3
    return list(found.times(factor)) if study.has_intervals else [found.mean * factor, None, None]


def _remark(sample: Sample) -> str:
    if sample.failed:
        return Text("fails in {failed} of {n}", failed=len(sample.failed), n=len(sample.outcomes))
    if sample.is_unstable:
        return Text("unstable")
    return Text("not run.") if not sample.outcomes else Text("can't be built") if sample.variant.flags else ""
