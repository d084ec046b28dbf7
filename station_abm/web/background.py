"""Long work, which belongs to the visitor and not to a tab, so that it goes on through a reload."""

import threading
import time
from collections.abc import Callable
from typing import NamedTuple

import solara
from solara.server.kernel_context import without_context

from station_abm.core.progress import ProgressCallback
from station_abm.errors import InputError
from station_abm.texts import Text
from station_abm.web import tab
from station_abm.web.language import tr
from station_abm.web.long_work import progress_bar, time_left
from station_abm.web.project_page import ProjectPage
from station_abm.web.waiting import planner_notices

MAX_WORKS = 3  # of one visitor, at a time

Work = Callable[[ProgressCallback], None]


class WorkProgress(NamedTuple):
    """How far some work has come."""

    percent: int = 0
    time_left: str = ""


class RunningWork:
    """A thread that works on one project, and tells the visitor's tabs how far it is."""

    def __init__(self, page: ProjectPage, key: tuple[str, str], work: Work) -> None:
        self.progress = WorkProgress()
        self.stop = threading.Event()
        self._page = page
        self._key = key
        self._work = work
        self._errand = tab.errand()
        self._started_s = time.monotonic()

    def start(self) -> None:
        """Sets it going."""
        self._errand.visitor.works[self._key] = self
        with without_context():  # or Solara would tie the thread to this tab
            threading.Thread(target=self._run, daemon=True).start()

    def _run(self) -> None:
        visitor = self._errand.visitor
        try:
            with tab.working_for(self._errand), visitor.in_long_work(self._page.name):
                self._do_work()
        finally:
            del visitor.works[self._key]
            visitor.wake_tabs()

    def _do_work(self) -> None:
        try:
            with planner_notices(self._page.notify):
                self._work(self._on_progress)
        except InputError as error:
            self._page.refuse(error.message)

    def _on_progress(self, share: float) -> bool:
        percent = int(50 * share) * 2  # in steps of 2 %, since each step is a redraw
        progress = WorkProgress(percent, time_left(time.monotonic() - self._started_s, share))
        if progress != self.progress:
            self.progress = progress
            self._errand.visitor.wake_tabs()
        return not self.stop.is_set()


def start_work(page: ProjectPage, name: str, work: Work) -> None:
    """Starts `work` for the open project, unless it is going on already. Its `InputError` goes to the page.

    It may call the page's methods. It belongs to no tab, so it must not read Solara's reactive values.
    """
    works = tab.errand().visitor.works
    key = _key(page, name)
    if key in works:
        return
    if len(works) >= MAX_WORKS:
        page.refuse(Text("{n} studies are running already. Wait for one, or stop it.", n=MAX_WORKS))
        return
    tab.errand().visitor.say(page.name, None)
    RunningWork(page, key, work).start()
    tab.redraw()


def running_work(page: ProjectPage, name: str) -> RunningWork | None:
    """The work of this name, while it goes on. A component that asks is drawn again as it progresses."""
    key = _key(page, name)
    if key not in tab.progress.value:
        return None
    return tab.errand().visitor.works.get(key)


@solara.component
def WorkButton(page: ProjectPage, name: str, label: str, work: Work, disabled: bool = False) -> None:
    """A button that starts long work, and becomes its progress bar and its stop."""
    running = running_work(page, name)
    with solara.Row(gap="8px", classes=["long-work"]):
        if running:
            progress_bar(running.progress.percent, running.stop.set, running.progress.time_left)
        else:
            solara.Button(
                tr(label), on_click=lambda: start_work(page, name, work), color="primary", disabled=disabled
            )


def _key(page: ProjectPage, name: str) -> tuple[str, str]:
    return tab.errand().project_key, f"{page.name}/{name}"
