"""Users' stations on which release 1 went wrong, and the junction."""

from pathlib import Path

import pytest

import station_abm
from tests.station.support import day, prepared, sound
from tests.support import EXAMPLES, error_of, real_yard

FAULTS = Path(__file__).parent / "faults"


def run_of(name, **overrides):
    return sound(station_abm.simulate(FAULTS / name, overrides=overrides))


@pytest.mark.slow
def test_a_locomotive_that_starts_on_the_only_lead_takes_the_work_or_gives_way():
    locomotives = [
        {"name": "T1", "track": "L1"},
        {"name": "T2", "track": "D2"},
        {"name": "T3", "track": "D3"},
    ]
    one, *more = (run_of("second-loco.yaml", locomotives=locomotives[:count]) for count in (1, 2, 3))
    for run in more:
        assert run.kpis["dwell_h"] < 1.01 * one.kpis["dwell_h"]
        assert max(job.end_s - job.start_s for job in run.trace.jobs if job.kind == "make_up") < 3600


def test_a_locomotive_runs_through_an_empty_track_to_a_far_front():
    assert run_of("far-front/day.yaml").kpis["wagons_out"] == 20


def test_a_column_is_read_or_named_as_unread():
    run = run_of("ignored-columns.yaml")
    assert run.warnings[-1].endswith("the column “departed” is not read.")


def test_a_refusal_names_the_leg_and_the_track_in_its_way():
    message = error_of(
        prepared,
        real_yard("bad-hersfeld.osm").read_bytes(),
        entrance="u2",
        lead="u8",
        shunting_limits_m={},
        locomotives=[{"name": "V90", "track": "u16"}],
        receiving_tracks="u4",
        departure_tracks=["u4", "u3"],
        fronts=[{"name": "Mill", "track": "u15", "tracks": "u6", "then": "North"}],
        departures=[{"name": "North", "tracks": "u7", "train_wagons": 18}],
    )
    assert "the way of V90 from u15 to u16 leads over u7" in message


@pytest.mark.slow
def test_the_usual_entrance_has_a_direct_route_and_a_reversal_is_reported():
    keys = {
        "layout": real_yard("gremberg.osm").read_bytes(),
        "days": 0.2,
        "entrance": None,
        "lead": "u155",
        "shunting_limits_m": {},
        "locomotives": [{"name": "V90", "track": "u179"}],
        "receiving_tracks": ["u29", "u46", "u63", "u67"],
        "departure_tracks": ["u41", "u42", "u45"],
        "arrivals": [{"trains_per_day": 4, "wagons": 36, "mix": "North"}],
        "fronts": [],
        "departures": [{"name": "North", "tracks": "u17", "train_wagons": 36}],
    }
    run = day(**keys)
    assert (
        sum(movement.wagons > 0 for movement in run.trace.movements if movement.locomotive == "№ 2001") == 1
    )
    assert not [warning for warning in run.warnings if "reverse" in warning]
    zigzag = keys | {"entrance": "u1"}
    assert "so they reverse on the way" in prepared(**zigzag).warnings[-1]
    assert "reverse" in error_of(prepared, **zigzag, reversing=False)


@pytest.mark.slow
def test_the_junction_has_all_that_it_promises_and_keeps_up():
    run = sound(station_abm.simulate(EXAMPLES / "junction/junction-day.yaml"))
    plan = run.plan
    assert (len(plan.entrances), len(plan.fronts), len(plan.homes), run.warnings) == (2, 4, 3, [])
    assert len(plan.layout.tracks) >= 25
    assert sum(train.wagons for train in run.results.arrivals) / 2 >= 1200
    assert {train.category for train in run.results.through} == {"passenger", "transit"}
    assert {work.subject for work in run.trace.work if work.kind == "cargo"} == set(plan.fronts)
    assert (
        max(run.results.late_s(train) for train in run.results.through if train.category == "passenger") < 300
    )
    assert run.kpis["trains_outside"] == 0


def test_a_lead_enters_every_track_by_its_own_ladder_though_the_far_one_is_nearer():
    """Across the first track and down the far ladder, the last tracks are nearer by their other ends."""
    plan = run_of("many-tracks/day.yaml", days=0.01).plan
    for lead, end in ("LeadW", "A"), ("LeadE", "B"):
        assert {plan.sites[lead].throat_ends[track] for track in plan.work_tracks} == {end}


def test_where_shunting_needs_the_entrance_with_a_direct_route_trains_reverse_to_the_longest():
    run = day(
        real_yard("bad-hersfeld.osm").read_bytes(),
        entrance=None,
        lead="u20",
        shunting_limits_m={},
        locomotives=[{"name": "V90", "track": "u21"}],
        receiving_tracks="u4",
        departure_tracks="u17",
        arrivals=[{"at": "1:00", "wagons": 6, "mix": "North"}],
        fronts=[],
        departures=[{"name": "North", "tracks": "u3", "train_wagons": 6}],
    )
    assert (run.plan.entrances, run.kpis["wagons_out"]) == (["u1"], 6)
    assert "so they reverse on the way" in run.warnings[-1]
