"""The client's modules and style sheets, and the self-contained player that is made of them."""

import html
import re

from playwright.sync_api import expect

from station_abm import client
from station_abm.report.animation import Animation
from station_abm.report.sorting.scene import scene
from tests.support import shunt


def test_every_module_loads_in_its_own_scope(new_page, tmp_path):
    """A browser refuses a module that imports a name which the other doesn't export."""
    modules = client.all_modules()
    file = tmp_path / "modules.html"
    file.write_text(client.import_map(modules) + "<p>Ready</p>", "utf-8")
    page = new_page(file.as_uri(), ready="p")
    globals_before = page.evaluate("Object.keys(window)")
    for module in modules:
        assert page.evaluate("async (name) => Object.keys(await import(name))", client.specifier(module))
    assert page.evaluate("Object.keys(window)") == globals_before


def test_modules_import_each_other_only_in_the_form_that_a_report_follows():
    """A relative import, or one made while the page runs, would work nowhere or only in the app."""
    for module in client.all_modules():
        source = (client.FOLDER / module).read_text("utf-8")
        imported = re.findall(r'\b(?:from|import)\s*\(?\s*["`]([^"`\s]+\.js)', source)
        assert set(imported) <= {client.specifier(name) for name in client.with_imports(module)}, module
        assert "import(" not in source, module


def test_every_export_has_a_doc_comment():
    for module in client.all_modules():
        source = (client.FOLDER / module).read_text("utf-8")
        assert re.findall(r"(?<!\*/\n)^export .*", source, re.MULTILINE) == [], module


def test_a_report_holds_only_the_modules_of_its_player():
    folders = {module.split("/")[0] for module in client.with_imports("sorting/sorting_player.js")}
    assert folders == {"common", "player", "yard", "sorting"}


def test_two_players_play_inside_another_page_each_in_an_iframe(new_page, tmp_path):
    run = shunt({"1": "NS"}, "pull 1 2; set 2 1")
    player = Animation("sorting/sorting_player.js", "SortingPlayer", scene(run)).html()
    frame = f'<iframe width="1200" height="500" srcdoc="{html.escape(player)}"></iframe>'
    file = tmp_path / "notebook.html"
    file.write_text(f'<meta charset="utf-8">{frame}{frame}', "utf-8")
    page = new_page(file.as_uri(), ready="iframe")
    first = page.frame_locator("iframe >> nth=0")
    second = page.frame_locator("iframe >> nth=1")
    first.get_by_role("button", name="Play").click()
    expect(first.locator(".time")).not_to_contain_text("0:00 /")
    expect(second.locator(".time")).to_contain_text("0:00 /")
