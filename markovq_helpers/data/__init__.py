"""From data to a model: the log reader, estimates, tests of fit and the shipped data sets."""

from .datasets import load_data
from .exponential import exponential_fit
from .log import read_log
from .poisson import poisson_fit
from .rates import estimate_ctmc, estimate_rate

__all__ = [
    "estimate_ctmc",
    "estimate_rate",
    "exponential_fit",
    "load_data",
    "poisson_fit",
    "read_log",
]
