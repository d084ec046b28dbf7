"""The range of the wagons that a station will see, and the limits of the trains that it makes up."""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate
from statistics import fmean
from typing import NamedTuple

from station_abm.station.inputs.settings import StationSettings
from station_abm.station.inputs.timetables import Timetables
from station_abm.station.inputs.waybills import WagonTypes, Waybill
from station_abm.trace.record import Vehicle
from station_abm.track.path import EPS_M


class Load(NamedTuple):
    """The most that a train, a front or a locomotive takes. It is full by whichever comes first."""

    wagons: int
    length_m: float = math.inf
    mass_t: float = math.inf

    def fitting(self, vehicles: Sequence[Vehicle]) -> int:
        """How many of some wagons it takes, from the first on."""
        first = vehicles[: self.wagons]
        count = bisect_right(list(accumulate([wagon.length_m for wagon in first])), self.length_m + EPS_M)
        if self.mass_t < math.inf:
            masses_t = list(accumulate([wagon.mass_t for wagon in first]))
            count = min(count, bisect_right(masses_t, self.mass_t + 1e-6))
        return count

    def less(self, vehicles: Sequence[Vehicle]) -> "Load":
        """What is left of it with these wagons taken."""
        length_m = sum([wagon.length_m for wagon in vehicles])
        mass_t = sum([wagon.mass_t for wagon in vehicles])
        return Load(self.wagons - len(vehicles), self.length_m - length_m, self.mass_t - mass_t)


class Fleet(NamedTuple):
    """The lengths and masses that wagons have here, whether they come loaded or are loaded at a front."""

    shortest_m: float
    longest_m: float
    mean_m: float
    lightest_t: float
    heaviest_t: float
    mean_t: float

    def fits_one_more(self, left: Load) -> bool:
        """Whether any wagon could still be added to a train that has this much left."""
        has_room = left.length_m + EPS_M >= self.shortest_m and left.mass_t + 1e-6 >= self.lightest_t
        return left.wagons > 0 and has_room

    def usual_wagons(self, limit: Load) -> int:
        """How many wagons a full train has on average."""
        wagons = min(limit.wagons, (limit.length_m + EPS_M) / self.mean_m)
        if self.mean_t:
            wagons = min(wagons, limit.mass_t / self.mean_t)
        return max(1, int(wagons))


def fleet_of(settings: StationSettings, timetables: Timetables) -> Fleet:
    """The range of all the wagons that are listed, or may be drawn."""
    types = WagonTypes(settings)
    waybills = list(_samples(settings, timetables, types)) or [types.usual("", "")]
    lengths_m = [waybill.length_m for waybill in waybills]
    masses_t = [waybill.mass_t for waybill in waybills]
    extremes_t = list(masses_t)
    if any(front.loads for front in settings.fronts):
        extremes_t += [types.worked(waybill, is_loaded=True).mass_t for waybill in waybills]
    some_come_empty = any(given.empty_share for given in settings.arrivals)
    if some_come_empty or any(front.unloads for front in settings.fronts):
        extremes_t += [types.worked(waybill, is_loaded=False).mass_t for waybill in waybills]
    return Fleet(
        min(lengths_m), max(lengths_m), fmean(lengths_m), min(extremes_t), max(extremes_t), fmean(masses_t)
    )


def _samples(settings: StationSettings, timetables: Timetables, types: WagonTypes) -> Iterator[Waybill]:
    for arrivals in settings.arrivals:
        if arrivals.mix:
            for name, share in (arrivals.types or {"": 1}).items():
                yield from [types.usual(types.name_of(name), "")] * math.ceil(100 * share)
    for train in timetables.arrivals_as_listed:
        yield from train.waybills
    for passing in timetables.through_as_listed:
        yield from passing.dropped
    for wagons in timetables.standing.values():
        yield from (wagon.waybill for wagon in wagons)
    if any(settings.standing.values()):
        yield types.usual("", "")
