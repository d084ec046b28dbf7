"""Finds quick shunting plans. It searches a sketch of the yard; the rules time and pass its answer."""
