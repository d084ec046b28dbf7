"""The random walk over the Layouts, Compare and Norms pages, whose results are no single run."""

import os
import random
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
import solara

from station_abm.errors import InputError
from station_abm.files.source import Uploads
from station_abm.project.archive import project_archive, project_from
from station_abm.project.project import Project
from station_abm.project.shelf import Shelf
from station_abm.studies.study import replicate
from station_abm.track.importers.options import Options
from station_abm.track.load import open_layout
from station_abm.track.writing import as_yaml
from station_abm.web import tab
from station_abm.web.compare import state as compare
from station_abm.web.layouts import page as layouts_page
from station_abm.web.layouts import state as layouts
from station_abm.web.norms import page as norms_page
from station_abm.web.norms.state import NormsPage
from station_abm.web.visitor import FRAME, Visitor
from tests.web.conftest import visiting
from tests.web.test_random_walk import STEPS, TYPED, Walk, contents, own_tab  # noqa: F401


def downloaded(visitor):
    saved = Visitor(Shelf(visitor.shelf.path)).screen.opened.project
    assert contents(saved) == contents(tab.project())
    return project_from({"walk.zip": project_archive(saved)})


class CompareWalk(Walk):
    def __init__(self, seed):
        super().__init__("compare", 2 * seed)  # which starts from nothing
        if seed % 2:
            compare.state.open_example("sort-20.yaml")
        compare.change_fields(typed_replications="2")

    def wait_for_work(self):
        while self.visitor.works:
            time.sleep(0.01)
        tab.redraw()

    def check_saved_and_shown(self):
        inputs = compare.state.inputs_in(downloaded(self.visitor))
        shown = compare.state.shown()
        if not shown:
            with pytest.raises(InputError):
                inputs.run()
            return
        afresh = inputs.run()
        assert [picture.run.kpis for picture in shown.run.pictures] == [
            picture.run.kpis for picture in afresh.pictures
        ]
        report = compare.report("en")
        if report:
            again = replicate(afresh.variants, report.study.replications)
            assert [sample.estimates for sample in report.study.samples] == [
                sample.estimates for sample in again.samples
            ]


class LayoutsWalk(Walk):
    def __init__(self, seed):
        self.chance = random.Random(seed)
        self.state = self
        self.message = layouts.page.message
        self.visitor = tab.errand().visitor
        tab.act(FRAME, lambda visitor: visitor.add(Project("Walk")))
        self.box, self.drawn = solara.render(
            solara.RoutingProvider([layouts_page.Page()], pathname="/"), handle_error=False
        )
        self.trail = []

    def shown(self):
        version = layouts.present()
        return None if isinstance(version, InputError) else version

    def type(self, field):
        """A new layout's form is no input until it is created."""
        text = self.chance.choice(TYPED)
        self.trail.append(("type", field.label, text))
        field.vue_enter(text)

    def check_files_kept(self, before):
        if "('press', ['Remove " not in str(self.trail[-1:]):
            super().check_files_kept(before)

    def step(self):
        super().step()
        if self.shown():
            before = contents(tab.project())
            track = self.chance.choice(list(self.shown().design.layout.rails))
            edits = [("add_track", {"beside": track}), ("remove", {"names": [track]})]
            name, values = self.chance.choice(edits)
            self.trail.append((name, track))
            layouts.carry_out({"action": "edit", "name": name, "values": values})
            self.check_files_kept(before)
            self.check_saved_and_shown()

    def check_saved_and_shown(self):
        files = Uploads(downloaded(self.visitor).files)
        version = self.shown()
        if version:
            assert as_yaml(open_layout(files.read(version.name), Options()).form) == as_yaml(
                version.design.form
            )


class NormsWalk(Walk):
    def __init__(self, seed):
        self.chance = random.Random(seed)
        self.state = self
        self.message = norms_page.state.message
        self.visitor = tab.errand().visitor
        tab.act(FRAME, lambda visitor: visitor.add(Project("Walk")))
        norms_page.state.choose_file("sorting", None)  # its example layout takes seconds for each answer
        self.checked = None
        self.box, self.drawn = solara.render(
            solara.RoutingProvider([norms_page.Page()], pathname="/"), handle_error=False
        )
        self.trail = []

    def shown(self):
        answer = norms_page.state.answer(norms_page.state.last_asked())
        return None if isinstance(answer, InputError) else answer

    def step(self):
        """Half of the questions have nothing to upload, so a step may find no control."""
        done = len(self.trail)
        while len(self.trail) == done:
            super().step()

    def check_saved_and_shown(self):
        name = norms_page.state.last_asked()
        if norms_page.state.asked(name) == self.checked:
            return
        self.checked = norms_page.state.asked(name)
        shown = self.shown()
        with TemporaryDirectory() as folder:
            colleague = Visitor(Shelf(Path(folder)))
            colleague.add(downloaded(self.visitor))
            with visiting(colleague):
                afresh = NormsPage("norms").answer(name)
        if shown:
            assert (afresh.sentences, afresh.tables_html("en")) == (shown.sentences, shown.tables_html("en"))
        else:
            assert afresh.message == norms_page.state.answer(name).message


@pytest.mark.usefixtures("own_tab")
@pytest.mark.parametrize("seed", range(int(os.environ.get("STATION_ABM_WALKS", "1"))))
@pytest.mark.parametrize("walk_type", [CompareWalk, LayoutsWalk, NormsWalk])
@pytest.mark.slow
def test_no_input_is_lost_and_no_result_belongs_to_other_input(walk_type, seed):
    walk = walk_type(seed)
    try:
        for _ in range(STEPS):
            walk.step()
    finally:
        print(*walk.trail, sep="\n")
        walk.drawn.close()
    assert len(walk.trail) > STEPS / 2
