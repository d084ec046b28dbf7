"""How long a trainee waits for an order and for a hint: alone, and in a class of 20.

An answer is all that the server does for it: the rules, the record on the disk, the new picture and its JSON.
The peer is the same order without the trainer: one plain run of the scenario. In the class, each trainee is a
thread as in the server, thinks for 2 to 8 s, looks at a preview, asks for a hint at every fourth decision,
errs at every fifth, and takes a debrief before the next exercise.
"""

import gc
import json
import random
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import chain
from pathlib import Path
from statistics import median

from station_abm.report.training.board import board, reply
from station_abm.report.training.debrief import recording, so_far
from station_abm.training.attempt import Attempt
from station_abm.training.course import course
from station_abm.training.exercise import Exercise
from station_abm.training.generator import generate
from station_abm.training.records import Records

ORDER_S, HINT_S, IN_CLASS_S = 0.2, 2, 1
TRAINEES, CLASS_S = 20, 120
PLAYED = {name: each for name, each in course().items() if name[7:9] in ("03", "08", "10", "11", "14")}
PLAYED |= {f"generated {kind} 5": generate(kind, 5, 1) for kind in ("sorting", "station", "line")}


def timed(clock: Callable[[], float], work: Callable[..., object], *arguments: object) -> float:
    start = clock()
    work(*arguments)
    return clock() - start


def order(attempt: Attempt, choice: str) -> None:
    reply(attempt, {"do": "order", "choice": choice}, "ru")
    view = board(attempt, "ru")
    attempt.records.keep_replay(attempt.entry.id, so_far(attempt, view, "ru"))
    json.dumps(view)


def mistake(attempt: Attempt, chance: random.Random) -> str:
    if attempt.entry.kind != "sorting":
        return chance.choice(attempt.position.decision.options)
    action = "set" if any(each.wagons for each in attempt.position.run.yard.consists.values()) else "pull"
    return json.dumps({"action": action, "track": chance.choice("123"), "wagons": 1})


def alone(records: Records, exercise: Exercise) -> tuple[list[float], list[float], float]:
    """CPU time. Every third order is a mistake, so that hints have to plan afresh."""
    attempt, chance = Attempt.start(records, records.enrol("alone", "").id, exercise), random.Random(1)
    orders, hints = [], []
    while attempt.position.decision:
        hints.append(timed(time.process_time, reply, attempt, {"do": "hint"}, "ru"))
        choice = mistake(attempt, chance) if len(orders) in range(1, 30, 3) else attempt.events[-1].choice
        orders.append(timed(time.process_time, order, attempt, choice))
    return orders, hints, timed(time.process_time, attempt.game.par_run, attempt.entry.par)


def trainee(records: Records, number: int, until: float) -> list[float]:
    """By the wall clock."""
    chance, waits, attempt = random.Random(number), [], None
    who = records.enrol(str(number), f"Trainee {number}")
    while time.sleep(chance.uniform(2, 8)) or time.monotonic() < until:
        if attempt is None:
            attempt = Attempt.start(records, who.id, chance.choice(list(PLAYED.values())))
            board(attempt, "ru")
        elif attempt.position.decision is None:
            attempt.end(review := attempt.review(), recording(attempt, review))
            attempt = None
        else:
            hinted = chance.random() < 0.25
            choice = attempt.hint() if hinted else attempt.game.hint(attempt.answers, attempt.entry.par)
            choice = mistake(attempt, chance) if chance.random() < 0.2 and not hinted else choice
            reply(attempt, {"do": "preview", "choice": choice}, "ru")
            waits.append(timed(time.perf_counter, order, attempt, choice))
    return waits


def main() -> None:
    for exercise in PLAYED.values():
        exercise.game()
    gc.freeze()  # as the server does, once it has loaded the models
    with tempfile.TemporaryDirectory() as folder:
        records, worst_order, worst_hint = Records(Path(folder) / "training.sqlite"), 0.0, 0.0
        for name, exercise in PLAYED.items():
            orders, hints, peer = alone(records, exercise)
            worst_order, worst_hint = max(worst_order, *orders), max(worst_hint, *hints)
            print(
                f"{name}: {len(orders)} orders, median {median(orders):.3f} s, worst {max(orders):.3f} s "
                f"({max(orders) / peer:.1f} of a plain run); worst hint {max(hints):.2f} s"
            )
        print(
            f"alone: order {worst_order:.3f} s (target {ORDER_S}), hint {worst_hint:.2f} s (target {HINT_S})"
        )
        until = time.monotonic() + CLASS_S
        with ThreadPoolExecutor(TRAINEES) as pool:
            waits = sorted(
                chain.from_iterable(pool.map(lambda n: trainee(records, n, until), range(TRAINEES)))
            )
        ended = sum(bool(entry.ended_at) for entry in records.entries())
        print(
            f"{TRAINEES} trainees, {len(waits)} orders, {ended} debriefs: "
            f"median {median(waits):.3f} s, 95 % within {waits[int(0.95 * len(waits))]:.3f} s, "
            f"worst {waits[-1]:.3f} s (target {IN_CLASS_S})"
        )
        records.close()
    raise SystemExit(worst_order > ORDER_S or worst_hint > HINT_S or waits[-1] > IN_CLASS_S)


if __name__ == "__main__":
    main()
