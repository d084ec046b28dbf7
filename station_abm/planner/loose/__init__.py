"""Loose shunting: plans whose cuts are kicked or humped, and roll to their places by themselves."""

from station_abm.planner.loose.crew import LoosePlan
from station_abm.planner.loose.methods import loose_plan
from station_abm.planner.loose.mixing import best_of_all, loose_actions
from station_abm.planner.loose.trimming import trimmed

__all__ = ["LoosePlan", "best_of_all", "loose_actions", "loose_plan", "trimmed"]
