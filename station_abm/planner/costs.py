"""What the searches reckon that each piece of work costs. They all ask here; the rules have the last word.

The beam search compiles these functions, so they use nothing but numbers and the fields of `PriceList`.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

from station_abm.shunting.site import Site
from station_abm.track.path import EPS_M, Way

# A norm other than `kinematic` is sampled at squares: every few metres of a short run, seldom on a long one.
_LENGTH_SAMPLES = 32
_LENGTH_ROOT_STEP = 2.0
_WAGON_SAMPLES = 12
_SAMPLES_PER_SPEED = _LENGTH_SAMPLES * _WAGON_SAMPLES
SAMPLES = 2 * _SAMPLES_PER_SPEED  # at the pushing speed, and at the pulling speed


@dataclass(slots=True)
class PriceList:
    """A site's timing, in seconds and metres."""

    locomotive_inertia: float  # seconds for each km/h, as is the next
    wagon_inertia: float
    light_kmh: float
    pulling_kmh: float
    pushing_kmh: float
    careful_kmh: float
    creep_m: float
    creep_kmh: float
    reverse_s: float
    couple_s: float
    uncouple_s: float
    shoe_s: float
    walk_s_per_m: float
    has_lone_shunter: bool
    brake_test_s: float
    brake_test_s_per_wagon: float
    is_sampled: bool
    above_kinematic_s: Sequence[float]  # the samples


@dataclass(slots=True)
class Securing:
    """How wagons are held on one track."""

    shoes_per_wagon: float
    at_far_end: bool  # the track falls away from the locomotive


_KNOWN: WeakKeyDictionary[Site, PriceList] = WeakKeyDictionary()


def prices_of(site: Site) -> PriceList:
    """The prices of work on a site."""
    if site not in _KNOWN:
        _KNOWN[site] = _with_samples(_kinematic_prices(site), site)
    return _KNOWN[site]


def securing_on(site: Site, way: Way) -> Securing:
    """How wagons are held on the track that is entered along `way`."""
    norms = site.timing.operations
    slope_permille = abs(way.rail.gradient_permille)
    shoes_per_wagon = norms.shoes_per_wagon + norms.shoes_per_wagon_permille * slope_permille
    return Securing(shoes_per_wagon, site.has_shoes_at_far_end(way))


def _kinematic_prices(site: Site) -> PriceList:
    timing = site.timing
    norms = timing.operations
    traction = timing.traction
    locomotive_inertia = traction.inertia(0)
    wagon_inertia = traction.inertia(1) - locomotive_inertia
    if timing.model == "kinematic":  # whose coefficients may have been fitted
        locomotive_inertia, wagon_inertia = timing.norm.coefficients.values()
    return PriceList(
        locomotive_inertia=locomotive_inertia,
        wagon_inertia=wagon_inertia,
        light_kmh=timing.limit_kmh(0, pushing=False),
        pulling_kmh=timing.limit_kmh(1, pushing=False),
        pushing_kmh=timing.limit_kmh(1, pushing=True),
        careful_kmh=timing.limits.careful_kmh,
        creep_m=norms.closing_up_m,
        creep_kmh=norms.closing_up_kmh,
        reverse_s=60 * norms.reverse_min,
        couple_s=60 * norms.couple_min,
        uncouple_s=60 * norms.uncouple_min,
        shoe_s=60 * norms.shoe_min,
        walk_s_per_m=60 * norms.walk_min_per_m,
        has_lone_shunter=site.has_lone_shunter,
        brake_test_s=60 * norms.brake_test_min if timing.brakes else 0.0,
        brake_test_s_per_wagon=60 * norms.brake_test_min_per_wagon if timing.brakes else 0.0,
        is_sampled=False,
        above_kinematic_s=[0.0] * SAMPLES,
    )


def _with_samples(prices: PriceList, site: Site) -> PriceList:
    if site.timing.model == "kinematic":
        return prices
    samples = []
    for kmh in prices.pushing_kmh, prices.pulling_kmh:
        for wagons_root in range(_WAGON_SAMPLES):
            for index in range(_LENGTH_SAMPLES):
                wagons = wagons_root**2
                length_m = max(1, index * _LENGTH_ROOT_STEP) ** 2
                norm_s = site.timing.half_run_s(length_m, wagons, kmh)
                # Rounded, because powers may differ in their last bit from one machine to another.
                samples.append(round(norm_s - kinematic_s(prices, length_m, wagons, kmh), 3))
    return replace(prices, is_sampled=True, above_kinematic_s=samples)


def limit_kmh(prices: PriceList, wagons: int, pushing: bool, careful: bool) -> float:
    """The speed limit of a consist, before any lower one of the track."""
    if not wagons:
        return prices.light_kmh
    kmh = prices.pushing_kmh if pushing else prices.pulling_kmh
    return min(kmh, prices.careful_kmh) if careful else kmh


def kinematic_s(prices: PriceList, length_m: float, wagons: int, kmh: float) -> float:
    """A half-run by the `kinematic` norm."""
    inertia = prices.locomotive_inertia + prices.wagon_inertia * wagons
    if 7.2 * length_m > inertia * kmh * kmh:
        return inertia * kmh / 2 + 3.6 * length_m / kmh
    return math.sqrt(7.2 * length_m * inertia) if length_m > EPS_M else 0.0


def half_run_s(prices: PriceList, length_m: float, wagons: int, kmh: float) -> float:
    """A half-run by the site's norm: exactly if that is `kinematic`, and else between its samples."""
    seconds = kinematic_s(prices, length_m, wagons, kmh)
    if prices.is_sampled and length_m > EPS_M:
        return seconds + above_kinematic_s(prices, length_m, wagons, kmh)
    return seconds


def above_kinematic_s(prices: PriceList, length_m: float, wagons: int, kmh: float) -> float:
    """How much longer the site's norm takes, by the four nearest samples."""
    along = min(math.sqrt(length_m) / _LENGTH_ROOT_STEP, _LENGTH_SAMPLES - 1.001)
    across = min(math.sqrt(wagons), _WAGON_SAMPLES - 1.001)
    fewer = int(across) * _LENGTH_SAMPLES + int(along)
    if kmh > prices.pushing_kmh:
        fewer += _SAMPLES_PER_SPEED
    more = fewer + _LENGTH_SAMPLES
    samples = prices.above_kinematic_s
    fewer_s = samples[fewer] + (along - int(along)) * (samples[fewer + 1] - samples[fewer])
    more_s = samples[more] + (along - int(along)) * (samples[more + 1] - samples[more])
    return fewer_s + (across - int(across)) * (more_s - fewer_s)


def creep_s(prices: PriceList, creep_m: float, kmh: float) -> float:
    """The last metres up to standing wagons."""
    return 3.6 * creep_m / min(kmh, prices.creep_kmh)


def closing_up_s(prices: PriceList, distance_m: float, wagons: int, kmh: float) -> float:
    """A half-run that ends with the creep up to standing wagons."""
    creep_m = min(prices.creep_m, max(distance_m, 0.0))
    return half_run_s(prices, distance_m - creep_m, wagons, kmh) + creep_s(prices, creep_m, kmh)


def shoes_s(prices: PriceList, securing: Securing, wagons: int) -> float:
    """Laying or taking out the brake shoes under some wagons."""
    shoes = wagons * securing.shoes_per_wagon - 1e-9
    return prices.shoe_s * math.ceil(shoes) if shoes > 1 else prices.shoe_s


def coupling_s(prices: PriceList, securing: Securing, wagons: int) -> float:
    """Coupling to standing wagons, and taking out their shoes."""
    return prices.couple_s + shoes_s(prices, securing, wagons)


def leaving_s(prices: PriceList, securing: Securing, wagons: int, walk_m: float) -> float:
    """Walking to the coupling, laying shoes under the wagons that are left, and uncoupling them."""
    return prices.walk_s_per_m * walk_m + shoes_s(prices, securing, wagons) + prices.uncouple_s


def far_end_walk_s(prices: PriceList, standing_m: float) -> float:
    """The walk to the far end of standing wagons and back, to push them up or to take out their shoes."""
    return 2 * prices.walk_s_per_m * standing_m if prices.has_lone_shunter else 0.0


def drawn_up_walk_m(prices: PriceList, cut_m: float, from_coupling_m: float) -> float:
    """The walk to part wagons that were drawn up. A lone shunter is still where he coupled to them."""
    return min(cut_m, from_coupling_m) if prices.has_lone_shunter else cut_m


def brake_test_s(prices: PriceList, wagons: int) -> float:
    """Joining the hoses of the wagons just taken, and testing their brakes."""
    return prices.brake_test_s + prices.brake_test_s_per_wagon * wagons
