"""The classic method: draw the train out in parts, and push each cut to its final place."""

from station_abm.shunting.classic.from_lead import ClassicPlan, classic_plan, why_not_from_lead
from station_abm.shunting.classic.off_lead import plan_off_lead

__all__ = ["ClassicPlan", "classic_plan", "plan_off_lead", "why_not_from_lead"]
