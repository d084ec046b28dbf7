"""What every kind of simulation shares: the Mesa model with its clock, chance, decisions and wagons."""
