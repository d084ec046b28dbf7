import pytest

from tests.support import loop, refusal, short_form, shunt

GOAL = {"2": ["N"], "3": ["S"], "4": ["P"]}


def pulls(run):
    return [step["wagons"] for step in run.plan if step["action"] == "pull"]


def closed_up(run, track):
    (group,) = run.model.dispatcher.yard.standing(track, "A")
    return group.place.start_m == pytest.approx(run.trace.layout.tracks[track].from_m)


def test_earlier_parts_take_the_extra_cuts():
    assert pulls(shunt({"1": "NSPNSPNS"}, goal=GOAL, parts=3)) == [3, 3, 2]


def test_the_number_of_parts_with_the_least_formula_time():
    """m = 50, g = 25: P = 112.38, Q = 4.335, and 2Px + Qmg/x is 2254, 2208 and 2252 s for 4, 5, 6."""
    run = shunt({"1": "NNSS" * 12 + "PP"}, goal=GOAL)
    assert pulls(run) == [10] * 5
    assert all(closed_up(run, track) for track in GOAL)


def test_only_parts_that_fit_the_lead_are_considered():
    assert (
        pulls(shunt({"1": "NNSS" * 12 + "PP"}, layout=short_form(lead=17 + 6 * 14), goal=GOAL))
        == [6] * 7 + [4] * 2
    )


def test_long_cuts_that_meet_cost_no_extra_trips():
    """The lead takes 6 wagons, and the cuts have 5, 5 and six times 1. Even parts fit only if there are 8."""
    run = shunt({"1": "NNNNNSSSSSNSNSNS"}, layout=short_form(lead=17 + 6 * 14), goal=GOAL)
    assert (pulls(run), run.kpis["solved"]) == ([5, 6, 5], 1)


def test_given_parts_that_do_not_fit_fail_at_their_step():
    message = refusal({"1": "NS" * 5}, layout=short_form(lead=100), goal=GOAL, parts=1)
    assert message.startswith(
        "sort.yaml, classic method, step 2: the consist is 157 m long and lead L holds 100 m"
    )


def test_more_parts_than_cuts_and_cuts_longer_than_the_lead_are_warnings():
    assert "only 2 cuts" in shunt({"1": "NNS"}, goal=GOAL, parts=5).warnings[-1]
    run = shunt({"1": "NNNNNSP"}, layout=short_form(lead=45), goal=GOAL)
    assert (max(pulls(run)), run.kpis["solved"]) == (2, 1)
    assert "in pieces" in run.warnings[0]


@pytest.mark.parametrize(
    ("wagons", "keys"),
    [
        ({"1": "NSNPSN"}, {"goal": {"1": "N", "2": "S", "3": "P"}, "parts": 3}),
        ({"1": "NSP", "2": "PSN", "4": "SS"}, {"goal": GOAL}),
        ({"1": "N" * 40 + "S"}, {"goal": {"1": "N", "3": "S"}}),
        ({"1": "XNXSPX"}, {"goal": GOAL, "parts": 2}),
        ({"1": "XNXSX"}, {"goal": {"1": "S", "2": "N"}}),
        ({"1": "CABDBCADEB"}, {"goal": {"2": list("ABCDE")}}),
        ({"1": "CABCBA"}, {"goal": {"1": list("ABC")}, "layout": short_form(tracks=(200, 200))}),
        ({"1": "NSN"}, {"goal": GOAL, "locomotives": {"A": "2"}}),
        ({"1": "NSN"}, {"goal": GOAL, "locomotives": {"A": "1"}}),
        (
            {"1": "NSN"},
            {"goal": {"1": "S", "2": "N"}, "layout": loop(), "lead": "E", "locomotives": {"A": "E"}},
        ),
    ],
)
def test_other_starts_and_goals_are_solved_and_the_locomotive_comes_home(wagons, keys):
    run = shunt(wagons, **keys)
    assert run.kpis["solved"] == 1
    assert run.positions(run.duration_s).round(6).iloc[0].equals(run.positions(0).round(6).iloc[0])


def test_a_sorted_yard_needs_no_plan():
    run = shunt({"2": "NN", "3": "S"}, goal=GOAL)
    assert (run.plan, run.kpis["time_s"], run.kpis["solved"]) == ([], 0, 1)
