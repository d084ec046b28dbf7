"""Runs the beam search as machine code, on arrays. Importing this module loads numba."""

import hashlib
import inspect
import logging
from collections.abc import Callable, Sequence
from dataclasses import fields
from functools import cache
from operator import attrgetter
from typing import Any

import numba
import numpy as np
from numba.core import event
from numba.extending import register_jitable

from station_abm.planner import costs
from station_abm.planner.beam import levels, piles, records, rounds, visits
from station_abm.planner.beam.records import BeamLevel, Node, Pile, Search, Tally
from station_abm.planner.beam.tables import Tables
from station_abm.planner.beam.weights import Weights
from station_abm.planner.costs import PriceList
from station_abm.texts import Text

_MODULES = costs, piles, levels, visits, rounds
_FORMATS: dict[Any, Any] = {
    int: np.int64,
    float: np.float64,
    bool: np.bool_,
    Sequence[float]: (np.float64, costs.SAMPLES),
}
# The search allocates nothing, so it can do without numba's reference counts.
_OPTIONS = {"_nrt": False, "forceinline": True, "no_cfunc_wrapper": True, "error_model": "numpy"}
_COMPILING = Text("The planner is being compiled for this computer. That takes some seconds, once.")


class _Announcer(event.Listener):
    """Says why the first search after installing takes longer."""

    has_spoken = False

    def on_start(self, started: event.Event) -> None:
        if not self.has_spoken:
            logging.getLogger(__name__).warning(_COMPILING)
        self.has_spoken = True

    def on_end(self, ended: event.Event) -> None:
        pass


def advance(search: Search, work: int) -> None:
    """As `rounds.advance`."""
    with event.install_listener("numba:compile", _Announcer()):
        _compiled_advance()(search, work)


@cache
def _compiled_advance() -> Callable[[Search, int], int]:
    for module in _MODULES:
        for _, function in inspect.getmembers(module, inspect.isfunction):
            if function.__module__ == module.__name__:
                register_jitable(**_OPTIONS)(function)
    # numba notices a change to this file alone, but it keys its cache by what a function has captured.
    sources = "".join(inspect.getsource(module) for module in (*_MODULES, records))
    version = int(hashlib.sha256(sources.encode()).hexdigest()[:15], 16)

    def versioned_advance(search: Search, work: int) -> int:
        rounds.advance(search, work)
        return version

    try:
        return numba.njit(versioned_advance, cache=True, nogil=True)
    except RuntimeError:  # neither the package's folder nor the user's cache can be written
        return numba.njit(versioned_advance, nogil=True)


@cache
def _format_of(record_class: Any) -> np.dtype:
    named = [(field.name, _FORMATS[field.type]) for field in fields(record_class)]
    return np.dtype((np.record, np.dtype(named, align=True)))


def _array(records_of_one_class: Sequence[Any]) -> Any:
    record_format = _format_of(records_of_one_class[0].__class__)
    values_of = attrgetter(*record_format.names or ())
    return np.array([values_of(record) for record in records_of_one_class], record_format)


def new_search(prices: PriceList, weights: Weights, tables: Tables, tally: Tally) -> Search:
    """A search on arrays. Only the memory that it gets to is really taken."""
    level_count = len(tables.pieces) + 2
    one_expansion = 3 * level_count * (tables.terms.tracks + 1)  # the most that it can add beyond a limit
    all_piles: Any = np.zeros(tally.most_piles + one_expansion, _format_of(Pile))
    all_piles[:1] = _array([Pile()])
    stores: dict[str, Any] = {
        "piles": all_piles,
        "nodes": np.zeros(tally.most_nodes + one_expansion, _format_of(Node)),
        "levels": _array([BeamLevel()] * level_count),
        "wanted": np.array(tables.wanted, np.int64),
        "heaps": np.zeros(level_count * tally.stride, np.int64),
        "rows": np.zeros(tally.most_rows + one_expansion, np.int32),
        "index": np.zeros(tally.index_mask + 1, np.int32),
    }
    return Search(
        prices=_array([prices])[0],
        weights=_array([weights])[0],
        terms=_array([tables.terms])[0],
        tally=_array([tally])[0],
        sidings=_array(tables.sidings),
        securing=_array(tables.securing),
        hops=_array(tables.hops),
        blocks=_array(tables.blocks),
        pieces=_array(tables.pieces),
        **stores,
    )
