"""The Layouts page's work on a project, with no browser."""

import multiprocessing
import time

import pytest

from station_abm.errors import InputError
from station_abm.project.layouts import layout_note
from station_abm.track import load
from station_abm.web import tab
from station_abm.web.compare.state import compare_versions
from station_abm.web.compare.state import state as compare
from station_abm.web.layouts import importing, state
from station_abm.web.layouts.sorting_on import sort_a_train_on
from station_abm.web.visitor import Visitor
from station_abm.web.walkthrough.state import state as walkthrough
from tests.support import as_bytes, audited, file, layout_of, short_form
from tests.track.drawings import YARD, YARD_M, dxf, kinds, shapes
from tests.track.test_cleaning import CROSS, MAIN
from tests.web.conftest import visiting

pytestmark = pytest.mark.usefixtures("visitor")


def named(space):
    for name, line in YARD.items():
        space.add_text(name, dxfattribs={"insert": (600, line[-1][1] + 1)})


def upload(files):
    importing.upload(lambda: {name: as_bytes(content) for name, content in files.items()})


def edit(name, /, **values):
    state.carry_out({"action": "edit", "name": name, "values": values})
    message = state.page.message()
    assert message is None or message.look == "notice", message


def layout():
    return state.present().design.layout


def restarted(visitor):
    """The same browser's visitor in a new server, which remembers nothing."""
    return visiting(Visitor(visitor.shelf))


def test_an_import_with_its_settings_guesses_and_old_version_outlives_the_server(visitor):
    drawing = dxf([MAIN, CROSS], units=0)
    upload({"x.dxf": drawing})
    assert "doesn't say its units" in state.present().message
    importing.set_option("units", "m")
    with restarted(visitor):
        importing.import_again()
        assert kinds(layout()) == {"diamond": 1}
        state.carry_out({"action": "overrule", "index": 0, "choice": "double-slip"})
        edit("set_rails", names=[next(iter(layout().rails))], values={"speed_kmh": 5})
    with restarted(visitor):
        version = state.present()
        assert (version.name, version.note.options) == ("x.yaml", {"units": "m"})
        assert [guess.chosen for guess in version.design.guesses] == ["double-slip"]
        assert {rail.speed_kmh for rail in version.old.layout.rails.values()} == {None}
        assert tab.project().files["x.dxf"] == drawing
        assert state.editable_layouts(tab.project()) == ["x.yaml"]
        state.carry_out({"action": "overrule", "index": 0, "choice": "bridge"})
        assert kinds(layout()) == kinds(state.present().old.layout) == {}


def test_a_refused_import_keeps_the_layout_and_the_typed_setting():
    upload({"yard.dxf": dxf()})
    importing.set_option("snap_m", "wide")
    importing.import_again()
    assert state.page.message().look == "problem"
    assert layout().track_length_m == pytest.approx(YARD_M, abs=0.1)
    assert layout_note(tab.project(), "yard.yaml").options == {"snap_m": "wide"}


def test_an_edit_of_a_map_reaches_the_scenario_that_runs_on_it(visitor):
    drawing = dxf(more=named)
    walkthrough.apply(lambda inputs: inputs.with_upload("layout", {"yard.dxf": drawing}))
    compare.apply(lambda study: study.with_layouts({"other.yaml": as_bytes(short_form())}))
    assert state.present().name == "yard.dxf"
    edit("add_track", beside="3")
    assert "yard.dxf is kept" in state.page.message().text
    assert tab.project().files["yard.dxf"] == drawing
    assert "4" in audited(walkthrough.shown().run).trace.layout.tracks
    assert compare.inputs().compared == ("yard.yaml", "other.yaml")
    visitor.undo()
    assert "4" not in walkthrough.shown().run.trace.layout.tracks and "4" not in layout().tracks


def test_an_edit_of_a_typed_layout_keeps_the_file_as_it_was():
    typed = b"# Surveyed in May\n" + as_bytes(short_form(tracks=(500, 500, 500)))
    upload({"park.yaml": typed})
    sort_a_train_on("park.yaml")
    edit("add_track", beside="3")
    edit("add_track", beside="4")
    files = tab.project().files
    assert [name for name in files if files[name] == typed] == ["park-original.yaml"]
    assert {"4", "5"} <= walkthrough.shown().run.trace.layout.tracks.keys()
    assert "4" not in layout_of(files["park-old-version.yaml"]).tracks


def test_neither_an_edit_nor_undo_reads_a_file(visitor, monkeypatch):
    upload({"yard.dxf": dxf(more=named)})
    monkeypatch.delattr(load, "_opened")
    edit("add_track", beside="3")
    assert "4" in layout().tracks
    state.carry_out({"action": "undo"})
    assert "4" not in layout().tracks
    state.carry_out({"action": "redo"})
    assert "4" in layout().tracks


def test_an_upload_replaces_only_a_file_that_could_not_be_read():
    upload({"yard.dxf": dxf()[:9000]})
    upload({"yard.dxf": dxf()})
    upload({"yard.dxf": dxf(more=named)})
    assert state.editable_layouts(tab.project()) == ["yard.yaml", "yard-2.yaml"]
    assert [name for name in tab.project().files if name.endswith("dxf")] == ["yard.dxf", "yard-2.dxf"]


@pytest.mark.parametrize("order", [("shp", "prj", "dbf"), ("dbf", "prj", "shp")])
def test_a_shapefile_may_come_part_by_part(order):
    for suffix in order:
        upload({f"yard.{suffix}": shapes()[f"yard.{suffix}"]})
    assert layout().track_length_m == pytest.approx(YARD_M, abs=0.5)
    assert state.editable_layouts(tab.project()) == ["yard.yaml"]


def test_the_comparison_and_the_sorting_follow_a_lead_that_is_marked_later():
    state.start("Парк", {"throat": "fan", "tracks": 3, "length_m": 400})
    edit("add_track", beside="3")
    compare_versions("Парк-old-version.yaml", "Парк.yaml")
    sort_a_train_on("Парк.yaml")
    edit("rename_rail", name="Lead", to="Вытяжка")
    assert compare.fault() == ""
    assert [audited(picture.run).kpis["solved"] for picture in compare.shown().run.pictures] == [1, 1]
    assert compare.inputs().value("locomotives.0.track") == "Вытяжка"
    compare_versions("Парк-old-version.yaml", "Парк.yaml")
    sort_a_train_on("Парк.yaml")
    assert audited(walkthrough.shown().run).kpis["solved"] == 1
    assert list(tab.project().scenarios) == ["Парк-comparison.yaml", "Парк-sorting.yaml"]


def test_a_damaged_copy_from_the_browser_is_not_taken_for_saved():
    assert not state.adopt({"new": "tracks: ["})
    assert "The layout that this browser has kept" in state.page.message().text
    assert tab.project().files == {}


@pytest.fixture
def apart(monkeypatch):
    """Every file counts as large, and is read as the app reads one."""
    monkeypatch.setattr(load, "_LARGE_BYTES", 100)
    load.reads_apart.set()
    yield
    load.reads_apart.clear()


def finish(visitor):
    deadline_s = time.monotonic() + 120
    while visitor.works and time.monotonic() < deadline_s:
        time.sleep(0.05)
    assert not visitor.works


@pytest.mark.slow
def test_a_large_file_is_read_in_another_process_and_can_be_stopped(visitor, apart, monkeypatch):
    monkeypatch.delattr(load, "build")  # so this process can't have built it
    upload(shapes())
    work = next(iter(visitor.works.values()))
    work.stop.set()
    finish(visitor)
    assert "stopped" in state.page.message().text and multiprocessing.active_children() == []
    assert state.present() is None and "yard.shp" in tab.project().files
    importing.import_again()
    finish(visitor)
    assert layout().track_length_m == pytest.approx(YARD_M, abs=0.5)
    with pytest.raises(InputError, match=r"cut\.dxf.*cut short"):
        load.cached_layout(file(dxf()[:9000], "cut.dxf"), None)
