import json
import resource
import signal
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import pytest

import station_abm
from station_abm.files.source import examples_folder
from station_abm.project import folder as project_folder
from station_abm.project import shelf as shelves
from station_abm.project.archive import DESCRIPTION, project_archive, project_from, scenario_file, zipped
from station_abm.project.examples import shipped, with_example
from station_abm.project.folder import ProjectFolder
from station_abm.project.project import Project
from station_abm.project.shelf import Shelf
from station_abm.scenario.draft import KINDS
from station_abm.web.scenario_input import examples
from station_abm.web.visitor import FRAME, Visitor
from station_abm.web.walkthrough.state import state as walkthrough
from tests.support import audited, command, error_of

STORED = Path(__file__).parents[1] / "stored/project-1"


@pytest.fixture
def visitor(tmp_path):
    visitor = Visitor(Shelf(tmp_path))
    visitor.add(Project("Own", {"a.csv": b"1"}))
    return visitor


def put(visitor, name, data):
    visitor.change(visitor.screen.opened.key, lambda project: project.with_files({name: data}))


def files(visitor):
    return dict(visitor.screen.opened.project.files)


def on_disk(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file() and path.name != "lock"}


@contextmanager
def room_for(size):
    """No file can grow past this size, as on a disk that is nearly full."""
    handler = signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        signal.signal(signal.SIGXFSZ, handler)


def test_work_its_undo_and_the_language_outlive_the_server(visitor, tmp_path):
    put(visitor, "a.csv", b"2")
    put(visitor, "b.csv", b"3")
    visitor.undo()
    visitor.speak("uk")
    later = Visitor(Shelf(tmp_path))
    assert (files(later), later.screen.language) == ({"a.csv": b"2"}, "uk")
    later.redo()
    assert files(later) == {"a.csv": b"2", "b.csv": b"3"}
    later.undo()
    later.undo()
    assert (files(later), later.screen.opened.can_undo) == ({"a.csv": b"1"}, False)


def test_a_look_at_the_examples_saves_nothing_and_their_first_change_can_be_undone(tmp_path):
    visitor = Visitor(Shelf(tmp_path))
    examples_files = files(visitor)
    assert on_disk(tmp_path) == {}
    put(visitor, "mine.csv", b"1")
    later = Visitor(Shelf(tmp_path))
    assert files(later) == examples_files | {"mine.csv": b"1"}
    later.undo()
    assert files(later) == examples_files


def test_two_apps_on_one_folder_keep_each_others_changes(visitor, tmp_path):
    other = Visitor(Shelf(tmp_path))
    put(visitor, "b.csv", b"2")
    put(other, "c.csv", b"3")
    assert files(other).keys() == {"a.csv", "b.csv", "c.csv"}


def test_undo_leaves_results_and_the_name_alone(visitor):
    put(visitor, "a.csv", b"2")
    visitor.change(
        visitor.screen.opened.key, lambda old: replace(old, name="New").with_result("study", b"{}")
    )
    visitor.undo()
    project = visitor.screen.opened.project
    assert (project.name, project.results, project.files) == ("New", {"study": b"{}"}, {"a.csv": b"1"})


def test_files_that_undo_can_no_longer_reach_leave_the_disk(visitor, tmp_path, monkeypatch):
    monkeypatch.setattr(project_folder, "MAX_UNDO", 3)
    for number in range(10):
        put(visitor, "a.csv", b"version %d" % number)
    kept = sorted(path.read_bytes() for path in tmp_path.glob("*/files/*"))
    assert kept == [b"version 6", b"version 7", b"version 8", b"version 9"]


@pytest.mark.parametrize("size", [0, 150], ids=["no room", "room for the file but not for the index"])
def test_a_full_disk_loses_nothing(visitor, tmp_path, size):
    with room_for(size):
        message = error_of(put, visitor, "a.csv", b"2")
    assert "File too large" in message
    assert files(visitor) == files(Visitor(Shelf(tmp_path))) == {"a.csv": b"1"}
    put(visitor, "a.csv", b"2")
    assert files(Visitor(Shelf(tmp_path))) == {"a.csv": b"2"}


@pytest.mark.parametrize(
    ("pattern", "spoil", "said"),
    [
        ("*/project.json", lambda data: data[:40], "is damaged"),
        ("*/project.json", lambda data: b"[]", "is damaged"),
        ("*/project.json", lambda data: data.replace(b'"format":1', b'"format":2'), "has format 2"),
        ("*/files/*", lambda data: b"7", "is damaged"),
    ],
)
def test_a_damaged_or_newer_project_is_reported_and_left_untouched(visitor, tmp_path, pattern, spoil, said):
    key = visitor.screen.opened.key
    (path,) = tmp_path.glob(pattern)
    path.write_bytes(spoil(path.read_bytes()))
    before = on_disk(tmp_path / key)
    later = Visitor(Shelf(tmp_path))
    assert said in later.screen.messages[FRAME].text
    assert said in error_of(later.open, key)
    put(later, "other.csv", b"1")
    assert on_disk(tmp_path / key) == before
    assert len(later.shelf.listed()) == 2


def test_the_limits(visitor, monkeypatch):
    assert "at most 100 MB" in error_of(put, visitor, "big.osm", bytes(101 * 2**20))
    assert files(visitor) == {"a.csv": b"1"}
    monkeypatch.setattr(shelves, "MAX_PROJECTS", 1)
    assert "which is the limit" in error_of(visitor.add, Project("More"))


def test_a_cookie_cannot_name_a_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("STATION_ABM_DATA", str(tmp_path))
    paths = {Shelf.of_browser(mark).path for mark in ("../..", "a", "A")}
    assert len(paths) == 3
    assert {path.parent for path in paths} == {tmp_path / "projects"}


def test_a_download_opens_as_it_was():
    project, _ = with_example(Project("Порт <1>"), "sort-20.yaml")
    project = project.with_note("walkthrough", "sort-20.yaml").with_result("line/mix", "«1»".encode())
    assert vars(project_from({"x.zip": project_archive(project)})) == vars(project)


@pytest.mark.parametrize(
    ("text", "said"), [(b"{", "is damaged"), (json.dumps({"format": 2}).encode(), "format 2")]
)
def test_a_damaged_or_newer_download_is_refused(text, said):
    assert said in error_of(project_from, {"x.zip": zipped({DESCRIPTION: text})})


def test_an_example_never_replaces_the_users_file():
    own = Project("Own", dict.fromkeys(shipped(), b"my own"))
    project, name = with_example(own, "sort-20.yaml")
    assert name == "sort-20-2.yaml"
    assert {other: project.files[other] for other in own.files} == own.files
    assert b"-2.yaml" in project.files[name]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.slow
def test_a_download_runs_from_its_folder_as_the_example_does(kind, tmp_path):
    name = min(examples(kind), key=lambda example: len(shipped()[example]))
    project, _ = with_example(Project("Own"), name)
    for file_name, data in project.files.items():
        (tmp_path / file_name).write_bytes(data)
    overrides = {} if kind == "sorting" else {"days": 2}
    original = next(examples_folder().rglob(name))
    copied = audited(station_abm.simulate(tmp_path / name, overrides=overrides))
    assert copied.kpis == pytest.approx(station_abm.simulate(original, overrides=overrides).kpis, nan_ok=True)


@pytest.mark.slow
def test_a_project_is_listed_downloaded_and_run_from_the_command_line(tmp_path, monkeypatch):
    monkeypatch.setenv("STATION_ABM_DATA", str(tmp_path))
    project, _ = with_example(Project("Порт"), "sort-20.yaml")
    project, _ = with_example(project, "sort-50.yaml")
    Shelf.of_browser("a lost cookie").add(project)
    key, _, _, name = command("project", "list").stdout.split()
    assert name == "Порт"
    assert command("project", "download", key, "-o", "port.zip", cwd=tmp_path).returncode == 0
    assert str(tmp_path / "port.zip" / "sort-50.yaml") in error_of(scenario_file, tmp_path / "port.zip")
    done = command("run", "port.zip/sort-20.yaml", "--json", "--audit", "--out", "results", cwd=tmp_path)
    example = station_abm.simulate(examples_folder() / "fan/sort-20.yaml")
    assert json.loads(done.stdout)["kpis"] == example.kpis


def test_the_first_format_opens_from_its_folder_and_from_its_download():
    kept = ProjectFolder(STORED / "folder").read()
    downloaded = project_from({"project.zip": (STORED / "project.zip").read_bytes()})
    assert kept.can_undo
    for project in kept.project, downloaded:
        inputs = walkthrough.inputs_in(project)
        assert (project.name, inputs.plan, inputs.own_plans) == ("Образец", "plan.csv", ("plan.csv",))
        assert audited(inputs.run()).final["4"] == ["w1", "w2"]
        assert json.loads(project.results["walkthrough/sample"])["record"] == {"minutes": 1.5}
