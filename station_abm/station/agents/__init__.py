"""The station's locomotives, trains, fronts and wagons, and the state that they share."""
