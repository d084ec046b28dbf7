import pytest

from tests.support import loop, refusal, short_form, shunt

LIGHT_111_M_S = 5.7 + 0.24 * 111.5  # from the post of a fan's track to the clear of another half, each way


def times(run):
    return {order.step: (order.start_s, order.end_s) for order in run.trace.orders}


@pytest.mark.parametrize("locomotives", [{"A": "1", "B": "3"}, {"B": "3", "A": "1"}])
def test_of_two_that_ask_for_one_turnout_at_once_one_waits(locomotives):
    run = shunt({}, "A: go 4; B: go 2", locomotives=locomotives)
    assert times(run)[1] == pytest.approx((0, 2 * LIGHT_111_M_S))
    assert times(run)[2] == pytest.approx((2 * LIGHT_111_M_S, 4 * LIGHT_111_M_S))
    assert run.kpis["waiting_s"] == pytest.approx(2 * LIGHT_111_M_S)
    assert run.kpis["locomotive_use"] == pytest.approx(0.5)
    assert list(run.tables["operations"].iloc[0][["locomotive", "kind", "subjects"]]) == ["B", "wait", "A"]


def test_routes_that_do_not_touch_are_used_together():
    run = shunt({}, "A: go 1; B: go 2", loop(), {"A": "W", "B": "E"})
    assert times(run)[1] == times(run)[2]
    assert run.kpis["waiting_s"] == 0


def test_routes_that_only_foul_each_other_are_not():
    """Each reverses at its own inner points, which lie before the first turnout's clearance post."""
    assert shunt({}, "A: go 2; B: go 4", locomotives={"A": "1", "B": "3"}).kpis["waiting_s"] > 0
    roomy = short_form(turnout={"d0": 60})
    assert shunt({}, "A: go 2; B: go 4", roomy, {"A": "1", "B": "3"}).kpis["waiting_s"] == 0


def test_both_halves_of_a_reversal_are_reserved_together():
    """B wants the lead on which A reverses. It is free between A's half-runs, but B does not get it."""
    run = shunt({}, "A: go 4; B: go L", locomotives={"A": "1", "B": "2"}, timing={"speed_kmh": 15})
    assert times(run)[2][0] == times(run)[1][1]


def test_track_is_released_as_the_half_runs_end():
    run = shunt({}, "A: go 4; B: go 1", short_form(turnout={"d0": 60}), {"A": "1", "B": "2"})
    assert times(run)[2][0] == run.trace.movements[0].end_s < times(run)[1][1]


def test_a_locomotive_sent_into_a_dead_end_waits_outside_until_the_first_has_left():
    wagons = "wagon,track,destination,at_m\nw,1,N,400"
    run = shunt(wagons, "A: pull 1 1; B: go 1; A: set 3 1", locomotives={"A": "L", "B": "2"})
    first_is_out_s = next(m.end_s for m in run.trace.movements if m.step == 3)
    assert times(run)[2][0] >= first_is_out_s
    assert run.trace.track_under("B", first_is_out_s) == "2"


def test_a_step_waits_for_a_later_one_that_clears_its_way():
    run = shunt({}, "B: go L; A: go 1", locomotives={"A": "L", "B": "4"})
    assert times(run)[2][1] == times(run)[1][0]


def test_a_locomotive_may_enter_an_occupied_track_to_couple():
    run = shunt({"1": "NS"}, "A: pull 1 1; B: pull 1 1; A: go W; B: go E", loop(), {"A": "W", "B": "E"})
    assert (run.final["W"], run.final["E"]) == (["w1"], ["w2"])


def test_another_locomotive_in_the_way_never_changes_which_wagons_are_taken():
    """B stands between A and the wagons. A could reach their other end at once, and must not."""
    message = refusal({"1": "NS"}, "A: pull 1 1", loop(), {"A": "W", "B": "1"})
    assert "A waits for B" in message
    assert shunt({"1": "NS"}, "A: pull 1 1 end=B; A: go E", loop(), {"A": "W", "B": "1"}).final["E"] == ["w2"]


def test_when_nothing_can_move_the_run_stops_and_names_who_waits_for_whom():
    assert refusal({}, "A: go 2; B: go 1", locomotives={"A": "1", "B": "2"}) == (
        "plan.csv, row 2, step 1: nothing can move any more: A waits for B, B waits for A. "
        "Send one of them out of the way first."
    )
    assert "A waits for B. B has no step left." in refusal({}, "A: go 2", locomotives={"A": "L", "B": "2"})
