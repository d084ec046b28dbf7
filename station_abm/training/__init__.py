"""A trainee in the dispatcher's place: exercises, hints, grading and records.

An `Exercise` is a scenario with a lesson. Its `Game` puts the model's own decisions to a list of answers,
so a position is a replay and undo is a shorter list. An `Attempt` keeps those answers in the `Records`.
"""
