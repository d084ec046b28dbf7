"""The check of a hump's design, against hand calculation and on humps that are built wrong."""

import json
import re

import pytest

from station_abm import load_layout
from station_abm.files.source import examples_folder
from station_abm.report.norms.hump_design import hump_data, hump_sheet
from station_abm.studies.hump_design.check import check_hump
from station_abm.studies.hump_design.runners import HumpQuestion
from station_abm.track.editing import edited
from tests.cli.conftest import cli  # noqa: F401
from tests.rolling.humps import hump
from tests.support import layout_of, real_yard
from tests.track.drawings import design
from tests.track.test_short_hump import usual_hump

# ruff: noqa: F811


def checked(layout, **question):
    layout = layout_of(layout) if isinstance(layout, dict) else layout
    return check_hump(layout, HumpQuestion(**{"trial_cuts": 56, **question}), "hump.yaml")


@pytest.mark.parametrize("tracks", [2, 4, 9, 16, 32, 40, 64])
def test_the_short_forms_usual_hump_passes(tracks):
    check = checked(usual_hump(tracks), trial_cuts=200)
    assert check.faults == []
    assert len(check.partings) == tracks - 1
    assert 5 <= check.safe_kmh < 12


@pytest.mark.parametrize("name", ["small.yaml", "hump-yard.yaml"])
def test_the_shipped_humps_pass(name):
    assert checked(load_layout(examples_folder() / "hump-yard" / name), trial_cuts=200).faults == []


def integrated_s(mass_t, resistance, to_m):
    """A wagon of 14 m on 40 m of 40 ‰ and 60 m of 12 ‰, by small steps, in a wind of 4 m/s at -15 °C."""
    gravity = 9.81 / (1 + 0.42 * 4 / mass_t)
    head_m, speed_ms, time_s = 0.0, 5 / 3.6, 0.0
    while head_m < to_m:
        under = [head_m - 14 * (part + 0.5) / 28 for part in range(28)]
        gradient = (
            sum(-8 if at_m < 0 else 40 if at_m < 40 else 12 if at_m < 100 else 0.6 for at_m in under) / 28
        )
        air = 17.8 * 11.6 * (speed_ms + 4) ** 2 / (258 * mass_t)
        speed_ms = max(speed_ms + 0.01 * gravity * (gradient - resistance - air) / 1000, 5 / 3.6)
        head_m += 0.01 * speed_ms
        time_s += 0.01
    return time_s


def test_the_intervals_agree_with_an_integration_by_small_steps():
    (parting,) = checked(hump()).partings  # the points are 100 m from the crest, and there is no retarder
    at_crest_s = 14 / (5 / 3.6)
    enters_m, has_left_m = 100 - 6, 100 + 5.4 + 14
    good_after_bad_s = at_crest_s + integrated_s(85, 0.5, enters_m) - integrated_s(22, 4.5, has_left_m)
    bad_after_good_s = at_crest_s + integrated_s(22, 4.5, enters_m) - integrated_s(85, 0.5, has_left_m)
    assert parting.good_after_bad_s == pytest.approx(good_after_bad_s, abs=0.1)
    assert parting.bad_after_good_s == pytest.approx(bad_after_good_s, abs=0.1)


def test_the_height_needed_is_that_at_which_the_bad_runner_just_arrives():
    hardest = checked(usual_hump()).tracks[0]
    assert hardest.height_m == pytest.approx(1.575 + 0.36 + 0.258 + 0.21 + 0.145 + 0.03, abs=0.005)
    spare_m = hardest.height_m - hardest.needed_height_m
    for change_m, arrives in (0.06, True), (-0.1, False):
        lowered = checked(usual_hump(descent_permille=45 - 1000 * (spare_m - change_m) / 35))
        assert (lowered.tracks[0].short_m == 0) == arrives


def test_the_safe_speed_is_the_last_at_which_the_runners_are_parted():
    safe_kmh = checked(usual_hump(16)).safe_kmh
    assert checked(usual_hump(16), humping_kmh=safe_kmh).faults == []
    too_fast = checked(usual_hump(16), humping_kmh=safe_kmh + 0.1)
    assert f"Hump at {safe_kmh} km/h" in too_fast.faults[0]


NO_RETARDERS = {"first_retarder": "none", "second_retarder": "none", "third_retarder": "none"}
WEAK = {"height_m": 0.4}


@pytest.mark.parametrize(
    ("layout", "said"),
    [
        (usual_hump(descent_permille=15), "too low for 1, 2"),
        (
            usual_hump(descent_permille=2, first_retarder={"gradient_permille": 2}),
            "doesn't run away from the train",
        ),
        (
            usual_hump(track={"gradient_permille": -4}),
            "would roll back, since the track rises by up to 4.0 ‰",
        ),
        (usual_hump(track_permille=4), "would run away on 1, 2"),
        (usual_hump(first_retarder=WEAK, second_retarder=WEAK), "too weak for 1, 2.*I, II-1, III-1 leave"),
        (usual_hump(track_permille=4), "gains speed again behind the last retarder of 1, 2"),
        (usual_hump(**NO_RETARDERS), "No retarder brakes"),
        (usual_hump(third_retarder={"error_kmh": 3}), "of random cuts couple at more than 5 km/h"),
        (hump([(400, 8), (40, -40), (60, -12)]), "falls the right way"),
        (hump([(400, -8), (20, 40), (80, -12)]), "stops on H would roll back"),
    ],
)
def test_a_wrong_hump_is_told_what_is_wrong(layout, said):
    check = checked(layout)
    assert re.search(said, " ".join(check.faults))
    assert len(hump_sheet(check).figures("uk")) == 3
    assert json.loads(json.dumps(hump_data(check), allow_nan=False))["passes"] is False


def test_what_the_retarders_lack_is_enough_to_mend_them():
    lacking_m = checked(usual_hump(first_retarder=WEAK, second_retarder=WEAK)).tracks[0].missing_power_m
    mended = usual_hump(
        first_retarder=WEAK, second_retarder=WEAK, third_retarder={"height_m": 1.25 + lacking_m}
    )
    assert not any(track.missing_power_m for track in checked(mended).tracks)


@pytest.mark.slow
def test_a_real_yard_is_checked_before_and_after_it_gets_a_profile():
    level = design(real_yard("gremberg.osm").read_bytes())
    assert "doesn't run away" in checked(level.layout).faults[0]
    check = checked(edited(level, "lay_hump", {"name": level.layout.humps[0].name}).layout)
    assert len(check.tracks) >= 32
    assert check.trial.cuts == 56


def test_the_command(cli, tmp_path):
    small = str(examples_folder() / "hump-yard" / "small.yaml")
    data = json.loads(cli("layout", "check-hump", small, "--json")[1])
    assert data == json.loads(json.dumps(hump_data(checked(load_layout(small), trial_cuts=400))))
    assert cli("layout", "check-hump", small, "--track", "12", "--out", "check.html")[0] == 0
    assert "Speed on the way to track 12" in (tmp_path / "check.html").read_text("utf-8")
    fan = str(examples_folder() / "fan" / "fan.yaml")
    for asked, said in (
        ([fan], "fan.yaml: the layout has no crest"),
        ([small, "--track", "13"], "not a choice"),
    ):
        status, _, errors = cli("layout", "check-hump", *asked)
        assert (status, said in errors) == (2, True)
