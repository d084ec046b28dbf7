"""The examples in the README and the manual run as they are written."""

import json
import re
import shlex
import shutil

import pytest
from playwright.sync_api import expect

import station_abm
from tests.cli.conftest import cli  # noqa: F401
from tests.support import EXAMPLES, ROOT, audited, layout_of

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "yards")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "sh")], ids=lambda page: page.name)
@pytest.mark.slow
def test_the_commands(page, folder, cli):  # noqa: F811
    """A block with a title is a file that the reader is to save."""
    for name, text in re.findall(r"```\w+ title=(\S+)\n(.*?)```", page.read_text("utf-8"), re.DOTALL):
        (folder / name).write_text(text, "utf-8")
    for line in "".join(blocks(page, "sh")).splitlines():
        status, _, errors = cli(*shlex.split(line, comments=True)[1:])
        assert status == (2 if line.endswith("# exits with 2") else 0), (line, errors)


def test_the_python(folder, capsys):
    for page in PAGES:
        for block in blocks(page, "python"):
            exec(block, {})
    assert "DiGraph with 14 nodes" in capsys.readouterr().out


def test_the_notebook_runs_and_its_run_plays_inline(tmp_path, monkeypatch, capsys, new_page):
    monkeypatch.chdir(tmp_path)
    names = {}
    for cell in json.loads((ROOT / "docs/notebook.ipynb").read_text("utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
    printed = capsys.readouterr().out
    assert printed.startswith("[] mean dwell")
    assert printed.count("h of dwell (95 %)") == 2
    assert not names["dwell"]["most wagons"].equals(names["dwell"]["priority"])
    cell = tmp_path / "cell.html"
    cell.write_text(f'<meta charset="utf-8">{station_abm.show(names["run"])._repr_html_()}', "utf-8")
    frame = new_page(cell.as_uri(), ready="iframe").frame_locator("iframe")
    frame.get_by_role("button", name="Play").click()
    expect(frame.locator(".time")).not_to_contain_text("00:00 /")


def test_the_layouts():
    assert [layout_of(block).warnings for block in blocks("docs/layouts.md", "yaml")] == [[]] * 4


def test_the_scenario_and_the_plan(folder):
    (scenario := folder / "yards/fan/doc.yaml").write_text(blocks("docs/files.md", "yaml")[0])
    (folder / "yards/fan/doc.csv").write_text(blocks("docs/files.md", "csv")[0])
    assert audited(station_abm.simulate(scenario)).kpis["solved"] == 1
    assert audited(station_abm.simulate(scenario, overrides={"plan": "doc.csv"})).kpis["moves"] == 2


def test_the_station(folder):
    scenario = folder / "yards/port-station/doc.yaml"
    scenario.write_text(blocks("docs/station-files.md", "yaml")[0])
    assert audited(station_abm.simulate(scenario)).kpis["trains_in"] == 12


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\((?!http)([^)]+)\)", page.read_text("utf-8")):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), link
        headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE) if anchor else []
        assert not anchor or anchor in [
            re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings
        ], link


def test_the_small_station(folder):
    page = (ROOT / "docs/station-tutorial.md").read_text("utf-8")
    for name, text in re.findall(r"```\w+ title=(\S+)\n(.*?)```", page, re.DOTALL):
        (folder / name).write_text(text, "utf-8")
    run = audited(station_abm.simulate("day.yaml"))
    assert (run.warnings, run.kpis["connections_made"], run.kpis["trains_through"]) == ([], 4, 3)
    late = station_abm.simulate("day.yaml", overrides={"disruptions": [{"train": 2001, "hours": 4}]})
    assert audited(late).kpis["connections_missed"] == 2
