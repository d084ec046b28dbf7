"""The results of replications, a comparison or a sweep: as a sheet, as files and as JSON."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any

from station_abm.errors import first_few
from station_abm.files.writing import csv_bytes
from station_abm.report.animation import Animation
from station_abm.report.sheet import Chart, Sheet, Table
from station_abm.report.studies import charts, curves, json_data, money, tables, words
from station_abm.report.studies.scene import MODULE, PLAYER, Picture, abreast
from station_abm.report.titles import titled
from station_abm.studies.cost import Cost, Prices, costs
from station_abm.studies.study import Study
from station_abm.studies.sweep import Axis
from station_abm.texts import Text, say

_MOST_CURVES = 6  # that can be told apart
_MOST_BARS = 12


@dataclass(frozen=True, eq=False)
class Report:
    """A finished study, with the prices at which its variants are costed."""

    title: str
    study: Study
    axes: Sequence[Axis] = ()  # of a sweep
    prices: Prices = field(default_factory=Prices)

    @cached_property
    def costs(self) -> list[Cost]:
        """The variants' costs, if there are several to set against each other."""
        if len(self.study.samples) < 2:
            return []
        return costs(self.study, self.prices)

    @cached_property
    def verdicts(self) -> list[str]:
        """The findings in words. A single variant that works needs none."""
        if self.axes:
            return list(curves.findings(self.study))
        if len(self.study.samples) == 1 and self.study.baseline:
            return []
        return [words.verdict(self.study, sample) for sample in self.study.samples]

    @cached_property
    def warnings(self) -> list[str]:
        """What can't be built, and what the runs themselves doubted."""
        return words.warnings(self.study)

    @cached_property
    def details(self) -> Sheet:
        """A sheet of all but the verdicts and the warnings."""
        study = self.study
        sentences = list(money.cheapest(self.costs, study.has_intervals))
        if not self.axes:
            sentences += money.paybacks(self.costs, study.has_intervals)
        sentences += money.placeholders(self.costs)
        sentences.append(words.basis(study))
        sentences += first_few(words.notes(study))
        filled_tables = [table for table in self._tables() if table.rows]
        return Sheet(self.title, sentences, filled_tables, self._charts())

    def sheet(self, with_warnings: bool = True) -> Sheet:
        """The whole report as one sheet, with the verdicts first."""
        sentences = [*self.verdicts, *self.details.sentences]
        if with_warnings:
            sentences += first_few(self.warnings)
        return replace(self.details, sentences=sentences)

    def html(self, language: str, pictures: Sequence[Picture] = ()) -> bytes:
        """The report as a page that needs no server, under the animation of `pictures`."""
        animation = None
        if pictures:
            animation = Animation(MODULE, PLAYER, abreast(pictures, language))
        return self.sheet().html(language, animation).encode()

    def xlsx(self, language: str) -> bytes:
        """The report as a workbook, with the tables for programs too."""
        sheet = self.sheet()
        return replace(sheet, tables=[*sheet.tables, *self._for_programs]).xlsx(language)

    def csv_files(self) -> dict[str, bytes]:
        """The tables for programs, by their files' names."""
        return {f"{table.title}.csv": csv_bytes([table.header, *table.rows]) for table in self._for_programs}

    def data(self, language: str = "en") -> dict[str, Any]:
        """The report as `--json` prints it."""
        study = self.study
        data: dict[str, Any] = {}
        if self.axes:
            data["points"] = json_data.variants(study, is_sweep=True)
        else:
            data["layouts"] = json_data.variants(study, is_sweep=False)
        data["kpi"] = study.kpi
        data["verdicts"] = [say(text, language) for text in self.verdicts]
        if self.costs:
            data["costs"] = json_data.priced(self.costs)
        data["replications"] = study.replications
        data["stopped"] = study.is_stopped
        data["warnings"] = [say(text, language) for text in self.warnings]
        return data

    @cached_property
    def _for_programs(self) -> list[Table]:
        return tables.for_programs(self.study)

    def _tables(self) -> list[Table]:
        study = self.study
        if self.axes:
            labels = [axis.label for axis in self.axes]
            shown = [tables.headline(study, labels), tables.failures(study)]
        elif len(study.samples) == 1:
            shown = [tables.intervals(study)]
        else:
            shown = [tables.headline(study), tables.means(study)]
        if self.costs:
            shown += money.tables(self.costs, is_sweep=bool(self.axes))
        return shown

    def _charts(self) -> list[Chart]:
        study = self.study
        if not study.baseline:
            return []
        shown: list[Chart] = []
        if len(self.axes) == 2:
            shown.append(partial(curves.heat_map, study, self.axes))
        if self.axes and all(len(axis.values) <= _MOST_CURVES for axis in self.axes[1:]):
            shown.append(partial(curves.curve, study, self.axes))
        if not self.axes and len(study.samples) > 1:
            shown.append(partial(charts.differences, study))
        if study.kind == "sorting" and len(study.samples) <= _MOST_BARS:
            shown.append(partial(charts.time_spent, study))
        if len(self.costs) > 1:
            shown.append(partial(money.pareto, self.costs))
        return shown


def title(name: str, axes: Sequence[Axis] = ()) -> Text:
    """The title of a scenario's sweep or, without `axes`, of its comparison."""
    if axes:
        return Text("Sweep: {name}", name=titled(name))
    return Text("Comparison: {name}", name=titled(name))
