"""Cuts that roll by themselves, after a kick or from a hump's crest. It knows no yard and no plan."""
