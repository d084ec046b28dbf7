"""A study's runs as the project keeps them, so that new prices or another KPI need no new ones."""

import math
from collections.abc import Sequence
from typing import Any, Self

from pydantic import BaseModel

from station_abm.report.sheet import Sheet
from station_abm.studies.study import Sample, Study, Variant
from station_abm.studies.trial import Outcome
from station_abm.texts import LANGUAGES, say
from station_abm.web.kept_sheet import sheet_record

_Wordings = dict[str, str]  # one text, in each language


class _KeptSample(BaseModel):
    replications: int
    kpis: dict[str, list[int | float]]  # in each replication; NaN where it has none
    failures: dict[int, _Wordings]  # by replication
    warnings: list[_Wordings]

    @classmethod
    def of(cls, sample: Sample) -> Self:
        outcomes = sample.outcomes
        names: dict[str, None] = {}
        for outcome in outcomes:
            names |= dict.fromkeys(outcome.kpis)
        kpis = {name: _figures(outcomes, name) for name in names}
        failures = {index: _wordings(outcomes[index].failure or "") for index in sample.failed}
        warnings = [_wordings(warning) for warning in sample.warnings]
        return cls(replications=len(outcomes), kpis=kpis, failures=failures, warnings=warnings)

    def outcomes(self, language: str) -> list[Outcome]:
        warnings = [warning[language] for warning in self.warnings]
        outcomes = []
        for index in range(self.replications):
            if index in self.failures:
                outcomes.append(Outcome({}, warnings, self.failures[index][language]))
            else:
                kpis = {name: figures[index] for name, figures in self.kpis.items()}
                outcomes.append(Outcome(kpis, warnings))
        return outcomes


class KeptStudy(BaseModel):
    """The outcomes of a study, and its report for when the inputs have changed."""

    samples: list[_KeptSample]
    is_stopped: bool
    sheet: dict[str, Any]

    @classmethod
    def of(cls, study: Study, sheet: Sheet) -> Self:
        """The record of a study that has just been run."""
        samples = [_KeptSample.of(sample) for sample in study.samples]
        return cls(samples=samples, is_stopped=study.is_stopped, sheet=sheet_record(sheet))

    def study(self, variants: Sequence[Variant], kpi: str, language: str) -> Study:
        """The study of the variants that were run, with the runs' own remarks in one language."""
        pairs = zip(variants, self.samples, strict=True)
        samples = [Sample(variant, kept.outcomes(language)) for variant, kept in pairs]
        return Study(samples, kpi, self.is_stopped)


def _figures(outcomes: Sequence[Outcome], kpi: str) -> list[int | float]:
    return [outcome.kpis.get(kpi, math.nan) for outcome in outcomes]


def _wordings(text: str) -> _Wordings:
    return {code: say(text, code) for code in LANGUAGES}
