"""Cuts that follow each other: parting, catching up, and the retarders' aim."""

import numpy as np
import pytest

from station_abm.norms.rolling import Rolling
from station_abm.rolling.bowl import Bowl
from station_abm.rolling.descent import Descent, HumpedCut
from station_abm.rolling.runner import VERY_BAD, VERY_GOOD, CutRunner
from station_abm.rolling.siding import RollTrack
from tests.rolling.humps import hump
from tests.support import layout_of

FAR_TURNOUT = [(400, -8), (40, 40), (160, 3)]
STRONG = {"at_m": 445, "height_m": 2}
ON_TRACK = [{"at_m": 10, "height_m": 1.5}]


def descent(layout, cuts, free_m=500, **rolling):
    layout = layout_of(layout)
    made = Descent(
        Rolling(**rolling), Bowl(layout, layout.humps[0]).course, lambda _: RollTrack(free_m, False)
    )
    made.roll(cuts)
    return made


def test_each_cut_reaches_the_crest_its_predecessors_length_later():
    cuts = [HumpedCut(CutRunner(length_m, 60, 1.4), "1") for length_m in (28, 14, 42)]
    made = descent(hump(retarders=[STRONG]), cuts, humping_kmh=3.6)
    assert [cut.start_s for cut in made.cuts] == pytest.approx([0, 28, 42])


def test_the_turnout_is_thrown_a_second_after_the_first_cut_has_left_its_circuit():
    made = descent(hump(on_track=ON_TRACK), [HumpedCut(VERY_GOOD, "1"), HumpedCut(VERY_GOOD, "2")])
    first, second = made.cuts
    assert [(throw.at_s, throw.position) for throw in made.throws()] == [
        (0, "straight"),
        (pytest.approx(first.passes_s(100 + 5.4 + 14) + 1), "branch"),
    ]
    assert second.track.name == "2"
    assert second.passes_s(100 - 6) > made.throws()[1].at_s


def test_a_good_runner_that_is_too_close_behind_a_bad_one_follows_it_to_the_wrong_track():
    cuts = [HumpedCut(VERY_BAD, "1"), HumpedCut(VERY_GOOD, "2")]
    layout = hump(FAR_TURNOUT, on_track=ON_TRACK)
    assert descent(layout, cuts, humping_kmh=3).cuts[1].track.name == "2"
    made = descent(layout, cuts, humping_kmh=6)
    assert made.cuts[1].track.name == "1"
    assert len(made.throws()) == 1


def test_a_retarder_holds_the_good_runner_back_so_that_it_is_parted():
    cuts = [HumpedCut(VERY_BAD, "1"), HumpedCut(VERY_GOOD, "2")]
    layout = hump(FAR_TURNOUT, [STRONG], on_track=[{"at_m": 10, "height_m": 4}])
    alone = descent(layout, cuts[1:], humping_kmh=6).cuts[0]
    second = descent(layout, cuts, humping_kmh=6).cuts[1]
    assert [braking.name for braking in alone.brakings] == ["on 2"]
    assert [braking.name for braking in second.brakings] == ["H/1", "on 2"]


def test_a_cut_that_catches_a_rolling_one_shares_its_momentum_and_they_end_together():
    made = descent(
        hump(FAR_TURNOUT, on_track=ON_TRACK), [HumpedCut(VERY_BAD, "1"), HumpedCut(VERY_GOOD, "1")]
    )
    light, heavy = made.cuts
    met_s = light.start_s + light.joined_s[0]
    light_ms, heavy_ms = (cut.piece_from(met_s - 1e-6).speed_ms for cut in made.cuts)
    assert heavy.piece_from(met_s).speed_ms == pytest.approx((22 * light_ms + 85 * heavy_ms) / 107)
    assert heavy.coupling_kmh == pytest.approx(3.6 * (heavy_ms - light_ms), abs=1e-4)
    assert (light.end_s, light.depth_m - 14) == pytest.approx((heavy.end_s, heavy.depth_m))


@pytest.mark.parametrize("free_m", [60, 200, 500])
@pytest.mark.parametrize("runner", [VERY_GOOD, CutRunner(14, 22, 1.75), CutRunner(70, 300, 1.3, 20, 27.6)])
def test_exact_retarders_couple_a_cut_at_the_speed_aimed_at(runner, free_m):
    free_m += runner.length_m
    layout = hump(retarders=[STRONG], on_track=[{"at_m": 5, "height_m": 1.5}], fall=0.3)
    (cut,) = descent(layout, [HumpedCut(runner, "1")], free_m, aim_kmh=4).cuts
    assert (cut.coupling_kmh, cut.gap_m) == (pytest.approx(4, abs=0.15), 0)
    assert cut.depth_m == pytest.approx(free_m - runner.length_m)


def test_the_last_retarder_lets_a_cut_go_with_its_stated_error():
    layout = hump(retarders=[STRONG | {"error_kmh": 0}], on_track=[ON_TRACK[0] | {"error_kmh": 0.4}])
    exits_kmh = []
    for error in (-1, 0, 1):
        (cut,) = descent(layout, [HumpedCut(CutRunner(14, 60, 1.4), "1", None, lambda _, e=error: e)]).cuts
        exits_kmh.append(3.6 * cut.piece_from(cut.passes_s(cut.brakings[-1].to_m)).speed_ms)
    assert np.diff(exits_kmh) == pytest.approx([0.4, 0.4], abs=0.02)


def test_a_bad_runner_stops_short_and_the_next_cut_is_aimed_at_it():
    cuts = [
        HumpedCut(VERY_BAD, "1"),
        HumpedCut(CutRunner(400, 1000, 1.5, 100, 100), "2"),
        HumpedCut(CutRunner(14, 85, 1.2), "1"),
    ]
    bad, _, good = descent(hump(retarders=[STRONG], on_track=ON_TRACK), cuts, free_m=590).cuts
    assert (bad.coupling_kmh, bad.gap_m) == (0, pytest.approx(590 - 14 - bad.depth_m))
    assert bad.gap_m > 200
    assert (good.coupling_kmh, good.depth_m) == pytest.approx((3.5, bad.depth_m - 14), abs=0.15)
