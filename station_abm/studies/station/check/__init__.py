"""A model against the record of a real day, and the durations that would fit that day better."""
