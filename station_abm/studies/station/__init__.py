"""Studies of a station: its capacity, and how well the model fits the record of a real day."""
