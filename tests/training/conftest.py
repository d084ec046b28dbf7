import pytest

from station_abm.training.panel.run import PanelRun
from station_abm.training.records import Records
from tests.cli.conftest import cli

__all__ = ["cli"]


@pytest.fixture
def records(tmp_path):
    opened = Records(tmp_path / "data" / "training.sqlite")
    yield opened
    opened.close()


@pytest.fixture(autouse=True)
def every_panel_shift_is_audited(monkeypatch):
    """Forecasts and refused tries too, as far as each has run."""
    runs = []
    begin_run = PanelRun.__init__

    def noted(run, *arguments, **keys):
        begin_run(run, *arguments, **keys)
        runs.append(run)

    monkeypatch.setattr(PanelRun, "__init__", noted)
    yield
    for run in runs:
        assert run.audit() == []
