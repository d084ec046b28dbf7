"""The short form's hump, and the hump yards that ship."""

import networkx as nx
import pytest

from station_abm import load_layout
from station_abm.errors import InputError
from station_abm.files.source import examples_folder
from station_abm.track.path import Way


def usual_hump(tracks=8, track=None, **figures):
    listed = [{"name": number, "length_m": 850, **(track or {})} for number in range(1, tracks + 1)]
    return {"lead": {"name": "H", "length_m": 900}, "hump": figures, "tracks": listed}


@pytest.fixture
def hump(tmp_path):
    def load(keys="hump:", tracks=8, lead_m=900, track_m=800):
        listed = ", ".join(f"{{name: {name}, length_m: {track_m}}}" for name in range(1, tracks + 1))
        path = tmp_path / "hump.yaml"
        path.write_text(f"lead: {{name: H, length_m: {lead_m}}}\n{keys}\ntracks: [{listed}]")
        return load_layout(path)

    return load


def ways_to(layout, track):
    return nx.shortest_path(layout.graph, layout.humps[0].way, Way(layout.rails[track], True))


def retarders_to(layout, track):
    return [retarder.name for way in ways_to(layout, track) for retarder in way.rail.retarders]


def test_the_usual_hump_falls_as_its_figures_say(hump):
    layout = hump()
    assert layout.humps[0].crest_m == 900 - 35 - 30
    met = [slope for way in ways_to(layout, "1") for slope in way.slopes]
    assert [slope.gradient_permille for slope in met] == [0, -10, 45, 12, 10, 7, 1.5, 1.5, 0.6]
    step_m = 10.08 + 10.46 + 5.3  # of a 1/6 turnout and its insert
    post_m = 10.08 + 24.8
    expected_m = [775, 60, 35, 30, step_m, 30, step_m, post_m + 35.8, 800 - 35.8]
    assert [slope.length_m for slope in met] == pytest.approx(expected_m)


@pytest.mark.parametrize("throat", ["fan", "ladder"])
@pytest.mark.parametrize(("tracks", "bundles"), [(4, 2), (5, 2), (17, 3), (32, 4), (45, 6)])
def test_every_track_lies_behind_three_retarders(hump, throat, tracks, bundles):
    layout = hump(f"hump: {{}}\nthroat: {throat}", tracks)
    assert layout.to_scale
    routes = {str(track): retarders_to(layout, str(track)) for track in range(1, tracks + 1)}
    assert all((first, third) == ("I", f"III-{track}") for track, (first, _, third) in routes.items())
    assert len({second for _, second, _ in routes.values()}) == bundles


def test_each_figure_can_be_changed_and_a_retarder_left_out(hump):
    layout = hump("hump: {descent_permille: 30, first_retarder: none, third_retarder: {height_m: 0.4}}")
    assert retarders_to(layout, "8") == ["II-2", "III-8"]
    assert layout.rails["8"].retarders[0].height_m == 0.4
    assert layout.humps[0].way.slopes[2] == (35, 30)


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"lead_m": 120}, "line 1.*takes 125 m"),
        ({"track_m": 30}, "ends 35.8 m past the post"),
        ({"keys": "hump: {bundles: 5}"}, "at most 4"),
        ({"keys": "hump: {descent: 5}"}, "descent_m"),
        ({"keys": "hump: false"}, "line 2"),
    ],
)
def test_a_hump_that_does_not_fit_is_refused(hump, keys, said):
    with pytest.raises(InputError, match=said):
        hump(**keys)


@pytest.mark.parametrize("name", ["small.yaml", "hump-yard.yaml"])
def test_the_shipped_humps_load_without_a_warning(name):
    layout = load_layout(examples_folder() / "hump-yard" / name)
    assert layout.warnings == []
    assert len(retarders_to(layout, "12")) == 3
