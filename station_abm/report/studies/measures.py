"""KPIs as people read them: a name, a unit and a few digits."""

from typing import NamedTuple

from station_abm.report.figures import decimals_for_three_digits, from_low_to_high, to_decimals
from station_abm.report.shunting_words import KPI_NAMES, ROLL_KPI_NAMES, WORK_NAMES, moves_name
from station_abm.studies.intervals import Estimate
from station_abm.studies.study import Study
from station_abm.texts import Text, joined

_NAMES = {
    "sorting": {
        **KPI_NAMES,
        **{f"{work}_s": name for work, name in WORK_NAMES.items()},
        **ROLL_KPI_NAMES,
        "solved": Text("Goal reached"),
        "lower_bound_s": Text("Lower bound of the time"),
        "proven": Text("Proven best"),
    },
    "station": {
        "dwell_h": Text("Wagon dwell"),
        "wagons_out": Text("Wagons out"),
        "wagons_on_hand": Text("Wagons on hand at the end"),
        "held_train_h": Text("Wait of trains outside"),
        "on_time": Text("Share of trains on time"),
        "locomotive_use": KPI_NAMES["locomotive_use"],
        "bottleneck_use": Text("Use of the busiest part"),
        "hump_use": Text("Use of the hump"),
        **ROLL_KPI_NAMES,
    },
    "line": {
        "delay_train_h": Text("Delay"),
        "trains_offered": Text("Trains offered"),
        "trains_delivered": Text("Trains delivered"),
        "trains_diverted": Text("Trains diverted"),
        "down_per_day": Text("Down trains a day"),
        "up_per_day": Text("Up trains a day"),
        "p_required": Text("Chance of the required number"),
    },
    "accumulation": {
        "wait_h": Text("Wait of a wagon"),
        "trains_per_day": Text("Trains a day"),
        "wagons_per_train": Text("Wagons a train"),
        "queue_wagons": Text("Mean queue, wagons"),
        "reliability": Text("Share of slots that leave no wagon"),
    },
}
_UNITS = {"_train_h": Text("train-hours"), "_s": Text("min"), "_h": Text("h"), "_m": Text("m")}


class Measure(NamedTuple):
    """A KPI as people read it. Seconds are shown as minutes."""

    kpi: str
    name: str
    unit: str

    @property
    def factor(self) -> float:
        """What turns the KPI's own unit into the one that is shown."""
        return 1 / 60 if self.kpi.endswith("_s") else 1

    @property
    def title(self) -> str:
        """Its name and its unit, for an axis or a column."""
        return joined(self.name, self.unit, by=", ")

    def said(self, figure: float, like: float | None = None) -> Text:
        """A figure with its unit, to three digits of `like` or else of its own."""
        if like is None:
            like = figure
        return joined(rounded(figure * self.factor, like * self.factor), self.unit)

    def span(self, estimate: Estimate) -> Text:
        """An estimate's interval in words, with both ends rounded alike."""
        like = max(abs(estimate.low), abs(estimate.high))
        decimals = decimals_for_three_digits(like * self.factor)
        interval = from_low_to_high(estimate.low * self.factor, estimate.high * self.factor, decimals)
        if interval is None:
            return Text("the same in every replication")
        return joined(Text("95 % interval {interval}", interval=interval), self.unit)


def measure(kind: str, kpi: str) -> Measure:
    """How a KPI of a kind of scenario is shown. One that has no name goes by its key."""
    name = _NAMES.get(kind, {}).get(kpi)
    if name:
        return Measure(kpi, name, _unit(kpi))
    if kpi.endswith("_s"):
        return Measure(kpi, kpi.removesuffix("_s"), _unit(kpi))
    return Measure(kpi, kpi, "")


def _unit(kpi: str) -> str:
    for ending, unit in _UNITS.items():
        if kpi.endswith(ending):
            return unit
    return ""


def main_measures(study: Study) -> list[Measure]:
    """The KPIs that a report shows, the study's own first. The workbook and the JSON have the rest too."""
    kpis = dict.fromkeys([study.kpi, *_NAMES.get(study.kind, study.kpis)])
    return [_measure_in(study, kpi) for kpi in kpis if kpi in study.kpis]


def own_measure(study: Study) -> Measure:
    """The KPI by which a study judges its variants."""
    return _measure_in(study, study.kpi)


def _measure_in(study: Study, kpi: str) -> Measure:
    shown = measure(study.kind, kpi)
    if kpi == "moves":
        has_rolls = any("cuts_rolled" in sample.estimates for sample in study.samples)
        return shown._replace(name=moves_name(has_rolls))
    return shown


def rounded(figure: float, like: float | None = None) -> Text:
    """A figure with as many decimals as give three digits of `like`, or else of its own.

    >>> rounded(8.5612), rounded(1234.5), rounded(0.4, like=88)
    ('8.56', '1234', '0.4')
    """
    if like is None:
        like = figure
    return to_decimals(figure, decimals_for_three_digits(like))
