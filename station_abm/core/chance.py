"""Random numbers keyed by who draws and what for, so that two variants of a scenario see the same trains."""

import hashlib

import numpy as np


def stream(seed: int, *purpose: str) -> np.random.Generator:
    """A generator that is the same for the same seed and purpose, and unrelated to any other."""
    return np.random.default_rng(int.from_bytes(_digest(seed, *purpose)))


def share(seed: int, *purpose: str) -> float:
    """One number between 0 and 1, drawn evenly. It costs far less than a stream."""
    return (int.from_bytes(_digest(seed, *purpose)[:6]) + 0.5) / 2**48


def _digest(seed: int, *purpose: str) -> bytes:
    return hashlib.sha256(repr((seed, *purpose)).encode()).digest()
