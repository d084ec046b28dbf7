"""A beam search over visits to tracks. Nodes compete with those that have as many cuts left to deliver."""

from station_abm.planner.beam.passes import SMALL_WORK, Beam, beam_orders

__all__ = ["SMALL_WORK", "Beam", "beam_orders"]
