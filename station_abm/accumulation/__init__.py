"""Wagons gathering into trains on one track: their arrivals, two engines, the record and its audit."""
