"""The results of replications, a comparison or a sweep: as a sheet, as files and as JSON."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any

from station_abm.files.writing import csv_bytes
from station_abm.report.animation import Animation
from station_abm.report.sheet import Chart, Sheet, Table
from station_abm.report.studies import charts, curves, money, tables, words
from station_abm.report.studies.scene import PLAYER, Picture, abreast
from station_abm.report.titles import titled
from station_abm.studies.cost import Cost, Prices, costs, pareto_front
from station_abm.studies.intervals import Estimate, share
from station_abm.studies.study import Sample, Study
from station_abm.studies.sweep import Axis
from station_abm.texts import Text, say

_SAID = 30  # notes and warnings
_LINES = 6  # curves that can be told apart


@dataclass(frozen=True, eq=False)
class Report:
    title: str
    study: Study
    axes: Sequence[Axis] = ()  # of a sweep
    prices: Prices = field(default_factory=Prices)

    @cached_property
    def costs(self) -> list[Cost]:
        return costs(self.study, self.prices) if len(self.study.samples) > 1 else []

    @cached_property
    def verdicts(self) -> list[str]:
        if len(self.study.samples) == 1 and not self.axes and self.study.baseline:
            return []
        if self.axes:
            return list(curves.findings(self.study))
        return [words.verdict(self.study, sample) for sample in self.study.samples]

    @cached_property
    def warnings(self) -> list[str]:
        return words.warnings(self.study)

    @cached_property
    def details(self) -> Sheet:
        """All but the verdicts and the warnings."""
        study = self.study
        paybacks = () if self.axes else money.paybacks(self.costs, study.has_intervals)
        sentences = [
            *money.cheapest(self.costs, study.has_intervals),
            *paybacks,
            words.basis(study),
            *words.notes(study)[:_SAID],
        ]
        return Sheet(self.title, sentences, [table for table in self._tables() if table.rows], self._charts())

    def sheet(self, with_warnings: bool = True) -> Sheet:
        warnings = self.warnings[:_SAID] if with_warnings else ()
        return replace(self.details, sentences=[*self.verdicts, *self.details.sentences, *warnings])

    def html(self, language: str, pictures: Sequence[Picture] = ()) -> bytes:
        animation = Animation(*PLAYER, abreast(pictures, language)) if pictures else None
        return self.sheet().html(language, animation).encode()

    def xlsx(self, language: str) -> bytes:
        sheet = self.sheet()
        return replace(sheet, tables=[*sheet.tables, *self._for_programs]).xlsx(language)

    def csv_files(self) -> dict[str, bytes]:
        return {f"{table.title}.csv": csv_bytes([table.header, *table.rows]) for table in self._for_programs}

    def data(self, language: str = "en") -> dict[str, Any]:
        """For `--json`."""
        study = self.study
        common = {
            "replications": study.replications,
            "stopped": study.is_stopped,
            "warnings": [say(text, language) for text in self.warnings],
        }
        entries = [self._entry(sample) for sample in study.samples]
        verdicts = {"verdicts": [say(text, language) for text in self.verdicts]}
        priced = {"costs": self._costs_data()} if self.costs else {}
        return {
            "points" if self.axes else "layouts": entries,
            "kpi": study.kpi,
            **verdicts,
            **priced,
            **common,
        }

    def _entry(self, sample: Sample) -> dict[str, Any]:
        """Of a variant that fails, the share of replications that it solves, and no mean of those."""
        first, n = self.study.samples[0], len(sample.outcomes)
        found = {"solved": share(n - len(sample.failed), n)} if sample.failed else sample.estimates
        entry = {
            "name": str(sample.name),
            "kpis": {kpi: each.mean for kpi, each in found.items()},
            "intervals": _pairs(found),
            "difference": _pairs({kpi: sample.against(first, kpi) for kpi in sample.estimates}),
        }
        if self.axes:
            entry["values"] = sample.variant.point
            entry["flags"] = sample.variant.flags
        return entry | ({"failed": len(sample.failed), "failure": sample.failure} if sample.failed else {})

    def _costs_data(self) -> list[dict[str, Any]]:
        front = pareto_front(self.costs)
        return [
            {
                "name": cost.sample.name,
                **cost.works._asdict(),
                "capital": cost.capital,
                "running_per_year": cost.running.mean,
                "total_per_year": cost.total,
                "payback_years": cost.sure_payback_years(self.costs[0]),
                "on_front": cost in front,
            }
            for cost in self.costs
        ]

    @cached_property
    def _for_programs(self) -> list[Table]:
        return tables.for_programs(self.study)

    def _tables(self) -> list[Table]:
        study = self.study
        if len(study.samples) == 1 and not self.axes:
            return [tables.intervals(study)]
        headline = tables.headline(study, [axis.label for axis in self.axes])
        more = tables.failures(study) if self.axes else tables.means(study)
        return [headline, more, *(money.tables(self.costs) if self.costs else ())]

    def _charts(self) -> list[Chart]:
        study, axes = self.study, self.axes
        if not study.baseline:
            return []
        wanted: list[tuple[bool, Chart]] = [
            (len(axes) == 2, partial(curves.heat_map, study, axes)),
            (
                bool(axes) and all(len(axis.values) <= _LINES for axis in axes[1:]),
                partial(curves.curve, study, axes),
            ),
            (not axes and len(study.samples) > 1, partial(charts.differences, study)),
            (study.kind == "sorting" and len(study.samples) <= 12, partial(charts.time_spent, study)),
            (len(self.costs) > 1, partial(money.pareto, self.costs)),
        ]
        return [chart for is_wanted, chart in wanted if is_wanted]


def _pairs(found: Mapping[str, Estimate | None]) -> dict[str, list[float]]:
    return {kpi: [each.low, each.high] for kpi, each in found.items() if each}


def title(name: str, axes: Sequence[Axis] = ()) -> Text:
    name = titled(name)
    return Text("Sweep: {name}", name=name) if axes else Text("Comparison: {name}", name=name)
