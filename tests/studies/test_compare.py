import pytest

from station_abm.files.document import Document, dump_document
from station_abm.files.source import Uploads
from station_abm.report.studies import Report
from station_abm.scenario import Draft
from station_abm.studies.common_task import common_task
from station_abm.studies.study import Sample, Study, replicate
from station_abm.studies.trial import Outcome
from station_abm.studies.variants import compared
from station_abm.texts import say
from tests.studies.support import GOAL, draft, study, variants
from tests.support import EXAMPLES, error_of, file, loop, real_yard, scenario_files, short_form


def verdicts(done):
    return Report("", done).verdicts


def test_a_layout_differs_from_its_copy_by_exactly_zero():
    done = study(variants(layouts={"one": short_form(), "copy": short_form()}))
    entry = Report("", done).data()["layouts"][1]
    assert set(entry) == {"name", "kpis", "intervals", "difference"}
    assert entry["difference"] == {kpi: [0, 0] for kpi in entry["kpis"]}
    assert entry["intervals"]["time_s"][0] < entry["kpis"]["time_s"] < entry["intervals"]["time_s"][1]
    assert verdicts(done)[1] == "copy: no difference at all from “one”."


def test_a_longer_throat_is_slower_by_the_time_for_its_metres():
    """In one part, each of 14 half-runs passes the insert once, at 15 km/h."""
    layouts = {"short": short_form(), "long": short_form(turnout={"d0": 37.5})}
    done = study(variants(layouts=layouts, of=draft(parts=1)))
    short, long = done.samples
    assert long.against(short, "time_s") == pytest.approx([14 * 25 * 3.6 / 15] * 3)
    assert verdicts(done)[1].startswith("long: slower than “short” by 1.40 min")


def test_each_layout_gets_its_own_best_plan():
    layouts = {"fan": short_form(), "ladder": short_form("ladder")}
    classic, best = (
        study(variants(layouts=layouts, of=draft(method=m, effort=0)), 2) for m in ("classic", "best")
    )
    for slow, quick in zip(classic.samples, best.samples, strict=True):
        assert quick.against(slow, "time_s").mean < 0
    ladder = draft(method="best", effort=0, layout=short_form("ladder")).prepared().run()
    assert best.samples[1].outcomes[0].kpis == ladder.kpis


def made_up(*times_s):
    found = variants("d0=13")
    return Study(
        [Sample(v, [Outcome({"time_s": t}) for t in own]) for v, own in zip(found, times_s, strict=True)],
        "time_s",
    )


def test_the_verdict_does_not_claim_what_chance_may_explain():
    unclear = made_up([600, 600, 600], [660, 720, 780])  # 2 ± 2.48 min
    assert "no clear difference from “sort” (95 % interval -0.48 to 4.48 min)" in verdicts(unclear)[1]
    assert "may be chance" in verdicts(made_up([600], [60]))[1]
    assert "быстрее, чем «sort», на 2,00 мин" in say(verdicts(made_up([600, 660], [480, 540]))[1], "ru")


def test_failures_are_a_result_and_are_never_averaged_away():
    layouts = {
        "long": short_form(),
        "tight": short_form(tracks=(850, 75, 75, 75)),
        "stub": short_form(lead=25),
    }
    done = study(variants(layouts=layouts), 12)
    long, tight, stub = Report("", done).data()["layouts"]
    assert "failure" not in long
    assert 0 < tight["failed"] < 12
    assert (tight["kpis"], tight["difference"]) == ({"solved": (12 - tight["failed"]) / 12}, {})
    assert "holds 75 m" in tight["failure"]
    assert stub["kpis"] == {"solved": 0}
    assert "lead L holds 25 m" in verdicts(done)[2]
    assert [cost.sample.name for cost in Report("", done).costs] == ["long"]


def test_a_baseline_that_fails_gives_way_in_words_and_has_no_differences():
    report = Report(
        "", study(variants(layouts={"stub": short_form(lead=25), "a": short_form(), "b": short_form()}))
    )
    assert report.verdicts[2] == "b: no difference at all from “a”."
    assert [entry["difference"] for entry in report.data()["layouts"]] == [{}, {}, {}]
    assert b"Work that can" in report.html("en")


def test_the_locomotive_starts_on_each_layouts_own_lead():
    other = short_form() | {"lead": {"name": "9", "length_m": 550}}
    base, renamed = study(variants(layouts={"base": short_form(), "renamed": other})).samples
    assert renamed.against(base, "time_s") == (0, 0, 0)
    assert renamed.variant.notes == ["the lead is track 9."]


def test_another_scenario_is_run_with_the_same_seed():
    files = scenario_files({"random": {"count": 12, "cuts": 6, "track": 1}}, goal=GOAL, seed=9, name="other")
    own = draft(seed=3)
    other = Uploads(files).read("sort.yaml")
    base, same = study(compared(own, [own.file, other])).samples
    assert (same.name, same.against(base, "time_s")) == ("other", (0, 0, 0))


@pytest.mark.parametrize(
    ("changes", "layouts", "words"),
    [
        (
            (),
            {"a": short_form(), "b": short_form(tracks=(850,) * 3)},
            "b: sort.yaml, line 28, goal.4: the layout has no track “4”",
        ),
        ((), {"a": short_form(), "b": short_form(lead=-1)}, "lead.length_m: -1 is too small"),
        (("led_m=300",), None, "there is no setting “led_m”. Did you mean “lead_m”?"),
        (("timing.sped_kmh=20",), None, "Did you mean “speed_kmh”?"),
        (("layout.turnout.do=5",), None, "unknown key “do”"),
        (("lead_m=-5",), None, "lead -5 m: lead_m: -5 is too small"),
        (("frog=1/7",), None, "“1/7” is not a choice"),
        (("lead_m",), None, "write it as KEY=VALUE"),
        (("lead_m=300",) * 51, None, "At most 50"),
    ],
)
def test_bad_input_is_refused_before_any_run(changes, layouts, words):
    assert words in error_of(variants, *changes, layouts=layouts)


def test_a_fault_of_the_wagon_list_is_not_blamed_on_the_layouts():
    own = draft("wagon,track,destination\nw,1,N\nw,1,S\n")
    assert error_of(variants, "d0=5", of=own).startswith("wagons.csv, row 3: “w” is repeated")


def test_sizes_and_kpis_are_checked():
    assert "at most 200000 runs" in error_of(replicate, variants("d0=5", "d0=6"), 100_000)
    assert "1 to 100000 replications" in error_of(replicate, variants("d0=5"), 0)
    assert "Did you mean “time_s”?" in error_of(replicate, variants("d0=5"), 50_000, kpi="time")


def test_a_stop_keeps_the_replications_that_every_variant_finished():
    found = variants("d0=5", "d0=6")
    stopped, whole = study(found, 10, on_progress=lambda share: share < 11 / 30), study(found, 3)
    assert stopped.is_stopped and not whole.is_stopped
    assert [s.outcomes for s in stopped.samples] == [s.outcomes for s in whole.samples]


def test_a_plan_whose_search_was_stopped_is_not_a_result():
    done = study(variants("d0=5", of=draft(method="best")), on_progress=lambda _: False)
    assert (done.replications, verdicts(done)) == (0, ["sort: not run.", "d0 = 5: not run."])


def fitted(*files):
    task = Draft(Document("task.yaml", common_task(files)), files[0])
    return study(compared(task, files), 2)


@pytest.mark.parametrize(
    "layouts", [(short_form(), short_form("ladder", (200,) * 6, lead=90)), (loop(), loop(west=120))]
)
def test_a_fitted_task_can_be_done_on_every_layout(layouts):
    done = fitted(*(file(each, f"{i}.yaml") for i, each in enumerate(layouts)))
    assert [sample.estimates["solved"].mean for sample in done.samples] == [1, 1]


@pytest.mark.parametrize(
    ("tracks_m", "lead_m"),
    [((300, 120, 120), 50), ((300, 300), 60), ((300, 300, 45), 100), ((300, 50, 50, 50), 200)],
)
def test_a_fitted_task_is_no_toy_and_works_however_its_train_is_drawn(tracks_m, lead_m):
    files = [file(short_form("ladder", tracks_m, lead=lead_m), "yard.yaml")]
    keys = common_task(files)
    assert keys["wagons"]["random"]["count"] >= 6
    assert study(compared(Draft(Document("task.yaml", keys), files[0]), files), 20).samples[0].works


def test_a_task_is_fitted_to_a_real_station():
    station = file(real_yard("bad-hersfeld.osm").read_bytes(), "station.osm")
    assert fitted(station).samples[0].works
    assert all(sample.works for sample in fitted(file(loop(), "loop.yaml"), station).samples)
    one_track = {"tracks": [{"name": 1, "length_m": 500}]}
    assert "two or more sorting tracks" in error_of(common_task, [file(one_track, "one.yaml"), station])


@pytest.mark.parametrize(
    ("changes", "warned"),
    [
        (["speed_kmh=10"], ["Every variant"]),
        (["layout=flat-lead.yaml"], ["On the hump"]),
        (["method=hump"], []),  # the methods are what is compared
    ],
)
def test_a_hump_that_no_variant_works_gets_a_warning(changes, warned):
    files = {path.name: path.read_bytes() for path in (EXAMPLES / "lead-or-hump").glob("*.yaml")}
    keys = {"kind": "sorting", "name": "On the hump", "layout": "small-hump.yaml", "method": "classic"}
    keys |= {"locomotives": [{"name": "TEM2", "track": "L"}], "goal": {"12": ["N"], "13": ["S"]}}
    keys["wagons"] = {"random": {"count": 4, "cuts": 2, "track": "11"}}
    own = Draft.read(Uploads(files | {"s.yaml": dump_document(keys)}).read("s.yaml"))
    warnings = Report("", study(variants(*changes, of=own), 1)).warnings
    assert [text.partition(":")[0] for text in warnings if "the hump goes unused" in text] == warned
