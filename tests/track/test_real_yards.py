import pickle
from pathlib import PurePath

import pytest

import station_abm
from station_abm.files.source import Disk
from station_abm.scenario import Draft
from station_abm.scenario.sorting.fitting import likely_lead, sorting_tracks
from station_abm.track.load import cached_layout
from station_abm.track.summary import summary
from tests.support import audited, file, real_yard, scenario_files, write
from tests.track.drawings import lengths


def layout_of_yard(name):
    return cached_layout(Disk().read(real_yard(name)), None)


@pytest.mark.parametrize(
    ("name", "rail_m", "forks", "four_way"),
    [
        ("cologne.osm.pbf", 1_543_361, 2771, 211),
        ("kirov.shp", 338_071, 651, 2),
        ("eidsvoll.railml", 11_744, 11, 0),
        ("weert.railml", 10_425, 33, 0),
        ("kleine-binckhorst.json", 4762, 18, 6),
    ],
)
@pytest.mark.slow
def test_a_real_station_imports_whole(name, rail_m, forks, four_way):
    facts = summary(layout_of_yard(name))
    assert facts["track_length_m"] == pytest.approx(rail_m, rel=0.005)
    assert (facts["turnouts"], facts["slips"] + facts["diamonds"]) == (forks, four_way)


def test_the_lengths_of_kleine_binckhorst_are_useful_lengths():
    found = lengths(layout_of_yard("kleine-binckhorst.json"))
    assert [found[name] for name in ("52", "61", "104a")] == pytest.approx([480, 247, 475])


@pytest.mark.parametrize(
    ("name", "lead", "tracks"),
    [
        ("kleine-binckhorst.json", "104a", ["52", "53", "54", "55"]),
        ("eidsvoll.railml", "t1/2", ["t1", "t2", "t5"]),
        ("weert.railml", "Track 4/2", ["Siding 21", "Siding 22", "Siding 24", "Siding 25"]),
        ("kirov.shp", None, None),
    ],
)
def test_a_train_is_sorted_on_it(name, lead, tracks, tmp_path):
    lead = lead or likely_lead(layout_of_yard(name))
    start, *homes = tracks or sorting_tracks(layout_of_yard(name), lead)[:3]
    scenario = {
        "kind": "sorting",
        "layout": str(real_yard(name)),
        "lead": lead,
        "locomotives": [{"name": "A", "track": lead}],
        "wagons": {"random": {"count": 9, "cuts": 5, "track": start}},
        "goal": {home: [f"to {home}"] for home in homes},
        "method": "best" if name.endswith(".json") else "classic",
    }
    assert audited(station_abm.simulate(write(tmp_path, {"sort.yaml": scenario}))).kpis["solved"] == 1


def test_a_shapefile_travels_with_its_other_parts():
    scenario = scenario_files({"1": "N"})["sort.yaml"]
    draft = Draft.read(file(scenario)).changed({"wagons": {"random": {"count": 1, "cuts": 1, "track": 1}}})
    draft = draft.changed(files={"layout": Disk().read(real_yard("kirov.shp"))})
    for each in draft, pickle.loads(pickle.dumps(draft.packed())):
        assert {PurePath(part.name).suffix for part in each.all_files()} >= {".shp", ".prj", ".dbf"}
