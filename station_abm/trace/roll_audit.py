"""Checks each roll's energy balance, its brakes and its coupling, with none of the code that made it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from station_abm.norms import rolling
from station_abm.trace.finding import MM, MS, Finding, FoundFaults, shared_m
from station_abm.trace.phases import Phase, phases_of
from station_abm.trace.record import Roll, Trace
from station_abm.track.path import Path

_ENERGY_M = 0.005  # a balance may be out by so much energy height,
_ENERGY_SHARE = 0.005  # and this share of what is lost and of what is left
_SAMPLES = 3  # of each piece, for the air and the bends


def roll_findings(trace: Trace) -> Iterator[Finding]:
    """The faults of all rolls, but for those of place."""
    on_track = defaultdict(list)
    for roll in trace.rolls:
        on_track[roll.track].append(roll)
    for rolls in on_track.values():
        joined = [roll for roll in rolls if roll.joined_s]
        for roll in rolls:
            faults = [
                *_rule_faults(trace, roll),
                *_braking_faults(roll),
                *_motion_faults(roll),
                *_energy_faults(trace, roll, joined),
            ]
            yield from (Finding(fault, roll.start_s, detail) for fault, detail in faults)


def _rule_faults(trace: Trace, roll: Roll) -> FoundFaults:
    """Its wagons may be let roll, and it comes to stand between the posts of its track."""
    for name in roll.vehicles:
        if not trace.vehicles[name].may_roll:
            yield "roll", f"{name} may not be let roll"
    track = trace.layout.tracks[roll.track]
    if sum(shared_m(span, track.span) for span in roll.place.spans()) < roll.place.length_m - MM:
        yield "fouling", f"{roll.vehicles[-1]} comes to stand outside the posts of {roll.track}"


def _braking_faults(roll: Roll) -> FoundFaults:
    """A retarder brakes no more than it can, and only while a part of the cut is in it."""
    cut_m = roll.place.length_m
    reach = {}
    for way, entry_m in zip(roll.path.ways, roll.path.entries_m, strict=False):
        for retarder in way.rail.retarders:
            near_m, far_m = way.along(retarder.from_m, retarder.to_m)
            reach[retarder.name] = entry_m + near_m - cut_m, entry_m + far_m, retarder.height_m
    for braking in roll.brakings:
        if braking.name == rolling.SHOE or braking.from_m > roll.length_m:
            continue
        from_m, to_m, height_m = reach.get(braking.name, (0, 1, 0))
        is_outside = braking.from_m < from_m - MM or braking.to_m > to_m + MM
        if is_outside or not 0 <= braking.resistance <= 1000 * height_m / (to_m - from_m) + 1e-6:
            yield "energy", f"{braking.name} takes more from {roll.vehicles[-1]} than it can"


def _motion_faults(roll: Roll) -> FoundFaults:
    name = roll.vehicles[-1]
    phases = phases_of(roll)
    if abs(phases[-1].to_m - roll.length_m) > MM or min(phase.to_ms for phase in phases) < -MM:
        yield "motion", f"{name} misses its mark"
    for (before, after), piece in zip(pairwise(phases), roll.pieces[1:], strict=True):
        is_joined = any(abs(at_s - piece.start_s) < MS for at_s in roll.joined_s)
        speed_leaps = abs(after.from_ms - before.to_ms) > MM and not is_joined
        if abs(after.from_m - before.to_m) > MM or speed_leaps:
            yield "motion", f"{name} leaps in the course of its roll"


def _energy_faults(trace: Trace, roll: Roll, joined: Sequence[Roll]) -> FoundFaults:
    """The balance from when it breaks free until it meets a cut, and so on for each longer cut that forms."""
    name = roll.vehicles[-1]
    for from_s, to_s in pairwise([roll.pushed_s, *roll.joined_s, roll.duration_s]):
        body = [roll]
        if from_s in roll.joined_s:
            body = _joined_at(roll.start_s + from_s, joined)
            yield from _impact_faults(trace, roll, body, roll.start_s + from_s)
        if roll is body[-1] and not _is_in_balance(trace, body, from_s, to_s):
            yield "energy", f"{name} gains or loses energy without a cause"


def _joined_at(clock_s: float, joined: Sequence[Roll]) -> list[Roll]:
    """The cuts that become one at a time, from the front."""
    return [roll for roll in joined if _is_joined_at(roll, clock_s)]


def _is_joined_at(roll: Roll, clock_s: float) -> bool:
    return any(abs(roll.start_s + at_s - clock_s) < 1e-6 for at_s in roll.joined_s)


def _impact_faults(trace: Trace, roll: Roll, body: Sequence[Roll], clock_s: float) -> FoundFaults:
    name = roll.vehicles[-1]
    before_ms = [_speed_ms(each, clock_s - 1e-5) for each in body]
    common_ms = np.average(before_ms, weights=[_mass_t(trace, each) for each in body])
    if len(body) < 2 or abs(_speed_ms(roll, clock_s + 1e-5) - common_ms) > MM:
        yield "energy", f"{name} doesn't keep its momentum when it is coupled"
    index = body.index(roll)
    closing_kmh = 3.6 * (before_ms[index] - before_ms[max(0, index - 1)])
    if closing_kmh > 0.01 and abs(closing_kmh - roll.coupling_kmh) > 0.01:
        yield "coupling", f"{name} couples at {closing_kmh:.2f} km/h, not {roll.coupling_kmh:.2f}"


def _speed_ms(roll: Roll, clock_s: float) -> float:
    piece = next(piece for piece in reversed(roll.pieces) if roll.start_s + piece.start_s <= clock_s)
    return piece.speed_ms + piece.acceleration_ms2 * (clock_s - roll.start_s - piece.start_s)


def _mass_t(trace: Trace, roll: Roll) -> float:
    return sum(trace.mass_t(name, roll.start_s) or trace.timing.rolling.unweighed_t for name in roll.vehicles)


def _is_in_balance(trace: Trace, body: Sequence[Roll], from_s: float, to_s: float) -> bool:
    """Whether the fall of some coupled cuts equals their gain of speed and their losses, as energy heights.

    The times are those of the last of them.
    """
    last = body[-1]
    timed = zip(last.pieces, phases_of(last), strict=True)
    phases = [phase for piece, phase in timed if from_s - 1e-9 <= piece.start_s < to_s - 1e-9]
    if not phases:
        return True
    masses_t = [_mass_t(trace, roll) for roll in body]
    wagons = sum(roll.wagons for roll in body)
    length_m = sum(roll.place.length_m for roll in body)
    from_m = phases[0].from_m
    to_m = phases[-1].to_m
    path = last.path
    own_m = [_own_losses_m(roll, last.start_s + from_s, last.start_s + to_s) for roll in body]
    area_m2 = rolling.FIRST_AREA_M2 * len(body) + rolling.NEXT_AREA_M2 * (wagons - len(body))
    air = trace.timing.rolling.air_factor(area_m2, sum(masses_t))
    lost_m = np.average(own_m, weights=masses_t) + _drag_m(trace, path, phases, air, length_m)
    gravity_ms2 = rolling.gravity_ms2(sum(masses_t), rolling.AXLES * wagons)
    left_m = phases[-1].to_ms ** 2 / (2 * gravity_ms2)
    gained_m = left_m - phases[0].from_ms ** 2 / (2 * gravity_ms2)
    fall_m = _mean_fall_m(path, to_m, length_m) - _mean_fall_m(path, from_m, length_m)
    tolerance_m = _ENERGY_M + _ENERGY_SHARE * (abs(lost_m) + left_m)
    return bool(abs(fall_m - gained_m - lost_m) <= tolerance_m)


def _own_losses_m(roll: Roll, from_s: float, to_s: float) -> float:
    """What a cut's basic resistance and its brakes take between two times."""
    from_m = roll.travelled_m(from_s)
    to_m = roll.travelled_m(to_s)
    lost_m = roll.resistance * (to_m - from_m) / 1000
    for braking in roll.brakings:
        braked_m = max(0, min(to_m, braking.to_m) - max(from_m, braking.from_m))
        lost_m += braking.resistance * braked_m / 1000
    return lost_m


def _drag_m(trace: Trace, path: Path, phases: Sequence[Phase], air: float, length_m: float) -> float:
    """What the air, the turnouts and the curves take, which depends on the speed."""
    starts_m, factors = _bends(trace, path)
    from_m, to_m, from_ms, to_ms, _ = np.array(phases).T
    shares = (np.arange(_SAMPLES)[:, None] + 0.5) / _SAMPLES
    # From here on, each array has a row for each sample and a column for each phase.
    squares = from_ms**2 + shares * (to_ms**2 - from_ms**2)
    middles_m = from_m + shares * (to_m - from_m) + length_m / 2
    against_ms = np.sqrt(squares) + trace.timing.rolling.headwind_ms
    bends = np.array(factors)[np.searchsorted(starts_m, middles_m) - 1]
    resistances = air * against_ms * abs(against_ms) + bends * squares
    return float(resistances.mean(axis=0) @ (to_m - from_m)) / 1000


def _bends(trace: Trace, path: Path) -> tuple[list[float], list[float]]:
    """Where each rail of a roll begins, with the resistance of its turnout and curve for each (m/s)²."""
    layout = trace.layout
    track = layout.tracks[path.ways[-1].rail.name]
    starts_m = path.entries_m[:-1]
    lengths_m = [way.rail.length_m for way in path.ways]
    # The last rail is the cut's own track. It bends before its posts, as much at one end as at the other.
    lengths_m[-1] = track.entered(path.ways[-1].entry).start_m or lengths_m[-1]
    degrees = [way.rail.curve_deg for way in path.ways]
    degrees[-1] /= max(1, len(layout.entries(track)))
    turnouts = [False, *[turn.joint.kind != "joint" for turn in layout.turns(path)]]
    losses = rolling.DEGREE_LOSS * np.array(degrees) + rolling.TURNOUT_LOSS * np.array(turnouts)
    return [*starts_m, starts_m[-1] + lengths_m[-1]], [*(losses / lengths_m), 0]


def _mean_fall_m(path: Path, tail_m: float, length_m: float) -> float:
    """How far the track under a cut lies below the start of the path's first rail, on average."""
    lengths_m, gradients = np.array([slope for way in path.ways for slope in way.slopes]).T
    breaks_m = np.cumsum([-path.start_m, *lengths_m])
    falls_m = np.cumsum([0, *(lengths_m * gradients / 1000)])
    head_m = tail_m + length_m
    places_m = np.array([tail_m, *breaks_m[(tail_m < breaks_m) & (breaks_m < head_m)], head_m])
    under_m = np.interp(places_m, breaks_m, falls_m)
    # The trapezoid rule is exact here, since the profile is straight between these places.
    return float((under_m[1:] + under_m[:-1]) @ np.diff(places_m)) / (2 * length_m)
