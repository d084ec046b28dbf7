"""What the user wants of a plan, besides that it is quick."""

from typing import NamedTuple

MOVES_FIRST_S = 10_000  # what a move is worth, where the fewest are wanted at any cost in time


class Wishes(NamedTuple):
    """The defaults give the quickest plan that a crew can work."""

    move_s: float = 0  # a pull or set fewer is worth so many seconds
    may_push_up: bool = True  # standing wagons
    whole_wagons: bool = True  # a cut that stands alone is left a whole number of wagon lengths in
