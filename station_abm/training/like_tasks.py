"""Tasks of like difficulty, for an exam that gives each sitting its own."""

from collections.abc import Sequence

from station_abm.core.progress import ProgressCallback
from station_abm.training.exercise import Exercise
from station_abm.training.game import Workload, tell
from station_abm.training.generator import another_secret_task, secret_task

BAND = 0.2  # the share by which par's time or cost, and its moves, may differ from those of the set task
_DRAWS = 60  # after which a sitting gets the set task itself
_TO_CHOOSE_FROM = 9


def are_alike(workload: Workload, wanted: Workload) -> bool:
    """Whether a task is within the `BAND` of the set one."""
    scale = max(wanted.amount, wanted.least_scale)
    if abs(workload.amount - wanted.amount) > BAND * scale:
        return False
    return abs(workload.moves - wanted.moves) <= BAND * wanted.moves


def typical_task(kind: str, difficulty: int, on_progress: ProgressCallback | None = None) -> Exercise:
    """Of some secret tasks, the one that most others are like. An odd one would leave few to draw."""
    first = secret_task(kind, difficulty)
    workloads = {}
    for index in range(_TO_CHOOSE_FROM):
        tell(on_progress, index / _TO_CHOOSE_FROM)
        task = another_secret_task(first, difficulty)
        workloads[task] = _workload(task)

    def others_like(task: Exercise) -> int:
        return sum(are_alike(workload, workloads[task]) for workload in workloads.values())

    return max(workloads, key=others_like)


def task_like(
    set_task: Exercise, par: Sequence[str], difficulty: int, on_progress: ProgressCallback | None = None
) -> Exercise:
    """A secret task that is like the set one. A fair mark matters more than a different task."""
    wanted = set_task.game().workload(par)
    for index in range(_DRAWS):
        tell(on_progress, index / _DRAWS)
        drawn = another_secret_task(set_task, difficulty)
        if are_alike(_workload(drawn), wanted):
            return drawn
    return set_task


def _workload(task: Exercise) -> Workload:
    game = task.game()
    return game.workload(game.find_par())
