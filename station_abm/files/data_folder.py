"""The folder in which projects and training records are kept."""

import os
from pathlib import Path

import platformdirs


def data_folder() -> Path:
    """STATION_ABM_DATA, or else the user's own data folder."""
    return Path(
        os.environ.get("STATION_ABM_DATA") or platformdirs.user_data_dir("station_abm", appauthor=False)
    )
