import re
from collections import Counter
from itertools import groupby

import pytest
from pytest import approx

from station_abm.core.model import Model
from station_abm.errors import InputError
from station_abm.line.part import Line
from station_abm.report.line import animation
from station_abm.scenario.line import LineRun
from tests.line.support import FREIGHT, draft_of, run_of, stations, timetable, window

START_S = 20 / 0.2 / 2  # lost in starting
ALL_DAY = [window(start="00:00", hours=24)]
FULL = {"traffic": {"down": "saturated", "up": "saturated"}, "windows": ALL_DAY}
ROOMY = stations(0, 10, 22, 30, tracks=8)


def over_the_window(run):
    return run.tables["sections"].query("`from` in ['B', 'C'] and to in ['B', 'C']").sort_values("enter_s")


@pytest.mark.parametrize("packet", [1, 3])
def test_the_directions_take_turns_in_packets(packet):
    rows = over_the_window(run_of(ROOMY, **FULL, measures={"packet": packet, "wrong_line_signals": True}))
    assert set([len(list(same)) for _, same in groupby(rows.direction)][2:-1]) == {packet}
    assert set(rows.track) == {"up"}


def test_without_signals_a_wrong_line_train_has_the_section_to_itself():
    rows = over_the_window(run_of(ROOMY, **FULL, measures={"packet": 3}))
    follows = rows.enter_s < rows.leave_s.shift()
    assert set(rows.direction[follows]) == {"up"}


@pytest.mark.slow
def test_each_measure_lets_more_trains_through():
    steps = [{}, {"packet": 3}, {"packet": 3, "wrong_line_signals": True}]
    steps.append(steps[-1] | {"coupled_share": 1})
    counts = [run_of(ROOMY, **FULL, measures=measures).kpis["down_per_day"] for measures in steps]
    assert counts[0] == approx(86_400 / (2 * (600 + START_S + 2) + 60), abs=1), (
        "one each way, and a crossing over"
    )
    assert counts == sorted(set(counts))


def test_coupling_and_splitting_take_their_time():
    """Both stand at B behind a closure. Coupling starts when the second has stopped there."""
    closure = [window(track="both", start="00:00", hours=1), window(track="up", start="00:00", hours=9)]
    measures = {"coupled_share": 1, "couple_min": 90, "split_min": 7}
    run = run_of(windows=closure, measures=measures, **timetable("1,down,00:00", "2,down,00:30"))
    rows = run.tables["sections"].set_index(["train", "from"])
    assert rows.enter_s["1", "B"] == approx(1800 + 575 + 90 * 60)
    assert rows.enter_s["1", "C"] - rows.leave_s["1", "B"] == approx(7 * 60)
    assert run.kpis["trains_coupled"] == 2
    assert set(run.tables["blocks"].query("block.str.startswith('B')").train) == {"1"}


def test_a_share_of_the_trains_is_coupled():
    run = run_of(ROOMY, **FULL, measures={"coupled_share": 0.4})
    assert run.kpis["trains_coupled"] / len(over_the_window(run)) == approx(0.4, abs=0.04)


def test_categories_follow_their_shares_the_highest_priority_first():
    kinds = [
        FREIGHT | {"name": n, "share": s, "priority": p}
        for n, s, p in [("a", 0.25, 1), ("b", 0.25, 2), ("c", 0.5, 0)]
    ]
    sent = "".join(run_of(categories=kinds, traffic={"down": 20}).tables["trains"].category)
    assert sent == "cbac" * 10


def test_equal_categories_are_drawn_by_chance():
    kinds = [FREIGHT | {"name": name} for name in "ab"]
    sent = "".join(run_of(categories=kinds, traffic={"down": 20}).tables["trains"].category)
    assert set(re.findall("..", sent)) == {"ab", "ba"}


@pytest.mark.parametrize(("patience_min", "first"), [(600, "2"), (30, "1")])
def test_priority_goes_first_until_patience_runs_out(patience_min, first):
    kinds = [FREIGHT, FREIGHT | {"name": "urgent", "priority": 1}]
    keys = timetable("1,down,00:00,freight", "2,down,01:30,urgent")
    run = run_of(
        categories=kinds,
        windows=[window(track="both", start="00:00", hours=2)],
        patience_min=patience_min,
        **keys,
    )
    assert over_the_window(run).train.iloc[0] == first


def test_trains_that_would_wait_too_long_are_diverted_up_to_the_limit():
    """Those that come at 08:00 to 14:00 would wait over 1.5 h. The parallel line takes five."""
    keys = {"traffic": {"down": 24}, "windows": [window(track="both", start="08:10")]}
    trains = run_of(**keys, diversion={"wait_h": 1.5, "per_day": 5}).tables["trains"]
    assert list(trains.query("diverted == 1").offered_s / 3600) == [8, 9, 10, 11, 12, 32, 33, 34, 35, 36]


def test_a_train_is_diverted_at_a_junction_on_the_way():
    diversion = {"wait_h": 1, "per_day": 5, "at": "B"}
    run = run_of(windows=[window(track="both")], diversion=diversion, **timetable("1,down,09:00"))
    assert (run.kpis["trains_diverted"], list(run.tables["sections"].to)) == (1, ["B"])


def test_a_policy_is_asked_and_can_see_the_run_so_far():
    prepared, seen = draft_of(**FULL, days=1, measures={"coupled_share": 0.5}).prepared(), []

    def up_first(decision):
        if len(seen) == 30:
            run = LineRun(prepared, line)
            assert run.audit() == []
            assert animation(run, "en").scene["duration"] == decision.at_s
        seen.append(decision)
        return next(
            (option for option in decision.options if option.startswith("send:U")), decision.options[-1]
        )

    line = prepared.start(up_first)
    line.model.advance(prepared.plan.end_s)
    counts = Counter(over_the_window(LineRun(prepared, line)).direction)
    assert counts["up"] > 10 * counts["down"]
    assert {each.kind for each in seen} == {"send", "couple"}
    assert all(len(each.options) > 1 and not each.refused.keys() & each.options for each in seen)
    assert "An oncoming train is on B – C." in {rule for each in seen for rule in each.refused.values()}


def test_an_unsafe_answer_is_refused_with_its_rule():
    def reckless(decision):
        return next(iter(decision.refused), decision.options[0])

    with pytest.raises(InputError, match=r"oncoming|has not cleared|whole of"):
        draft_of(**FULL).prepared().run(reckless)


def test_a_line_hands_trains_over_and_takes_them_back_on_another_clock():
    prepared, model = (
        draft_of(stations(0, 10, B={"tracks": 1}), traffic={"down": 2, "up": 50}, days=1).prepared(),
        Model(0),
    )

    def handover(train):
        taken = model.clock.timeout(3600)
        taken.callbacks.append(lambda _: line.offer("up", "back", 500))
        return taken

    line = Line(model, prepared.plan, handover)
    model.advance()
    run = LineRun(prepared, line)
    assert run.audit() == []
    assert list(run.tables["trains"].train) == ["D1", "back", "D2", "back (2)"]
    assert (run.kpis["trains_delivered"], run.kpis["delay_port_h"], run.kpis["delay_train_h"]) == approx(
        (4, 2, 2)
    )
    with pytest.raises(InputError, match="no track at A, B holds it"):
        line.offer("up", "long", 900)
