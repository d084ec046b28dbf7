"""Reads a line's timetable, in whichever form it is kept: a list, a grid, or a GTFS feed."""
