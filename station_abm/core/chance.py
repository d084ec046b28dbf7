"""Random numbers keyed by who draws and what for, so that two variants of a scenario see the same trains."""

import hashlib

import numpy as np


def stream(seed: int, *purpose: str) -> np.random.Generator:
    """A generator that is the same for the same seed and purpose, and unrelated to any other."""
    digest = hashlib.sha256(repr((seed, *purpose)).encode()).digest()
    return np.random.default_rng(int.from_bytes(digest))
