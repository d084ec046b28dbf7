"""The Station day page."""
