"""What the tests of fit share: their level, their distance, and a sample's rounding."""

from typing import Any

import numpy as np

from ..errors import ModelError, require_number
from ..times import Floats


def require_level(level: Any) -> float:
    if not 0.005 <= require_number("level", level) <= 0.5:
        raise ModelError(f"level must lie between 0.005 and 0.5, but it is {level:g}.")
    return float(level)


def kolmogorov_distance(shares: Floats) -> Any:
    """sup |F_n − F| for each row of `shares`, which holds F at the sorted values of a sample."""
    n = shares.shape[-1]
    return np.abs(shares - (np.arange(n) + 0.5) / n).max(axis=-1) + 0.5 / n


def rounding_step(values: Floats) -> float:
    """The step of which all the values are multiples, if ties show them rounded. Otherwise 0."""
    ordered = np.sort(values)
    noise = 1e-9 * ordered[-1]
    if (np.diff(ordered) > noise).all() or np.ptp(ordered) <= noise:
        return 0.0
    gaps = np.diff(ordered, prepend=0)
    smallest = gaps[gaps > noise].min()
    for parts in range(1, 7):  # in a small sample no two values need be just one step apart
        step = ordered[-1] / np.round(ordered[-1] * parts / smallest)
        if np.abs(ordered / step - np.round(ordered / step)).max() < 0.01:
            return float(step)
    return 0.0
