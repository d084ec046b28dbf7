"""How long a trainee waits for an order and for a hint: alone, and in a class of 30.

An answer is all that the server does for it: the rules, the record on the disk, the new picture and its JSON.
The peer is the same order without the trainer: one plain run of the scenario. In the class, each trainee is a
thread as in the server, thinks for 2 to 8 s, looks at a preview, asks for a hint at every fourth decision,
errs at every fifth, and takes a debrief before the next exercise. Meanwhile a panel's clock ticks.
"""

import gc
import json
import random
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from itertools import chain
from pathlib import Path
from statistics import median

from station_abm.report.training.board import board, reply
from station_abm.report.training.debrief import so_far
from station_abm.report.training.marking import grade
from station_abm.training import exams
from station_abm.training.attempt import Attempt, kept
from station_abm.training.class_list import Trainee
from station_abm.training.course import course
from station_abm.training.exercise import KIND_NAMES, Exercise
from station_abm.training.generator import generate
from station_abm.training.panel.attempt import PanelAttempt, take_up
from station_abm.training.records import Records

ORDER_S = 0.2
HINT_S = 2
IN_CLASS_S = 0.3  # for 95 % of the orders
TRAINEES = 30
CLASS_S = 120
LESSONS = ("03", "08", "10", "11", "14", "19")


@cache
def played() -> dict[str, Exercise]:
    lessons = {name: lesson for name, lesson in course().items() if name.split("-")[1] in LESSONS}
    return lessons | {f"generated {kind} 5": generate(kind, 5, 1) for kind in KIND_NAMES}


def timed(clock: Callable[[], float], work: Callable[..., object], *arguments: object) -> float:
    start = clock()
    work(*arguments)
    return clock() - start


def order(attempt: Attempt, choice: str) -> None:
    exams.check_may_go_on(attempt.records, attempt.entry)
    reply(attempt, {"do": "order", "choice": choice}, "ru")
    view = board(attempt, "ru")
    attempt.records.keep_replay(attempt.entry.id, so_far(attempt, view, "ru"))
    json.dumps(view)


def mistake(attempt: Attempt, chance: random.Random) -> str:
    if isinstance(attempt, PanelAttempt):
        route = chance.choice(attempt.game.plan.signalling.all_routes())
        return json.dumps({"do": "set", "signal": route.signal.name, "track": route.track.name})
    if attempt.entry.kind != "sorting":
        return chance.choice(attempt.position.decision.options)
    action = "set" if any(each.wagons for each in attempt.position.run.yard.consists.values()) else "pull"
    return json.dumps({"action": action, "track": chance.choice("123"), "wagons": 1})


def begin(records: Records, who: Trainee, exercise: Exercise) -> Attempt:
    return take_up(records, exams.practise(records, who, exercise))


def alone(records: Records, exercise: Exercise) -> tuple[list[float], list[float], float]:
    """CPU time. Every third order is a mistake, so that hints have to plan afresh."""
    attempt = begin(records, records.enrol("alone", ""), exercise)
    chance = random.Random(1)
    orders: list[float] = []
    hints = []
    while attempt.position.decision:
        hints.append(timed(time.process_time, reply, attempt, {"do": "hint"}, "ru"))
        choice = mistake(attempt, chance) if len(orders) in range(1, 30, 3) else attempt.events[-1].choice
        orders.append(timed(time.process_time, order, attempt, choice))
    return orders, hints, timed(time.process_time, attempt.game.par_run, attempt.entry.par)


def think(attempt: Attempt | None, seconds: float) -> None:
    for _ in range(int(seconds)):
        time.sleep(1)
        if isinstance(attempt, PanelAttempt):
            attempt.tick()
            json.dumps(board(attempt, "ru"))
    time.sleep(seconds % 1)


def next_choice(attempt: Attempt, chance: random.Random) -> str:
    """A trainee who takes no hint knows the answer, which the planner must stand in for."""
    if chance.random() < 0.25:
        return attempt.hint()
    if chance.random() < 0.2:
        return mistake(attempt, chance)
    return attempt.best_choice() or mistake(attempt, chance)


def trainee(records: Records, number: int, until: float) -> list[float]:
    """By the wall clock."""
    chance = random.Random(number)
    who = records.enrol(str(number), f"Trainee {number}")
    waits = []
    attempt = None
    while time.monotonic() < until:
        think(attempt, chance.uniform(2, 8))
        if attempt is None:
            attempt = begin(records, who, chance.choice(list(played().values())))
            board(attempt, "ru")
        elif attempt.position.decision is None:
            grade(attempt)
            attempt = None
        else:
            choice = next_choice(attempt, chance)
            reply(attempt, {"do": "preview", "choice": choice}, "ru")
            waits.append(timed(time.perf_counter, order, attempt, choice))
    return waits


def time_alone(records: Records) -> bool:
    worst_order = 0.0
    worst_hint = 0.0
    for name, exercise in played().items():
        orders, hints, peer = alone(records, exercise)
        worst_order = max(worst_order, *orders)
        worst_hint = max(worst_hint, *hints)
        print(
            f"{name}: {len(orders)} orders, median {median(orders):.3f} s, worst {max(orders):.3f} s "
            f"({max(orders) / peer:.1f} of a plain run); worst hint {max(hints):.2f} s"
        )
    print(f"alone: order {worst_order:.3f} s (target {ORDER_S}), hint {worst_hint:.2f} s (target {HINT_S})")
    return worst_order <= ORDER_S and worst_hint <= HINT_S


def time_a_class(records: Records) -> bool:
    until = time.monotonic() + CLASS_S
    start_cpu_s = time.process_time()
    with ThreadPoolExecutor(TRAINEES) as pool:
        waits = sorted(chain.from_iterable(pool.map(lambda n: trainee(records, n, until), range(TRAINEES))))
    busy = (time.process_time() - start_cpu_s) / CLASS_S
    ended = sum(bool(entry.ended_at) for entry in records.entries())
    most_s = waits[int(0.95 * len(waits))]
    print(
        f"{TRAINEES} trainees, {len(waits)} orders, {ended} debriefs, {busy:.0%} of a core: median "
        f"{median(waits):.3f} s, 95 % within {most_s:.3f} s (target {IN_CLASS_S}), worst {waits[-1]:.3f} s"
    )
    return most_s <= IN_CLASS_S


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        records = Records(Path(folder) / "training.sqlite")
        for exercise in played().values():
            kept(records, exercise)
        gc.freeze()  # as the server does, once it has loaded the models
        are_met = [time_alone(records), time_a_class(records)]
        records.close()
    raise SystemExit(not all(are_met))


if __name__ == "__main__":
    main()
