"""A shapefile is several files of one name, which must travel together."""

from contextlib import suppress

from station_abm.errors import InputError
from station_abm.files.source import File, bare_name

SHAPEFILE_MAGIC = b"\0\0\x27\x0a"


def companions(file: File) -> list[File]:
    """The other files that a layout needs, if it is a shapefile."""
    if not file.data.startswith(SHAPEFILE_MAGIC):
        return []
    parts = [beside(file, suffix) for suffix in ("prj", "dbf", "cpg")]
    return [part for part in parts if part]


def beside(file: File, suffix: str) -> File | None:
    """The file of the same name with another suffix, in small letters or capitals, if there is one."""
    own_name = bare_name(file.name)
    stem, _, _ = own_name.rpartition(".")
    stem = stem or own_name
    for name in f"{stem}.{suffix}", f"{stem}.{suffix.upper()}":
        with suppress(InputError):
            return file.folder.read(name)
    return None
