"""A million half-runs through `norms.half_run_s`, beside each model's bare numpy formula."""
# ruff: noqa: E741

import warnings

import numpy as np
from sorting import best_s

from station_abm import norms

TARGET = 3
chance = np.random.default_rng(0)
l, m = chance.uniform(10, 3000, 10**6), chance.integers(0, 81, 10**6).astype(float)
v = chance.choice([15.0, 25.0, 40.0], 10**6)


def kinematic() -> np.ndarray:
    k = 0.76 + 0.13 * m
    u = np.minimum(v, np.sqrt(7.2 * l / k))
    return k * u / 2 + 3.6 * l / u


def by_speed() -> np.ndarray:
    light = [0.103 + 0.00367 * l, 0.254 + 0.00233 * l, 0.367 + 0.00147 * l]
    loaded = [
        0.137 + 0.0039 * l + 0.0217 * m,
        0.19 + 0.00238 * l + 0.0217 * m,
        0.42 + 0.00148 * l + 0.0347 * m,
    ]
    speeds = [v == 15, v == 25, v == 40]
    return 60 * np.where(m == 0, np.select(speeds, light), np.select(speeds, loaded))


BARE = {
    "kinematic": kinematic,
    "official": lambda: (0.76 + 0.13 * m) * v / 2 + 3.6 * l / v,
    "linear-brakes-on": lambda: 60 * (0.595 + 0.0015 * l + 0.0015 * l**0.475 * m),
    "linear-brakes-off": lambda: 60 * (0.595 + 0.0015 * l + 0.0017 * l**0.541 * m),
    "three-term": lambda: 60 * ((0.0407 + 0.0017 * m) * v / 2 + 0.06 * l / v),
    "factorial": lambda: 60 * (l * (0.00553 + 0.0000034 * m - 0.000103 * v) + 0.0275 * m + 0.052 * v - 1.06),
    "by-speed": by_speed,
    "front": lambda: 60 * (0.18 + l * (0.0024 + 0.000057 * m) + 0.0092 * m),
    "front-gauge": lambda: 60 * (0.055 + l * (0.00947 + 0.000065 * m) + 0.136 * m),
}


def main() -> None:
    warnings.simplefilter("ignore", norms.OutOfRangeWarning)
    ratios = []
    for model in norms.MODELS:
        ours_s = best_s(lambda model=model: norms.half_run_s(l, m, v, model), repeats=15)
        if model not in BARE:
            print(f"{model:18} {ours_s * 1000:6.1f} ms; a table has no bare formula")
            continue
        assert np.allclose(norms.half_run_s(l, m, v, model), BARE[model]())
        bare_s = best_s(BARE[model], repeats=15)
        ratios.append(ours_s / bare_s)
        print(f"{model:18} {ours_s * 1000:6.1f} ms, bare {bare_s * 1000:5.1f} ms, ratio {ratios[-1]:.2f}")
    raise SystemExit(max(ratios) > TARGET)


if __name__ == "__main__":
    main()
