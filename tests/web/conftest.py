import os
import socket
import subprocess
import sys
from contextlib import contextmanager

import pytest

from station_abm.project.project import Project
from station_abm.project.shelf import Shelf
from station_abm.web import tab
from station_abm.web.visitor import Visitor


class Served:
    """The app in a process of its own, with its projects and training records in `folder`."""

    def __init__(self, folder, port=None):
        with socket.create_server(("127.0.0.1", port or 0)) as probe:
            self.port = probe.getsockname()[1]
        self.folder = folder
        self.url = f"http://127.0.0.1:{self.port}/"
        self.start()

    def start(self):
        line = [sys.executable, "-m", "station_abm", "serve", "--no-browser", "--port", str(self.port)]
        options = {
            "text": True,
            "cwd": self.folder,
            "env": os.environ | {"STATION_ABM_DATA": str(self.folder)},
        }
        with (self.folder / "errors.txt").open("a") as errors:
            self.process = subprocess.Popen(line, stdout=subprocess.PIPE, stderr=errors, **options)
        assert self.url in self.process.stdout.readline()
        self.key = self.process.stdout.readline().split()[-1]  # the instructor's

    def kill(self):
        self.process.kill()
        self.process.communicate()

    def restart(self, page):
        """Kills the app and starts it again. The visitor of `page` comes back to the same address."""
        address = page.url
        self.kill()
        page.goto("about:blank")
        self.start()
        page.goto(address)


@contextmanager
def serving(folder, port=None):
    app = Served(folder, port)
    try:
        yield app
    finally:
        app.kill()
    assert "Traceback" not in (folder / "errors.txt").read_text()


@pytest.fixture(scope="session")
def served(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("app")) as app:
        yield app


@pytest.fixture(scope="session")
def app_url(served):
    return served.url


@pytest.fixture
def page(new_page, app_url):
    return new_page(app_url)


@pytest.fixture
def empty_project(new_page, app_url):
    """A new visitor's page, on Projects, with an empty project open."""
    page = new_page(app_url + "projects", ready=".new-project")
    page.get_by_label("Name of a new project").fill("Своя <b>станция")
    page.get_by_role("button", name="Create").click()
    page.get_by_role("link", name="Project: Своя <b>станция").wait_for()
    return page


@contextmanager
def visiting(visitor):
    """In its block, the pages' states work on the visitor's open project, with no browser or server."""
    with tab.working_for(tab.Errand(visitor, visitor.screen.opened.key)):
        yield visitor


@pytest.fixture
def visitor(tmp_path):
    """A visitor with an empty project, on which the pages' states work."""
    new_visitor = Visitor(Shelf(tmp_path / "shelf"))
    new_visitor.add(Project("Own"))
    with visiting(new_visitor):
        yield new_visitor
