"""Results for people: the player, printouts and spreadsheets."""
