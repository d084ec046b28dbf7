"""Plants one fault at a time in a sound humping."""

from dataclasses import replace

import pytest

from station_abm.trace.audit import audit
from station_abm.trace.motion import Piece
from tests.rolling.humps import hump, rolled, wagons

LAYOUT = hump(retarders=[{"at_m": 445, "height_m": 2}], on_track=[{"at_m": 10, "height_m": 1}])


@pytest.fixture
def trace():
    """Roll 0 couples on track 2, roll 1 goes to track 1, and roll 2 follows it."""
    train = wagons(85, 85, 85, standing=[(2, 100)])
    return rolled(train, "pull 1 3; hump 2 1; hump 1 1; hump 1 1", LAYOUT).checked().trace


def change(trace, index, **fields):
    trace.rolls[index] = replace(trace.rolls[index], **fields)


def dawdle(trace, index, by_s):
    """The cut stands still halfway down."""
    roll = trace.rolls[index]
    before = [piece for piece in roll.pieces if piece.start_m < 60]
    after = [piece._replace(start_s=piece.start_s + by_s) for piece in roll.pieces[len(before) :]]
    pause = Piece(after[0].start_s - by_s, after[0].start_m, 0, 0)
    change(trace, index, pieces=(*before, pause, *after), end_s=roll.end_s + by_s)


def rebrake(trace, **fields):
    first, *others = trace.rolls[0].brakings
    change(trace, 0, brakings=(first._replace(**fields), *others))


def rethrow(trace, by_s):
    trace.throws[-1] = trace.throws[-1]._replace(at_s=trace.throws[-1].at_s + by_s)


def mark(trace, wagon):
    trace.vehicles[wagon] = trace.vehicles[wagon]._replace(marks=("no_roll",))


FAULTS = {
    "another resistance": ("energy", lambda t: change(t, 1, resistance=t.rolls[1].resistance + 0.1)),
    "braking that isn't recorded": ("energy", lambda t: change(t, 0, brakings=t.rolls[0].brakings[1:])),
    "a retarder that isn't there": ("energy", lambda t: rebrake(t, name="no such")),
    "braking before the retarder": ("energy", lambda t: rebrake(t, from_m=20)),
    "a coupling that is called gentle": ("coupling", lambda t: change(t, 0, coupling_kmh=1)),
    "a cut that is run into": ("spacing", lambda t: dawdle(t, 1, 30)),
    "a cut that is grazed at the turnout": ("spacing", lambda t: dawdle(t, 0, 12)),
    "a speed that changes at a stroke": ("motion", lambda t: dawdle(t, 2, 1)),
    "a turnout thrown too soon": ("turnout", lambda t: rethrow(t, -0.5)),
    "a turnout thrown too late": ("turnout", lambda t: rethrow(t, 60)),
    "a wagon that may not roll": ("roll", lambda t: mark(t, "w2")),
    "a cut that starts by itself": ("roll", lambda t: change(t, 2, locomotive="B")),
    "a cut that is lost": ("coupling", lambda t: t.rolls.pop(1)),
    "a route that isn't locked": ("lock", lambda t: t.locks.pop()),
}


@pytest.mark.parametrize(("fault", "plant"), FAULTS.values(), ids=FAULTS)
def test_the_auditor_finds(trace, fault, plant):
    plant(trace)
    assert fault in {finding.fault for finding in audit(trace)}


def test_the_auditor_checks_the_momentum_of_cuts_that_meet():
    layout = hump([(400, -8), (40, 40), (160, 3)], on_track=[{"at_m": 10, "height_m": 1.5}])
    trace = rolled(
        wagons(90, 20), "pull 1 2; hump 1 1; hump 1 1", layout, humping_kmh=12, headwind_ms=8
    ).trace
    assert trace.rolls[1].joined_s
    trace.vehicles["w1"] = trace.vehicles["w1"]._replace(mass_t=80)
    assert any("momentum" in finding.detail for finding in audit(trace))
