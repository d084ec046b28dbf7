"""What a visitor finds on arriving: their language, and the work that an earlier server has cut short."""

import contextvars
import logging
import shutil
import threading

import pytest
from playwright.sync_api import expect

from station_abm.project.shelf import Shelf
from station_abm.texts import Text
from station_abm.web.background import start_work
from station_abm.web.language import first_language, served_language
from station_abm.web.project_page import ProjectPage
from station_abm.web.visitor import Visitor
from tests.web.test_walkthrough import click


@pytest.mark.parametrize(
    ("accepted", "code"),
    [
        ("ru-RU,ru;q=0.9,en-US;q=0.8,en;q=0.7", "ru"),
        ("uk-UA", "uk"),
        ("kk, RU;q=0.8", "ru"),
        ("en-GB,en;q=0.9,ru;q=0.8", "en"),
        ("de-DE,de;q=0.9", "en"),
        ("*", "en"),
        ("", "en"),
    ],
)
def test_a_first_visit_is_in_the_browsers_first_language_that_the_app_has(accepted, code):
    assert first_language(accepted) == code


def test_the_language_of_serve_goes_before_the_browsers():
    server = contextvars.copy_context()
    server.run(served_language.set, "uk")
    assert server.run(first_language, "ru") == "uk"


def test_only_a_chosen_language_is_kept_and_the_examples_are_named_in_it(tmp_path):
    visitor = Visitor(Shelf(tmp_path))
    visitor.suggest_language("ru")
    visitor.change(visitor.screen.opened.key, lambda project: project.with_note("a", 1))
    later = Visitor(Shelf(tmp_path))
    later.suggest_language("uk")
    assert (later.screen.language, later.screen.opened.project.name) == ("uk", "Примеры")

    later.speak("en")
    last = Visitor(Shelf(tmp_path))
    last.suggest_language("ru")
    assert (last.screen.language, last.screen.opened.project.name) == ("en", "Примеры")


def finish(visitor):
    for thread in threading.enumerate():
        if thread.name.endswith("(_run)"):
            thread.join(10)
    assert not visitor.works


def test_work_that_ended_with_the_server_is_told_of_once(visitor, tmp_path):
    def work(on_progress):
        shutil.copytree(visitor.shelf.path, tmp_path / "killed")  # the disk, as a killed server leaves it

    start_work(ProjectPage("line"), "capacity", work)
    finish(visitor)
    assert not Visitor(Shelf(visitor.shelf.path)).screen.messages

    after_the_kill = Visitor(Shelf(tmp_path / "killed")).screen
    assert list(after_the_kill.messages) == ["line"]
    assert after_the_kill.messages["line"].text.startswith("The app was stopped while a study")
    assert after_the_kill.opened.project.name == "Own"
    assert not Visitor(Shelf(tmp_path / "killed")).screen.messages


def test_long_work_shows_why_the_planner_is_slow(visitor):
    page = ProjectPage("walkthrough")
    log = logging.getLogger("station_abm.planner.beam")
    start_work(page, "search", lambda on_progress: log.warning(Text("Compiling.")))
    finish(visitor)
    assert page.message() == ("notice", "Compiling.")


def test_a_russian_browser_opens_in_russian_until_another_language_is_chosen(new_page, app_url):
    page = new_page(app_url, locale="ru-RU")
    expect(page.get_by_role("link", name="Проект: Примеры")).to_be_visible()
    click(page, "English")
    expect(page.get_by_role("link", name="Project: Examples")).to_be_visible()
    page.reload()
    expect(page.get_by_role("link", name="Project: Examples")).to_be_visible()


@pytest.mark.parametrize("key", [Visitor.undo, Visitor.redo])
def test_undo_by_a_key_does_nothing_to_the_untouched_examples(tmp_path, key):
    visitor = Visitor(Shelf(tmp_path))
    key(visitor)
    assert visitor.screen.opened.project.name == "Examples"
    assert not visitor.shelf.listed()
