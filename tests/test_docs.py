"""The examples in the README and the manual run as they are written."""

import re
import shlex
import shutil

import pytest

import station_abm
from tests.support import EXAMPLES, ROOT, audited, command, layout_of

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "yards")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_the_commands(folder):
    for line in "".join(block for page in PAGES for block in blocks(page, "sh")).splitlines():
        done = command(*shlex.split(line, comments=True)[1:])
        assert done.returncode == 0, (line, done.stderr)
    assert (folder / "results/report.html").exists()


def test_the_python(folder, capsys):
    for page in PAGES:
        for block in blocks(page, "python"):
            exec(block, {})
    assert "DiGraph with 14 nodes" in capsys.readouterr().out


def test_the_layouts():
    assert [layout_of(block).warnings for block in blocks("docs/layouts.md", "yaml")] == [[], []]


def test_the_scenario_and_the_plan(folder):
    (scenario := folder / "yards/fan/doc.yaml").write_text(blocks("docs/files.md", "yaml")[0])
    (folder / "yards/fan/doc.csv").write_text(blocks("docs/files.md", "csv")[0])
    assert audited(station_abm.simulate(scenario)).kpis["solved"] == 1
    assert audited(station_abm.simulate(scenario, overrides={"plan": "doc.csv"})).kpis["moves"] == 2


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []
