"""Checks a hump's design: its height, its retarders and its intervals, and then a trial with random cuts."""
