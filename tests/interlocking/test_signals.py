"""Signals and their routes on the panel station, against a table worked out by hand from its plan."""

import io

import pytest
from openpyxl import load_workbook

import station_abm
from station_abm.files.source import Disk
from station_abm.interlocking.signals import Signalling, conflicts
from station_abm.report.layouts import EXPORTS
from station_abm.report.station.scene import scene
from station_abm.track.editing import Design, edited
from station_abm.track.importers.options import Options
from station_abm.track.load import open_layout
from tests.report.busy_station import START_S, busy_day
from tests.support import EXAMPLES

FILE = EXAMPLES / "course" / "panel-station.yaml"


@pytest.fixture(scope="module")
def signalling():
    return Signalling(station_abm.load_layout(FILE))


def route(signalling, signal, track):
    return signalling.routes_from(signalling.signals[signal])[track]


def test_signals_follow_from_the_tracks(signalling):
    kinds = {name: signal.kind for name, signal in signalling.signals.items()}
    entries = dict.fromkeys(["N West in", "N West out", "Ch East in", "Ch East out"], "entry")
    exits = [way + track for way in ("N", "Ch") for track in ("3", " I", " II", "4", "6")]
    assert kinds == entries | dict.fromkeys(exits, "exit") | {"M1": "shunting"}


def test_a_route_has_its_turnouts_and_its_sections_in_order(signalling):
    into_4 = route(signalling, "N West in", "4")
    lies = {"15": "straight", "1": "straight", "7": "branch", "9": "branch", "11": "straight"}
    assert (into_4.positions, into_4.is_for_trains, into_4.onward.name) == (lies, True, "N4")
    assert [name for name in into_4.sections if "~" not in name] == [
        *(f"turnout {n}" for n in lies),
        "track 4",
    ]
    assert list(signalling.routes_from(signalling.signals["M1"])) == ["4", "6"]
    assert not route(signalling, "Ch6", "Lead").is_for_trains


@pytest.mark.parametrize(
    ("one", "other", "are_hostile"),
    [
        (("N West in", "II"), ("Ch I", "West out"), False),  # each on its own main line
        (("N West in", "3"), ("Ch I", "West out"), True),  # across the other's line
        (("N West in", "II"), ("Ch East in", "II"), True),  # head on, with no turnout in common
        (("N West in", "II"), ("Ch6", "Lead"), False),
        (("N West in", "4"), ("Ch6", "Lead"), True),
    ],
)
def test_conflicts(signalling, one, other, are_hostile):
    assert conflicts([route(signalling, *one), route(signalling, *other)]) == (
        [[1], [0]] if are_hostile else [[], []]
    )


def test_a_signal_placed_in_the_editor_changes_the_printed_table():
    def printed(design):
        book = load_workbook(io.BytesIO(EXPORTS["xlsx"](design.form, design.layout, "en")))
        return {(row[1], row[2]): row for row in book["Route table"].values if len(row) > 6 and row[2]}

    opened = open_layout(Disk().read(FILE), Options())
    design = Design(opened.form, opened.layout)
    before = printed(design)
    assert before["M1", "6"][3:5] == ("shunting route", "9+, 11−")
    assert before["N West in", "3"][6].startswith("2–"), "its signal's other routes come first"
    design = edited(
        design, "set_rails", {"names": ["II"], "values": {"signal_b": "none", "signal_a": "shunting"}}
    )
    after = printed(design)
    assert ("N West in", "East out") in after.keys() - before.keys(), "no signal ends the route on track II"
    assert after["M1", "West out"][3] == "shunting route"
    assert b"signal_b: none" in EXPORTS["yaml"](design.form, design.layout, "en")


def test_a_station_picture_clears_a_signal_for_each_train_and_only_until_it_passes():
    run = busy_day()
    shown = scene(run, START_S, START_S + 2 * 3600)
    aspects = {}
    for period in shown["cleared"]:
        assert period["start"] <= period["end"]
        aspects.setdefault(shown["signals"][period["signal"]]["name"], []).append(period)
    entry = aspects["N West"]
    [train_2001] = [period for period in entry if 600 <= period["start"] < 900]
    [express] = [period for period in entry if 3400 <= period["end"] < 3800]
    assert (train_2001["aspect"], express["aspect"]) == ("yellow", "green"), "one stops, and one runs through"
    assert any(period["aspect"] == "white" for period in shown["cleared"])
