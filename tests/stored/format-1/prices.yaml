# Invented prices of a plausible size. Put in your own.
format: 1
currency: USD
track_per_m: 600
turnout: 60000
land_per_m2: 10
locomotive: 0
locomotive_per_h: 80
wagon_per_h: 1
trains_per_day: 10
interest_percent: 8
life_years: 30
