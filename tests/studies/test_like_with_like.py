"""Layouts with other names, and layouts that are drawn, in comparisons and sweeps."""

import pytest

from station_abm.files.source import Disk
from station_abm.scenario import Draft
from station_abm.studies import layouts
from station_abm.studies.common_task import common_task
from station_abm.studies.variants import compared
from station_abm.track.editing import edited
from station_abm.track.writing import as_yaml
from tests.studies.support import draft, figures, points, study, variants
from tests.studies.test_compare import fitted
from tests.support import EXAMPLES, error_of, file, real_yard, short_form
from tests.track.drawings import design, lengths, railml
from tests.track.test_drawn_sizes import ladder, sized
from tests.track.test_editing import DRAWN_LOOP
from tests.track.test_faults import FAULTS


def renamed(names, lead):
    layout = short_form(tracks=(850, 700, 600, 500))
    layout["lead"]["name"] = lead
    for track, name in zip(layout["tracks"], names, strict=True):
        track["name"] = name
    return layout


def on_the_ladder(**keys):
    return draft(layout=(FAULTS / "ladder.dxf").read_bytes(), lead="Lead", locomotives={"A": "Lead"}, **keys)


def lengths_of(found):
    return [lengths(layouts.yard_layout(variant.draft)) for variant in found]


@pytest.mark.parametrize(("names", "lead"), [("ABCD", "West"), ("2345", "1"), (["1", "2", "3", "4a"], "5")])
def test_a_copy_with_other_names_gives_the_same_figures(names, lead):
    found = variants(layouts={"one": renamed("1234", "5"), "other": renamed(names, lead)})
    one, other = figures(study(found, 2))
    assert one == other
    assert f"{names[-1]} → 4" in found[1].notes[0]


def test_a_wagon_list_and_a_plan_follow_the_roles():
    task = draft({"1": "NS"}, plan="pull 1 2; set 3 1; set 2 1", goal={"2": ["N"], "3": ["S"]})
    found = variants(layouts={"one": renamed("1234", "5"), "other": renamed("ABCD", "West")}, of=task)
    one, other = figures(study(found, 1))
    assert one == other


def test_marked_roles_come_before_the_order_of_the_list():
    def with_roles(layout, receiving):
        found = design(layout)
        sorting = [name for name in found.layout.tracks if name not in (receiving, *found.layout.leads)]
        found = edited(found, "set_rails", {"names": [receiving], "values": {"role": "receiving"}})
        return as_yaml(edited(found, "set_rails", {"names": sorting, "values": {"role": "sorting"}}).form)

    one = with_roles(renamed("1234", "5"), "1")
    other = with_roles(renamed("ABCD", "West"), "D")
    found = variants(layouts={"other": other}, of=draft(layout=one, locomotives={"A": "5"}))
    assert lengths_of(found) == [{"1": 500, "2": 850, "3": 700, "4": 600, "5": 550}]


@pytest.mark.slow
def test_a_station_is_compared_by_role():
    day = Draft.read(Disk().read(EXAMPLES / "port-station/day.yaml")).changed({"days": 1})
    other = design(layouts.layout_file(day).data)
    for name in list(other.layout.tracks):
        other = edited(other, "rename_rail", {"name": name, "to": f"new {name}"})
    one, two = figures(
        study(compared(day, [layouts.layout_file(day), file(as_yaml(other.form), "new.yaml")]), 1)
    )
    assert one == two


def test_a_track_that_is_missing_is_not_made_up():
    three_tracks = renamed("ABCD", "West")
    del three_tracks["tracks"][3]
    assert "the layout has no track" in error_of(variants, layouts={"three": three_tracks})


@pytest.mark.slow
def test_a_task_is_fitted_by_role_and_to_the_lead_that_either_marks():
    done = fitted(file(renamed("1234", "5"), "one.yaml"), file(renamed("ABCD", "West"), "other.yaml"))
    one, other = figures(done)
    assert one == other
    for lead in "W", "E":
        files = [file(DRAWN_LOOP, "old.yaml"), file(DRAWN_LOOP | {"lead": lead}, "new.yaml")]
        for ordered in files, files[::-1]:
            assert common_task(ordered)["locomotives"][0]["track"] == lead
            one, other = figures(fitted(*ordered))
            assert one == other


def test_one_stub_does_not_shrink_the_fitted_train():
    task = common_task([file(short_form(tracks=(850, 40, 850, 850)), "one.yaml")])
    assert task["wagons"]["random"]["count"] == 40
    assert "2" not in task["goal"]


def test_a_tighter_drawn_throat_is_quicker():
    tighter = as_yaml(sized(ladder(), l_dp=30).form)
    old, new = study(
        variants(layouts={"old": as_yaml(ladder().form), "new": tighter}, of=on_the_ladder())
    ).samples
    assert new.against(old, "time_s").high < 0


def test_the_lead_and_l_dp_are_swept_on_a_drawing():
    before = lengths(ladder().layout)
    found = points("lead_m=200,700", of=on_the_ladder())
    assert lengths_of(found) == [pytest.approx(before | {"Lead": lead_m}, abs=0.01) for lead_m in (200, 700)]
    assert all(sample.works for sample in study(found, 1).samples)
    wide, tight = lengths_of(points("l_dp=40,30", of=on_the_ladder()))
    assert tight["3"] - wide["3"] == pytest.approx(10)
    assert "d0 is fixed by the drawing" in error_of(points, "d0=5,10", of=on_the_ladder())
    assert "lead_m: -5 is too small" in error_of(points, "lead_m=-5", of=on_the_ladder())


def test_a_drawn_lead_between_turnouts_is_refused_and_a_schematic_one_is_not():
    def task(layout, lead, tracks):
        wagons = {"random": {"count": 4, "cuts": 2, "track": tracks[0]}}
        return draft(wagons, layout=layout, lead=lead, locomotives={"A": lead}, goal={tracks[1]: ["N", "S"]})

    assert "between two turnouts" in error_of(points, "lead_m=200", of=task(DRAWN_LOOP, "I", "WE"))
    assert lengths_of(points("lead_m=250", of=task(railml(), "I/2", "I3")))[0]["I/2"] == 250


def test_a_lead_that_ends_in_a_hairpin_is_swept():
    wagons = {"random": {"count": 6, "cuts": 3, "track": "3"}}
    layout = real_yard("haldensleben.overpass.json").read_bytes()
    task = draft(wagons, layout=layout, lead="3a", locomotives={"A": "3a"}, goal={"4": ["N"], "5": ["S"]})
    found = lengths_of(points("lead_m=200,700", of=task))
    assert [each["3a"] for each in found] == pytest.approx([200, 700], abs=0.1)
    assert found[0]["4"] == found[1]["4"]
