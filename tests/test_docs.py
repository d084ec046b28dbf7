"""The examples in the README and the manual run as they are written, and print what the page quotes.

A page is followed from top to bottom, in a folder that holds the examples as `yards`. A block's language says
what is done with it:

- `sh`, `python`: it is run. A command that is meant to be refused ends in `# exits with 2`.
- `text`: it quotes what the last such block printed. Each of its lines must be there word for word, in order.
  Spacing doesn't count. Anything may be left out between two lines, or at a `…`.
- `console`: it is too slow to run, or needs more than the examples. Only its options are checked.
- any with `title=NAME`: it is a file that the reader is to save.
"""

import json
import re
import shlex
import shutil
from difflib import get_close_matches

import pytest
from playwright.sync_api import expect

import station_abm
from station_abm.files.source import Disk
from station_abm.training.exercise import Exercise
from tests.cli.conftest import cli  # noqa: F401
from tests.support import EXAMPLES, ROOT, audited, layout_of

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"```(\w*)(?: title=(\S+))?\n(.*?)```", re.DOTALL)  # its language, its title and its text


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "yards")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def spaced(text):
    """The words of a text, with one space before and after each."""
    return f" {' '.join(text.split())} "


def not_printed(quoted, printed):
    """The quoted lines that were not printed word for word, or not in their order."""
    rest = spaced(printed)
    missing = []
    for line in re.split("[\n…]", quoted):
        _, found, after = rest.partition(spaced(line))
        if found:
            rest = f" {after}"
        elif line.strip():
            missing.append(line)
    return missing


def test_a_quote_may_leave_things_out_but_not_change_them():
    printed = "track  length\n1      650.0\n2      700.0\nIt takes 70.9 s. That is quick.\n"
    assert not_printed("track length\n…\n\nIt … 70.9 s.", printed) == []
    assert not_printed("1 650\n0.9 s.", printed) == ["1 650", "0.9 s."]
    assert not_printed("2 700.0\n1 650.0", printed) == ["1 650.0"]


def run_commands(block, cli):  # noqa: F811
    """All that the commands of a block print."""
    printed = ""
    for line in block.splitlines():
        status, output, errors = cli(*shlex.split(line, comments=True)[1:])
        assert status == (2 if line.endswith("# exits with 2") else 0), (line, errors)
        printed += output + errors
    return printed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
@pytest.mark.slow
def test_a_page_runs_and_prints_what_it_quotes(page, folder, cli, capsys):  # noqa: F811
    printed = None
    names = {}
    outdated = []
    for language, title, block in BLOCK.findall(page.read_text("utf-8")):
        if title:
            (folder / title).write_text(block, "utf-8")
        elif language == "sh":
            printed = run_commands(block, cli)
        elif language == "python":
            exec(block, names)
            printed = capsys.readouterr().out
        elif language == "console":
            printed = None
        elif language == "text" and printed is not None:
            for line in not_printed(block, printed):
                nearest = get_close_matches(line, printed.splitlines(), n=1, cutoff=0)
                outdated.append(f"quoted:  {line}\nprinted: {''.join(nearest)}")
    assert not outdated, "\n".join(outdated)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "console")], ids=lambda page: page.name
)
def test_the_commands_that_are_not_run_have_known_options(page, cli):  # noqa: F811
    for line in "".join(blocks(page, "console")).splitlines():
        if line.startswith("station-abm "):
            status, _, errors = cli(*shlex.split(line, comments=True)[1:], "--help")
            assert status == 0, (line, errors)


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


@pytest.mark.parametrize(("page", "place"), [("training.md", "port-station"), ("route-panel.md", "course")])
@pytest.mark.slow
def test_the_exercises(page, place, folder):
    path = folder / "yards" / place / "doc.yaml"
    path.write_text(blocks(f"docs/{page}", "yaml")[0])
    game = Exercise(Disk().read(path)).game()
    assert game.workload(game.find_par()).moves > 0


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
    for _, title, block in BLOCK.findall(page):
        if title:
            (folder / title).write_text(block, "utf-8")
    run = audited(station_abm.simulate("day.yaml"))
    assert (run.warnings, run.kpis["connections_made"], run.kpis["trains_through"]) == ([], 4, 3)
    late = station_abm.simulate("day.yaml", overrides={"disruptions": [{"train": 2001, "hours": 4}]})
    assert audited(late).kpis["connections_missed"] == 2
