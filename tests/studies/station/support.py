"""Small stations as drafts, and records made from runs."""

import csv
import io

from station_abm.files.source import Uploads
from station_abm.files.times import DAY_S, clock_time
from station_abm.scenario import Draft
from station_abm.studies.station.check.events import EVENTS, PLACING, courses_in
from station_abm.studies.station.check.record import number_of
from tests.station.support import SMALL, TRACKS, ladder
from tests.support import as_bytes

TIMES = list(dict.fromkeys(event for events in EVENTS.values() for event in events))


def files_of(layout=None, files=None, **keys):
    given = {"day.yaml": SMALL | keys, "yard.yaml": layout or ladder(TRACKS), **(files or {})}
    return {name: as_bytes(content) for name, content in given.items()}


def draft_of(layout=None, files=None, **keys):
    return Draft.read(Uploads(files_of(layout, files, **keys)).read("day.yaml"))


def record_file(text, name="record.csv"):
    return Uploads({name: as_bytes(text)}).read(name)


def record_of(draft, events=TIMES, until_s=float("inf")):
    """What a clerk would have written down of a run: whole minutes, and the day of each row's first time."""
    text = io.StringIO()
    table = csv.DictWriter(
        text, ["train", "day", "destination", "front", "wagons", *events], lineterminator="\n"
    )
    table.writeheader()
    for course in sorted(courses_in(draft.prepared().run().trace), key=lambda course: course.first_s):
        times_s = {event: round(at_s / 60) * 60 for event, at_s in course.times_s.items() if event in events}
        if times_s and course.first_s < until_s:
            row = {event: clock_time(at_s % DAY_S) for event, at_s in times_s.items()}
            row["front" if course.kind == PLACING else "destination"] = course.destination
            day = min(times_s.values()) // DAY_S + 1
            table.writerow(row | {"train": number_of(course.train), "day": day, "wagons": course.wagons})
    return text.getvalue()
