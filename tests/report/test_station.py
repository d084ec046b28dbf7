"""A station's scene, plan-schedule and sheet."""

import json
import math
import random
import re

import pytest
from playwright.sync_api import expect

import station_abm
from station_abm.report.sheet import Marked
from station_abm.report.station import pages, summary, words
from station_abm.report.station.fillings import fillings_of
from station_abm.report.station.scene import scene
from station_abm.report.station.schedule import Schedule, days_of, schedule_html
from station_abm.station.results.connections import MISS_CAUSES
from station_abm.station.trace import CAUSES, HUMP_CAUSES
from station_abm.texts import say
from tests.report.busy_station import START_S, busy_day, busy_draft
from tests.station.random_stations import random_station
from tests.station.support import SMALL, day
from tests.support import EXAMPLES

PLAYER = "document.querySelector('.player').player"
# The labels of a plan-schedule that are seen in part, or that touch another.
SPOILT_LABELS = """() => {
  const spoilt = [];
  let seen = 0;
  for (const row of document.querySelectorAll(".timetable .line")) {
    const boxes = [];
    for (const label of row.querySelectorAll("em")) {
      const room = label.getBoundingClientRect();
      const box = label.firstChild.getBoundingClientRect();
      if (box.top >= room.bottom - 0.1) continue;
      const fitsAcross = box.left >= room.left - 0.1 && box.right <= room.right + 0.1;
      const isWhole = fitsAcross && box.bottom <= room.bottom;
      const touches = boxes.some((other) => box.left < other.right - 0.1 && other.left < box.right - 0.1);
      if (!isWhole || touches) spoilt.push(label.textContent);
      boxes.push(box);
    }
    seen += boxes.length;
  }
  return { spoilt, seen };
}"""


@pytest.fixture
def run():
    return busy_day()


@pytest.fixture
def played(run):
    return scene(run, *days_of(run)[0])


@pytest.fixture
def rows(run):
    groups = Schedule(run, *days_of(run)[0]).groups
    return {row.name: row.bars for group in groups for row in group}


def titles(bars):
    return "\n".join(bar.title for bar in bars)


def vehicle(played, name):
    return next(vehicle for vehicle in played["vehicles"] if vehicle["name"] == name)


def test_every_cause_has_words():
    assert (tuple(words.CAUSE_NAMES), tuple(words.MISS_NAMES)) == (CAUSES + HUMP_CAUSES, MISS_CAUSES)


def test_days_are_counted_from_the_start():
    run = day(start="18:00", days=1.5)
    assert [(from_s / 3600, to_s / 3600) for from_s, to_s in days_of(run)] == [(18, 42), (42, 54)]
    assert "day 2, from 18:00" in schedule_html(run)
    assert schedule_html(run).count("Approved by") == 2
    assert summary(run).figures("en")[0].data[0].x[0] == 18


def test_through_trains_have_their_own_look_and_are_not_on_hand(run, played):
    assert (vehicle(played, "15")["destination"], vehicle(played, "1101")["destination"]) == (
        "coach",
        "transit",
    )
    on_hand = played["figures"][0]["values"]
    assert (on_hand[-1], max(on_hand) <= run.kpis["wagons_in"]) == (run.kpis["wagons_on_hand"], True)
    jobs = [job["text"] for job in played["jobs"]]
    assert [text for text in jobs if "train 1101 on" in text] == ["transit train 1101 on track R1"]


def test_no_sentence_names_a_link(run, played):
    said = "\n".join(activity["text"] for activity in played["activities"])
    links = run.plan.layout.rails.keys() - run.plan.layout.tracks.keys()
    assert "to the signal before the throat" in said
    assert [link for link in links if link in said] == []
    assert "running through to East" in said


def test_a_wagon_that_is_emptied_and_called_for_tells_of_each_change(played):
    wagon = next(vehicle for vehicle in played["vehicles"] if len(vehicle.get("loads", ())) == 3)
    assert [load for _, load in wagon["loads"]] == ["loaded, 84 t", "empty, 24 t", "loaded, 93 t"]
    index = played["vehicles"].index(wagon)
    history = [change["text"] for change in played["changes"] if index in change["wagons"]]
    assert [line for line in history if "Sent on" in line] == ["Sent on to Mill", "Sent on to South"]


def test_the_schedule_shows_each_kind_of_work_and_trouble(rows):
    assert "passenger train 15" in titles(rows["I"])
    on_receiving = titles(rows["R1"] + rows["R2"])
    for work in "train 2001: papers", "whole to its front", "adding a group to train 1101":
        assert work in on_receiving
    assert "on a break" in titles(rows["A"])
    assert "making way" in titles(rows["A"])
    closed = [(bar.start_s / 3600, bar.end_s / 3600) for bar in rows["F2"] if bar.look == "off"]
    assert closed == [(6, 8), (20, 24), (24, 30)]
    assert titles(rows["wm"]) == "turnout wm has failed"
    assert "track East lead is closed" in titles(rows["East lead"])
    assert "×807" in [label for bar in rows["North"] for label in bar.labels]
    assert "min late" in titles(rows["South"])


@pytest.mark.parametrize("seed", range(8))
def test_a_random_station_is_drawn_with_the_metres_that_stand_on_each_track(seed):
    run = random_station(random.Random(seed), days=1.2).run()
    json.dumps([scene(run, *hours, "ru") for hours in days_of(run)], allow_nan=False)
    assert not re.search(r"\b(nan|inf)\b", summary(run).tables_html("en") + schedule_html(run))
    trace = run.trace
    for track in run.plan.work_tracks:
        for filling in fillings_of(track, trace, 0, run.duration_s):
            wagons = [
                name for name in trace.present(filling.start_s) if not trace.vehicles[name].is_locomotive
            ]
            there = [name for name in wagons if trace.track_under(name, filling.start_s) == track]
            if len(there) == filling.wagons:  # or else a consist is passing
                assert filling.length_m == pytest.approx(sum(trace.vehicles[name].length_m for name in there))


def test_the_sheet_says_how_the_plans_were_kept(run):
    sheet = summary(run)
    tables = {table.title: table.rows for table in sheet.tables}
    assert dict(tables["Missed connections"]) == {
        "Its own train had not yet come": 1,
        "It was at a front, or on its way to or from one": 1,
    }
    assert [row[:3] for row in tables["Through trains"]] == [("passenger", 2, 1), ("transit", 1, 0)]
    assert tables["The loading plan"] == [
        ("Mill", "open wagon", run.kpis["empties_called"], run.kpis["empties_sent"])
    ]
    assert "Cancelled for want of wagons: 807." in sheet.sentences


@pytest.mark.parametrize("language", ["en", "ru"])
def test_a_mean_over_nothing_is_unknown(language):
    run = busy_draft(days=0.01).prepared().run()
    assert math.isnan(run.kpis["through_on_time"])
    sheet = summary(run)
    assert sum("unknown" in sentence for sentence in sheet.sentences) == 2
    shown = " ".join(say(sentence, language) for sentence in sheet.sentences) + sheet.tables_html(language)
    assert "nan" not in shown


def test_the_card_of_a_wagon_a_coach_and_a_locomotive_on_its_break(new_page, tmp_path, run):
    (tmp_path / "report.html").write_bytes(pages(run, "en")["report.html"])
    page = new_page((tmp_path / "report.html").as_uri())
    card = page.locator(".card")

    def choose(name, hours):
        page.evaluate(f"{PLAYER}.playhead.seek({hours * 3600 - START_S})")
        page.evaluate(
            f"{PLAYER}.diagram.choose({PLAYER}.replay.scene.vehicles.findIndex((v) => v.name === '{name}'))"
        )

    expect(page.locator(".time")).to_have_text("06:00 / 06:00")
    choose("w1", 6.5)
    expect(card).to_contain_text("→ Elm; loaded, 62 t container wagon, 19.6 m")
    expect(card).to_contain_text("came by train 2001, code 4107 (Elm), booked for train 801")
    choose("w3", 6.5)
    expect(card).to_contain_text("→ Pit; loaded, 84 t")
    choose("w3", 14)
    expect(card).to_contain_text("→ South;")
    choose("15", 7.005)
    expect(card).to_contain_text("Passenger train It only runs through")
    choose("A", 24)
    expect(page.locator(".time")).to_have_text("00:00 / 06:00")
    choose("A", 12.5)
    expect(card).to_contain_text("on a break")
    expect(page.locator(".goings-on")).to_contain_text("A: on a break")


def test_the_junctions_day_fits_an_a3_sheet_with_every_number_whole(new_page, tmp_path):
    run = station_abm.simulate(EXAMPLES / "junction/junction-day.yaml", overrides={"days": 1})
    (tmp_path / "schedule.html").write_text(schedule_html(run, "ru"), "utf-8")
    page = new_page((tmp_path / "schedule.html").as_uri(), ".day")
    assert len(re.findall(rb"/MediaBox", page.pdf(prefer_css_page_size=True))) == 1
    for width_px, least_seen in (1512, 300), (1000, 200):
        page.set_viewport_size({"width": width_px, "height": 1000})
        labels = page.evaluate(SPOILT_LABELS)
        assert (labels["spoilt"], labels["seen"] > least_seen) == ([], True)


@pytest.mark.parametrize(
    ("keys", "verdict"),
    [
        ({}, "Nothing limits the station at this traffic. The busiest part is"),
        ({"disruptions": [{"track": "Main", "hours": 20}]}, "No part is overworked, yet trains are held"),
        ({"fronts": [SMALL["fronts"][0] | {"work": 1200}]}, "The bottleneck is front Mill"),
    ],
)
def test_only_a_part_that_works_half_of_the_time_is_a_bottleneck(keys, verdict):
    """One train a day brings four wagons for the mill, whose work takes half an hour, or else 20 h."""
    trains = "train,time,destination,wagons\n1,1:00,Mill,4"
    sheet = summary(day(files={"t.csv": trains}, arrivals={"timetable": "t.csv"}, days=1, **keys))
    assert sheet.sentences[0].startswith(verdict)
    use = next(table for table in sheet.tables if table.title == "Use of the station's parts")
    assert isinstance(use.rows[0][1], Marked) == ("bottleneck" in verdict)
