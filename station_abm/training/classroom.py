"""What one server shares among its visitors: the records, and the instructor's key."""

import os
import secrets
import threading
from functools import cache
from typing import NamedTuple

from station_abm.errors import InputError
from station_abm.training.class_list import as_code, new_code
from station_abm.training.database import records_path
from station_abm.training.records import Records

_opening = threading.Lock()


class Classroom(NamedTuple):
    """The records that the server's visitors share."""

    records: Records
    problem: str = ""  # why they are only in memory


@cache
def instructor_key() -> str:
    """The key to the instructor's pages: STATION_ABM_KEY, or else one drawn for this run of the server."""
    return os.environ.get("STATION_ABM_KEY", "").strip() or new_code(15)


def is_key(typed: str) -> bool:
    """Whether this is the instructor's key, as it stands or typed as loosely as a code may be."""
    key = instructor_key().encode()
    readings = (typed.strip(), as_code(typed))
    return any(secrets.compare_digest(reading.encode(), key) for reading in readings)


def classroom() -> Classroom:
    """The server's records, which are opened once. If their file can't be used, they are in memory."""
    with _opening:
        return _opened()


@cache
def _opened() -> Classroom:
    try:
        return Classroom(Records(records_path()))
    except InputError as error:
        return Classroom(Records(None), error.message)
