"""Service and interarrival times, given as a constant or as a SciPy distribution."""

import math
import warnings
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np

from ..errors import ModelError, require_number
from .common import Floats, require_size


class Duration:
    """One face for constants, frozen distributions and SciPy's newer random variables."""

    def __init__(self, name: str, given: Any) -> None:
        self.law = given
        self.constant = isinstance(given, Real)
        self._classic = hasattr(given, "rvs")
        if self.constant:
            self.low = self.high = require_number(name, given, allow_zero=True)
            return
        try:
            self.low, self.high = map(float, given.support())
        except (AttributeError, TypeError):
            raise ModelError(
                f"{name} must be a constant time or one SciPy distribution with its parameters, "
                f"such as stats.expon(scale=1 / rate), not {type(given).__name__}."
            ) from None
        if math.isnan(self.low):
            raise ModelError(f"The {name} distribution has invalid parameters. Check their signs.")
        if self.low < 0:
            raise ModelError(
                f"The {name} distribution can be negative (it starts at {self.low:g}), but a time "
                "cannot. Use one that starts at 0 or later, such as gamma, lognorm or truncnorm."
            )

    def sample(self, size: int, rng: np.random.Generator) -> Floats:
        if self.constant:
            return np.full(size, self.low)
        if self._classic:
            return np.asarray(self.law.rvs(size=size, random_state=rng), dtype=float)
        return np.asarray(self.law.sample(size, rng=rng), dtype=float)

    def sf(self, t: Any) -> Floats:
        with np.errstate(all="ignore"):
            return np.clip(self.law.sf(t) if self._classic else self.law.ccdf(t), 0, 1)

    def quantiles(self, shares: Floats) -> Floats:
        with np.errstate(all="ignore"):
            return self.law.ppf(shares) if self._classic else self.law.icdf(shares)

    @cached_property
    def discrete(self) -> bool:
        if self._classic:
            return hasattr(self.law, "pmf")
        return self.constant or bool(self.law.pmf(self.law.median()) > 0)

    def atoms(self, until: float) -> tuple[Floats, Floats]:
        """The values of a discrete law, at least up to `until`, and their probabilities."""
        if self.constant:
            return np.array([self.low]), np.ones(1)
        family = getattr(self.law, "dist", self.law)
        if hasattr(family, "xk"):
            return family.xk + (self.low - family.xk[0]), family.pk
        span = 64
        while self.low + span < min(self.high, until) and self.sf(self.low + span) > 1e-30:
            span *= 2
            require_size("The number of values of the service time", span, 2**17)
        values = self.low + np.arange(span + 1.0)
        return values, self.law.pmf(values)

    @cached_property
    def moments(self) -> tuple[float, float]:
        """The mean and the variance, each infinite where its integral diverges."""
        if self.constant:
            return self.low, 0.0
        # For a moment that does not exist SciPy gives inf, NaN or even a finite number.
        with np.errstate(all="ignore"), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            index = self._tail_index() - 1e-9
            mean = float(self.law.mean()) if index > 1 else math.inf
            spread = self.law.var if self._classic else self.law.variance
            variance = float(spread()) if index > 2 else math.inf
        if self.high < math.inf:
            variance = max(variance, 0.0)
        return mean if mean >= 0 else math.inf, variance if variance >= 0 else math.inf

    def _tail_index(self) -> float:
        """The α of a power tail P(T > t) ~ t^(-α). Only moments of order below α exist."""
        if self.high < math.inf or self.discrete:
            return math.inf
        try:
            near, far = self.law.logpdf([1e50, 1e100])
        except ArithmeticError:
            return math.inf
        index = (near - far) / math.log(1e50) - 1
        return index if index > 0 else math.inf
