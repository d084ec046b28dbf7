"""The tables of one setting, and of several side by side."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from station_abm.report.accumulation import words
from station_abm.report.sheet import Table
from station_abm.studies.accumulation import TriedPolicy
from station_abm.studies.intervals import Estimate
from station_abm.texts import Text, joined

_UNSTABLE = Text("unstable")
_VARIATION = Text("cv")
_PUBLISHED = {
    "trains_per_day": Text("Trains a day"),
    "interval_h": Text("Interval, h"),
    "wagons_per_train": Text("Wagons a train"),
    "wait_h": Text("Wait, h"),
}
_QUEUE = Text("Mean queue, wagons")
_RELIABILITY = Text("Reliability, %")
_YEARLY = {
    "wagon_hours_per_year": Text("Wagon-hours"),
    "waiting_cost_per_year": Text("Cost of waiting"),
    "train_cost_per_year": Text("Cost of trains"),
    "cost_per_year": Text("Cost in all"),
}
# Without a steady state these follow the length of the run, and are not shown as means.
_UNSETTLED = ("wait", "queue", "reliability", "wagon_hours", "cost_per_year", "net_saving")


def single_tables(option: TriedPolicy, currency: str) -> list[Table]:
    """One setting's figures and its yearly sums, with a row for each."""
    figures = []
    for kpi, label in _PUBLISHED.items():
        figures.append((label, _figure(option, kpi), _figure(option, f"{kpi}_cv")))
    figures.append((_QUEUE, _figure(option, "queue_wagons"), None))
    figures.append((_RELIABILITY, _figure(option, "reliability", 100), None))
    yearly = [(label, _whole(option, kpi)) for kpi, label in _YEARLY.items()]
    yearly.append((Text("Net saving against full trains"), _whole(option, "net_saving_per_year")))
    return [
        Table(Text("Results"), ("", Text("Mean"), _VARIATION), figures, (".2f", ".2f", ".3f")),
        Table(Text("In a year, {currency}", currency=currency), (), yearly),
    ]


@dataclass(frozen=True)
class ComparisonTables:
    """Settings with a row for each. With intervals, a column that has one is followed by its half-width."""

    options: Sequence[TriedPolicy]
    own: TriedPolicy
    best: TriedPolicy | None
    with_size: bool  # whether a row's name gives the size of its trains

    def tables(self, currency: str) -> list[Table]:
        """The table of trains and waits, and that of the yearly sums."""
        return [self._trains_and_waits(), self._yearly(currency)]

    @property
    def _has_intervals(self) -> bool:
        return len(self.own.runs) > 1

    def _trains_and_waits(self) -> Table:
        header = [""]
        formats = [""]
        for label in _PUBLISHED.values():
            header += [label, _VARIATION]
            formats += [".2f", ".3f"]
        header += self._headings(_QUEUE)
        header += self._headings(_RELIABILITY)
        formats.append(".2f")
        rows = [self._waits_row(option) for option in self.options]
        return Table(Text("Trains and waits"), header, rows, formats)

    def _waits_row(self, option: TriedPolicy) -> list[Any]:
        row: list[Any] = [self._name(option)]
        for kpi in _PUBLISHED:
            row += [_figure(option, kpi), _figure(option, f"{kpi}_cv")]
        for kpi, scale in ("queue_wagons", 1), ("reliability", 100):
            row.append(_figure(option, kpi, scale))
            if self._has_intervals:
                row.append(_half_width(option, option.interval(kpi), scale))
        return row

    def _yearly(self, currency: str) -> Table:
        header = ["", *_YEARLY.values()]
        if self._has_intervals:
            header.append("±")
        header += self._headings(Text("Saving against yours"))
        rows = [self._yearly_row(option) for option in self.options]
        return Table(Text("In a year, {currency}", currency=currency), header, rows, (".0f",))

    def _yearly_row(self, option: TriedPolicy) -> list[Any]:
        row: list[Any] = [self._name(option)]
        row += [_whole(option, kpi) for kpi in _YEARLY]
        saving = None
        saving_half_width = None
        if option.is_stable and self.own.is_stable:
            estimate = option.saving(self.own)
            saving = round(estimate.mean)
            saving_half_width = _half_width(option, estimate)
        if not self._has_intervals:
            return [*row, saving]
        cost_half_width = _half_width(option, option.interval("cost_per_year"))
        return [*row, cost_half_width, saving, saving_half_width]

    def _headings(self, label: str) -> list[str]:
        """Those of a column that may have an interval."""
        if self._has_intervals:
            return [label, "±"]
        return [label]

    def _name(self, option: TriedPolicy) -> str:
        marks = joined(*words.marks(option, self.own, self.best), by=", ")
        return joined(words.setting(option.departures, self.with_size), marks, by=" — ")


def _half_width(option: TriedPolicy, estimate: Estimate, scale: float = 1) -> float | None:
    if not option.is_stable:
        return None
    return scale * (estimate.high - estimate.mean)


def _figure(option: TriedPolicy, kpi: str, scale: float = 1) -> Any:
    if option.is_stable or not kpi.startswith(_UNSETTLED):
        return float(scale * option.kpis[kpi])
    if kpi.endswith("_cv"):
        return None
    return _UNSTABLE


def _whole(option: TriedPolicy, kpi: str) -> int | str:
    figure = _figure(option, kpi)
    if isinstance(figure, str):
        return figure
    return round(figure)
