"""Plants one fault at a time in a sound trace."""

import math
from dataclasses import replace

import pytest

from station_abm.trace.audit import audit
from station_abm.trace.motion import Piece, half_run_pieces
from station_abm.trace.record import Throw, Vehicle
from station_abm.track.path import Path, SpeedLimit, Way
from tests.support import short_form, shunt

SLOW = SpeedLimit(0, 30, 5)


@pytest.fixture
def trace(request):
    """Movements: 0 approach, 1 creep, 2 pull, 3 push to track 4, 4 and 5 return."""
    own = short_form(name=request.node.name[-60:])  # layouts are cached, and a fault may be planted in one
    return shunt({"1": "NN", "2": "S"}, "pull 1 2; set 4 1; go 3", own, timing={"speed_kmh": 15}).trace


def change(trace, index, **fields):
    trace.movements[index] = replace(trace.movements[index], **fields)


def way(trace, rail, forward=True):
    return Way(trace.layout.rails[rail], forward)


def shifted(path, by_m):
    return Path(path.ways, path.start_m + by_m, path.end_m + by_m)


def retime(trace, index, duration_s, limit_kmh=15):
    movement = trace.movements[index]
    pieces = half_run_pieces(movement.length_m, duration_s, limit_kmh)
    change(trace, index, end_s=movement.start_s + duration_s, pieces=pieces, speed_kmh=limit_kmh)


def put_wagon(trace, rail, at_m):
    trace.enter(Vehicle("stray", 14, "X"), Path((way(trace, rail),), at_m, at_m + 14))


FAULTS = {
    "two wagons on one spot": ("overlap", lambda t: put_wagon(t, "2", 60)),
    "a wagon in the path of a push": ("overlap", lambda t: put_wagon(t, "4", 60)),
    "a wagon past the post of a used turnout": (
        "fouling",
        lambda t: t.starts.update(w3=shifted(t.starts["w3"], -0.5)),
    ),
    "a wagon that starts elsewhere": ("jump", lambda t: t.starts.update(w2=shifted(t.starts["w2"], 100))),
    "a movement that starts a metre on": (
        "jump",
        lambda t: change(t, 3, path=shifted(t.movements[3].path, 1)),
    ),
    "a movement left out": ("jump", lambda t: t.movements.pop(4)),
    "two wagons that change places": ("jump", lambda t: change(t, 3, vehicles=("A", "w2", "w1"))),
    "a consist in two movements at once": ("jump", lambda t: t.movements.append(t.movements[2])),
    "a run from leg to leg": (
        "turn",
        lambda t: change(t, 2, path=Path((way(t, "1", False), way(t, "2")), 1022, 1189.5)),
    ),
    "a run through the buffer stop": ("turn", lambda t: change(t, 3, path=shifted(t.movements[3].path, 900))),
    "a wagon lost on the way": ("count", lambda t: change(t, 3, vehicles=("A", "w1"))),
    "a wagon made on the way": ("count", lambda t: change(t, 3, vehicles=("A", "w1", "ghost"))),
    "a wagon doubled": ("count", lambda t: change(t, 3, vehicles=("A", "w1", "w1"))),
    "a wagon that is nowhere": ("count", lambda t: t.starts.pop("w3")),
    "wagons that move by themselves": ("count", lambda t: t.vehicles.update(A=Vehicle("A", 17, "X"))),
    "wagons taken without coupling": ("coupling", lambda t: t.operations.clear()),
    "a half-run a tenth of a second too long": (
        "norm",
        lambda t: retime(t, 5, t.movements[5].duration_s + 0.1),
    ),
    "a half-run timed at a speed that is not allowed": (
        "norm",
        lambda t: retime(t, 0, 9.5 + 3.6 * 84.5 / 25, 25),
    ),
    "a creep that is too quick": ("norm", lambda t: change(t, 1, end_s=t.movements[1].start_s + 6)),
    "a start at full speed": (
        "motion",
        lambda t: change(t, 0, pieces=(Piece(0, 0, 84.5 / t.movements[0].duration_s, 0),)),
    ),
    "a motion that stops short": ("motion", lambda t: change(t, 0, pieces=t.movements[0].pieces[:2])),
    "a movement with no route locked": ("lock", lambda t: t.locks.pop(2)),
    "a route released too soon": ("lock", lambda t: setattr(t.locks[2], "end_s", t.locks[2].end_s - 1)),
    "a route never released": ("lock", lambda t: setattr(t.locks[2], "end_s", math.inf)),
    "a route locked for two": ("lock", lambda t: t.locks.append(replace(t.locks[2], locomotive="B"))),
    "a turnout thrown in another's route": (
        "lock",
        lambda t: t.throws.append(Throw(t.locks[2].start_s, "1", "straight", "B")),
    ),
    "a limit that is not kept": ("motion", lambda t: t.layout.rails["4"].branch_limits.append(SLOW)),
    "a turnout not thrown": ("turnout", lambda t: t.throws.clear()),
    "a turnout thrown under a train": ("turnout", lambda t: t.throws.append(Throw(5, "1", "straight"))),
}


@pytest.mark.parametrize("name", FAULTS)
def test_the_auditor_catches(trace, name):
    fault, plan = FAULTS[name]
    plan(trace)
    assert fault in {finding.fault for finding in audit(trace)}


@pytest.mark.parametrize(
    ("plan", "fault"), [("A: go 4; B: go 2", "overlap"), ("A: go 2; B: go 4", "fouling")]
)
def test_the_auditor_catches_a_locomotive_that_does_not_wait(plan, fault):
    trace = shunt({}, plan, locomotives={"A": "1", "B": "3"}).trace
    waited_s = trace.orders[1].start_s
    for i, movement in enumerate(trace.movements):
        if movement.locomotive == "B":
            change(trace, i, start_s=movement.start_s - waited_s, end_s=movement.end_s - waited_s)
    assert fault in {finding.fault for finding in audit(trace)}
