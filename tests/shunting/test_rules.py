"""Worked by hand. On the fan, inner points are 42.5 m and posts 94.5 m from the first points."""

import math

import pytest

from tests.support import attempt, half_runs, loop, refusal, short_form, shunt

FOUL = "wagon,track,destination,at_m\nfoul,1,N,-10\nother,3,N,"


def test_a_consist_too_long_for_the_lead_is_refused():
    assert refusal({"1": "N" * 10}, "pull 1 10; set 3 1", short_form(lead=100)) == (
        "plan.csv, row 3, step 2: the consist is 157 m long and lead L holds 100 m: 57 m short. "
        "Pull at most 5 wagons."
    )


def test_the_room_behind_an_inner_turnout_counts():
    assert half_runs(shunt({"1": "N" * 8}, "pull 1 8; set 2 1", short_form(lead=100)), 2) == [
        (164, 8),
        (66, 8),
    ]
    assert "there are 142.5 m to the end of lead L: 0.5 m short" in refusal(
        {"1": "N" * 9}, "pull 1 9; set 2 1", short_form(lead=100)
    )


def test_a_consist_that_fills_the_lead_exactly_fits():
    assert shunt({"1": "NNN"}, "pull 1 3; set 3 3", short_form(lead=59)).final["3"] == ["w1", "w2", "w3"]


def test_a_growing_consist_is_refused_at_the_step_that_no_longer_fits():
    run = attempt({"1": "NN", "3": "SS"}, "pull 1 2; pull 3 2; set 2 4", short_form(lead=59))
    assert "row 4, step 3: the consist is 73 m long and lead L holds 59 m" in run.failure
    assert [order.step for order in run.trace.orders] == [1, 2]
    assert run.trace.failure.vehicles == ("w4",)


@pytest.mark.parametrize(
    ("reverse_at", "runs"), [("nearest", [(66, 1), (66, 1)]), ("lead", [(108.5, 1)] * 2)]
)
def test_where_a_consist_reverses(reverse_at, runs):
    assert half_runs(shunt({"1": "N"}, "pull 1 1; set 2 1", reverse_at=reverse_at), 2) == runs


def test_pull_then_set_on_one_track_draws_wagons_up_to_the_post():
    run = shunt({"1": "NNNN"}, "pull 1 2; set 2 2; pull 1 2; set 1 2")
    assert half_runs(run, 4) == [(28, 2)]


def test_drawing_up_needs_room_on_the_lead():
    message = refusal({"1": "N" * 20}, "pull 1 20; set 1 1", short_form(lead=100))
    assert "the consist is 297 m long" in message
    assert "88.5 m short" in message  # 17 + 19 × 14 - 94.5 - 100


def test_closing_a_gap_is_a_further_half_run():
    run = shunt({"1": "NN"}, "pull 1 2; set 2 1 at=100; set 2 1; go L; pull 2 2")
    assert half_runs(run, 3) == [(86, 1)]
    assert half_runs(run, 5) == [(94.5, 0), (86, 1)]


def test_each_contact_ends_a_half_run_and_wagons_are_pushed_just_far_enough():
    plan = "pull 1 5; set 2 1 at=100; set 2 1 at=40; set 2 1 at=10; set 3 1; set 2 1 at=30"
    run = shunt({"1": "NNNNN"}, plan)
    # The first wagon is met at 10 m, pushed 16 m to the second, and both 18 m on. The third stays at 100 m.
    assert half_runs(run, 6) == [(94.5, 1), (104.5, 1), (16, 2), (18, 3)]
    assert [group.place.start_m - 52 for group in run.model.dispatcher.yard.standing("2", "A")] == [30, 100]


def test_wagons_are_not_pushed_through_the_buffer_stop():
    layout = short_form(tracks=(99, 41, 99))
    assert "track 2 holds 41 m, and the wagons would reach 42 m: 1 m short" in refusal(
        {"1": "NN", "2": "S"}, "pull 1 2; set 2 2", layout
    )


def test_go_stops_as_soon_as_the_consist_is_in_the_clear():
    run = shunt({"1": "NN"}, "go L; go 3; pull 1 2; go 2")
    assert half_runs(run, 1) == []
    assert half_runs(run, 2) == [(111.5, 0)]
    assert half_runs(run, 4) == [(80, 2), (97, 2)]
    assert run.final["2"] == ["w1", "w2"]


def test_a_locomotive_starts_in_front_of_the_wagons_on_its_track():
    run = shunt({"1": "N"}, "pull 1 1; go L", locomotives={"A": "1"})
    assert half_runs(run) == [(94.5 + 17 + 14, 1)]


@pytest.mark.parametrize(
    ("plan", "words"),
    [
        ("pull 1 3", "track 1 has 2 wagons, and the step pulls 3"),
        ("pull 2 1", "track 2 has 0 wagons"),
        ("pull 1 1; set 2 2", "the consist has 1 wagon, and the step sets 2"),
        ("pull 1 1; set L 1", "no wagon is left on a lead"),
        ("pull 1 1; set 2 1 at=-5", "wagon w1 would stand 5 m past the clearance post of track 2"),
        ("pull 1 1; set 2 1 at=840", "4 m short"),
        ("pull 1 1 end=B", "track 1 can't be entered by end B"),
        ("go 1", "wagon w1 is in the way on track 1. Move it first. To fetch it, leave this step out"),
    ],
)
def test_an_impossible_step(plan, words):
    assert words in refusal({"1": "NN"}, plan)


def test_go_needs_a_track_that_holds_the_consist():
    assert "the consist is 45 m long" in refusal({"1": "NN"}, "pull 1 2; go 2", short_form(tracks=(99, 40)))


def test_a_wagon_past_the_post_closes_the_next_track_and_is_named():
    run = attempt(FOUL, "pull 3 1; set 2 1")
    assert (
        "wagon foul stands past the clearance post of turnout 3, and closes the way to track 2" in run.failure
    )
    assert run.warnings == [
        "wagons.csv, row 2: wagon foul stands past the clearance post, and closes the next track."
    ]


def test_a_fouling_wagon_can_be_set_in_the_clear():
    assert half_runs(shunt(FOUL, "pull 1 1; set 1 1; go 2"))[:2] == [(84.5, 0), (10, 1)]


def test_a_consist_that_reverses_twice_is_where_it_was():
    run = shunt({"1": "NNN"}, "pull 1 3; go 1; go 3; go 1")
    there, back = run.trace.orders[1].end_s, run.duration_s
    assert run.positions(back).round(6).equals(run.positions(there).round(6))
    for frame in range(200):
        points = run.positions(there + (back - there) * frame / 200)[["x_m", "y_m"]].to_numpy()
        assert [math.dist(*points[i : i + 2]) for i in range(3)] == pytest.approx([15.5, 14, 14], abs=0.05)


class TestThroughTracks:
    """Posts stand 52 m from the points at both ends of the 300 m tracks."""

    def test_a_light_locomotive_runs_round_to_the_far_end(self):
        run = shunt({"1": "NNN"}, "pull 1 1 end=B; go E", loop())
        assert half_runs(run) == [(404 + 17, 0), (52 + 300 - 42, 0), (52 + 300 - 28, 1)]
        assert run.final == {"1": ["w1", "w2"], "2": [], "E": ["w3"]}

    def test_without_an_end_the_quicker_is_taken(self):
        assert shunt({"1": "NS"}, "pull 1 1; set 2 1", loop(), {"A": "E"}).final["2"] == ["w2"]
        assert shunt({"1": "NS"}, "pull 1 1; set 2 1", loop(), {"A": "W"}).final["2"] == ["w1"]

    def test_at_m_counts_from_the_end_entered(self):
        run = shunt({"1": "N"}, "pull 1 1; set 2 1 at=20", loop(), {"A": "E"})
        assert half_runs(run, 2) == [(352, 1), (52 + 20 + 14, 1)]

    def test_wagons_are_hauled_in_where_the_plan_names_that_end(self):
        run = shunt({"1": "N"}, "pull 1 1; go E; set 2 1 end=B; go W", loop())
        assert half_runs(run, 3) == [(52 + 31, 1)]
        assert half_runs(run, 4) == [(300 - 14 + 52, 0)]

    def test_wagons_are_not_pushed_past_the_far_post(self):
        assert "1 m short" in refusal({"1": "N", "2": "S"}, "pull 1 1; set 2 1 at=273", loop())

    def test_a_route_through_standing_wagons_is_refused(self):
        assert "wagon w1 is in the way on track 1" in refusal({"1": "N", "2": "S"}, "pull 1 1 end=B", loop())

    def test_a_facing_dead_end_needs_a_run_round(self):
        layout = loop() | {"lead": "W"}
        assert "Run round them first" in refusal({"1": "N"}, "pull 1 1 end=B; set E 1", layout)
        assert shunt({"1": "N"}, "pull 1 1; set E 1", layout).final["E"] == ["w1"]

    def test_the_edge_of_the_map_is_no_room_to_reverse(self):
        layout = loop(west=30) | {"lead": []}
        layout["tracks"][0]["A"] = "open"
        assert "there are 30 m to where W leaves the map" in refusal(
            {"1": "NNN"}, "pull 1 2; set 2 1", layout
        )
