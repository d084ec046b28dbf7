"""What a layout costs to build, against what it costs to work in a year."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, NamedTuple

from pydantic import Field

from station_abm.accumulation.costs import YEAR_DAYS
from station_abm.errors import Problems
from station_abm.files.schema import Settings
from station_abm.files.times import HOUR_S
from station_abm.files.values import Format, Name, Number
from station_abm.scenario import Draft
from station_abm.scenario.sorting.preparing import listed_wagons
from station_abm.scenario.sorting.settings import Sorting
from station_abm.studies import layouts
from station_abm.studies.intervals import Estimate, estimate, paired
from station_abm.studies.study import Sample, Study
from station_abm.track.layout import Layout

_VERGE_M = 3  # of land, beside a track's axis
_STRIP_M = 12  # a narrower strip between two tracks is of no other use
_TURNOUTS = {"turnout": 1, "hairpin": 1, "diamond": 1, "three-way": 2, "single-slip": 2, "double-slip": 3}

Price = Annotated[Number, Field(ge=0, le=1e12)]


class Prices(Settings):
    """What it costs to build and to work a yard.

    The defaults are placeholders of a plausible size, for the user to replace.
    """

    format: Format = "1"
    currency: Name = "USD"
    track_per_m: Price = 600
    turnout: Price = 60_000
    land_per_m2: Price = 10
    hump: Price = 1_000_000  # its earthworks, its post and its control
    retarder_per_m: Price = 150_000  # for each metre of energy height that it can take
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
        if rate <= 1e-9:
            return 1 / self.life_years
        return rate / (1 - (1 + rate) ** -self.life_years)


class Construction(NamedTuple):
    """What has to be built or bought."""

    track_m: float
    turnouts: int
    land_m2: float
    locomotives: int
    humps: int = 0
    retarders_m: float = 0  # the energy height that they can take together


@dataclass(frozen=True, eq=False)
class Cost:
    """What one variant costs to build, and to work for a year."""

    sample: Sample
    works: Construction
    locomotive_h: Sequence[float]  # a year, by each replication
    wagon_h: Sequence[float]
    prices: Prices

    @property
    def capital(self) -> float:
        """What it costs to build, with its locomotives."""
        parts = [amount * getattr(self.prices, key) for key, amount in self._built.items()]
        return round(math.fsum(parts), 2)

    @property
    def placeholders(self) -> list[str]:
        """The keys of the prices that count in it, though the user has not given them."""
        used = [key for key, amount in self._built.items() if amount] + ["locomotive_per_h", "wagon_per_h"]
        return [key for key in used if key not in self.prices.model_fields_set and getattr(self.prices, key)]

    @property
    def _built(self) -> dict[str, float]:
        """How much there is of each thing, by the key of its price."""
        return {
            "track_per_m": self.works.track_m,
            "turnout": self.works.turnouts,
            "land_per_m2": self.works.land_m2,
            "locomotive": self.works.locomotives,
            "hump": self.works.humps,
            "retarder_per_m": self.works.retarders_m,
        }

    @property
    def yearly(self) -> list[float]:
        """What it costs to work for a year, by each replication."""
        yearly = []
        for locomotive_h, wagon_h in zip(self.locomotive_h, self.wagon_h, strict=True):
            yearly.append(locomotive_h * self.prices.locomotive_per_h + wagon_h * self.prices.wagon_per_h)
        return yearly

    @cached_property
    def running(self) -> Estimate:
        """What it costs to work for a year, with the interval."""
        return estimate(self.yearly)

    @property
    def total(self) -> float:
        """What a year costs, with the building spread over its life."""
        return self.running.mean + self.capital * self.prices.annuity

    def saving(self, base: "Cost") -> Estimate:
        """How much less it costs to work for a year than `base` does."""
        return paired(base.yearly, self.yearly)

    def total_over(self, other: "Cost") -> Estimate:
        """How much more a year costs than with `other`, the building included."""
        building = (self.capital - other.capital) * self.prices.annuity
        working = other.saving(self)
        return Estimate(working.mean + building, working.low + building, working.high + building)

    def payback_years(self, base: "Cost") -> Estimate | None:
        """When the dearer of the two has paid for itself, without interest.

        It is None if that one saves nothing, and the interval has no end if it may not.
        """
        cheap, dear = sorted([base, self], key=lambda cost: cost.capital)
        extra = dear.capital - cheap.capital
        saving = dear.saving(cheap)
        if not extra or saving.mean <= 0:
            return None
        longest = extra / saving.low if saving.low > 0 else math.inf
        return Estimate(extra / saving.mean, extra / saving.high, longest)

    def sure_payback_years(self, base: "Cost") -> float | None:
        """When it has paid for itself, if it is dearer than `base` and clearly saves."""
        if self.capital <= base.capital:
            return None
        years = self.payback_years(base)
        if years is None or not math.isfinite(years.high):
            return None
        return years.mean


def costs(study: Study, prices: Prices) -> list[Cost]:
    """The costs of the variants that do the work, if they are yards. The baseline comes first."""
    if study.kind not in layouts.YARD_KINDS:
        return []
    built: dict[bytes, Construction] = {}  # by the layout's file, which many variants may share
    variant_costs = []
    for sample in study.samples:
        if not sample.works:
            continue
        draft = sample.variant.draft
        layout_data = layouts.layout_file(draft).data
        if layout_data not in built:
            built[layout_data] = _track_works(draft)
        locomotives = len(getattr(draft.settings, "locomotives", ()))
        works = built[layout_data]._replace(locomotives=locomotives)
        locomotive_h, wagon_h = _hours_a_year(sample, locomotives, prices)
        variant_costs.append(Cost(sample, works, locomotive_h, wagon_h, prices))
    return sorted(variant_costs, key=lambda cost: cost.sample is not study.baseline)


def pareto_front(variant_costs: Sequence[Cost]) -> list[Cost]:
    """Those that can be built, and that no other beats in one cost without losing in the other."""
    buildable = [cost for cost in variant_costs if not cost.sample.variant.flags]
    buildable.sort(key=lambda cost: (cost.capital, cost.running.mean))
    front = buildable[:1]
    for cost in buildable[1:]:
        last = front[-1]
        is_a_tie = cost.capital == last.capital and cost.running.mean == last.running.mean
        if cost.running.mean < last.running.mean or is_a_tie:
            front.append(cost)
    return front


def land_m2(layout: Layout) -> float:
    """The land that a layout takes: a verge beside each track, and the narrow strips between tracks."""
    import shapely

    rails = shapely.MultiLineString([rail.points for rail in layout.rails.values()])
    closed = rails.buffer(_STRIP_M / 2, cap_style="square", join_style="mitre")
    return closed.buffer(_VERGE_M - _STRIP_M / 2, join_style="mitre").area


def _track_works(draft: Draft) -> Construction:
    layout = layouts.yard_layout(draft)
    turnouts = sum(_TURNOUTS.get(joint.kind, 0) for joint in layout.joints.values())
    retarders_m = math.fsum(
        retarder.height_m for rail in layout.rails.values() for retarder in rail.retarders
    )
    return Construction(layout.track_length_m, turnouts, land_m2(layout), 0, len(layout.humps), retarders_m)


def _hours_a_year(sample: Sample, locomotives: int, prices: Prices) -> tuple[list[float], list[float]]:
    """The locomotive-hours and the wagon-hours, by each replication."""
    locomotive_h = []
    wagon_h = []
    if sample.variant.draft.settings.kind == "station":
        for outcome in sample.outcomes:
            kpis = outcome.kpis
            locomotive_h.append(kpis["locomotive_h"] * YEAR_DAYS / kpis["days"])
            wagon_h.append((kpis["wagon_h"] + kpis.get("outside_wagon_h", 0)) * YEAR_DAYS / kpis["days"])
    else:  # a sorting holds all its locomotives and wagons from start to end
        wagons = _wagons(sample.variant.draft)
        for time_s in sample.values("time_s"):
            sorting_h = time_s / HOUR_S * prices.trains_per_day * YEAR_DAYS
            locomotive_h.append(sorting_h * locomotives)
            wagon_h.append(sorting_h * wagons)
    return locomotive_h, wagon_h


def _wagons(draft: Draft) -> int:
    settings = draft.settings
    assert isinstance(settings, Sorting)
    random_train = settings.wagons.random
    if random_train:
        return random_train.count
    return len(listed_wagons(draft, Problems()))
