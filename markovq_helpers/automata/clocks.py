"""Where lifetimes come from: given sequences, constants and distributions."""

import math
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import repeat, tee
from numbers import Real
from typing import Any

import numpy as np

from ..errors import ModelError, require_number

# A fixed block size makes a longer run with the same seed begin like the shorter one.
BLOCK = 256


def exponential(rate: float) -> Any:
    """The frozen SciPy distribution Exp(λ), by its rate: P(V > t) = e^(−λt), with mean 1/λ."""
    from scipy import stats

    return stats.expon(scale=1 / require_number("The rate", rate))


def require_lifetime(name: str, value: Any) -> float:
    """Accept zero, a positive number, or infinity for an event that never comes."""
    if isinstance(value, float) and value == math.inf:
        return math.inf
    return require_number(name, value, allow_zero=True)


class ClockSequence:
    """The given lifetimes V_e of one event. Every run reads them from the start."""

    def __init__(self, event: Hashable, given: Any) -> None:
        if isinstance(given, Real):
            given = repeat(require_lifetime(f"The lifetime of {event!r}", given))
        elif hasattr(given, "rvs"):
            raise ModelError(f"The clock of {event!r} is random. Use a StochasticAutomaton.")
        elif isinstance(given, str | set | Mapping) or not isinstance(given, Iterable):
            raise ModelError(f"The clock of {event!r} must be a list or a number, not {given!r}.")
        self._event = event
        self._source = iter(given)
        if isinstance(given, Sequence | np.ndarray) and not isinstance(given, range):
            self._source = iter(list(self))

    def __iter__(self) -> Iterator[float]:
        # A generator can be read only once, so each run gets a copy.
        self._source, copy = tee(self._source)
        for i, value in enumerate(copy, start=1):
            yield require_lifetime(f"Lifetime {i} of {self._event!r}", value)


class RandomClock:
    """Independent lifetimes with one distribution F_e. `rate` is None unless it is Exp(rate)."""

    def __init__(self, lifetime: Any = None, rate: float | None = None) -> None:
        self.lifetime, self.rate = lifetime, rate

    @classmethod
    def read(cls, event: Hashable, lifetime: Any) -> "RandomClock":
        name = f"The lifetime of {event!r}"
        if isinstance(lifetime, Real):
            return cls(require_lifetime(name, lifetime))
        if not _is_frozen(lifetime):
            raise ModelError(
                f"{name} must be a number or a SciPy distribution with its parameters filled in, "
                "such as stats.uniform(1, 2). For a list of lifetimes, use a TimedAutomaton."
            )
        with np.errstate(invalid="ignore"):
            lowest = lifetime.support()[0]
        if np.ndim(lowest) or np.isnan(lowest):
            raise ModelError(f"{name} has invalid parameters. Check its shape and scale.")
        if lowest < 0:
            raise ModelError(
                f"{name} can be negative. Use a distribution that starts at 0 or later, "
                "such as stats.lognorm or stats.truncnorm."
            )
        is_poisson = _family(lifetime) == "expon" and lowest == 0
        return cls(lifetime, 1 / float(lifetime.mean()) if is_poisson else None)

    def lifetimes(self, rng: np.random.Generator) -> Iterator[float]:
        if self.rate == 0 or isinstance(self.lifetime, float):
            yield from repeat(math.inf if self.rate == 0 else self.lifetime)
        while True:
            if self.rate is None:
                block = self.lifetime.rvs(size=BLOCK, random_state=rng)
            else:
                block = rng.standard_exponential(BLOCK) / self.rate
            yield from block.astype(float).tolist()

    def describe(self) -> str:
        if isinstance(self.lifetime, float):
            return f"the constant {self.lifetime:g}"
        return f"{_family(self.lifetime)}, starting at {self.lifetime.support()[0]:g}"


def _family(distribution: Any) -> str:
    return str(getattr(distribution, "dist", distribution).name)


def _is_frozen(lifetime: Any) -> bool:
    from scipy import stats

    if not (hasattr(lifetime, "rvs") and hasattr(lifetime, "support")):
        return False
    # A histogram or a table of values is complete as it stands; a bare `stats.expon` is not.
    return getattr(stats, _family(lifetime), None) is not lifetime
