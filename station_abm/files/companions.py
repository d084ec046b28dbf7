"""A shapefile is several files of one name, which must travel together."""

from contextlib import suppress

from station_abm.errors import InputError
from station_abm.files.source import File, bare_name

SHAPEFILE_MAGIC = b"\0\0\x27\x0a"


def companions(file: File) -> list[File]:
    """The other files that a layout needs, if it is a shapefile."""
    found = (
        beside(file, suffix) for suffix in ("prj", "dbf", "cpg") if file.data.startswith(SHAPEFILE_MAGIC)
    )
    return [each for each in found if each]


def beside(file: File, suffix: str) -> File | None:
    stem = bare_name(file.name).rpartition(".")[0] or bare_name(file.name)
    for name in f"{stem}.{suffix}", f"{stem}.{suffix.upper()}":
        with suppress(InputError):
            return file.folder.read(name)
    return None
