"""The sheets of the studies of a station, and their data for `--json`."""
