"""The Accumulation page."""
