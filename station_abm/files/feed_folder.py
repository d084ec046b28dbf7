"""A GTFS feed may be a folder of files, which must travel together as its zip does."""

import io
import zipfile
from pathlib import Path

from station_abm.errors import too_large

MAX_FEED_MB = 300  # of each of its files, unpacked
STOP_TIMES = "stop_times.txt"
_READ = (
    STOP_TIMES,
    "stops.txt",
    "routes.txt",
    "trips.txt",
    "calendar.txt",
    "calendar_dates.txt",
    "frequencies.txt",
)


def is_feed_folder(path: Path) -> bool:
    """Whether a path is that of a folder with a feed's files."""
    return any((path / name).is_file() for name in _READ)


def zipped_feed(folder: Path, name: str) -> bytes:
    """The zip of those of the feed's files that are read. `name` is the folder's, for messages."""
    stream = io.BytesIO()
    with zipfile.ZipFile(
        stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1, strict_timestamps=False
    ) as archive:
        for own_name in _READ:
            path = folder / own_name
            if not path.is_file():
                continue
            if path.stat().st_size > MAX_FEED_MB * 2**20:
                raise too_large(f"{name}/{own_name}", MAX_FEED_MB)
            archive.write(path, own_name)
    return stream.getvalue()
