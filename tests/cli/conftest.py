import sys

import pytest

from station_abm.cli import main
from tests.support import scenario_files, write


@pytest.fixture
def cli(monkeypatch, capsys, tmp_path):
    """Runs the command in this process, in a folder with a scenario: (status, output, errors)."""
    write(tmp_path, scenario_files({"1": "NSN"}, goal={"2": ["N"], "3": ["S"]}))
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["station-abm", *map(str, arguments)])
        with pytest.raises(SystemExit) as stopped:
            main()
        return stopped.value.code, *capsys.readouterr()

    return run
