import pytest

from station_abm.training.records import Records
from tests.cli.conftest import cli

__all__ = ["cli"]


@pytest.fixture
def records(tmp_path):
    opened = Records(tmp_path / "data" / "training.sqlite")
    yield opened
    opened.close()
