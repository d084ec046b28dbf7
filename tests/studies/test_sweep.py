import pytest

from station_abm.files.source import Disk
from station_abm.report.studies import Report
from station_abm.report.studies.scene import pictures
from station_abm.scenario import Draft
from station_abm.studies import layouts
from station_abm.studies.changes import changed
from station_abm.studies.study import Variant
from station_abm.studies.sweep import Axis
from station_abm.track.frogs import FROGS
from station_abm.track.summary import summary
from tests.studies.support import draft, points, study
from tests.support import EXAMPLES, audited, error_of, file, layout_of, loop, short_form


@pytest.mark.parametrize(
    ("typed", "values"),
    [
        ("k=200..600:200", "200 400 600"),
        ("k = 0.1 .. 0.3 : 0.1", "0.1 0.2 0.3"),
        ("k=4,5..6:0,75", "4.5 5.25 6"),
        ("k=1..3", "1 2 3"),
        ("k=20..70", "20 32 45 58 70"),
        ("k=7..7", "7"),
        ("k=1/6, 1/9,1/9", "1/6 1/9"),
        ("k=4,5; 6,25", "4,5 6,25"),
        ("k=08:00,09:30", "08:00 09:30"),
        ("k=../a.yaml,b.yaml", "../a.yaml b.yaml"),
    ],
)
def test_ranges(typed, values):
    assert Axis.read(typed) == ("k", values.split())


@pytest.mark.parametrize(
    ("ranges", "words"),
    [
        (["lead_m=600..200"], "the range is empty"),
        (["lead_m=200..600:0"], "the range is empty"),
        (["lead_m="], "the range is empty"),
        (["lead_m=1..x"], "write a range with two dots and a step"),
        (["lead_m"], "write it as"),
        (["lead_m=1..999999999999:0.000000000001"], "at most 400 points"),
        (["a0=1..30:1", "b0=1..30:1"], "at most 400 points"),
        (["a0=1", "a0=2"], "two different ones"),
        (["a0=1", "b0=1", "d0=1"], "two different ones"),
        (["sped_kmh=10,20"], "Did you mean “speed_kmh”?"),
        (["cuts=6,13"], "12 wagons can't make 13 cuts"),
        (["tracks=1..3"], "from 2 to 200"),
        (["throat=fan,comb"], "“comb” is not a choice"),
    ],
)
def test_bad_ranges_are_refused_before_any_run(ranges, words):
    assert words in error_of(points, *ranges)


def facts(variant):
    return summary(layouts.track_layout(variant.draft))


@pytest.mark.parametrize(
    ("typed", "post_m"),
    [
        ("a0=20", 104.5),
        ("b0=16", 95.5),
        ("d0=4.5", 86.5),
        ("l_dp=40", 97.5),
        ("throat=ladder", 137),
        ("tracks=8", 137),
        ("frog=1/11", 105.13),
    ],
)
def test_each_setting_moves_the_farthest_post_by_the_papers_formula(typed, post_m):
    assert max(track["post_m"] for track in facts(points(typed)[0])["tracks"]) == pytest.approx(post_m)


def test_lengths_trains_and_plans():
    short = facts(points("lead_m=300", "track_m=400")[0])
    assert [track["length_m"] for track in (*short["leads"], *short["tracks"])] == [300, *[400] * 4]
    through = facts(points("lead_m=250", of=draft(layout=loop(), goal={"2": ["N", "S"]}))[0])
    assert [track["length_m"] for track in (*through["leads"], *through["tracks"])] == [250, 250, 300, 300]
    (variant,) = points("wagons=9", "cuts=3", of=draft({"1": "NNSP"}, parts=1))
    run = variant.draft.prepared().run()
    assert (len(run.tables["wagons"]), run.kpis["moves"]) == (9, 4)
    assert study(points("parts=1..3"), 1).samples[2].estimates["moves"].mean == 9
    assert points("speed_kmh=25")[0].draft.settings.timing.speed_kmh == 25


def test_with_fewer_tracks_the_same_trains_are_sorted_into_groups():
    three, four = (variant.draft.prepared().run() for variant in points("tracks=3,4"))
    assert three.prepared.settings.goal == {"2": ["N", "S"], "3": ["P"]}
    assert three.tables["wagons"].iloc[:, :2].equals(four.tables["wagons"].iloc[:, :2])
    assert three.kpis["solved"] == 1


def test_with_fewer_tracks_an_open_goal_keeps_the_choice_that_is_left():
    open_goal = draft(goal={"2": ["N"], "any": ["S"], "3 or 4": ["P"]})
    three, four = (variant.draft.settings.goal for variant in points("tracks=3,4", of=open_goal))
    assert list(three) == ["2", "any", "3"]
    assert list(four) == ["2", "any", "3 or 4"]


def test_a_list_is_swept_by_its_length():
    two = draft(locomotives={"A": "L", "B": "4"}, goal={"2": ["N"], "3": ["S"]})
    names = [[each.name for each in v.draft.settings.locomotives] for v in points("locomotives=1..3", of=two)]
    assert names == [["A"], ["A", "B"], ["A", "B", "A-3"]]


def test_a_sweep_finds_the_lead_beyond_which_nothing_is_gained():
    """The whole train and its locomotive are 185 m long."""
    axis = Axis.read("lead_m=25,100,185,400")
    report = Report("", study(points("lead_m=25,100,185,400")), [axis])
    stub, short, whole, long = report.study.samples
    assert stub.failed and short.works
    assert long.against(whole, "time_s") == (0, 0, 0)
    assert "lead 400 m" in report.verdicts[1]
    assert report.verdicts[2] == "The work can't be done at 1 of 4 points."
    curve, cross = report.sheet().figures("en")[0].data
    assert (curve.x, curve.y[0], cross.x) == ((25, 100, 185, 400), None, (25,))
    assert curve.y[3] == pytest.approx(long.estimates["time_s"].mean / 60)


def test_two_settings_make_a_heat_map_with_the_unbuildable_marked():
    ranges = "speed_kmh=10,20,30", "d0=2,12.5"
    report = Report("", study(points(*ranges), 1), [*map(Axis.read, ranges)])
    (cells,) = report.sheet().figures("en")[0].data
    alone = draft(layout=short_form(turnout={"d0": 2})).changed({"timing.speed_kmh": 30}).prepared().run()
    assert cells.z[0][2] == pytest.approx(alone.duration_s / 60)
    assert [["(!)" in text for text in row] for row in cells.text] == [[True] * 3, [False] * 3]
    assert "30 km/h, d0 = 12.5" in report.verdicts[0] and "d0 = 2" not in report.verdicts[0]
    assert report.data()["points"][4]["values"] == {"speed_kmh": "30", "d0": "2"}


def test_other_kinds_are_swept_by_their_keys():
    keys = "kind: accumulation\nwagons_per_day: 120\ntrain_wagons: 5\npolicy: norm\ndays: 50\nengine: arrays"
    own = Draft.read(file(keys, "a.yaml"))
    report = Report("", study(points("train_wagons=5,9", of=own)), [Axis.read("train_wagons=5,9")])
    assert [point["kpis"]["wait_h"] for point in report.data()["points"]] == pytest.approx(
        [0.4, 0.8], rel=0.03
    )
    assert report.costs == [] and report.xlsx("uk")
    assert "no setting “lead_m”" in error_of(points, "lead_m=1", of=own)


def test_an_unstable_setting_is_no_best_point_and_no_baseline():
    keys = "kind: accumulation\nwagons_per_day: 450\ntrain_wagons: 50\npolicy: rigid\ndays: 9\nengine: arrays"
    own = Draft.read(file(keys, "a.yaml"))
    report = Report("", study(points("slots_per_day=9,10", of=own), 2), [Axis.read("slots_per_day=9,10")])
    assert report.study.baseline.name == "slots_per_day = 10"
    assert "= 9" not in report.verdicts[0] and "unstable at 1 of 2" in report.verdicts[1]


@pytest.mark.slow
def test_one_two_and_three_locomotives_at_a_station():
    day = Draft.read(Disk().read(EXAMPLES / "port-station/day.yaml")).changed({"days": 1})
    report = Report("", study(points("locomotives=1..3", of=day), 1), [Axis.read("locomotives=1..3")])
    assert [cost.locomotive_h for cost in report.costs] == [[8760], [2 * 8760], [3 * 8760]]
    assert report.html("ru", pictures([sample.variant for sample in report.study.samples]))


def station_tracks(locomotives, sidings, **keys):
    """The tracks of so many locomotives at the port station, with other keys for some of its sidings."""
    day = Draft.read(Disk().read(EXAMPLES / "port-station/one-locomotive.yaml")).changed(keys)
    layout = layouts.typed(layouts.layout_file(day))
    for track in layout.data["tracks"]:
        track.update(sidings.get(track["name"], {}))
    variant = changed(Variant("", layouts.with_document(day, layout)), {"locomotives": locomotives})
    return [locomotive.track for locomotive in variant.draft.settings.locomotives]


def test_added_locomotives_take_short_dead_ends_and_then_share_a_track():
    assert station_tracks(5, {}) == ["L1", "L2", "L3", "Stub", "L1"]
    short_loop = {"5": {"role": None, "length_m": 30}}
    assert station_tracks(5, short_loop) == ["L1", "L2", "L3", "Stub", "5"]
    assert station_tracks(2, {"L2": {"length_m": 10}}) == ["L1", "L3"]


def test_an_added_locomotive_takes_no_track_that_has_a_use():
    assert station_tracks(3, {}, lead=["West", "L2"], **{"fronts.0.track": "L3"}) == ["L1", "Stub", "L1"]
    entrance = {"Main": {"main": False}, "6": {"role": None}}
    assert station_tracks(5, entrance, shunting_limits_m={"Stub": 10}) == ["L1", "L2", "L3", "L1", "L1"]


@pytest.mark.parametrize("layout", [short_form(tracks=(850, 850)), loop()])
def test_a_swept_frog_brings_its_limit_in_either_form(layout):
    own = draft({"1": "N"}, layout=layout, goal={"2": ["N"]}, timing={"limits": {"pushing_kmh": 50}})
    found = points("frog=1/6,1/9", of=own)
    runs = [audited(variant.draft.prepared().run()) for variant in found]
    assert [run.tables["half_runs"].speed_kmh.min() for run in runs] == [25, 40]
    assert "we assume 25 km/h" in found[0].notes[1]
    own = draft({"1": "N"}, layout=layout | {"turnout": {"branch_kmh": 10}}, goal={"2": ["N"]})
    (slow,) = points("frog=1/11", of=own)
    assert audited(slow.draft.prepared().run()).tables["half_runs"].speed_kmh.min() == 10
    assert len(slow.notes) == 1


def test_a_line_is_varied_by_a_key_of_its_layout():
    line = Draft.read(Disk().read(EXAMPLES / "port-line/branch.yaml")).changed({"days": 2})
    short, long = study(points("layout.block_m=1500,6000", of=line), 2).samples
    assert short.values("trains_offered") == long.values("trains_offered")
    assert short.values("delay_train_h") != long.values("delay_train_h")


def test_frog_numbers():
    assert [round(frog.a0 + frog.b0, 3) for frog in FROGS.values()] == [20.54, 31.039, 33.367]
    assert [frog.l_dp for frog in FROGS.values()] == pytest.approx([6 * 4.1, 9 * 4.1, 11 * 4.1], abs=0.25)
    layout = layout_of(short_form(turnout={"frog": "1/9", "a0": 15}))
    assert summary(layout)["tracks"][0]["post_m"] == pytest.approx(15 + 15.812 + 12.5 + 15 + 37)
    assert "studfiles.ru" in points("frog=1/9")[0].notes[0]
    assert "Did you mean" in error_of(layout_of, short_form(turnout={"frog": "1/18"}))


@pytest.mark.parametrize(
    ("throat", "turnout", "words"),
    [
        ("ladder", {"frog": "1/11", "d0": 6.25}, "3.59 m apart"),  # 39.617 m at 5°11'40"
        ("fan", {"frog": "1/11", "l_dp": 37}, "doesn't match the turnout's angle"),
        ("fan", {"l_dp": 25}, "doesn't match the turnout's angle"),
        ("fan", {"l_dp": 70}, "doesn't match the turnout's angle"),
        ("fan", {"d0": 4}, "insert of 4 m"),
    ],
)
def test_geometry_that_cannot_be_built_is_flagged(throat, turnout, words):
    (warning,) = layout_of(short_form(throat, turnout=turnout)).warnings
    (flag,) = points("lead_m=500", of=draft(layout=short_form(throat, turnout=turnout)))[0].flags
    assert words in warning and words in flag


def test_usual_turnouts_are_not_flagged_in_either_form():
    assert [variant.flags for variant in points("frog=1/6,1/9,1/11", "throat=fan,ladder")] == [[]] * 6
    general = Draft.read(Disk().read(EXAMPLES / "study/study.yaml"))
    general = general.changed({"layout": "study-double-ended.yaml"})
    assert [len(variant.flags) for variant in points("d0=3,12.5", of=general)] == [1, 0]
    assert "only on a layout in the short form" in error_of(points, "tracks=3", of=general)


@pytest.mark.parametrize("typed", ["100-400", "100 – 400:50"])
def test_a_range_with_a_dash_is_told_how_to_write_it(typed):
    assert "with two dots" in error_of(Axis.read, f"lead_m={typed}")
    assert Axis.read(f"lead={typed}").values == [typed]
