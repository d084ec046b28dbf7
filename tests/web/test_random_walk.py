"""A seeded walk over the pages' own controls, drawn without a browser.

STATION_ABM_WALKS sets how many walks are made on each page.
"""

import os
import random
import time
from importlib import import_module

import ipyvuetify as v
import pytest
import solara

from station_abm.errors import InputError
from station_abm.files.source import Uploads
from station_abm.project.archive import project_archive, project_from
from station_abm.project.project import Project
from station_abm.project.shelf import Shelf
from station_abm.scenario import Draft
from station_abm.web import tab
from station_abm.web.visitor import FRAME, Visitor
from station_abm.web.widgets import FieldWidget, UploadWidget
from tests.support import as_bytes, loop, plan_table, short_form, wagon_list

STEPS = 30
TYPED = ["2", "3", "1", "12", "0", "-1", "2,5", "6,8", "7:00", "8:00-9:00", "Ы <b>", "A.1", "null", ""]
FILES = {
    "fan.yml": short_form(),
    "ladder.yaml": short_form("ladder", [300] * 5),
    "loop.yaml": loop(),
    "train.csv": wagon_list({"1": "XYXZ"}),
    "list.csv": "wagon,destination\n1,P\n2,Q\n3,P",
    "plan.csv": plan_table("pull 1 2; set 2 1; set 99 1"),
    "log.csv": "time,wagons\n01:00,30\n09:00,25\n17:00,40",
    "stations.csv": "station,km,tracks\nAsh,0,3\nBirch,12,2\nCedar,30,3",
    "junk.csv": b"\x00\xff\xfe junk",
}
# The example with which a walk may start. Each is small.
PAGES = {
    "walkthrough": "sort-20.yaml",
    "station": "day.yaml",
    "line": "branch.yaml",
    "accumulation": "transfer-log.yaml",
    "compare": "sort-20.yaml",
}


class Walk:
    def __init__(self, name, seed):
        self.chance = random.Random(seed)
        self.state = import_module(f"station_abm.web.{name}.state").state
        self.visitor = tab.errand().visitor
        tab.act(FRAME, lambda visitor: visitor.add(Project("Walk")))
        if seed % 2:
            self.state.open_example(PAGES[name])
        self.box, self.drawn = solara.render(
            import_module(f"station_abm.web.{name}.page").Page(), handle_error=False
        )
        self.trail = []

    def widgets(self, kind, parent=None):
        for child in getattr(parent or self.box, "children", ()):
            if isinstance(child, kind) and not getattr(child, "disabled", False):
                yield child
            yield from self.widgets(kind, child) if not isinstance(child, str) else ()

    def step(self):
        action, kind = self.chance.choice(
            [(self.type, FieldWidget)] * 3
            + [(self.choose, v.Select | v.Autocomplete)] * 2
            + [(self.press, v.Btn)] * 3
            + [(self.upload, UploadWidget)] * 2
        )
        controls = list(self.widgets(kind))
        if controls:
            before = contents(tab.project())
            had_run = self.state.shown() is not None
            action(self.chance.choice(controls))
            self.wait_for_work()
            self.check_files_kept(before)
            if self.chance.random() < 0.2 and contents(tab.project()) != before:
                self.check_undo(before)
            self.check_saved_and_shown()
            if had_run and not self.state.shown() and self.chance.random() < 0.7:
                tab.act(FRAME, Visitor.undo)  # or most of the walk would be on inputs that don't run

    def type(self, field):
        text = self.chance.choice(TYPED)
        self.trail.append(("type", field.label, text))
        before = contents(tab.project())
        was_shown = field.text
        field.vue_enter(text)
        if text and text != was_shown and self.is_on_screen(field) and field.look != "adder":
            assert contents(tab.project()) != before or self.is_refused(), (
                "typed, and neither kept nor refused"
            )

    def choose(self, choice):
        values = [item["value"] for item in choice.items if not str(item["value"]).startswith("/example/")]
        if values:
            value = self.chance.choice(values)
            self.trail.append(("choose", choice.label, value))
            choice.v_model = [*(choice.v_model or ()), value] if choice.multiple else value

    def press(self, button):
        self.trail.append(
            ("press", [child for child in button.children if isinstance(child, str)], button.attributes)
        )
        button.fire_event("click", None)

    def upload(self, button):
        name = self.chance.choice(list(FILES))
        self.trail.append(("upload", button.label, name))
        data = as_bytes(FILES[name])
        button.picked = {"files": [{"name": name, "data": data}], "at": len(self.trail)}
        assert data in tab.project().files.values() or self.is_refused(), (
            "uploaded, and neither kept nor refused"
        )

    def is_on_screen(self, widget):
        return widget in self.widgets(type(widget))

    def is_refused(self):
        message = self.state.message()
        return message is not None and message.look == "problem"

    def wait_for_work(self):
        for work in list(self.visitor.works.values()):
            work.stop.set()
        while self.visitor.works:
            time.sleep(0.01)
        tab.redraw()

    def check_files_kept(self, before):
        uploaded = {as_bytes(data) for data in FILES.values()}
        assert uploaded & set(before["files"].values()) <= set(tab.project().files.values())

    def check_undo(self, before):
        after = contents(tab.project())
        tab.act(FRAME, Visitor.undo)
        assert contents(tab.project()) == before
        tab.act(FRAME, Visitor.redo)
        assert contents(tab.project()) == after

    def check_saved_and_shown(self):
        """What is on the screen is what the disk's project gives when it is downloaded and run afresh."""
        saved = Visitor(Shelf(self.visitor.shelf.path)).screen.opened.project
        assert contents(saved) == contents(tab.project())
        inputs = self.state.inputs()
        shown = self.state.shown()
        if inputs.is_blank:
            assert shown is None
            return
        if self.state.name == "compare":  # it shows its variants before they are run
            assert shown is None or shown.inputs.data == self.state.inputs_in(saved).data
            return
        files = project_from({"walk.zip": project_archive(saved)}).files
        if shown:
            assert shown.run.kpis == pytest.approx(self.run_afresh(files, inputs.name).kpis, nan_ok=True)
        else:
            with pytest.raises(InputError):
                self.run_afresh(files, inputs.name).checked()

    def run_afresh(self, files, name):
        draft = Draft.read(Uploads(files).read(name))
        shown = self.state.shown()
        if shown and draft.settings.kind == "station":  # its page runs the first days, until asked for all
            return draft.changed({"days": shown.run.prepared.settings.days}).prepared().run()
        return draft.prepared().run()


def contents(project):
    return {"files": dict(project.files), "scenarios": dict(project.scenarios), "notes": dict(project.notes)}


@pytest.fixture
def own_tab(tmp_path, monkeypatch):
    monkeypatch.setenv("STATION_ABM_DATA", str(tmp_path))
    monkeypatch.setattr(solara, "get_session_id", lambda: str(tmp_path))
    leave = tab.follow_visitor()
    leave()  # the walk redraws the page itself, and would find a half-drawn one if a thread did so too


@pytest.mark.parametrize("seed", range(int(os.environ.get("STATION_ABM_WALKS", "2"))))
@pytest.mark.parametrize("page", PAGES)
@pytest.mark.slow
def test_no_input_is_lost_and_no_result_belongs_to_other_input(own_tab, page, seed):
    walk = Walk(page, seed)
    try:
        for _ in range(STEPS):
            walk.step()
    finally:
        print(*walk.trail, sep="\n")
        walk.drawn.close()
    assert len(walk.trail) > STEPS / 2
