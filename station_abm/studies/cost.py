"""What a layout costs to build, against what it costs to work in a year."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, NamedTuple

from pydantic import Field

from station_abm.errors import Problems
from station_abm.files.schema import Settings
from station_abm.files.values import Format, Name, Number
from station_abm.scenario import Draft
from station_abm.shunting.wagon_list import read_wagons
from station_abm.studies import layouts
from station_abm.studies.intervals import Estimate, estimate, paired
from station_abm.studies.study import Sample, Study
from station_abm.track.layout import Layout

_VERGE_M = 3  # of land, beside a track's axis
_STRIP_M = 12  # a narrower strip between two tracks is of no other use
_TURNOUTS = {"turnout": 1, "hairpin": 1, "diamond": 1, "three-way": 2, "single-slip": 2, "double-slip": 3}

Price = Annotated[Number, Field(ge=0, le=1e12)]


class Prices(Settings):
    """The defaults are placeholders of a plausible size, for the user to replace."""

    format: Format = "1"
    currency: Name = "USD"
    track_per_m: Price = 600
    turnout: Price = 60_000
    land_per_m2: Price = 10
    locomotive: Price = 0  # if its hour doesn't pay for it already
    locomotive_per_h: Price = 80
    wagon_per_h: Price = 1
    trains_per_day: Annotated[Number, Field(ge=0, le=1000)] = 10  # that a sorting scenario stands for
    interest_percent: Annotated[Number, Field(ge=0, le=100)] = 8
    life_years: Annotated[Number, Field(ge=1, le=200)] = 30

    @property
    def annuity(self) -> float:
        """The share of a sum that pays it off, year by year.

        >>> round(Prices(interest_percent=10, life_years=10).annuity, 5)
        0.16275
        """
        rate = self.interest_percent / 100
        return rate / (1 - (1 + rate) ** -self.life_years) if rate > 1e-9 else 1 / self.life_years


class Construction(NamedTuple):
    """What has to be built or bought."""

    track_m: float
    turnouts: int
    land_m2: float
    locomotives: int


@dataclass(frozen=True, eq=False)
class Cost:
    sample: Sample
    works: Construction
    locomotive_h: Sequence[float]  # a year, by each replication
    wagon_h: Sequence[float]
    prices: Prices

    @property
    def capital(self) -> float:
        prices = self.prices.track_per_m, self.prices.turnout, self.prices.land_per_m2, self.prices.locomotive
        return round(math.fsum(amount * price for amount, price in zip(self.works, prices, strict=True)), 2)

    @property
    def yearly(self) -> list[float]:
        hours = zip(self.locomotive_h, self.wagon_h, strict=True)
        return [a * self.prices.locomotive_per_h + b * self.prices.wagon_per_h for a, b in hours]

    @property
    def running(self) -> Estimate:
        return estimate(self.yearly)

    @property
    def total(self) -> float:
        """A year, with the building spread over its life."""
        return self.running.mean + self.capital * self.prices.annuity

    def saving(self, base: "Cost") -> Estimate:
        return paired(base.yearly, self.yearly)

    def total_over(self, other: "Cost") -> Estimate:
        building = (self.capital - other.capital) * self.prices.annuity
        return Estimate(*(figure + building for figure in other.saving(self)))

    def payback_years(self, base: "Cost") -> Estimate | None:
        """For the dearer of the two, without interest. None if it saves nothing; infinite if it may not."""
        cheap, dear = sorted([base, self], key=lambda cost: cost.capital)
        extra, saving = dear.capital - cheap.capital, dear.saving(cheap)
        if not extra or saving.mean <= 0:
            return None
        longest = extra / saving.low if saving.low > 0 else math.inf
        return Estimate(extra / saving.mean, extra / saving.high, longest)

    def sure_payback_years(self, base: "Cost") -> float | None:
        """If this is the dearer one, and clearly saves."""
        years = self.payback_years(base) if self.capital > base.capital else None
        return years.mean if years and math.isfinite(years.high) else None


def costs(study: Study, prices: Prices) -> list[Cost]:
    """Of the variants that do the work, if they are yards. The baseline comes first."""
    if study.kind not in layouts.YARD_KINDS:
        return []
    known: dict[bytes, tuple[float, int, float]] = {}
    found = []
    for sample in (each for each in study.samples if each.works):
        draft = sample.variant.draft
        if (data := layouts.layout_file(draft).data) not in known:
            layout = layouts.track_layout(draft)
            assert layout
            turnouts = sum(_TURNOUTS.get(joint.kind, 0) for joint in layout.joints.values())
            known[data] = layout.track_length_m, turnouts, land_m2(layout)
        works = Construction(*known[data], len(getattr(draft.settings, "locomotives", ())))
        found.append(Cost(sample, works, *_hours_a_year(sample, works.locomotives, prices), prices))
    return sorted(found, key=lambda cost: cost.sample is not study.baseline)


def pareto_front(found: Sequence[Cost]) -> list[Cost]:
    """Those that can be built, and that no other beats in one cost without losing in the other."""
    points = {cost: (cost.capital, cost.running.mean) for cost in found if not cost.sample.variant.flags}
    front: list[Cost] = []
    for cost in sorted(points, key=points.__getitem__):
        if not front or points[cost][1] < points[front[-1]][1] or points[cost] == points[front[-1]]:
            front.append(cost)
    return front


def land_m2(layout: Layout) -> float:
    import shapely

    rails = shapely.MultiLineString([rail.points for rail in layout.rails.values()])
    closed = rails.buffer(_STRIP_M / 2, cap_style="square", join_style="mitre")
    return closed.buffer(_VERGE_M - _STRIP_M / 2, join_style="mitre").area


def _hours_a_year(sample: Sample, locomotives: int, prices: Prices) -> tuple[list[float], list[float]]:
    """A sorting holds all its locomotives and wagons from start to end."""
    if sample.variant.draft.settings.kind == "station":
        runs = [each.kpis for each in sample.outcomes]
        held_h = [(r["wagon_h"] + r.get("outside_wagon_h", 0)) * 365 / r["days"] for r in runs]
        return [r["locomotive_h"] * 365 / r["days"] for r in runs], held_h
    hours = [time_s / 3600 * prices.trains_per_day * 365 for time_s in sample.values("time_s")]
    wagons = _wagons(sample.variant.draft)
    return [each * locomotives for each in hours], [each * wagons for each in hours]


def _wagons(draft: Draft) -> int:
    if train := getattr(draft.settings, "wagons").random:  # noqa: B009
        return train.count
    return len(read_wagons(draft.files()["wagons"], Problems()))
