"""Ends attempts with a score and a recorded debrief, whether or not their trainees are there."""

import threading
from contextlib import suppress

from station_abm.core.progress import ProgressCallback
from station_abm.report.training.debrief import recording
from station_abm.training.attempt import Attempt, Outdated, Overtaken
from station_abm.training.panel.attempt import take_up
from station_abm.training.records import Records

_marking = threading.Lock()  # several visitors may find the same attempt due


def grade(attempt: Attempt, on_progress: ProgressCallback | None = None) -> None:
    """Judge an attempt as it stands, and close it."""
    review = attempt.review(on_progress)
    attempt.end(review, recording(attempt, review))


def grade_due(records: Records) -> None:
    """Grade every attempt that is handed in or past its deadline."""
    for entry in records.due_entries():
        with _marking, suppress(Overtaken):
            if records.entry(entry.id).ended_at:
                continue
            try:
                grade(take_up(records, entry.id))
            except Outdated:
                records.end(entry.id, None)
