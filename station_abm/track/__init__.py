"""Layouts: every form and import becomes one graph that knows direction."""
