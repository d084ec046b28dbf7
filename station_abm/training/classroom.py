"""What one server shares among its visitors: the records, and the instructor's key."""

import os
import secrets
import threading
from functools import cache
from typing import NamedTuple

from station_abm.errors import InputError
from station_abm.training.database import records_path
from station_abm.training.records import Records, as_code, new_code

_opening = threading.Lock()


class Classroom(NamedTuple):
    records: Records
    problem: str = ""  # why they are only in memory


@cache
def instructor_key() -> str:
    return os.environ.get("STATION_ABM_KEY", "").strip() or new_code(15)


def is_key(typed: str) -> bool:
    key = instructor_key().encode()
    return any(secrets.compare_digest(each.encode(), key) for each in (typed.strip(), as_code(typed)))


def classroom() -> Classroom:
    with _opening:
        return _opened()


@cache
def _opened() -> Classroom:
    try:
        return Classroom(Records(records_path()))
    except InputError as error:
        return Classroom(Records(None), error.message)
