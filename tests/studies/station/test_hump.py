"""The studies of a station that has a hump."""

import json

import pytest

from station_abm.files.times import DAY_S
from station_abm.report.station import pages, summary
from station_abm.report.station.rows import ScheduleRows
from station_abm.studies.station.capacity.study import capacity
from station_abm.studies.station.check.study import check
from tests.cli.conftest import cli  # noqa: F401
from tests.station.hump_yards import DEPARTURE, HUMPED, RECEIVING, SORTING, hump_day, in_line
from tests.studies.station.support import draft_of, record_file, record_of
from tests.support import EXAMPLES

YARD = in_line(RECEIVING, SORTING, DEPARTURE)


@pytest.mark.slow
def test_a_slow_hump_is_found_to_be_the_limit():
    """15 wagons of 14 m take 2.5 min at 5 km/h, and the pause 120: about 11.6 trains a day."""
    measured = capacity(draft_of(YARD, **HUMPED, hump={"pause_min": 120}), days=3)
    assert (measured.limit.resource.kind, measured.limit.proof is not None) == ("hump", True)
    assert measured.trains_per_day.mean == pytest.approx(1440 / 126, rel=0.06)


def test_the_humping_speed_is_recovered_from_a_record():
    draft = draft_of(YARD, **HUMPED)
    record = record_of(draft.changed({"timing.rolling.humping_kmh": 2}))
    fitted = {change.key: change.after for change in check(draft, record_file(record)).changes}
    assert fitted == {"timing.rolling.humping_kmh": pytest.approx(2, abs=0.2)}


def test_the_sheet_and_the_plan_schedule_show_the_hump():
    run = hump_day(hump={"closed_hours": "12:00-13:00"}, timing={"rolling": {"humping_kmh": 10}})
    titles = [table.title for table in summary(run).tables]
    assert {"The hump's cycle, for each train", "The hump's work", "How the cuts rolled"} <= set(titles)
    assert any("went to the wrong track" in warning for warning in run.warnings)
    rows = ScheduleRows(run.results, run.results.usage, 0, DAY_S).groups()
    (hump,) = [row for group in rows for row in group if row.name == "Hump"]
    assert [bar.start_s for bar in hump.bars if bar.look == "off"] == [12 * 3600]
    assert {train.name for train in run.results.arrivals} <= {
        label for bar in hump.bars for label in bar.labels
    }
    assert "Горочный интервал" in pages(run, "ru")["report.html"].decode()


def test_a_small_hump_is_priced_and_frees_the_lead(cli):  # noqa: F811
    folder = EXAMPLES / "lead-or-hump"
    files = [folder / name for name in ("lead-or-hump.yaml", "flat-lead.yaml", "small-hump.yaml")]
    status, output, _ = cli("compare", *map(str, files), "--set", "days=0.5", "--replications", "1", "--json")
    assert status == 0
    study = json.loads(output)
    flat, hump = study["costs"]
    assert (flat["humps"], hump["humps"], hump["retarders_m"]) == (0, 1, pytest.approx(1.2 + 8 * 0.8))
    track_and_land = 600 * (hump["track_m"] - flat["track_m"]) + 10 * (hump["land_m2"] - flat["land_m2"])
    assert hump["capital"] - flat["capital"] == pytest.approx(track_and_land + 1_000_000 + 7.6 * 150_000)
    assert study["layouts"][1]["kpis"]["locomotive_use"] < 0.8 * study["layouts"][0]["kpis"]["locomotive_use"]
