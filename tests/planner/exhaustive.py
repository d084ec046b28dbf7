"""A* over every step of the second model of the short form. It shares no code with the planner."""

import copy
import heapq
import math
from itertools import count

from tests.shunting.one_dimensional import Impossible


def half_run_s(length_m, wagons):
    rate, top = 2 / (3.6 * (0.76 + 0.13 * wagons)), 15 / 3.6
    return length_m / top + top / rate if top**2 / rate < length_m else 2 * (length_m / rate) ** 0.5


def least(model, goal, by_moves, step_m=14):
    """The least time or moves that meets `goal` and brings the locomotive home, or None.

    A wagon's name is its destination. Cuts may be left at every multiple of `step_m` that fits.
    """
    named = {name for names in goal.values() for name in names}

    def is_solved(model):
        return not model.held and not unfinished(model)

    def unfinished(model):
        present = [name for row in (model.held, *model.standing.values()) for *_, name in row]
        rows = {track: [name for *_, name in row] for track, row in model.standing.items()}
        return {
            track
            for track, row in rows.items()
            if (
                row != [name for wanted in goal[track] for name in present if name == wanted]
                if track in goal
                else not named.isdisjoint(row)
            )
        }

    def rest_s(model):
        """Each unfinished track takes a run in and a run out, over 52 m at least from points to post."""
        runs = 2 * len(unfinished(model) - {model.track}) + (model.track != "L")
        return 0 if by_moves else runs * half_run_s(52, 0)

    def steps(model):
        yield "go", "L", 0, 0
        for track, row in model.standing.items():
            yield from (("pull", track, n + 1, 0) for n in range(len(row)))
            places = [0] if by_moves else range(0, int(model.limit[track] - model.post[track]), step_m)
            yield from (("set", track, n + 1, at_m) for n in range(len(model.held)) for at_m in places)

    def state(model):
        held = tuple((length, name) for _, length, name in model.held)
        if by_moves:  # where on a track wagons stand makes no difference to the count
            rows = model.standing.values()
            return model.track, held, tuple(tuple(tuple(wagon[1:]) for wagon in row) for row in rows)
        places = tuple(tuple(map(tuple, row)) for row in model.standing.values())
        return model.track, held, places, round(model.tip, 6)

    order, costs, queue = count(), {state(model): 0}, [(0, 0, 0, model)]
    while queue:
        _, _, cost, model = heapq.heappop(queue)
        if cost > costs[state(model)]:
            continue
        if model.track == "L" and is_solved(model):
            return cost
        for step in steps(model):
            after = copy.copy(model)
            after.standing = {track: list(row) for track, row in model.standing.items()}
            after.held, after.runs = list(model.held), []
            try:
                after.step(*step)
            except Impossible:
                continue
            more = step[0] != "go" if by_moves else sum(half_run_s(*run) for run in after.runs)
            if cost + more < costs.get(key := state(after), math.inf) - 1e-9:
                costs[key] = cost + more
                heapq.heappush(queue, (cost + more + rest_s(after), next(order), cost + more, after))
    return None
