"""Runs the beam search as plain Python, which is quicker for a small search than loading the compiler."""

from collections import defaultdict
from typing import Any

from station_abm.planner.beam.records import BeamLevel, Node, Pile, Search, Tally
from station_abm.planner.beam.rounds import advance
from station_abm.planner.beam.tables import Tables
from station_abm.planner.beam.weights import Weights
from station_abm.planner.costs import PriceList

__all__ = ["advance", "new_search"]


def new_search(prices: PriceList, weights: Weights, tables: Tables, tally: Tally) -> Search:
    """A search whose records are made as they are first used."""
    stores: dict[str, Any] = {
        "piles": defaultdict(Pile),
        "nodes": defaultdict(Node),
        "levels": defaultdict(BeamLevel),
        "heaps": defaultdict(int),
        "rows": defaultdict(int),
        "index": defaultdict(int),
    }
    return Search(prices=prices, weights=weights, tally=tally, **tables._asdict(), **stores)
