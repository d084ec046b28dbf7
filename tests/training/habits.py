"""Ways of playing with no thought, which must score clearly below par."""

import random
from types import SimpleNamespace

from station_abm.report.training.voice import voice_of
from station_abm.training.game import Answer
from station_abm.training.panel.game import LEAST_SCALE_MIN, PanelGame
from station_abm.training.panel.orders import WAIT, PanelOrder
from station_abm.training.review import Review


def answers_by_habit(exercise, game, par, habit, seed=1):
    """`first` takes the board's first allowed answer, `waiting` waits wherever it may, and `random` any."""
    chance = random.Random(seed)
    if isinstance(game, PanelGame):
        return _at_a_panel(game, habit, chance)
    answers = []
    par_run = game.par_run(par)
    while (position := game.play(answers)).decision and len(answers) < 500:
        decision = position.decision
        listed = voice_of(exercise.kind).options(
            SimpleNamespace(position=position, par_run=par_run), decision
        )
        allowed = [option["choice"] for option in listed if option["choice"] not in decision.refused]
        choices = {"first": allowed[0], "waiting": game.lapse(decision), "random": chance.choice(allowed)}
        answers.append(Answer(choices[habit]))
    return answers


def score_by_habit(exercise, game, par, habit, seed=1):
    """The score alone. A whole review would replay the run once for each answer."""
    answers = answers_by_habit(exercise, game, par, habit, seed)
    if isinstance(game, PanelGame):
        return _panel_score(game, answers, par)
    run, _ = game.finished([answer.choice for answer in answers], par[0])
    par_cost = game.cost(game.par_run(par))
    scale = max(par_cost, game.least_scale)
    return Review(True, game.cost(run), par_cost, 1, [], None, None, scale=scale).score()


def _panel_score(game, answers, par):
    """Work left undone would cost still more, so this is the most that a review could give."""
    run = game.play(answers).run
    par_cost = game.par_run(par).cost_min
    scale = max(par_cost, LEAST_SCALE_MIN)
    return Review(
        run.share_done == 1, run.cost_min, par_cost, run.share_done, [], None, None, scale=scale
    ).score()


def _at_a_panel(game, habit, chance):
    """A movement that has stopped at a signal gets one of the clear routes from it."""
    answers = []
    while (position := game.play(answers)).decision:
        allowed = []
        for mover in position.run.movers:
            if mover.state == "waiting":
                routes = [
                    route
                    for signal in mover.signals
                    for route in game.plan.signalling.routes_from(signal).values()
                ]
                allowed += [
                    route
                    for route in routes
                    if mover.suits(route) and not position.run.station.box.bars(route)
                ]
        if allowed and habit != "waiting":
            route = allowed[0] if habit == "first" else chance.choice(allowed)
            answers.append(
                Answer(PanelOrder(do="set", signal=route.signal.name, track=route.track.name).choice)
            )
        else:
            answers.append(Answer(WAIT.choice, game.next_call_s(answers, position.at_s) - position.at_s))
    return answers
