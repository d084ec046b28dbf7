"""Signals and their routes on the panel station, against a table worked out by hand from its plan."""

import io

import pytest
from openpyxl import load_workbook

import station_abm
from station_abm.files.document import dump_document
from station_abm.files.source import Disk, Uploads
from station_abm.interlocking.signal_routes import Signalling, conflicts
from station_abm.interlocking.signals import signals_of
from station_abm.report.layouts import EXPORTS
from station_abm.report.sorting.scene import scene as sorting_scene
from station_abm.report.station.scene import scene
from station_abm.track.editing import Design, edited
from station_abm.track.importers.options import Options
from station_abm.track.load import cached_layout, open_layout
from station_abm.training.panel.orders import rule_of
from station_abm.training.panel.plan import PanelPlan
from station_abm.training.panel.settings import PanelSettings
from station_abm.training.panel.station import PanelStation
from tests.report.busy_station import START_S, busy_day
from tests.support import EXAMPLES, error_of, loop, shunt

FILE = EXAMPLES / "course" / "panel-station.yaml"
TRAIN = {"train": "1", "time": "00:05", "entrance": "a in", "exit": "a out", "length_m": 100}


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


@pytest.mark.parametrize(
    ("signal", "track", "flanks"),
    [
        (
            "N West in",
            "II",
            {"13": "straight", "3": "straight", "9": "straight"},
        ),  # two crossovers, and the loops
        ("N West in", "3", {"9": "straight"}),  # 13 would have to lie both ways
        ("Ch6", "Lead", {}),  # a shunting route has none
    ],
)
def test_flank_turnouts(signalling, signal, track, flanks):
    assert {flank.name: flank.position for flank in route(signalling, signal, track).flanks} == flanks


def two_lines():
    """Two lines side by side, with a turnout between them whose legs lead into both."""
    turnouts = [{"name": name} for name in ("a", "b", "between")]
    tracks = [{"name": "Spur", "A": "between.toe", "length_m": 100}]
    links = [{"A": "a.branch", "B": "between.straight"}, {"A": "b.branch", "B": "between.branch"}]
    for line in "ab":
        tracks.append({"name": f"{line} in", "A": "open", "B": f"{line}.toe", "length_m": 500})
        tracks.append({"name": f"{line} out", "A": f"{line}.straight", "B": "open", "length_m": 500})
    return {"turnouts": turnouts, "tracks": tracks, "links": links}


def test_routes_that_need_one_flank_turnout_both_ways_conflict():
    files = Uploads({"two.yaml": dump_document(two_lines())})
    plan = PanelPlan(
        PanelSettings(layout="two.yaml", trains=[TRAIN]), cached_layout(files.read("two.yaml"), None), str
    )
    routes = [route(plan.signalling, f"N {line} in", f"{line} out") for line in "ab"]
    assert set(routes[0].sections).isdisjoint(routes[1].sections)
    assert conflicts(routes) == [[1], [0]]
    box = PanelStation(plan, is_shown=False).box
    box.lock(routes[0], 1)
    assert [str(rule_of(bar)) for bar in box.bars(routes[1])] == [
        "turnout between is locked to protect the flank of route N a in → a out."
    ]


def test_a_signal_stands_where_the_editor_puts_it(signalling):
    """An entry signal stands 50 m before the throat, and a consist must fit between its track's signals."""
    assert (signalling.berth("West in").length_m, signalling.berth("4").length_m) == pytest.approx((850, 700))
    opened = open_layout(Disk().read(FILE), Options())
    values = {"signal_a_m": "30", "signal_b_m": "120"}
    design = edited(Design(opened.form, opened.layout), "set_rails", {"names": ["4"], "values": values})
    moved, before = (route(each, "N West in", "4") for each in (Signalling(design.layout), signalling))
    assert (moved.berth_m, before.path.length_m - moved.path.length_m) == pytest.approx((550, 120))
    too_far = {"names": ["4"], "values": {"signal_a_m": "580"}}
    assert "its signals leave no room" in error_of(edited, design, "set_rails", too_far)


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
    assert after["Ch East in", "West out"][3] == "train route", "it runs past a shunting signal"
    assert before["N West in", "II"][7] == "13+, 3+, 9+"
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


def test_a_sorting_on_tracks_drawn_without_buffer_stops_shows_shunting_signals_at_the_posts():
    yard = loop()
    yard["lead"] = "W"
    yard["tracks"][-1]["B"] = "open"
    run = shunt({"1": "N"}, "pull 1 1; set E 1", layout=yard)
    assert "entry" in {signal.kind for signal in signals_of(run.trace.layout)}
    drawn = {(signal["kind"], signal["setback"]) for signal in sorting_scene(run, "en")["signals"]}
    assert drawn == {("shunting", 0), ("exit", 0)}
