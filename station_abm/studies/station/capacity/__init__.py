"""How much traffic a station can pass day after day, and what limits it."""
