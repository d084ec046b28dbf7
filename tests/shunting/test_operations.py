"""The work between half-runs, and speed limits. Times are worked by hand from the table in docs/timing.md."""

import pytest

from station_abm.shunting.rules import worked
from tests.support import half_runs, prepared, short_form, shunt

STANDARD = {"speed_kmh": 15, "operations": "standard"}


def operations(run):
    return [(row.kind, round(row.end_s - row.start_s, 3)) for row in run.tables["operations"].itertuples()]


def test_a_pull_and_a_set():
    run = shunt({"1": "NNN"}, "pull 1 2; set 4 1", timing=STANDARD)
    assert half_runs(run) == [(84.5, 0), (122.5, 2), (108.5, 2)]
    assert operations(run) == [
        *[
            ("creep", 12),
            ("couple", 6),
            ("shoes_out", 3.6),
            ("walk", 16.8),
            ("shoes_in", 3.6),
            ("uncouple", 4.8),
        ],
        *[("reverse", 9), ("reverse", 9), ("route", 6), ("walk", 8.4), ("shoes_in", 3.6), ("uncouple", 4.8)],
    ]
    assert run.kpis["operations_s"] == pytest.approx(87.6)
    assert run.kpis["time_s"] == pytest.approx(87.6 + 3 * 5.7 + 0.975 * 4 + 0.24 * 315.5)
    assert run.kpis["distance_m"] == 325.5


def test_operations_are_standard_unless_switched_off():
    assert shunt({"1": "N"}, "pull 1 1", timing={}).kpis["operations_s"] == pytest.approx(21.6)
    assert operations(shunt({"1": "N"}, "pull 1 1; set 4 1")) == []


def test_each_figure_can_be_replaced():
    timing = {"operations": {"couple_min": "0,5", "closing_up_m": 20, "closing_up_kmh": 4, "shoe_min": 0}}
    assert operations(shunt({"1": "N"}, "pull 1 1", timing=timing)) == [("creep", 18), ("couple", 30)]


def test_hand_turnouts_are_thrown_one_by_one():
    layout = short_form("ladder", [99] * 5, turnout={"control": "hand"})
    assert operations(shunt({"1": "N"}, "go 5", layout, timing=STANDARD)) == [("route", 4 * 3)]


@pytest.mark.parametrize(("wagons", "gradient", "shoes"), [(1, 0, 1), (50, 0, 1), (51, 0, 2), (50, -2, 4)])
def test_brake_shoes_follow_wagons_and_gradient(wagons, gradient, shoes):
    layout = short_form()
    layout["tracks"][0]["gradient_permille"] = gradient
    run = shunt({"1": "N" * wagons}, f"pull 1 {wagons}", layout, timing=STANDARD)
    assert operations(run)[-1] == ("shoes_out", round(3.6 * shoes, 3))


def test_the_usual_limits_for_light_pulling_and_pushing():
    def limits(**timing):
        run = shunt({"1": "N"}, "pull 1 1; set 4 1", timing=timing)
        return list(run.tables["half_runs"].speed_kmh), dict(operations(run)).get("brakes")

    assert limits() == ([60, 40, 25], None)
    assert limits(brakes=True) == ([60, 60, 25], 60 * 3.14)
    assert limits(limits={"pushing_kmh": 10}) == ([60, 40, 10], None)


def test_a_tracks_lower_limit_holds_for_every_half_run_that_touches_it():
    layout = short_form()
    layout["tracks"][3]["speed_kmh"] = 5
    layout["tracks"][0]["speed_kmh"] = 50
    run = shunt({"1": "N"}, "pull 1 1; set 4 1; go 2", layout)
    assert list(run.tables["half_runs"].speed_kmh) == [15, 15, 5, 5, 15]


def test_the_official_model_is_slower_on_a_short_run():
    run = shunt({"1": "N"}, "pull 1 1", timing={"model": "official", "operations": "none"})
    assert run.duration_s == pytest.approx(0.76 * 30 + 3.6 * 94.5 / 60)


@pytest.mark.parametrize(
    ("plan", "walked_wagons"),
    [
        ("pull 1 1; set 2 1; pull 1 6; set 1 4", 2),  # drawn up: from the locomotive to the third wagon
        ("pull 1 1; set 2 1; pull 1 6; set 1 1 at=70", 1),  # the cut is the shorter way
        ("pull 1 1; set 2 1; pull 1 6; set 1 4 at=56", 4),  # pushed in: he rides at the far end
        ("pull 1 1; set 2 1; pull 1 6; set 2 4 at=0", 4),  # on another track
        ("pull 1 3; pull 1 4; set 1 6", 2),  # he coupled behind the third wagon, and parts behind the first
    ],
)
def test_the_shunter_walks_to_drawn_up_wagons_from_where_he_coupled(plan, walked_wagons):
    ready = prepared({"1": "NNNNNNN"}, plan, timing={"operations": "standard"})
    last = worked(ready.site, ready.yard, ready.plan)[-1]
    walks_m = [task.amount for task in last.tasks if task.kind == "walk"]
    assert walks_m[-1] == 14 * walked_wagons
