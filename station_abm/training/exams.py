"""Who may begin what, and see what, while an exam is open. The server keeps these rules, not the page."""

from collections.abc import Sequence
from functools import lru_cache

from station_abm.core.progress import ProgressCallback
from station_abm.errors import InputError
from station_abm.texts import Text
from station_abm.training.assignments import Assignment
from station_abm.training.attempt import KeptExercise, begin, kept
from station_abm.training.class_list import Trainee
from station_abm.training.course import english_tasks
from station_abm.training.database import moment
from station_abm.training.exercise import Exercise
from station_abm.training.like_tasks import task_like
from station_abm.training.records import AttemptRow, Records


def open_exam(records: Records, number: int) -> None:
    """Open an exam to the class list. Without one, a trainee could sit it again under another name."""
    if not any(trainee.is_listed for trainee in records.trainees()):
        raise InputError(
            Text("Only the class list may sit an exam, and it is empty. Add your trainees to it first.")
        )
    records.set_state(number, "open")


def sit(
    records: Records, trainee: Trainee | None, number: int, on_progress: ProgressCallback | None = None
) -> int:
    """Begin a sitting of an exam, and return the attempt's number."""
    exam = records.assignment(number)
    trainee = check_admitted(records, trainee, number)
    task = _task_for_a_sitting(records, exam, on_progress)
    with records.transaction():  # or two tabs could each take the last sitting
        check_admitted(records, trainee, number)
        deadline_at = moment(60 * exam.limit_min) if exam.limit_min else None
        rules = {"is_running": exam.is_running, "deadline_at": deadline_at}
        return begin(records, trainee.id, task, is_exam=True, exam=exam.id, **rules)


def practise(
    records: Records,
    trainee: Trainee,
    exercise: Exercise,
    is_exam: bool = False,
    is_running: bool = False,
    on_progress: ProgressCallback | None = None,
) -> int:
    """The number of a new attempt that is no sitting. A mock exam that is under way goes on instead."""
    entries = records.entries(trainee.id)
    _check_not_sitting(entries)
    if is_exam and not trainee.name:
        raise InputError(Text("An exam needs your name. Type it, or enter your code."))
    if exercise.task in _guarded_tasks(records):
        raise _guarded()
    task = kept(records, exercise, on_progress)
    mock_exam = _under_way([entry for entry in entries if entry.exercise == task.digest and entry.is_exam])
    if mock_exam:
        return mock_exam.id
    return begin(records, trainee.id, task, is_exam=is_exam, is_running=is_running)


def check_may_go_on(records: Records, entry: AttemptRow) -> None:
    """Refuse to go on with practice that would help in an open exam."""
    if entry.exam is not None:
        return
    if is_sealed(records, entry):
        raise _guarded()
    _check_not_sitting(records.entries(entry.trainee))


def is_sealed(records: Records, entry: AttemptRow) -> bool:
    """Whether an attempt's debrief and files are hidden from its trainee, because of an open exam."""
    if entry.exam is not None and records.assignment(entry.exam).state == "open":
        return True
    guarded = _guarded_tasks(records)
    return bool(guarded) and _task_of(records, entry.exercise) in guarded


def sittings_of(entries: Sequence[AttemptRow], exam: Assignment) -> list[AttemptRow]:
    """Those of some attempts that are sittings of an exam."""
    return [entry for entry in entries if entry.exam == exam.id]


def check_admitted(records: Records, trainee: Trainee | None, number: int) -> Trainee:
    """The trainee, if they may begin a sitting of an exam now."""
    exam = records.assignment(number)
    if trainee is None or not trainee.name:
        raise InputError(Text("An exam needs your name. Type it, or enter your code."))
    if exam.state != "open":
        raise InputError(Text("This exam is not open."))
    listed = [other.id for other in records.trainees() if other.is_listed]
    is_for_anyone = not listed and exam.sittings is None  # as release 1 set them
    if trainee.id not in listed and not is_for_anyone:
        cause = Text(
            "Only the class list may sit an exam. Enter the code that the instructor gave you, "
            "or ask to be put on the list."
        )
        raise InputError(cause)
    entries = records.entries(trainee.id)
    _check_not_sitting(entries)
    if exam.sittings and len(sittings_of(entries, exam)) >= exam.sittings:
        raise InputError(Text("You have used all your sittings of this exam."))
    return trainee


def _check_not_sitting(entries: Sequence[AttemptRow]) -> None:
    if _under_way([entry for entry in entries if entry.exam is not None]):
        raise InputError(Text("You are sitting an exam. Finish it first."))


def _under_way(entries: Sequence[AttemptRow]) -> AttemptRow | None:
    for entry in entries:
        if not entry.ended_at and not entry.is_due:
            return entry
    return None


def _task_for_a_sitting(
    records: Records, exam: Assignment, on_progress: ProgressCallback | None
) -> KeptExercise:
    """The exercise that was set or, if the exam varies, a fresh one like it."""
    exercise = Exercise.unpack(records.archive(exam.digest))
    set_task = kept(records, exercise, on_progress)
    if exam.varied_difficulty is None:
        return set_task
    drawn = task_like(exercise, set_task.par, exam.varied_difficulty, on_progress)
    return kept(records, drawn, on_progress)


def _guarded_tasks(records: Records) -> set[str]:
    exams = [each for each in records.assignments() if each.is_exam and each.state == "open"]
    tasks = {_task_of(records, exam.digest) for exam in exams}
    if not tasks:
        return tasks
    # A lesson is the same task whichever language its tracks are named in.
    lessons = {english_tasks().get(task) for task in tasks}
    return tasks | {task for task, english in english_tasks().items() if english in lessons}


@lru_cache(maxsize=1000)
def _task_of(records: Records, digest: str) -> str:
    try:
        return Exercise.unpack(records.archive(digest)).task
    except InputError:  # this engine no longer reads it, so no copy of it can be played either
        return digest


def _guarded() -> InputError:
    return InputError(Text("This task is set as an exam. It can be practised when that has closed."))
