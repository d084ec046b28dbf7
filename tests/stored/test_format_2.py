"""Scenarios, plans and tables with the keys that came after release 1, as they were first stored."""

from pathlib import Path

import pytest

import station_abm
from station_abm.files.source import Disk
from station_abm.scenario import Draft
from tests.support import audited

STORED = Path(__file__).parent / "format-2"


def run(name, **overrides):
    return audited(station_abm.simulate(STORED / name, overrides=overrides))


def test_a_plan_that_humps_and_kicks():
    sorting = run("rolling.yaml")
    assert [sorting.final[track] for track in "2345"] == [["e"], ["c", "d"], ["b"], ["a"]]
    rolls = sorting.tables["rolls"]
    assert list(rolls.kind) == ["hump", "hump", "kick"]
    assert rolls.start_s[1] - rolls.start_s[0] == pytest.approx(14)  # a wagon's length at 3.6 km/h


def test_a_station_with_a_hump():
    assert set(run("hump-day.yaml", days=0.5).tables["rolls"].kind) == {"hump"}


def test_a_line_with_dated_windows_and_a_speed_limit():
    tables = run("works.yaml").tables
    (window,) = tables["windows"].itertuples()
    assert (window.start_s, window.end_s) == (33 * 3600, 37 * 3600)
    assert list(tables["speed_limits"].speed_kmh) == pytest.approx([25])


def test_a_season_with_its_works_and_its_timetable_as_a_grid():
    prepared = Draft.read(Disk().read(STORED / "season.yaml")).prepared()
    assert len(prepared.works) == 24
    assert {"express", "local"} == {train.category.name for train in prepared.plan.timetable}
