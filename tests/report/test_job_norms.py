"""The norms for whole jobs on the command line and in the norming sheet."""

import json

import pytest

from station_abm.report.norms.jobs import HumpJobs, LeadJobs, hump_norms, lead_norms, wagons_per_day
from station_abm.report.sorting.norming import norming_sheet
from tests.cli.conftest import cli  # noqa: F401
from tests.report.test_norming import worked_out
from tests.support import shunt
from tests.track.test_short_hump import usual_hump

# ruff: noqa: F811


def minutes_of(cli, *arguments):
    data = json.loads(cli("norm", *arguments, "--json")[1])
    return {name.removesuffix("_s"): value / 60 for name, value in data.items() if name.endswith("_s")}


def test_the_commands_give_the_worked_examples(cli):
    lead = {"breakup": 27.94, "pushing_up": 3.9, "finishing": 8.1, "pickup": 57.60}
    assert minutes_of(cli, "lead") == pytest.approx(lead, abs=0.005)
    asked = "--wagon-m", "15", "--humping-kmh", "7.44", "--approach-min", "11.03"
    assert minutes_of(cli, "hump", *asked)["cycle"] == pytest.approx(11.03 + 4 + 6.77 + 3.42, abs=0.005)
    assert json.loads(cli("norm", "hump", "--json")[1])["wagons_per_day"] == wagons_per_day(HumpJobs())
    status, _, errors = cli("norm", "lead", "--cuts", "70")
    assert (status, "65 wagons can't make 70 cuts" in errors) == (2, True)


@pytest.mark.parametrize(
    ("keys", "origins"),
    [
        ({}, ("published", "published")),
        ({"gradient_permille": 2, "uncouplings": 1}, ("assumed", "assumed")),
        ({"gradient_permille": 2, "own_a_min": 0.5, "uncoupling_min": 3}, ("your own, assumed", "your own")),
    ],
)
def test_each_figure_says_where_it_comes_from_and_each_formula_gives_its_time(keys, origins):
    norms = lead_norms(LeadJobs(**keys))
    assert (norms["breakup"].origin, norms["finishing"].origin) == origins
    for norm in [*norms.values(), hump_norms(HumpJobs())["humping"]]:
        assert worked_out(norm.formula) == pytest.approx(norm.minutes)


def sheet_of(action, layout, **timing):
    plan = f"pull 1 6; {action} 2 2; {action} 3 2; {action} 4 2"
    run = shunt({"1": "AABBCC"}, plan, layout, {"A": "H"}, timing=timing)
    sheet = norming_sheet(run)
    for *_, formula, minutes in (row for row in sheet.tables[0].rows if row[-2]):
        assert worked_out(formula) == pytest.approx(minutes, rel=1e-4)
    return {name: (minutes, basis) for name, minutes, basis in sheet.tables[-1].rows}


@pytest.mark.parametrize(
    ("action", "fall", "timing", "minutes", "origin"),
    [
        ("set", 0, {}, 0.81 * 3 + 0.40 * 6, "published"),
        ("kick", 0, {}, 0.73 * 3 + 0.34 * 6, "published"),
        ("kick", 2, {}, 0.41 * 3 + 0.32 * 6, "assumed"),
        ("kick", 2, {"traditional": {"a_min": 1, "b_min": 0.4}}, 3 + 0.4 * 6, "your own"),
    ],
)
def test_the_norming_sheet_chooses_a_and_b(action, fall, timing, minutes, origin):
    layout = usual_hump(4) | {"hump": None, "throat": "fan"}
    layout["lead"]["gradient_permille"] = fall
    totals = sheet_of(action, layout, **timing)
    assert totals["Traditional A g + B m"][0] == pytest.approx(minutes)
    assert f"({origin})" in totals["Traditional A g + B m"][1]
    assert ("Pushing up, by the norm" in totals) == (action == "kick")


def test_the_norming_sheet_sets_a_humping_beside_its_norm():
    totals = sheet_of("hump", usual_hump(4))
    assert totals["Humping, by the norm"][0] == pytest.approx(0.06 * 14 * 6 / 5 * (1 - 1 / 6))
    assert totals["Of that, kicking and humping"][0] > totals["Humping, by the norm"][0]
