"""Slow stages say how far they have got."""

import pytest

from station_abm.cli import stage_line
from station_abm.stages import counted, listening
from tests.support import EXAMPLES


def test_a_stage_is_shown_only_once_it_has_lasted_and_then_now_and_again(monkeypatch, capsys):
    clock_s = iter(range(100))
    monkeypatch.setattr(stage_line.time, "monotonic", lambda: next(clock_s))
    with listening(stage_line.StageLine()):
        assert list(counted("Quick", "ab")) == ["a", "b"]
        list(counted("Slow", range(20)))
    assert capsys.readouterr() == ("", "Slow: 20%\nSlow: 50%\nSlow: 80%\n")


@pytest.mark.slow
def test_planning_running_and_loading_a_layout_tell_of_their_stages(cli, monkeypatch, tmp_path):
    monkeypatch.setattr(stage_line, "_FIRST_S", -1)
    layout = tmp_path / "own.yaml"  # not one that is known already
    layout.write_text((EXAMPLES / "fan/fan.yaml").read_text("utf-8") + "# stages\n", "utf-8")
    arguments = "--layout", layout, "--set", "method=best", "--set", "effort=1", "--json"
    status, out, errors = cli("run", EXAMPLES / "fan/sort-20.yaml", *arguments)
    assert (status, out[0]) == (0, "{")
    assert [line.partition(":")[0] for line in errors.splitlines()] == [
        "Placing the clearance posts",
        "Finding the ways between the tracks",
        "Searching for a plan",
        "Following the plan",
    ]
